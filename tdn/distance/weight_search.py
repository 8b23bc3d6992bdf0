"""Exhaustive searches of one weight, cut into parts."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from tdn.distance import tree
from tdn.distance.rules import rules_of
from tdn.distance.sector import Sector
from tdn.distance.table import Table, longest_tail, table_of
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.threads import Clock

_STEPS_PER_CALL, _SETS_PER_CALL = 400_000, 4_096
# A part has at least so many nodes, and so many of those at the depth of the split.
_PART_NODES, _PART_ROOTS = 200_000, 30
# Faults on more checks than this defeat the packing, and the table gains more.
_SPARSE_DEGREE = 4


class WeightSearch:
    """For a lightest logical, or if it `lists`, for all of a weight."""

    def __init__(self, sector: Sector, lists: bool = False) -> None:
        self.sector, self.rules, self._lists = sector, rules_of(sector, lists), lists
        self._tables: dict[int, tuple[Ints, Table]] = {}

    @cached_property
    def digest(self) -> str:
        """Parts are the same only under the same rules."""
        arrays = (a for rule in self.rules for a in (rule if isinstance(rule, tuple) else [rule]))
        return hashlib.sha256(b"".join(np.asarray(a).tobytes() for a in arrays)).hexdigest()[:16]

    def goals(self, weight: int, expected_nodes: float) -> list[tree.Goal]:
        """The parts of one search. Each walks the top of the tree, so there are not too many."""
        is_dense = self.rules.degree > _SPARSE_DEGREE and not self._lists
        tail = longest_tail(self.sector.count, weight) if is_dense else 0
        if tail not in self._tables:
            self._tables[tail] = table_of(self.sector.checks, self.rules.flips, tail)
        parts = int(min(expected_nodes / _PART_NODES, math.sqrt(expected_nodes) / _PART_ROOTS))
        whole = goal = tree.Goal(weight, self._lists, tail, 0, 1, 0)
        if parts < 2:
            return [whole]
        for split in range(1, weight - tail):
            goal = whole._replace(split=split, parts=parts, part=-1)
            walk = tree.new_walk(self.rules, weight, 1)
            while self._advance(goal, walk) != tree.EXHAUSTED:
                walk.cursor["found"] = 0
            if walk.cursor["seen"][0] >= _PART_ROOTS * parts:
                break
        return [goal._replace(part=part) for part in range(goal.parts)]

    def load(self) -> None:
        (goal,) = self.goals(1, 0)
        tree.advance(self.rules, self._tables[0][1], goal, tree.new_walk(self.rules, 1, 1), 0)

    def _advance(self, goal: tree.Goal, walk: tree.Walk) -> int:
        steps = _STEPS_PER_CALL * _SPARSE_DEGREE // max(self.rules.degree, _SPARSE_DEGREE)
        return tree.advance(self.rules, self._tables[goal.tail][1], goal, walk, steps)

    def find(self, goal: tree.Goal, clock: Clock) -> tuple[Bits | None, int]:
        """A logical if this part has one, and its nodes. Raises TimeoutError if late."""
        walk = tree.new_walk(self.rules, goal.weight, 1)
        while (outcome := self._advance(goal, walk)) == tree.PAUSED:
            if clock.left < 0:
                raise TimeoutError
        nodes = int(walk.cursor["nodes"][0])
        if outcome == tree.EXHAUSTED:
            return None, nodes
        faults = np.append(walk.found[0], self._tables[goal.tail][0][walk.cursor["entry"][0]])
        bits = np.bincount(faults[faults >= 0], minlength=self.sector.count).astype(np.uint8) % 2
        assert not gf2.matmul(self.sector.checks, bits).any(), "two syndromes share a hash"
        return self.sector.operators(faults[None])[0], nodes

    def sets(self, goal: tree.Goal, clock: Clock) -> Iterator[Ints]:
        """Rows of faults. The first leads the first orbit that the row meets."""
        walk, outcome = tree.new_walk(self.rules, goal.weight, _SETS_PER_CALL), tree.PAUSED
        while outcome != tree.EXHAUSTED:
            if clock.left < 0:
                raise TimeoutError
            outcome = self._advance(goal, walk)
            yield walk.found[: walk.cursor["found"][0]].copy()
            walk.cursor["found"] = 0
