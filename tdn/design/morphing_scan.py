"""Goes through the two-block codes of one size, for morphing circuits that are good enough.

Each test is dearer than the last: k and the code's distance, the degree, the distance of the code
that a measurement leaves, that with one round's hooks, and then that of the whole circuit.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tdn.codes.finite import FiniteCode
from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus, tori_with
from tdn.design.contractions import Contractions, contractions_of, pairs_of
from tdn.design.morphing_finds import MorphingFind
from tdn.design.request import Request
from tdn.design.screen import Thresholds, first_survivor
from tdn.design.space import Space
from tdn.design.tuning import MORPHING_SEARCH
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.judging import Judge
from tdn.morphing.rounds import Gate, Round, degree_of, layer_of
from tdn.morphing.swaps import with_swaps
from tdn.morphing.translations import Translations, own_action
from tdn.prover.information_sets import Tableau, find_lighter
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Laurent
from tdn.support.clock import Clock, heed_limit

# The kernel pauses after so many information sets, so that the clock is heeded.
_TRIES_PER_CALL = 2_000


class Aim(NamedTuple):
    """`needed(k, degree)` is the least distance of interest, which may rise as circuits are found.

    degrees: those that are looked for.
    most: a circuit's distance is proved only up to this.
    """

    needed: Callable[[int, int], float]
    degrees: range
    most: int
    layers: int = 3
    swaps: tuple[bool, ...] = (False, True)
    seed: int = 0
    threads: int = 1


def scan(n: int, split: tuple[int, int], aim: Aim, clock: Clock) -> Iterator[MorphingFind]:
    """Yield the circuits of n qubits that the aim needs. It raises a TimeoutError if it is late."""
    request = Request(n, (split,), 1, None, 1, None, None, False, aim.seed)
    tori = tori_with(n // 2, up_to_isomorphism=True)
    spaces = [Space(request, torus, split, len(tori)) for torus in tori]
    tasks = [(space, task) for space in spaces for task in range(space.tasks)]
    for number in np.random.default_rng(aim.seed).permutation(len(tasks)):
        space, task = tasks[number]
        for code in _survivors(space, task, split[0], aim):
            if clock.left < 0:
                raise TimeoutError
            yield from code.finds(aim, clock)


def _survivors(space: Space, task: int, in_a: int, aim: Aim) -> Iterator["_Code"]:
    (a, bs), n, place = space.candidates(task), 2 * space.group.count, 0
    needed = [min(aim.needed(k, aim.degrees[0]), n + 1) for k in range(n + 1)]
    for degree in aim.degrees[1:]:
        needed = [min(own, aim.needed(k, degree)) for k, own in enumerate(needed)]
    weights = np.array([n + 1, *needed[1:]], np.int64) - 1
    thresholds = Thresholds(weights, MORPHING_SEARCH.code_tries * (weights < n))
    tableau = Tableau.empty(n // 2, n, np.zeros(n, np.uint64), aim.seed)
    while place < len(bs.sites):
        heed_limit()
        rest = np.ascontiguousarray(bs.sites[place:])
        out, k = first_survivor(
            tableau, space.group.minus, a.sites[0], rest, thresholds, _TRIES_PER_CALL
        )
        place += out
        if k:
            yield _Code(
                space.group.torus, np.vstack([a.exponents[0], bs.exponents[place]]), in_a, k
            )
            place += 1


class _Code:
    """It has the `exponents` of all terms, of which the first are those `in_a`."""

    def __init__(self, torus: Torus, exponents: Ints, in_a: int, k: int) -> None:
        self.torus, self.exponents, self._in_a, self.k = torus, exponents, in_a, k

    @cached_property
    def block(self) -> FiniteCode:
        blocks = (Laurent(map(tuple, e.tolist())) for e in np.split(self.exponents, [self._in_a]))
        return FiniteCode(bicycle(*blocks), self.torus)

    @cached_property
    def checks(self) -> Checks:
        return Checks(operators_of(self.block.stabilizers), self.block.n)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.checks, {basis: self.block.logicals(basis) for basis in "XZ"}, 0)

    @cached_property
    def _effects(self) -> dict[str, Ints]:
        """For each error on a qubit, the words of its syndrome and then one for the logicals."""
        block, found = self.block, {}
        for basis, other in "XZ", "ZX":
            syndromes = gf2.to_words(block.detector_matrix(other).T)
            flips = gf2.column_hashes(block.logicals(other))
            found[basis] = np.column_stack([syndromes, flips])
        return found

    def contracted_distance(self, layers: list[Ints], enough: int, seed: int) -> int:
        """Return a bound from above for the code that is left after some layers of CX."""
        n, order = self.block.n, np.random.default_rng(seed).permutation(self.block.n)
        least = n
        for basis, effects in self._effects.items():
            effects = effects.copy()
            for sources, sinks in (pairs if basis == "X" else pairs[::-1] for pairs in layers):
                effects[sources] ^= effects[sinks]
            kept = order[effects[order].any(axis=1)]
            tableau = Tableau.empty(n // 2, len(kept), effects[:, -1].copy(), seed)
            tableau.columns[: effects.shape[1] - 1] = effects[kept, :-1].T
            tableau.outside[:], tableau.best[0] = kept, min(least, n // 2 + 2)
            find_lighter(tableau, MORPHING_SEARCH.contracted_tries, enough)
            if (least := int(tableau.best[0])) <= enough:
                break
        return least

    def finds(self, aim: Aim, clock: Clock) -> Iterator[MorphingFind]:
        for cell in filter(self.torus.covers, tori_with(2)):
            parities = tuple(cell.index(*self.exponents.T).tolist())
            for contractions in contractions_of(parities, self._in_a, aim.layers, aim.swaps):
                yield from _Family(self, cell, contractions, aim).finds(clock)


class _Family:
    """The circuits of one code whose two rounds each take one of the same contractions."""

    def __init__(self, code: _Code, cell: Torus, contractions: Contractions, aim: Aim) -> None:
        self._code, self._cell, self._contractions, self._aim = code, cell, contractions, aim
        self._contracted, self._with_hooks = dict[int, int](), dict[int, int]()

    @cached_property
    def _group(self) -> Translations:
        return Translations(own_action(self._code.block), self._cell)

    def _layers(self, way: int, lag: int) -> list[Ints]:
        code, torus = self._code, self._code.torus
        parities = self._cell.index(*np.divmod(np.arange(torus.sites), torus.N)) ^ lag
        return pairs_of(self._contractions.ways[way], torus, code.exponents, parities)

    def _round(self, way: int, lag: int) -> Round:
        return Round([layer_of(map(Gate, *pairs.tolist())) for pairs in self._layers(way, lag)])

    def _may_reach(self, ways: tuple[int, int], distance: int) -> bool:
        """A bound that was found for a lower distance may be loose, which only costs time."""
        code, enough = self._code, distance - 1
        for way in ways:
            if way not in self._contracted:
                layers = self._layers(way, 0)
                self._contracted[way] = code.contracted_distance(layers, enough, self._aim.seed)
            if self._contracted[way] <= enough:
                return False
        for way in ways:
            if way not in self._with_hooks:
                self._with_hooks[way] = code.judge.candidate(
                    [self._round(way, 0)], (), enough
                ).distance
            if self._with_hooks[way] <= enough:
                return False
        return True

    def finds(self, clock: Clock) -> Iterator[MorphingFind]:
        code, aim = self._code, self._aim
        degrees = np.maximum(self._contractions.degrees(code.torus, code.exponents), aim.degrees[0])
        for degree in aim.degrees:
            for first, second in np.argwhere(np.triu(degrees == degree)).tolist():
                if (needed := aim.needed(code.k, degree)) > aim.most:
                    break
                if clock.left < 0:
                    raise TimeoutError
                if self._may_reach((first, second), int(needed)):
                    yield from self._proved((first, second), int(needed), degree, clock)

    def _proved(
        self, ways: tuple[int, int], needed: int, degree: int, clock: Clock
    ) -> Iterator[MorphingFind]:
        code, aim, group = self._code, self._aim, self._group
        rounds = [self._round(way, lag) for lag, way in enumerate(ways)]
        candidate = code.judge.candidate(rounds, group.generators, needed - 1)
        own = Clock(min(clock.left, MORPHING_SEARCH.proof_seconds))
        candidate.prove(own, aim.threads, needed - 1, aim.most - 1)
        if clock.left < 0:
            raise TimeoutError
        if (distance := min(candidate.bounds.lower, aim.most)) < needed:
            return
        placed = with_swaps(rounds, group, aim.swaps, degree)
        assert placed, "the swaps do not give the degree that the terms promise"
        placed = [Round([layer for layer in each.layers if layer]) for each in placed]
        yield MorphingFind.of(code.block, placed, group, distance, degree_of(placed, code.block.n))
