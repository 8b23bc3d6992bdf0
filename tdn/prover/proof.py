"""The proof of a lower bound, on threads and with a journal."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Generic

from tdn.prover.bounds import Bounds, System
from tdn.prover.weight_search import WeightSearch
from tdn.support.journal import Journal
from tdn.support.threads import Clock, on_threads
from tdn.tuning import PROOF


@dataclass
class Proof(Generic[System]):
    """Rules out one weight after another, and searches for a lighter witness between weights.

    name: of its records in the journal.
    with_automorphisms: given a deadline, it finds systems with more automorphisms to search in
        place of those of the bounds. It is called once the proof gets long.
    """

    bounds: Bounds[System]
    clock: Clock
    threads: int = 1
    journal: Journal = field(default_factory=Journal)
    name: str = ""
    show: Callable[[float], None] = lambda share: None
    with_automorphisms: Callable[[float], list[System]] | None = None
    _nodes: int = 0
    _growth: float = PROOF.usual_growth

    def __post_init__(self) -> None:
        self._searches = [WeightSearch(system) for system in self.bounds.systems]
        # Loading the kernel, or compiling it, is not charged to the budget.
        started = time.monotonic()
        self._searches[0].load()
        self.clock.deadline += time.monotonic() - started
        with self.journal.reading():
            self._resume()

    def _resume(self) -> None:
        for record in self.journal.of(self.name):
            if "lower" in record and record["lower"] > self.bounds.lower:
                self.bounds.lower, self._nodes = int(record["lower"]), int(record["nodes"])
                self._growth = float(record["growth"])
                if self.bounds.lower > self.bounds.upper:
                    raise ValueError

    def run(self, enough: int = 0, beyond: float = math.inf) -> None:
        """Ends early if the least weight is at most `enough`, or more than `beyond`."""
        bounds, seconds_per_node = self.bounds, 0.0
        while max(bounds.lower, enough) < bounds.upper and bounds.lower <= beyond:
            if bounds.lower % 2 and all(system.is_even for system in bounds.systems):
                bounds.lower += 1
                continue
            if self.clock.left <= 0:
                return
            self._search_for_a_witness(seconds_per_node * self._nodes * self._growth, enough)
            if bounds.upper <= max(bounds.lower, enough):
                return
            self._use_automorphisms()
            started = time.monotonic()
            if (nodes := self._rule_out(bounds.lower)) is None:
                return
            seconds_per_node = (time.monotonic() - started) / nodes if _is_timed(nodes) else 0.0
            self._growth = nodes / self._nodes if _is_timed(self._nodes) else PROOF.usual_growth
            bounds.lower, self._nodes = bounds.lower + 1, nodes
            self.journal.add(self.name, lower=bounds.lower, nodes=nodes, growth=self._growth)

    def _search_for_a_witness(self, next_seconds: float, enough: int) -> None:
        if next_seconds * PROOF.witness_share > PROOF.shortest_witness_search:
            seconds = self.clock.left
            # Tasks of a weight that cannot be finished are of use only in a journal.
            if next_seconds <= 2 * seconds or self.journal.is_kept:
                seconds = min(next_seconds, seconds) * PROOF.witness_share
            self.bounds.search(seconds, self.threads, enough)

    def _use_automorphisms(self) -> None:
        if self.with_automorphisms and self._nodes * self._growth >= PROOF.automorphism_nodes:
            deadline = time.monotonic() + min(PROOF.automorphism_seconds, self.clock.left / 4)
            with suppress(TimeoutError):
                self._searches = list(map(WeightSearch, self.with_automorphisms(deadline)))
            self.with_automorphisms = None

    def _rule_out(self, weight: int) -> int | None:
        """The nodes that it took, or None if a witness turned up or the time ran out."""
        searches = [s for s in self._searches if not (weight % 2 and s.system.is_even)]
        expected = self._nodes * max(self._growth, 1) / len(searches)
        tasks = [(search, task) for search in searches for task in search.tasks(weight, expected)]
        names = [f"{s.digest} {t.weight} {t.split} {t.number}/{t.total}" for s, t in tasks]
        with self.journal.reading():
            kept = {r["part"]: int(r["nodes"]) for r in self.journal.of(self.name) if "part" in r}
        done = {number: kept[name] for number, name in enumerate(names) if name in kept}
        clock, is_split = Clock(self.clock.left), len(tasks) > len(searches)

        def work(number: int) -> None:
            search, task = tasks[number]
            with suppress(TimeoutError):
                witness, nodes = search.find(task, clock)
                if witness is not None:
                    self.bounds.offer(search.system, witness)
                    return clock.stop()
                done[number] = nodes
                if is_split:
                    self.journal.add(self.name, part=names[number], nodes=nodes)
                self.show(len(done) / len(tasks))

        open_ = [number for number in range(len(tasks)) if number not in done]
        on_threads(work, open_, self.threads if is_split else 1, clock)
        return sum(done.values()) if len(done) == len(tasks) else None


def _is_timed(nodes: int) -> bool:
    return nodes > PROOF.timed_nodes
