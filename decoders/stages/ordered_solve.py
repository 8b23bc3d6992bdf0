"""A low-weight solve: eliminate over the likeliest faults first, and stop as soon as they serve."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from scipy import sparse

from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import integer_costs
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.jit import kernel


@kernel
def _reduce(vector: Ints, words: int, rows: Ints, row_of: Ints) -> int:
    """Clear low bits with the rows found so far. Returns the bit that stays, or −1 for none."""
    for word in range(words):
        while vector[word]:
            bit = 64 * word + np.int64(trailing_zeros(vector[word]))
            row = row_of[bit]
            if row < 0:
                return int(bit)
            for w in range(word, words + row // 64 + 1):
                vector[w] ^= rows[row, w]
    return -1


@kernel
def _descend(loops: Ints, closers: Ints, kept: Ints, costs: Ints, faults: Bits) -> None:
    """Add undetected loops to `faults` while that makes them cheaper.

    Loop i is the fault closers[i] and the kept faults at the bits of loops[i].
    """
    members, improved = np.empty(len(kept) + 1, np.int64), True
    while improved:
        improved = False
        for index in range(len(loops)):
            members[0], size, change = closers[index], 1, 0
            for word in range(loops.shape[1]):
                bits = loops[index, word]
                while bits:
                    members[size] = kept[64 * word + np.int64(trailing_zeros(bits))]
                    bits, size = bits & (bits - np.uint64(1)), size + 1
            for i in range(size):
                change += costs[members[i]] * (1 - 2 * np.int64(faults[members[i]]))
            if change < 0:
                improved = True
                for i in range(size):
                    faults[members[i]] ^= 1


@kernel
def _solve(
    starts: Ints, checks: Ints, costs: Ints, sweep: int, orders: Ints, targets: Bits, out: Bits
) -> None:
    """Each row holds a sum of columns, then which of the kept columns went into it."""
    height = targets.shape[1]
    words = height // 64 + 1
    rows, wanted = np.empty((height + 1, 2 * words), np.uint64), np.empty(2 * words, np.uint64)
    row_of, kept = np.empty(64 * words, np.int64), np.empty(height + 1, np.int64)
    loops, closers = np.empty((sweep, words), np.uint64), np.empty(sweep, np.int64)
    for shot in range(len(targets)):
        row_of[:], wanted[:], count, closed = -1, 0, 0, 0
        for check in range(height):
            wanted[check >> 6] |= np.uint64(targets[shot, check]) << np.uint64(check & 63)
        missing = _reduce(wanted, words, rows, row_of)
        for fault in orders[shot]:
            if missing < 0 and closed == sweep:
                break
            row = rows[count]
            row[:] = 0
            for slot in range(starts[fault], starts[fault + 1]):
                row[checks[slot] >> 6] |= np.uint64(1) << np.uint64(checks[slot] & 63)
            pivot = _reduce(row, words, rows, row_of)
            if pivot >= 0:
                row[words + (count >> 6)] |= np.uint64(1) << np.uint64(count & 63)
                row_of[pivot], kept[count] = count, fault
                count += 1
                if pivot == missing:
                    missing = _reduce(wanted, words, rows, row_of)
            elif closed < sweep:
                for word in range(words):
                    loops[closed, word] = row[words + word]
                closers[closed] = fault
                closed += 1
        for index in range(count):
            out[shot, kept[index]] = wanted[words + (index >> 6)] >> np.uint64(
                index & 63
            ) & np.uint64(1)
        _descend(loops[:closed], closers, kept, costs, out[shot])


class OrderedSolver:
    """Ordered-statistics decoding, within a class if `logicals` are given.

    It is of order zero, unless the first `sweep` dependent faults are tried as improvements.
    """

    def __init__(self, model: ErrorModel, logicals: Bits | None = None, sweep: int = 0) -> None:
        fixed = [] if logicals is None else [gf2.mod2(gf2.mod2(logicals) @ model.observables)]
        # A class that the syndrome already settles cannot be asked for as well.
        self._free = gf2.independent_rows(fixed[0], modulo=model.checks) if fixed else []
        columns = sparse.vstack([model.checks, *(rows[self._free] for rows in fixed)], format="csc")
        self._columns = columns.indptr.astype(np.int64), columns.indices.astype(np.int64)
        self._costs, self._sweep = integer_costs(model), min(sweep, model.fault_count)

    def __call__(self, syndromes: Bits, keys: Ints, classes: Bits | None = None) -> Bits:
        """Faults with each shot's syndrome and class. The lowest keys are tried first."""
        targets = syndromes if classes is None else np.hstack([syndromes, classes[:, self._free]])
        faults = np.zeros(keys.shape, np.uint8)
        orders = np.ascontiguousarray(np.argsort(keys, axis=1, kind="stable"))
        _solve(
            *self._columns, self._costs, self._sweep, orders, np.ascontiguousarray(targets), faults
        )
        return faults
