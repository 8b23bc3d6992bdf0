"""`search_family`: random monomials, through tests that get dearer as fewer candidates are left."""

import os
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from tdn.codes.torus import Torus, shortest_basis, tori_with
from tdn.design.family import FAMILIES, FamilyCode, family_name, unbeaten
from tdn.design.tuning import FAMILY_SEARCH
from tdn.distance.finding import bounds_of
from tdn.dynamics.circuits import hook_distance
from tdn.dynamics.quick_faults import quick_distance
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import Laurent
from tdn.support.arguments import budget, whole
from tdn.support.clock import Clock, time_limit, with_allowance
from tdn.support.journal import Journal, open_journal
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count

_MOST_QUBITS = 2_000


def search_family(
    family: str,
    n: int,
    seconds: float = 60.0,
    *,
    min_k: int = 1,
    min_d: int = 3,
    seed: int = 0,
    threads: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> list[FamilyCode]:
    """Return the best `FamilyCode`s on n qubits that random monomials give within the time.

    The `family` is "subsystem-bicycle" or "stairway". No code of the result has less of k, d and
    the circuit's distance than another. The search only samples, so better codes may exist. It
    resumes from the file `out`, and goes further each time.
    """
    family, n, seconds = family_name(family), whole(n, "n", 1), budget(seconds)
    qubits = FAMILIES[family].qubits
    if n % qubits:
        raise InputError(f"a {family} code has {qubits} qubits a cell, so n = {n} cannot be")
    if n > _MOST_QUBITS:
        raise LimitError(f"a family is searched up to n = {_MOST_QUBITS:,}")
    least = whole(min_k, "min_k", 1), whole(min_d, "min_d", 1)
    seed, threads = whole(seed, "the seed", 0), core_count(threads, "threads")
    with open_journal(out) as journal, progress_bar(progress) as bar:
        search, task = (
            _Search(family, n, least, seed, threads, journal),
            bar.add_task("", total=seconds),
        )
        clock = Clock(seconds)
        search.run(
            clock, lambda text: bar.update(task, completed=seconds - clock.left, description=text)
        )
    return search.found


class _Hope(NamedTuple):
    """A candidate whose distance is at most `upper`."""

    number: int
    monomials: tuple[str, ...]
    block: Any
    upper: int


class _Search:
    """Candidate number t depends only on the seed and on t, so a journal need only count them."""

    def __init__(
        self, family: str, n: int, least: tuple[int, int], seed: int, threads: int, journal: Journal
    ) -> None:
        self._family, self._least, self._seed, self._threads = family, least, seed, threads
        self._tori = tori_with(n // FAMILIES[family].qubits, up_to_isomorphism=True)
        self._journal, self._name = journal, f"family {family} {n} {least[0]} {least[1]} {seed}"
        self._ties = Counter[tuple[int, int]]()
        with journal.reading():
            records = journal.of(self._name)
            self.found = unbeaten(self._read(*each["code"]) for each in records if "code" in each)
            last = next((each for each in records[::-1] if "tried" in each), {})
            self._tried, waiting = int(last.get("tried", 0)), list(map(int, last.get("hopes", [])))
        self._waiting, self._hopes = waiting, list[_Hope]()

    def _read(self, monomials: list[str], torus: list[int], *numbers: int) -> FamilyCode:
        return FamilyCode(self._family, tuple(monomials), Torus(*torus), *map(int, numbers))

    def run(self, clock: Clock, show: Callable[[str], None]) -> None:
        """Screen candidates and prove the most promising by turns, for about equal times.

        The most promising have the greatest kd²/n. What they prove rules most others out.
        """
        with suppress(TimeoutError), time_limit(with_allowance(clock.left)):
            while clock.left > 0:
                turn = min(FAMILY_SEARCH.turn_seconds, max(clock.left / 4, 1))
                screening = Clock(min(turn, clock.left / 2))
                while screening.left > 0:
                    self._hopes += self._screened(
                        self._waiting[-1] if self._waiting else self._tried
                    )
                    self._tried += not self._waiting
                    del self._waiting[-1:]
                self._hopes.sort(key=lambda hope: hope.block.k * hope.upper**2)
                judging = Clock(min(turn, clock.left))
                while self._hopes and judging.left > 0:
                    self._judge(self._hopes[-1], clock)
                    self._hopes.pop()
                self._hopes = [
                    hope for hope in self._hopes if hope.upper > self._useless(hope.block.k)
                ]
                waiting = [*self._waiting, *(hope.number for hope in self._hopes)]
                self._journal.add(self._name, tried=self._tried, hopes=waiting)
                show(" ".join(f"[[{each.n},{each.k},{each.d}]]" for each in self.found[-4:]))

    def _candidate(self, number: int) -> tuple[tuple[str, ...], Torus]:
        random = np.random.default_rng([self._seed, number])
        torus = self._tori[random.integers(len(self._tori))]
        sites = random.integers(torus.sites, size=FAMILIES[self._family].monomials)
        return tuple(_nearest_monomials(torus)[site] for site in sites), torus

    def _useless(self, k: int) -> int:
        """Return the distance up to which a code of this k is of no use.

        A few subsystem codes that only tie in k and d are judged too, as their hooks may be better.
        """
        best = max((code.d for code in self.found if code.k >= k), default=0)
        may_tie = self._family != "stairway" and self._ties[k, best] < FAMILY_SEARCH.ties
        may_tie &= any((code.k, code.d) == (k, best) for code in self.found)
        return max(self._least[1] - 1, best - may_tie)

    def _screened(self, number: int) -> list[_Hope]:
        """Return the candidate with a bound on its distance, unless that is too low."""
        monomials, torus = self._candidate(number)
        block = FAMILIES[self._family].makes(*monomials).on(torus)
        if (k := block.k) < self._least[0]:
            return []
        useless = self._useless(k)
        if self._family == "stairway":
            upper = quick_distance(block, useless)
        else:
            upper = bounds_of(block, 0, useless, work=FAMILY_SEARCH.work).upper
        return [_Hope(number, monomials, block, upper)] if upper > useless else []

    def _judge(self, hope: _Hope, clock: Clock) -> None:
        block, useless = hope.block, self._useless(hope.block.k)
        if hope.upper <= useless or (d := self._proved(block, clock)) is None or d <= useless:
            return
        circuit: int | None = d
        if self._family != "stairway":
            self._ties[block.k, d] += 1
            rivals = (code.circuit_d for code in self.found if code.k >= block.k and code.d >= d)
            proving = Clock(FAMILY_SEARCH.proof_seconds)
            circuit = hook_distance(block, max(rivals, default=0), proving, self._threads)
        if circuit:
            torus = [block.torus.M, block.torus.N, block.torus.twist]
            facts: list[Any] = [hope.monomials, torus, block.k, d, circuit]
            self.found = unbeaten([*self.found, self._read(*facts)])
            self._journal.add(self._name, code=facts)

    def _proved(self, block: Any, clock: Clock) -> int | None:
        share = min(max(clock.left, 0), FAMILY_SEARCH.proof_seconds)
        with suppress(LimitError):
            if (found := block.distance(seconds=share, threads=self._threads)).proved:
                return int(found)
        if clock.left < 0:
            raise TimeoutError
        return None


@cache
def _nearest_monomials(torus: Torus) -> list[str]:
    """Return the one nearest to 1 for each site, which keeps the checks short."""
    periods = np.array(shortest_basis(*torus.periods))
    sites = np.column_stack(np.divmod(np.arange(torus.sites), torus.N))
    sites -= np.rint(sites @ np.linalg.inv(periods)).astype(int) @ periods
    images = sites[:, None] + np.array(list(product((0, -1, 1), repeat=2))) @ periods
    nearest = images[range(torus.sites), np.square(images).sum(axis=2).argmin(axis=1)]
    return [str(Laurent([(a, b)])) for a, b in nearest.tolist()]
