"""The exhaustive search for logicals of one weight, cut into tasks."""

import hashlib
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Generic

import numpy as np

from tdn.prover import tree
from tdn.prover.bounds import System
from tdn.prover.pruning import tree_of
from tdn.prover.table import Table, table_of, table_weight
from tdn.ring.gf2 import Ints, digest_of
from tdn.support.clock import Clock, heed_limit
from tdn.tuning import PROOF

# The kernel pauses this often, so that the clock and Ctrl-C are heeded.
_STEPS_PER_CALL, _SETS_PER_CALL = 400_000, 4_096


class WeightSearch(Generic[System]):
    """For a lightest logical, or if it `lists`, for all those of a weight."""

    def __init__(self, system: System, lists: bool = False) -> None:
        self.system, self._tree, self._lists = system, tree_of(system, lists), lists
        self._tables: dict[int, tuple[Ints, Table]] = {}

    @cached_property
    def digest(self) -> str:
        """A hash of its tree, which says what each task's number means."""
        arrays = (a for f in self._tree for a in (f if isinstance(f, tuple) else [f]))
        return hashlib.sha256(b"".join(np.asarray(a).tobytes() for a in arrays)).hexdigest()[:16]

    @property
    def problem(self) -> str:
        """A hash of all that a finished task of the weight in hand speaks of."""
        return digest_of(self.system.checks, self.system.observables)[:16]

    def tasks(self, weight: int, expected_nodes: float) -> list[tree.Task]:
        """Return the tasks, which are not too many, as each repeats the top of the tree."""
        looked_up = self._prepare(weight)
        by_size = expected_nodes / PROOF.task_nodes
        total = int(min(by_size, math.sqrt(expected_nodes) / PROOF.task_subtrees))
        task = tree.Task(weight, self._lists, looked_up, split=0, total=1, number=0)
        for split in range(1, weight - looked_up if total > 1 else 0):
            task = task._replace(split=split, total=total, number=-1)
            state = self._new_state(weight, 1)
            while self._advance(task, state) != tree.EXHAUSTED:
                heed_limit()
                state.cursor["found"] = 0
            if state.cursor["subtrees"][0] >= PROOF.task_subtrees * total:
                break
        return [task._replace(number=number) for number in range(task.total)]

    def _prepare(self, weight: int) -> int:
        """Return how many of a set's last faults are looked up. It builds their table."""
        is_dense = self._tree.degree > PROOF.sparse_degree and not self._lists
        looked_up = table_weight(self.system.fault_count, weight) if is_dense else 0
        if looked_up not in self._tables:
            self._tables[looked_up] = table_of(self.system.checks, self._tree.flips, looked_up)
        return looked_up

    def _new_state(self, weight: int, room: int) -> tree.State:
        return tree.new_state(self._tree, weight, room)

    def _advance(self, task: tree.Task, state: tree.State) -> int:
        steps = int(_STEPS_PER_CALL / max(self._tree.degree / PROOF.sparse_degree, 1))
        return tree.advance(self._tree, self._tables[task.looked_up][1], task, state, steps)

    def find(self, task: tree.Task, clock: Clock) -> tuple[Ints | None, int]:
        """Return a logical if this task has one, and its nodes. Raises TimeoutError if late."""
        state = self._new_state(task.weight, 1)
        while (outcome := self._advance(task, state)) == tree.PAUSED:
            if clock.left < 0:
                raise TimeoutError
        cursor = state.cursor[0]
        if outcome == tree.EXHAUSTED:
            return None, int(cursor["nodes"])
        faults = np.append(state.found[0], self._tables[task.looked_up][0][cursor["entry"]])
        faults = faults[faults >= 0]
        assert self.system.is_logical(faults), "two syndromes share a hash"
        return faults, int(cursor["nodes"])

    def logicals(self, task: tree.Task, clock: Clock) -> Iterator[Ints]:
        """Yield the logicals, as rows of faults.

        The first is the leader of the first orbit that the row meets.
        """
        return self._batches(task, self._new_state(task.weight, _SETS_PER_CALL), clock)

    def _batches(self, task: tree.Task, state: tree.State, clock: Clock) -> Iterator[Ints]:
        outcome = tree.PAUSED
        while outcome != tree.EXHAUSTED:
            if clock.left < 0:
                raise TimeoutError
            outcome = self._advance(task, state)
            yield state.found[: state.cursor["found"][0]].copy()
            state.cursor["found"] = 0
