"""Bounds on the least weight of a logical, and the searches that lower the upper one."""

import itertools
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from tdn.faults.system import FaultSystem
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.support.threads import Clock, on_threads
from tdn.tuning import WITNESS

System = TypeVar("System", bound=FaultSystem)


class Bounds(Generic[System]):
    """`lower` ≤ the least weight of a logical in any of the `systems` ≤ `upper`.

    Once one is found, `witness` has the `upper` faults of a logical of `witness_system`.
    """

    def __init__(self, systems: list[System], seed: int, lower: int = 1) -> None:
        self.systems, self.lower = systems, lower
        self.upper = max(system.location_count for system in systems) + 1
        self._searches, self._seed = [WitnessSearch(system, seed) for system in systems], seed
        self._lock = threading.Lock()
        self.on_witness: Callable[[], None] = lambda: None

    def offer(self, system: System, logical: Ints) -> None:
        with self._lock:
            if len(faults := system.reduced(logical)) < self.upper:
                self.upper, self.witness, self.witness_system = len(faults), faults, system
                self.lower = min(self.lower, self.upper)
                self.on_witness()

    def _step(self, number: int, enough: int) -> None:
        found = self._searches[number].step(enough)
        if found is not None and len(found) < self.upper:
            self.offer(self.systems[number % len(self.systems)], found)

    def search_quickly(self, enough: int = 0) -> None:
        """For a fixed amount of work, or until a witness is light `enough`."""
        for number, search in enumerate(self._searches):
            work = min(WITNESS.quick_work_per_fault * search.system.fault_count, WITNESS.quick_work)
            while search.work < work and self.upper > max(enough, self.lower):
                self._step(number, enough)

    def search(self, seconds: float, threads: int, enough: int) -> None:
        """Each thread has a search of its own in each system."""
        clock, enough, count = Clock(seconds), max(enough, self.lower), len(self.systems)
        for number in range(len(self._searches), threads * count):
            self._searches.append(WitnessSearch(self.systems[number % count], [self._seed, number]))

        def work(thread: int) -> None:
            for number in itertools.cycle(range(thread * count, (thread + 1) * count)):
                if clock.left < 0 or self.upper <= enough:
                    return
                self._step(number, enough)

        on_threads(work, range(threads), threads, clock)
