"""`smallest_patch`."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from tdn.codes.block import with_distance
from tdn.codes.code import Code
from tdn.codes.given import as_code
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.weights import heaviest_check
from tdn.distance.finding import bounds_of, distance_within, proof_of
from tdn.distance.value import Distance
from tdn.errors import InputError, LimitError
from tdn.planar.assembly import Assembled
from tdn.planar.patch import ShapedPatch, patch_from, require_logical_qubits
from tdn.planar.shape import Shape
from tdn.planar.sides import default_subgroups
from tdn.planar.standard import standard_form
from tdn.shrinking.annealing import Annealer, limit_names, require_shrinkable
from tdn.shrinking.distances import Distances, LightLogical
from tdn.shrinking.lengths import separations
from tdn.shrinking.outlines import Outline, Sizer, StuckError, normal_sets
from tdn.shrinking.tournament import tournament
from tdn.support.arguments import optional_limit, whole
from tdn.support.clock import STOPWATCH, Clock, budgeted
from tdn.support.journal import Journal
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count
from tdn.tuning import PATCHES, SHRINKING


def smallest_patch(
    code: Any,
    distance: int | tuple[int, int],
    seconds: float = 60.0,
    *,
    sides: int = 4,
    max_weight: int | None = None,
    max_length: int | None = None,
    max_degree: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> ShapedPatch:
    """Return the smallest `ShapedPatch` that it finds, proved to have at least this distance.

    It tries parallelograms with K logical qubits, or for `sides=3` triangles with K/2, and shrinks
    the best. A smaller patch may exist. No check is heavier than `max_weight`, by default the
    code's heaviest, or longer than `max_length`, by default twice its `span`. If those defaults
    cannot be met, a warning says so. If the time is too short to prove any patch, that is a
    `LimitError`.

    For a CSS code the `distance` may be a pair (d_X, d_Z). With `max_degree`, no qubit is on more
    checks than that, and so needs no more couplers.

    >>> from tdn import smallest_patch
    >>> smallest_patch("toric", 3, seconds=2).label
    'TC72 [[9,1]] on a patch of 4 sides'
    """
    code = as_code(code)
    distances = Distances.of(distance, code.is_css)
    if whole(sides, "the number of sides") not in (3, 4):
        raise InputError(f"it tries 3 or 4 sides, not {sides}; shaped_patch and shrink take any")
    weight = optional_limit(max_weight, "max_weight")
    length = optional_limit(max_length, "max_length")
    degree = optional_limit(max_degree, "max_degree")
    seed, threads = whole(seed, "the seed", 0), core_count(threads, "threads")
    task = f"find a patch and prove its distance, {distances}"
    with budgeted(seconds, task) as seconds, progress_bar(progress) as bar:
        shown = bar.add_task("shapes", total=SHRINKING.rounds + 1)
        search = PatchSearch(code, distances, weight, length, degree, seed, threads)
        return search.run(
            sides, seconds, lambda n: bar.update(shown, advance=1, description=f"n = {n}")
        )


class _Entrant(Annealer):
    outline: Outline


class PatchSearch:
    """It works in the code's standard form. `_best` is the smallest patch that it has proved."""

    def __init__(
        self,
        code: Code,
        distances: Distances,
        weight: int | None,
        length: int | None,
        degree: int | None,
        seed: int,
        threads: int,
    ) -> None:
        self.code, self.distances, self.seed, self.threads = code, distances, seed, threads
        self.weight = max(check.weight for check in code.checks) if weight is None else weight
        self.length, self.degree, self.standard = length, degree, standard_form(code)
        plain = self.standard.code
        self.sizer = Sizer(plain, distances, partial(default_subgroups, plain), seed)
        self._best: ShapedPatch | None = None
        self._proof_seconds, self._may_exceed = 0.0, {weight, length, degree} == {None}

    def run(self, sides: int, seconds: float, show: Callable[[int], None]) -> ShapedPatch:
        clock = Clock(seconds)
        entrants = self.entrants(self.outlines(sides, Clock(seconds * PATCHES.outline_share)))
        self._prove_best(entrants)
        # The last proof needs its time too.
        rounds = Clock(clock.left - PATCHES.proof_reserve * self._proof_seconds)
        for size in tournament(entrants, seconds, rounds, self.threads):
            show(size)
            if self._proof_seconds < PATCHES.proof_share * rounds.left:
                self._prove_best(entrants)
        with suppress(TimeoutError):
            self._prove_best(entrants)
        if self._best is None and self._may_exceed:
            self._exceed_the_limits(entrants)
        if self._best is None:
            if not any(entrant.best > entrant.block.n for entrant in entrants):
                raise TimeoutError
            crowding = "" if self.degree is None else f", with {self.degree} on a qubit"
            raise LimitError(
                f"no patch was found whose checks have a weight of at most {self.weight} and are "
                f"short enough{crowding}; raise {limit_names(self.degree)}, or give more seconds"
            )
        return self._best

    def _exceed_the_limits(self, entrants: list[_Entrant]) -> None:
        """An edge of a code that is not CSS may need heavier or longer checks than the bulk has."""
        for outline in sorted((entrant.outline for entrant in entrants), key=lambda each: each.n):
            block = MatrixCode(outline.patch.checks)
            if not isinstance(verdict := self._verdict(block), LightLogical):
                self._keep(outline, outline.patch, verdict)
                return notify(
                    f"no patch was found with checks of weight {self.weight} and the usual length, "
                    f"so this one is not shrunk, and has checks of weight {heaviest_check(block)}. "
                    "With that max_weight and a larger max_length, there may be a smaller one"
                )

    def _keep(self, outline: Outline, patch: Assembled, distance: int | None) -> None:
        best = patch_from(self.code, outline.shape, outline.subgroups, patch)
        self._best = with_distance(best, distance)

    def outlines(self, sides: int, clock: Clock) -> list[Outline]:
        """Return the outlines, the smallest first. It goes on past the clock until it has one."""
        found, obstacle = list[Outline](), ""

        def most() -> float:
            if found and clock.left <= 0:
                raise TimeoutError
            return PATCHES.oversize * min((outline.n for outline in found), default=np.inf)

        # Inverting the plane exchanges e and m in a two-block code.
        is_reversible = bool(self.code.polynomials) and self.distances.x == self.distances.z
        tried = normal_sets(self.standard.code, sides, is_reversible)
        probe = Shape(np.column_stack([tried[0], -np.ones(sides, int)]).tolist())
        require_logical_qubits(self.sizer.subgroups_of(probe))
        self.sizer.patience = 0.5
        try:
            while tried and not found:
                self.sizer.patience *= 2
                turns, tried = tried, []
                for normals in turns:
                    most()
                    try:
                        found += filter(None, [self.sizer.smallest(normals, most)])
                    except StuckError:
                        tried.append(normals)
                    except LimitError as error:
                        # Another direction may need a smaller strip, or fewer qubits.
                        obstacle = f": {error}"
        except TimeoutError:
            if not found:
                raise
        if not found:
            raise LimitError(f"no patch with {self.distances} was found{obstacle}")
        return sorted(found, key=lambda outline: outline.n)

    def entrants(self, outlines: list[Outline]) -> list[_Entrant]:
        """Return the best outlines, and the same a little larger, which leaves more
        to choose from.
        """
        chosen = outlines[: PATCHES.outlines]
        for outline, growth in product(list(chosen), [(1, 0), (0, 1), (1, 1)]):
            sides = np.array(outline.shape.sides)
            sides[-2:, 2] -= growth
            with suppress(StuckError):
                larger = self.sizer.outline(sides[:, :2], sides[:, 2])
                if larger and self.sizer.light_logical(larger) is None:
                    chosen.append(larger)
        return [self.entrant(outline, number) for number, outline in enumerate(chosen)]

    def entrant(self, outline: Outline, number: int) -> _Entrant:
        require_shrinkable(outline.n)
        own = outline.patch.qubits
        apart = separations(self.standard.given_qubits(own))
        if self.length is None:
            is_near = apart <= 2 * self.code.span
            # So a long shift between the blocks does not loosen the limit.
            is_near &= separations(own) <= 2 * self.standard.code.span
        else:
            is_near = apart <= self.length
        block = MatrixCode(outline.patch.checks)
        entrant = _Entrant(
            block, self.distances, self.weight, is_near, [self.seed, number], self.degree
        )
        entrant.outline = outline
        return entrant

    def _prove_best(self, entrants: list[_Entrant]) -> None:
        """An entrant whose outline hid a light logical gives way to one of a larger outline."""
        while entrants:
            entrant = min(entrants, key=lambda each: each.rank)
            if entrant.best > min(entrant.block.n, self._best.n - 1 if self._best else np.inf):
                return
            qubits, checks = entrant.smallest()
            outline, verdict = entrant.outline, self._verdict(MatrixCode(checks))
            if not isinstance(verdict, LightLogical):
                return self._keep(outline, Assembled(outline.patch.qubits[qubits], checks), verdict)
            entrants.remove(entrant)
            if self._best is None:
                self.sizer.patience = np.inf
                larger = self.sizer.beyond(outline, verdict._replace(qubits=qubits[verdict.qubits]))
                entrants += [self.entrant(larger, len(entrants))] if larger else []

    def _verdict(self, block: MatrixCode) -> LightLogical | int | None:
        """Return a logical that is too light, or else the distance if that is known exactly."""
        started, found = STOPWATCH.now(), list[Distance]()
        for basis, wanted in self.distances.by_basis.items():
            bounds = bounds_of(block, self.seed, wanted, basis)
            proof = proof_of(bounds, Clock(np.inf), self.threads, Journal(), basis)
            proof.run(enough=wanted - 1, beyond=wanted - 1)
            if bounds.lower < wanted <= bounds.upper:
                raise TimeoutError
            self._proof_seconds = max(self._proof_seconds, STOPWATCH.now() - started)
            found.append(distance_within(bounds))
            if bounds.upper < wanted:
                return LightLogical.of(found[-1], block.n, wanted)
        upper = min(each.upper for each in found)
        return upper if min(each.lower for each in found) == upper else None
