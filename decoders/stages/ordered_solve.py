"""A low-weight solve: eliminate over the likeliest faults first, and stop as soon as they serve."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from scipy import sparse

from decoders.model.part import Part
from tdn.interface import Bits, Ints, gf2, inlined, lean_kernel

_NONE = -1


class _Columns(NamedTuple):
    starts: Ints
    checks: Ints
    costs: Ints


class _Elimination(NamedTuple):
    """A vector is `words` words of checks, and then as many that say which kept faults it sums.

    rows: the vector of each `kept` fault, reduced by the earlier ones.
    row_of: for each check, the row whose lowest bit it is.
    loops: for each dependent fault in `closers`, the kept faults that have its checks.
    wanted: the vector of the shot, reduced by the rows.
    members: room for the faults of one loop.
    """

    words: int
    rows: Ints
    row_of: Ints
    kept: Ints
    loops: Ints
    closers: Ints
    wanted: Ints
    members: Ints


@inlined
def _set_bit(words: Ints, bit: int) -> None:
    words[bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)


@lean_kernel
def _reduce(vector: Ints, words: int, rows: Ints, row_of: Ints) -> int:
    """Clear low bits with the rows found so far. Returns the bit that stays, or −1 for none."""
    for word in range(words):
        while vector[word]:
            bit = 64 * word + np.int64(trailing_zeros(vector[word]))
            row = row_of[bit]
            if row == _NONE:
                return int(bit)
            for w in range(word, words + row // 64 + 1):
                vector[w] ^= rows[row, w]
    return _NONE


@inlined
def _list_loop(state: _Elimination, loop: int, members: Ints) -> int:
    members[0] = state.closers[loop]
    size = 1
    for word in range(state.words):
        bits = state.loops[loop, word]
        while bits:
            members[size] = state.kept[64 * word + np.int64(trailing_zeros(bits))]
            bits &= bits - np.uint64(1)
            size += 1
    return size


@lean_kernel
def _descend(state: _Elimination, loop_count: int, costs: Ints, faults: Bits) -> None:
    """Add undetected loops to `faults` while that makes them cheaper."""
    members, improved = state.members, True
    while improved:
        improved = False
        for loop in range(loop_count):
            size = _list_loop(state, loop, members)
            change = 0
            for i in range(size):
                change += costs[members[i]] * (1 - 2 * np.int64(faults[members[i]]))
            if change < 0:
                improved = True
                for i in range(size):
                    faults[members[i]] ^= 1


@lean_kernel
def _solve_one(
    columns: _Columns, state: _Elimination, order: Ints, target: Bits, out: Bits
) -> bool:
    words, rows, row_of, wanted = state.words, state.rows, state.row_of, state.wanted
    row_of[:] = _NONE
    wanted[:] = 0
    for check in range(len(target)):
        wanted[check >> 6] |= np.uint64(target[check]) << np.uint64(check & 63)
    missing = _reduce(wanted, words, rows, row_of)
    kept_count = loop_count = 0
    for fault in order:
        if missing == _NONE and loop_count == len(state.loops):
            break
        row = rows[kept_count]
        row[:] = 0
        for slot in range(columns.starts[fault], columns.starts[fault + 1]):
            _set_bit(row, columns.checks[slot])
        pivot = _reduce(row, words, rows, row_of)
        if pivot != _NONE:
            _set_bit(row, 64 * words + kept_count)
            row_of[pivot] = kept_count
            state.kept[kept_count] = fault
            kept_count += 1
            if pivot == missing:
                missing = _reduce(wanted, words, rows, row_of)
        elif loop_count < len(state.loops):
            for word in range(words):
                state.loops[loop_count, word] = row[words + word]
            state.closers[loop_count] = fault
            loop_count += 1
    for index in range(kept_count):
        out[state.kept[index]] = wanted[words + (index >> 6)] >> np.uint64(index & 63) & np.uint64(
            1
        )
    _descend(state, loop_count, columns.costs, out)
    return missing == _NONE


@lean_kernel
def _solve(
    columns: _Columns,
    state: _Elimination,
    orders: Ints,
    lengths: Ints,
    targets: Bits,
    out: Bits,
    solved: Ints,
) -> None:
    for shot in range(len(targets)):
        order = orders[shot, : lengths[shot]]
        solved[shot] = _solve_one(columns, state, order, targets[shot], out[shot])


class OrderedSolver:
    """Ordered-statistics decoding, within a class if `logicals` are given.

    It is of order zero, unless the first `sweep` dependent faults are tried as improvements.
    `free` lists the logicals that can be asked for: the syndrome settles the others.
    """

    def __init__(self, part: Part, logicals: Bits | None = None, sweep: int = 0) -> None:
        rows, self.free = part.checks, list[int]()
        if logicals is not None:
            classes = gf2.mod2(gf2.mod2(logicals) @ part.observables)
            self.free = gf2.independent_rows(classes, modulo=part.checks)
            rows = sparse.vstack([rows, classes[self.free]])
        columns = rows.tocsc()
        starts, checks = columns.indptr.astype(np.int64), columns.indices.astype(np.int64)
        self._columns = _Columns(starts, checks, part.costs)
        self._height, self._sweep = columns.shape[0], min(sweep, part.fault_count)
        self._cheapest_first = np.argsort(part.costs, kind="stable")

    def __call__(self, syndromes: Bits, keys: Ints, classes: Bits | None = None) -> Bits:
        """Faults with each shot's syndrome and class. The lowest keys are tried first."""
        targets = syndromes if classes is None else np.hstack([syndromes, classes[:, self.free]])
        orders = np.argsort(keys, axis=1, kind="stable")
        return self._run(targets, orders, np.full(len(keys), keys.shape[1]))[0]

    def within(self, syndromes: Bits, allowed: Ints) -> tuple[Bits, Ints]:
        """Faults from each shot's row of `allowed` ones only, and for which shots they suffice."""
        places = np.argsort(~allowed[:, self._cheapest_first], axis=1, kind="stable")
        return self._run(syndromes, self._cheapest_first[places], allowed.sum(axis=1))

    def _run(self, targets: Bits, orders: Ints, lengths: Ints) -> tuple[Bits, Ints]:
        words = self._height // 64 + 1
        state = _Elimination(
            words=words,
            rows=np.empty((self._height + 1, 2 * words), np.uint64),
            row_of=np.empty(64 * words, np.int64),
            kept=np.empty(self._height + 1, np.int64),
            loops=np.empty((self._sweep, words), np.uint64),
            closers=np.empty(self._sweep, np.int64),
            wanted=np.empty(2 * words, np.uint64),
            members=np.empty(self._height + 2, np.int64),
        )
        faults, solved = np.zeros(orders.shape, np.uint8), np.zeros(len(orders), bool)
        orders, targets = np.ascontiguousarray(orders), np.ascontiguousarray(targets)
        _solve(self._columns, state, orders, lengths, targets, faults, solved)
        return faults, solved
