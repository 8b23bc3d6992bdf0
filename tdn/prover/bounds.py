"""Bounds on the least weight of a logical, and the searches that lower the upper one."""

import itertools
import math
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from tdn.faults.system import FaultSystem
from tdn.prover.fixed_sets import FixedSetSearch
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.support.threads import on_threads
from tdn.tuning import WITNESS

System = TypeVar("System", bound=FaultSystem)


class Bounds(Generic[System]):
    """`lower` ≤ the least weight of a logical in any of the `systems` ≤ `upper`.

    Once one is found, `witness` has the `upper` faults of a logical of `witness_system`.
    """

    def __init__(
        self,
        systems: list[System],
        seed: int,
        lower: int = 1,
        search_of: Callable[[System, Any], WitnessSearch] = WitnessSearch,
    ) -> None:
        self.systems, self.lower, self._search_of = systems, lower, search_of
        self.upper = max(system.location_count for system in systems) + 1
        self.searches, self._seed = [search_of(system, seed) for system in systems], seed
        self._fixed_searches = dict[int, FixedSetSearch]()
        self._lock = threading.Lock()
        self.on_witness: Callable[[], None] = lambda: None

    @property
    def has_witness(self) -> bool:
        return hasattr(self, "witness")

    def offer(self, system: System, logical: Ints) -> None:
        with self._lock:
            if len(faults := system.reduced(logical)) < self.upper:
                self.upper, self.witness, self.witness_system = len(faults), faults, system
                self.lower = min(self.lower, self.upper)
                self.on_witness()

    def adopt(self, systems: list[System]) -> None:
        """Go on with systems that have the same least weight, and more automorphisms."""
        self.systems, self.searches, self._fixed_searches = systems, [], {}

    def _step(self, search: WitnessSearch | FixedSetSearch, system: System, enough: int) -> None:
        found = search.step(enough)
        if found is not None and len(found) < self.upper:
            self.offer(system, found)

    def search_quickly(self, enough: int = 0, most_work: float = WITNESS.quick_work) -> None:
        """Search for a fixed amount of work, or until a witness is light `enough`, or the call's
        limit.
        """
        clock = Clock(math.inf)
        for search, system in zip(self.searches, self.systems, strict=False):
            work = min(WITNESS.quick_work_per_fault * system.fault_count, most_work)
            while search.work < work and self.upper > max(enough, self.lower) and clock.left > 0:
                self._step(search, system, enough)

    def search(self, seconds: float, threads: int, enough: int) -> None:
        """Search for witnesses, with each thread's own searches in each system."""
        clock, enough, count = Clock(seconds), max(enough, self.lower), len(self.systems)
        for number in range(len(self.searches), threads * count):
            self.searches.append(
                self._search_of(self.systems[number % count], [self._seed, number])
            )

        def work(thread: int) -> None:
            for number in itertools.cycle(range(thread * count, (thread + 1) * count)):
                if clock.left < 0 or self.upper <= enough:
                    return
                self._step(self._next_search(number), self.systems[number % count], enough)

        on_threads(work, range(threads), threads, clock)

    def _next_search(self, number: int) -> WitnessSearch | FixedSetSearch:
        plain = self.searches[number]
        if not plain.system.automorphisms:
            return plain
        if number not in self._fixed_searches:
            self._fixed_searches[number] = FixedSetSearch(plain.system, [self._seed, number, 1])
        fixed = self._fixed_searches[number]
        return fixed if fixed.work < WITNESS.fixed_share * (fixed.work + plain.work) else plain
