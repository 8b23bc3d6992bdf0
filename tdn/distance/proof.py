"""The proof of a lower bound, on threads and with a journal."""

from __future__ import annotations

import hashlib
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from tdn.codes.code import opposite
from tdn.distance.bounds import Bounds
from tdn.distance.sector import Sector
from tdn.distance.weight_search import WeightSearch
from tdn.lifting.automorphisms import symmetries_of
from tdn.support.journal import Journal
from tdn.support.threads import Clock, on_threads

# Beyond so many nodes, a code without a torus is searched for symmetries.
_SYMMETRY_NODES, _SYMMETRY_SECONDS = 100_000, 10
# The hunt gets this share of the time that the next weight is likely to take.
_HUNT_SHARE, _SHORTEST_HUNT, _USUAL_GROWTH = 0.15, 0.01, 6
# Fewer nodes say little about the time or the size of the next weight.
_TIMED_NODES = 3_000


@dataclass
class Proof:
    """Raises the lower bound one weight at a time, and hunts for a witness between weights."""

    bounds: Bounds
    clock: Clock
    threads: int = 1
    journal: Journal = field(default_factory=lambda: Journal([], None))
    show: Callable[[float], None] = lambda share: None
    finds_symmetries: bool = True
    _nodes: int = 0
    _growth: float = _USUAL_GROWTH

    def __post_init__(self) -> None:
        sector = self.bounds.sectors[0]
        self._searches = [WeightSearch(each) for each in self.bounds.sectors]
        self._is_symmetric = bool(sector.symmetries) or not self.finds_symmetries
        checks = sector.block.stabilizers
        facts = np.array(checks.shape), checks.indptr, checks.indices
        digest = hashlib.sha256(b"".join(fact.astype("<i8").tobytes() for fact in facts))
        self._run = f"distance {digest.hexdigest()[:32]}"
        # Loading the kernel, or compiling it, is not charged to the budget.
        started = time.monotonic()
        self._searches[0].load()
        self.clock.deadline += time.monotonic() - started
        if self.journal.is_kept:
            with self.journal.reading():
                self._resume()
            self.bounds.on_witness = self._keep_witness

    def _resume(self) -> None:
        bounds, records, own = self.bounds, self.journal.of(self._run), self.bounds.upper
        for record in records:
            if "witness" in record:
                sector = Sector.of(bounds.sectors[0].block, record["basis"])
                operator = np.zeros(sector.errors.shape[0], np.uint8)
                operator[record["witness"]] = 1
                if not sector.is_logical(operator):
                    raise ValueError
                bounds.offer(sector, operator)
            elif "lower" in record and record["lower"] > bounds.lower:
                bounds.lower, self._nodes = int(record["lower"]), int(record["nodes"])
                self._growth = float(record["growth"])
        if bounds.lower > min(bounds.upper, own):
            raise ValueError

    def _keep_witness(self) -> None:
        support, basis = np.flatnonzero(self.bounds.witness).tolist(), opposite(self.bounds.kind)
        self.journal.add(self._run, witness=support, basis=basis)

    def run(self, enough: int = 0, beyond: float = math.inf) -> None:
        """Ends early if the weight is at most `enough`, or more than `beyond`."""
        bounds, pace = self.bounds, 0.0
        while max(bounds.lower, enough) < bounds.upper and bounds.lower <= beyond:
            if bounds.lower % 2 and all(sector.is_even for sector in bounds.sectors):
                bounds.lower += 1
                continue
            if self.clock.left <= 0:
                return
            if (likely := pace * self._nodes * self._growth) * _HUNT_SHARE > _SHORTEST_HUNT:
                # Parts of a proof that cannot end are of use only in a journal.
                is_hopeless = likely > 2 * self.clock.left and not self.journal.is_kept
                share = self.clock.left * (1 if is_hopeless else _HUNT_SHARE)
                bounds.hunt(
                    share if is_hopeless else min(likely * _HUNT_SHARE, share), self.threads, enough
                )
                if bounds.upper <= max(bounds.lower, enough):
                    return
            self._use_symmetries()
            started = time.monotonic()
            if (nodes := self._rule_out(bounds.lower)) is None:
                return
            pace = (time.monotonic() - started) / nodes if nodes > _TIMED_NODES else 0.0
            self._growth = nodes / self._nodes if self._nodes > _TIMED_NODES else _USUAL_GROWTH
            bounds.lower, self._nodes = bounds.lower + 1, nodes
            self.journal.add(self._run, lower=bounds.lower, nodes=nodes, growth=self._growth)

    def _use_symmetries(self) -> None:
        if self._is_symmetric or self._nodes * self._growth < _SYMMETRY_NODES:
            return
        self._is_symmetric, sectors = True, self.bounds.sectors
        with suppress(TimeoutError):
            deadline = time.monotonic() + min(_SYMMETRY_SECONDS, self.clock.left / 4)
            found = symmetries_of(sectors[0].block, deadline)
            needed = sectors if found.duality is None else sectors[:1]
            self._searches = [WeightSearch(replace(s, symmetries=found.generators)) for s in needed]

    def _rule_out(self, weight: int) -> int | None:
        """The nodes that it took, or None if a witness turned up or the time did."""
        searches = [s for s in self._searches if not (weight % 2 and s.sector.is_even)]
        expected = self._nodes * max(self._growth, 1) / len(searches)
        tasks = [(search, goal) for search in searches for goal in search.goals(weight, expected)]
        names = [f"{s.digest} {g.weight} {g.split} {g.part}/{g.parts}" for s, g in tasks]
        with self.journal.reading():
            kept = {r["part"]: int(r["nodes"]) for r in self.journal.of(self._run) if "part" in r}
        done = {number: kept[name] for number, name in enumerate(names) if name in kept}
        clock, is_split = Clock(self.clock.left), len(tasks) > len(searches)

        def work(number: int) -> None:
            search, goal = tasks[number]
            with suppress(TimeoutError):
                witness, nodes = search.find(goal, clock)
                if witness is not None:
                    self.bounds.offer(search.sector, witness)
                    return clock.stop()
                done[number] = nodes
                if is_split:
                    self.journal.add(self._run, part=names[number], nodes=nodes)
                self.show(len(done) / len(tasks))

        open_ = [number for number in range(len(tasks)) if number not in done]
        on_threads(work, open_, self.threads if is_split else 1, clock)
        return sum(done.values()) if len(done) == len(tasks) else None
