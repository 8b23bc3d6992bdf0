"""The proof of a lower bound, on threads and with a journal."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from tdn.faults.system import FaultSystem
from tdn.prover.bounds import Bounds, System
from tdn.prover.cycles import Cycles
from tdn.prover.relaxed_search import RelaxedSearch
from tdn.prover.weight_search import WeightSearch
from tdn.support.clock import STOPWATCH, Clock, time_limit
from tdn.support.journal import Journal
from tdn.support.threads import on_threads
from tdn.tuning import PROOF


@dataclass
class Proof(Generic[System]):
    """Rules out one weight after another, and searches for a lighter witness between weights.

    name: of its records in the journal.
    with_automorphisms: it finds systems with more automorphisms to search in
        place of those of the bounds. It is called once the proof gets long.
    least_growth: each weight is taken to have at least so many times the nodes of the last.
    """

    bounds: Bounds[System]
    clock: Clock
    threads: int = 1
    journal: Journal = field(default_factory=Journal)
    name: str = ""
    show: Callable[[float], None] = lambda share: None
    with_automorphisms: Callable[[], list[System]] | None = None
    search_of: Callable[[Any], WeightSearch[Any] | RelaxedSearch] = WeightSearch
    least_growth: float = 1
    _nodes: int = 0
    _pace: float = 0
    _growth: float = PROOF.usual_growth

    def __post_init__(self) -> None:
        self._open = self.bounds.systems
        with self.journal.reading():
            self._resume()

    @cached_property
    def _searches(self) -> list[Any]:
        return [self.search_of(system) for system in self._open]

    def _resume(self) -> None:
        for record in self.journal.of(self.name):
            if "lower" in record and record["lower"] > self.bounds.lower:
                self.bounds.lower, self._nodes = int(record["lower"]), int(record["nodes"])
                self._growth = max(float(record["growth"]), self.least_growth)
                if self.bounds.lower > self.bounds.upper:
                    raise ValueError

    def run(self, enough: int = 0, beyond: float = math.inf) -> None:
        """End early if the least weight is at most `enough`, or more than `beyond`."""
        with suppress(TimeoutError):
            if self.clock.left > 0 and max(self.bounds.lower, enough) < self.bounds.upper:
                self._settle_graphs()
            self._run(enough, beyond)

    def _settle_graphs(self) -> None:
        """A system that is a graph needs no tree."""
        bounds, rest = self.bounds, []
        for system in self._open:
            cycles = Cycles.of(system)
            if cycles and (cycle := cycles.shortest(bounds.upper, self.clock)) is not None:
                bounds.offer(system, cycle)
            rest += [] if cycles and cycles.is_exact else [system]
        self._open = rest
        if not rest:
            bounds.lower = bounds.upper
            self.journal.add(self.name, lower=bounds.lower, nodes=0, growth=self._growth)

    def _run(self, enough: int, beyond: float) -> None:
        bounds = self.bounds
        while max(bounds.lower, enough) < bounds.upper and bounds.lower <= beyond:
            if bounds.lower % 2 and all(system.is_even for system in self._open):
                bounds.lower += 1
                continue
            if self.clock.left <= 0:
                return
            self._use_automorphisms()
            self._search_for_a_witness(self._pace * self._nodes * self._growth, enough)
            if bounds.upper <= max(bounds.lower, enough):
                return
            started = STOPWATCH.now()
            if (nodes := self._rule_out(bounds.lower)) is None:
                return
            self._pace = (STOPWATCH.now() - started) / nodes if _is_timed(nodes) else 0.0
            growth = nodes / self._nodes if _is_timed(self._nodes) else PROOF.usual_growth
            self._growth = max(growth, self.least_growth)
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
            seconds = min(PROOF.automorphism_seconds, self.clock.left / 4)
            with suppress(TimeoutError), time_limit(seconds):
                systems = self.with_automorphisms()
                self.bounds.adopt(systems)
                self._open = [each for each in systems if not _is_a_graph(each)]
                vars(self).pop("_searches", None)
            self.with_automorphisms = None

    def _finished(self, names: list[str], problems: list[str]) -> dict[int, int]:
        """The nodes of each task that the journal has, by its number."""
        with self.journal.reading():
            parts = (record for record in self.journal.of(self.name) if "part" in record)
            kept = {(part["part"], part.get("of")): int(part["nodes"]) for part in parts}
        # Before 0.4.0 a part did not name its problem. Those that are in doubt never get here.
        return {
            number: kept[name, own]
            for number, (name, problem) in enumerate(zip(names, problems, strict=True))
            for own in (None, problem)
            if (name, own) in kept
        }

    def _rule_out(self, weight: int) -> int | None:
        """The nodes that it took, or None if a witness turned up or the time ran out."""
        searches = [s for s in self._searches if weight in s.system.weights]
        searches = [s for s in searches if not (weight % 2 and s.system.is_even)]
        expected = self._nodes * self._growth / max(len(searches), 1)
        tasks = [(search, task) for search in searches for task in search.tasks(weight, expected)]
        names = [f"{s.digest} {t.weight} {t.split} {t.number}/{t.total}" for s, t in tasks]
        clock, is_split = Clock(self.clock.left), len(tasks) > len(searches)
        problems = {search: search.problem if is_split else "" for search in searches}
        done = self._finished(names, [problems[search] for search, _ in tasks])

        def work(number: int) -> None:
            search, task = tasks[number]
            with suppress(TimeoutError):
                witness, nodes = search.find(task, clock)
                if witness is not None:
                    self.bounds.offer(search.system, witness)
                    return clock.stop()
                done[number] = nodes
                if is_split:
                    self.journal.add(
                        self.name, part=names[number], of=problems[search], nodes=nodes
                    )
                self.show(len(done) / len(tasks))

        open_ = [number for number in range(len(tasks)) if number not in done]
        on_threads(work, open_, self.threads if is_split else 1, clock)
        return sum(done.values()) if len(done) == len(tasks) else None


def _is_a_graph(system: FaultSystem) -> bool:
    return bool((cycles := Cycles.of(system)) and cycles.is_exact)


def _is_timed(nodes: int) -> bool:
    return nodes > PROOF.timed_nodes
