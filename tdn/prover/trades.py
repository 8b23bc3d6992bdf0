"""Trades across short stabilizers: sets of three or four faults that flip nothing.

A hook error and its qubits are one. Some of its faults can be traded for the rest. So the tree need
list only logicals in which no pair gains by a trade, and the others follow by trading back. This
saves a factor of 100 on the two-gross code's circuit. docs/circuit-distance.md has the argument.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from tdn.prover.distinct_sets import DistinctSets
from tdn.ring import gf2
from tdn.ring.gf2 import Ints

LONGEST = 4
_ROWS_PER_TURN = 20_000


class Trades:
    """The `stabilizers` are all the short ones, padded with −1. The `weights` break ties."""

    def __init__(self, stabilizers: Ints, weights: Ints) -> None:
        self._stabilizers, self._weights = stabilizers, np.append(weights, 0)
        numbers, places = np.nonzero(stabilizers >= 0)
        shape = len(self._weights), len(stabilizers)
        self._through = gf2.sparse(stabilizers[numbers, places], numbers, shape)

    @property
    def gaining_pairs(self) -> Ints:
        """Two rows of faults that together outweigh the rest of some stabilizer."""
        pairs, weights = [], self._weights[self._stabilizers]
        for places in map(list, permutations(range(LONGEST), 2)):
            gains = 2 * weights[:, places].sum(axis=1) > weights.sum(axis=1)
            pairs.append(self._stabilizers[gains][:, places])
        return np.asarray(np.unique(np.vstack(pairs), axis=0).T)

    def traded_back(self, rows: Ints) -> Iterator[Ints]:
        """Yield the rows, and all that trades for heavier faults make of them within
        their width.
        """
        met = DistinctSets(len(self._weights) - 1, rows.shape[1])
        waiting = [met.new_among(rows)]
        while waiting:
            if len(rows := waiting.pop()) > _ROWS_PER_TURN:
                waiting += np.array_split(rows, 2)
            elif len(rows):
                yield rows
                waiting.append(met.new_among(self._heavier(rows)))

    def _heavier(self, rows: Ints) -> Ints:
        width, touched = rows.shape[1], self._through[rows.ravel()].tocoo()
        before = rows[touched.row // width]
        both = np.sort(np.hstack([before, self._stabilizers[touched.col]]), axis=1)
        repeats = both[:, 1:] == both[:, :-1]
        both[:, 1:][repeats] = both[:, :-1][repeats] = -1
        both.sort(axis=1)
        is_heavier = self._weights[both].sum(axis=1) > self._weights[before].sum(axis=1)
        return np.asarray(both[is_heavier & (both[:, LONGEST - 1] < 0), LONGEST:])
