"""A *gauge* is a fault of prior ½, such as a known erasure or one of stim's. It costs nothing.

Each takes up one detector, whose value then says nothing about the other faults. Adding that
detector to the gauge's other ones hides the gauge from them. Once the rest is decoded, the gauge is
whatever satisfies its own detector.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse


class Eliminated(NamedTuple):
    """The model without its gauges.

    checks, observables: of the old shapes, with empty rows for the detectors that gauges took.
    sums: row d marks the old detectors whose sum is the new detector d.
    gauges: the gauges that took a detector, in the order in which they can be worked out.
    gauge_detectors, gauge_faults: a row for each of those, with what it is the sum of.
    """

    checks: Sparse
    observables: Sparse
    sums: Sparse
    gauges: Ints
    gauge_detectors: Sparse
    gauge_faults: Sparse


def eliminate_gauges(checks: Sparse, observables: Sparse, gauges: Ints) -> Eliminated:
    """Return the model without these faults, which are its gauges."""
    detector_count, fault_count = checks.shape
    # One matrix holds both: the faults of each row, and then the old detectors that it sums.
    unit = sparse.eye(detector_count, dtype=np.uint8)
    table = _Rows(gf2.mod2(sparse.bmat([[checks, unit], [observables, None]])), gauges)
    taken, pivots = [], []
    for gauge in gauges.tolist():
        flipped = [row for row in table.rows_of[gauge] if row < detector_count]
        if flipped:
            # The lightest detector spreads the fewest faults.
            pivot = min(flipped, key=lambda row: (len(table[row]), row))
            taken.append(gauge)
            pivots.append(table.eliminate(gauge, pivot) - {gauge})
    rest, steps = table.matrix(), _matrix(pivots[::-1], fault_count + detector_count)
    return Eliminated(
        checks=rest[:detector_count, :fault_count],
        observables=rest[detector_count:, :fault_count],
        sums=rest[:detector_count, fault_count:],
        gauges=np.array(taken[::-1], np.int64),
        gauge_detectors=steps[:, fault_count:],
        gauge_faults=steps[:, :fault_count],
    )


class _Rows:
    """Row operations on a sparse matrix. Only the rows that change become sets."""

    def __init__(self, matrix: Sparse, watched: Ints) -> None:
        self._matrix, self._changed = matrix, dict[int, set[int]]()
        listed = matrix[:, watched].T.tolil().rows
        self.rows_of = dict(zip(watched.tolist(), map(set, listed), strict=True))

    def __getitem__(self, row: int) -> set[int]:
        if row not in self._changed:
            start, stop = self._matrix.indptr[row : row + 2]
            self._changed[row] = set(self._matrix.indices[start:stop].tolist())
        return self._changed[row]

    def eliminate(self, column: int, pivot: int) -> set[int]:
        """Add the pivot row to every row that has the column, itself too. Returns it as it was."""
        entries, rows = set(self[pivot]), set(self.rows_of[column])
        for row in rows:
            self[row].symmetric_difference_update(entries)
        for watched in entries & self.rows_of.keys():
            self.rows_of[watched] ^= rows
        return entries

    def matrix(self) -> Sparse:
        height, width = self._matrix.shape
        kept = np.ones(height, np.uint8)
        kept[list(self._changed)] = 0
        changed = _matrix([self._changed.get(row, set()) for row in range(height)], width)
        return gf2.mod2(self._matrix.multiply(kept[:, None]) + changed)


def _matrix(rows: list[set[int]], width: int) -> Sparse:
    owners = np.repeat(np.arange(len(rows)), np.array([len(row) for row in rows], np.int64))
    return gf2.sparse(owners, [entry for row in rows for entry in row], (len(rows), width))
