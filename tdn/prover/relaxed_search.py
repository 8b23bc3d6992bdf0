"""The prover's two searches for a system with a relaxation: they look there first."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from tdn.prover.dense_search import DenseSearch
from tdn.prover.relaxation import GroupedSystem
from tdn.prover.tree import Task
from tdn.prover.witness import WitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.tuning import WITNESS

_SETS_PER_CALL = 4_096


class RelaxedSearch:
    """It lists the coarse logicals up to a weight, and looks above each."""

    def __init__(self, system: GroupedSystem) -> None:
        self.system, self._coarse = system, DenseSearch(system.relaxation.coarse)
        self.digest, self.tasks = self._coarse.digest, self._coarse.tasks

    @property
    def problem(self) -> str:
        """A hash of all that a finished task speaks of. Two systems may have the same sums."""
        system, count = self.system, self.system.fault_count
        images = gf2.sparse(range(count), system.relaxation.images, (count, count + 1))
        digest = gf2.digest_of(system.checks, system.observables, images)[:16]
        return f"{digest} traded" if self._coarse.is_trading else digest

    def _above(self, rows: Ints, task: Task, room: int, clock: Clock) -> Iterator[Ints]:
        batches = self.system.relaxation.above(rows, task.weight, room, clock) if len(rows) else ()
        return filter(len, batches)

    def find(self, task: Task, clock: Clock) -> tuple[Ints | None, int]:
        """Return a logical if this task has one, and its nodes. Raises TimeoutError if late."""
        for rows, nodes in self._coarse.listed(task, clock):
            for (row,) in self._above(rows, task, 1, clock):
                return row[row >= 0], nodes
        return None, nodes

    def logicals(self, task: Task, clock: Clock) -> Iterator[Ints]:
        """Yield the logicals, as rows padded with −1.

        Each lightest logical comes at least once, up to automorphisms.
        """
        for rows, _ in self._coarse.listed(task, clock):
            yield from self._above(rows, task, _SETS_PER_CALL, clock)


class RelaxedWitnessSearch(WitnessSearch):
    """Information sets of the coarse system, and now and then of the fine one.

    Those among the narrowest coarse faults, such as errors on single qubits, find a code's own
    logicals soonest. The others start from there. `coarse_weight` is the least so far.
    """

    def __init__(self, system: GroupedSystem, seed: Any) -> None:
        super().__init__(system, seed)
        self._relaxation, self._is_summed = system.relaxation, system.is_summed
        self.coarse_weight, self._coarse_work = math.inf, 0.0
        self._coarse = WitnessSearch(self._relaxation.coarse, self.random.integers(1 << 63))

    @cached_property
    def _narrow(self) -> tuple[Ints, WitnessSearch]:
        coarse = self._relaxation.coarse
        faults = np.asarray(coarse.narrowest)
        return faults, WitnessSearch(coarse.only(faults), self.random.integers(1 << 63))

    @property
    def is_loose(self) -> bool:
        """Whether, as far as it has seen, the relaxation loses over half of the distance."""
        return self.best is None or len(self.best) > 2 * self.coarse_weight

    def step(self, enough: int) -> Ints | None:
        share = WITNESS.loose_share if self.is_loose else WITNESS.coarse_share
        if not self._is_summed or self._coarse_work > share * self.work + WITNESS.lead:
            return super().step(enough)
        row, work = self._coarse_step(), self._coarse.work + self._narrow[1].work
        self.work, self._coarse_work = self.work + work - self._coarse_work, work
        found = None if row is None else self._lightest_above(row)
        self.best = self.best if found is None else found
        return found

    def _coarse_step(self) -> Ints | None:
        (faults, narrow), coarse = self._narrow, self._coarse
        if narrow.work <= coarse.work:
            return None if (row := narrow.step(0)) is None else faults[row]
        # The lightest coarse logicals may have only heavy ones above them.
        if narrow.best is not None and (
            coarse.best is None or self.random.random() < WITNESS.forgetting
        ):
            coarse.best = faults[narrow.best]
        return coarse.step(0)

    def _lightest_above(self, row: Ints) -> Ints | None:
        self.coarse_weight = min(self.coarse_weight, len(row))
        below = math.inf if self.best is None else len(self.best)
        for weight in range(len(row), int(min(len(row) + WITNESS.slack + 1, below))):
            batches = islice(self._relaxation.above(row[None], weight), 2)
            if len(found := next(filter(len, batches), np.zeros(0))):
                return np.asarray(found[0][found[0] >= 0])
        return None
