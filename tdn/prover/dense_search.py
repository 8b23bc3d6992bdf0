"""The list of a dense system's logicals up to a weight, cut into tasks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tdn.faults.system import FaultSystem
from tdn.prover import dense_tree, tree
from tdn.prover.distinct_sets import DistinctSets, sums_over
from tdn.prover.filters import Filters, filters_of
from tdn.prover.pruning import tree_of, with_excluded
from tdn.prover.trades import LONGEST, Trades
from tdn.prover.weight_search import WeightSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.tuning import DENSE_TREE

_STEPS_PER_CALL, _SETS_PER_CALL = 100_000, 256


class DenseSearch(WeightSearch[FaultSystem]):
    """It lists each logical that has no undetected proper part, up to automorphisms.

    The tasks of one weight must be done before those of another are asked for. `is_trading` says
    whether they leave out the logicals that follow from others by trades.
    """

    def __init__(self, system: FaultSystem) -> None:
        self.system, self._lists, self.is_trading = system, False, False
        self._tree = self._whole_tree = tree_of(system, lists=False)
        self._hashes, self._filters = gf2.column_hashes(system.checks), dict[int, Filters]()

    @cached_property
    def _trades(self) -> Trades:
        system, count = self.system, self.system.fault_count
        # If each fault flips observables of its own, every undetected set is a logical.
        marks = gf2.mod2(gf2.from_words(gf2.random_words(count)[:, None], 64).T)
        search, sets = DenseSearch(replace(system, observables=marks)), DistinctSets(count, LONGEST)
        (task,) = search.tasks(LONGEST, 0)
        state = search._new_state(LONGEST, 16 * _SETS_PER_CALL)
        sets.add(np.vstack([*search._batches(task, state, Clock(math.inf))]), system.automorphisms)
        is_trivial = sums_over(sets.rows, gf2.column_hashes(system.observables)) == 0
        return Trades(sets.rows[is_trivial], self._whole_tree.weights)

    @cached_property
    def _pruned_tree(self) -> tree.Tree:
        return with_excluded(self._whole_tree, self._trades.gaining_pairs)

    def _may_trade(self, weight: int) -> bool:
        """Trading back misses nothing, unless a logical leaves room for a long undetected set."""
        if weight < max(DENSE_TREE.traded_weight, LONGEST + 1):
            return False
        self._tree, light = self._pruned_tree, max(weight - LONGEST - 1, weight // 2)
        task = tree.Task(light, False, self._filtered(light), split=0, total=1, number=0)
        return not any(map(len, self._batches(task, self._new_state(light, 1), Clock(math.inf))))

    def _prepare(self, weight: int) -> int:
        self.is_trading = self._may_trade(weight)
        self._tree = self._pruned_tree if self.is_trading else self._whole_tree
        return self._filtered(weight)

    def _filtered(self, weight: int) -> int:
        """Return how many of a set's last faults the filters answer for."""
        is_small = self.system.fault_count <= DENSE_TREE.paired_faults
        most = 1 + (is_small and weight > LONGEST)
        if most not in self._filters:
            self._filters[most] = filters_of(self._hashes, has_pairs=most > 1)
        return most

    def _new_state(self, weight: int, room: int) -> Any:
        return dense_tree.new_state(self._tree, weight, room)

    def _advance(self, task: tree.Task, state: Any) -> int:
        filters = self._filters[task.looked_up]
        return dense_tree.advance(self._tree, self._hashes, filters, task, state, _STEPS_PER_CALL)

    def listed(self, task: tree.Task, clock: Clock) -> Iterator[tuple[Ints, int]]:
        """Yield batches of rows, padded with −1 and maybe empty, each with the nodes so far."""
        state = self._new_state(task.weight, _SETS_PER_CALL)
        for found in self._batches(task, state, clock):
            trades = self.is_trading and len(found)
            for rows in self._trades.traded_back(found) if trades else [found]:
                yield rows, int(state.cursor["nodes"][0])
