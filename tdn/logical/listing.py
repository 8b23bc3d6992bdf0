"""All logical operators of one weight."""

import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import fitting_basis
from tdn.distance.finding import require_logicals
from tdn.distance.sector import Sector
from tdn.errors import LimitError
from tdn.paulis import conjugate
from tdn.prover.weight_search import WeightSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.arguments import whole
from tdn.support.clock import Clock
from tdn.support.threads import on_threads
from tdn.support.values import ByValue
from tdn.support.workers import core_count
from tdn.tuning import LOGICALS

# A list ends, as not complete, before it takes more memory than so many entries.
_MOST_KEPT = 50_000_000


@dataclass(frozen=True, eq=False, repr=False)
class LogicalList(ByValue):
    """The `count` logicals of a `block` that have one `weight` and the type `basis`.

    It is `complete` unless the time ran out, and then has those that were found, with their shifts.
    `up_to_shifts` has a row for each orbit of the translations, and `orbit_sizes` their sizes.
    """

    block: CodeBlock
    basis: str | None
    weight: int
    complete: bool
    orbit_sizes: Ints
    _sets: Ints = field(compare=False)

    @property
    def count(self) -> int:
        """How many there are, shifts included."""
        return int(self.orbit_sizes.sum())

    @cached_property
    def _sector(self) -> Sector:
        return Sector.of(self.block, opposite(self.basis))

    @property
    def up_to_shifts(self) -> Bits:
        """One row of each orbit, as `logicals` gives rows. Without a torus, all of them."""
        gf2.check_entries(len(self._sets) * self._sector.fault_count, "these logicals")
        return self._sector.operators(self._sets)

    def _all_sets(self) -> Ints:
        geometry, torus = self.block.geometry, self.block.geometry.translations
        gf2.check_entries(8 * self._sets.size * torus.sites, "these logicals")
        steps = np.divmod(np.arange(torus.sites)[:, None, None], torus.N)
        shifts = geometry.shifted(self._sets, *steps).reshape(-1, self._sets.shape[1])
        return np.unique(np.sort(shifts), axis=0)

    def operators(self) -> Bits:
        """Return all `count` of them as 0/1 rows."""
        gf2.check_entries(self.count * self._sector.fault_count, "these logicals")
        return self._sector.operators(self._all_sets())

    def by_class(self) -> dict[tuple[int, ...], int]:
        """Return how many are in each class.

        A class is the 0/1 sum of rows of `block.logicals(basis)`.
        """
        flips = self._sector.observables.toarray().T
        flips = flips if self.basis else conjugate(flips)
        classes = np.bitwise_xor.reduce(gf2.to_words(flips)[self._all_sets()], axis=1)
        words, counts = np.unique(classes, axis=0, return_counts=True)
        rows = gf2.from_words(words, flips.shape[1]).tolist()
        return dict(zip(map(tuple, rows), counts.tolist(), strict=True))

    def __repr__(self) -> str:
        kind = f"{self.basis or ''} logicals".lstrip()
        text = f"{self.count:,} {kind} of weight {self.weight}, {len(self._sets):,} up to shifts"
        return text if self.complete else f"at least {text}"


def _least_shifts(block: CodeBlock, sets: Ints) -> tuple[Ints, Ints]:
    """Return for ascending rows whether no shift comes before a row, and how many shifts differ."""
    is_least, fixing = np.ones(len(sets), bool), np.zeros(len(sets), np.int64)
    torus = block.geometry.translations
    sites, rows = torus.sites, np.arange(len(sets))
    for column in sets.T:
        i, j = np.divmod(column[:, None] % sites, torus.N)
        difference = np.sort(block.geometry.shifted(sets, -i, -j)) - sets
        first = difference[rows, (difference != 0).argmax(axis=1)]
        in_first_orbit = column // sites == sets[:, 0] // sites
        is_least &= ~in_first_orbit | (first >= 0)
        fixing += in_first_orbit & (first == 0)
    return is_least, sites // fixing


def _visit(sector: Sector, weight: int, seconds: float, take: Callable[[Ints], None]) -> bool:
    """Hand over the sets that hold the leader of their first orbit. False if the time ran out."""
    if weight > sector.block.n or (weight % 2 and sector.is_even):
        return True
    search, lock, done = WeightSearch(sector, lists=True), threading.Lock(), []
    try:
        tasks = search.tasks(weight, LOGICALS.listing_growth ** min(weight, 18))
    except TimeoutError:
        return False
    clock = Clock(seconds)

    def work(number: int) -> None:
        with suppress(TimeoutError):
            for sets in search.logicals(tasks[number], clock):
                with lock:
                    take(np.sort(sets))
            done.append(number)

    on_threads(work, range(len(tasks)), min(core_count(None, ""), len(tasks)), clock)
    return len(done) == len(tasks)


def _checked(block: CodeBlock, weight: int, basis: str | None) -> tuple[Sector, int]:
    basis, weight = block._basis(fitting_basis(block, basis)), whole(weight, "the weight", 1)
    require_logicals(block, "logical operators")
    return Sector.of(block, opposite(basis)), weight


def list_logicals(block: CodeBlock, weight: int, basis: str | None, seconds: float) -> LogicalList:
    sector, weight = _checked(block, weight, basis)
    kept, sizes, entries = (
        [np.zeros((0, min(weight, block.n)), np.int64)],
        [np.zeros(0, np.int64)],
        0,
    )

    def take(sets: Ints) -> None:
        nonlocal entries
        is_least, own = _least_shifts(block, sets)
        kept.append(sets[is_least])
        sizes.append(own[is_least])
        if (entries := entries + kept[-1].size) > _MOST_KEPT:
            raise TimeoutError

    complete, sets = _visit(sector, weight, seconds, take), np.vstack(kept)
    order = np.lexsort(sets.T[::-1]) if len(sets) else slice(None)
    return LogicalList(
        block, sector.logical_basis, weight, complete, np.concatenate(sizes)[order], sets[order]
    )


def count_logicals(block: CodeBlock, weight: int, basis: str | None, seconds: float) -> int:
    """Count the logicals, of which one with m faults in its first orbit of size s is met in m of
    its s shifts.
    """
    sector, weight = _checked(block, weight, basis)
    size, met = block.geometry.translations.sites, Counter[int]()

    def take(sets: Ints) -> None:
        met.update((sets // size == sets[:, :1] // size).sum(axis=1).tolist())

    complete = _visit(sector, weight, seconds, take)
    count = int(sum(Fraction(size * times, share) for share, times in met.items()))
    if not complete:
        raise LimitError(
            f"{seconds:g} s were too few to count the logicals of weight {weight}; there are at "
            f"least {count:,}. Give more seconds"
        )
    return count
