"""Gaussian elimination over the likeliest faults, for one solution and the loops around it.

Each independent fault takes a row. Each dependent one closes a loop with some of those: a set of
faults that no detector sees. Adding loops to the solution gives all the others.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from decoders.lanes import WORDS, aligned, bit_count, both, load, nonzeros, store, xor
from tdn.interface import (
    Bits,
    Ints,
    Sparse,
    bit,
    gf2,
    has,
    inlined,
    lowest,
    subkernel,
    toggle,
    without_lowest,
)

# The room for each loop, on average. Longer ones are seldom of use.
_ROWS_PER_LOOP = 48
# So many of the last places are kept for loops that change the class, if those are wanted.
_RESERVED = 32
# A loop that adds more faults than this is never walked, and the long ones take most of the time.
_MOST_SURPLUS = 10


class Columns(NamedTuple):
    """The faults to solve with. Fault f flips the `checks` from `starts[f]` on.

    The class of a set of faults is the XOR of their `classes`, a hash of the observables flipped.
    The XOR of their `labels` tells it from other sets.
    """

    height: int
    starts: Ints
    checks: Ints
    classes: Ints
    labels: Ints

    @classmethod
    def of(cls, checks: Sparse, observables: Sparse) -> Columns:
        columns, classes = checks.tocsc(), gf2.column_hashes(observables)
        labels = gf2.random_words(checks.shape[1], seed=1)
        starts, rows = columns.indptr.astype(np.uint32), columns.indices.astype(np.uint32)
        return cls(checks.shape[0], starts, rows, classes, labels)


class Basis(NamedTuple):
    """Row r stands for check r while it is `vacant`, and for the fault `kept[r]` after that.

    inverse: for each check, the rows that sum to it. `holders` is its transpose.
    solution: the rows that sum to the syndrome.
    column: the rows that sum to the fault in hand.
    """

    inverse: Ints
    holders: Ints
    vacant: Ints
    solution: Ints
    column: Ints
    kept: Ints

    @classmethod
    def of(cls, height: int) -> Basis:
        words = (height // (64 * WORDS) + 1) * WORDS
        squares = (aligned(height, words, np.uint64) for _ in range(2))
        return cls._make([*squares, *aligned(3, words, np.uint64), np.empty(height, np.uint32)])


class Loops(NamedTuple):
    """Loop j is the fault `closers[j]` with the `rows` from `starts[j]` on.

    crossing: for each row, a bit for each loop that has it.
    """

    closers: Ints
    classes: Ints
    starts: Ints
    rows: Ints
    crossing: Ints

    @classmethod
    def of(cls, height: int, most: int) -> Loops:
        return cls(
            closers=np.empty(most, np.uint32),
            classes=np.empty(most, np.uint64),
            starts=np.zeros(most + 1, np.uint32),
            rows=np.empty(most * _ROWS_PER_LOOP + (_RESERVED + 1) * height, np.uint32),
            crossing=np.empty((height, most // 64), np.uint64),
        )


@subkernel
def _start(basis: Basis, syndrome: Bits) -> None:
    basis.inverse.fill(0)
    basis.holders.fill(0)
    basis.vacant.fill(0)
    basis.solution.fill(0)
    for check in range(len(basis.kept)):
        basis.inverse[check, check >> 6] = bit(check)
        basis.holders[check, check >> 6] = bit(check)
        basis.vacant[check >> 6] |= bit(check)
        basis.solution[check >> 6] |= bit(check) * np.uint64(syndrome[check])


@inlined
def _express(columns: Columns, basis: Basis, fault: int) -> None:
    vectors = len(basis.column) // WORDS
    for place in range(vectors):
        total = load(basis.column, place)
        total = xor(total, total)
        for slot in range(columns.starts[fault], columns.starts[fault + 1]):
            total = xor(total, load(basis.inverse, columns.checks[slot] * vectors + place))
        store(basis.column, place, total)


@inlined
def _first_vacant(rows: Ints, vacant: Ints) -> int:
    """−1 if faults have taken all these rows."""
    for place in range(len(rows) // WORDS):
        found = nonzeros(both(load(rows, place), load(vacant, place)))
        if found:
            word = place * WORDS + lowest(found)
            return 64 * word + lowest(rows[word] & vacant[word])
    return -1


@inlined
def _surplus(basis: Basis) -> int:
    """How many more of the column's rows its loop would add to the solution than remove."""
    total = 0
    for place in range(len(basis.column) // WORDS):
        rows = load(basis.column, place)
        total += bit_count(rows) - 2 * bit_count(both(rows, load(basis.solution, place)))
    return total


@inlined
def _add_to_rows(matrix: Ints, chosen: Ints, addend: Ints) -> None:
    vectors = len(addend) // WORDS
    for group in range(vectors):
        words = np.uint64(nonzeros(load(chosen, group)))
        while words:
            word = group * WORDS + lowest(words)
            words = without_lowest(words)
            bits = chosen[word]
            while bits:
                start = (64 * word + lowest(bits)) * vectors
                bits = without_lowest(bits)
                for place in range(vectors):
                    store(
                        matrix, start + place, xor(load(matrix, start + place), load(addend, place))
                    )


@inlined
def _keep(basis: Basis, fault: int, row: int) -> None:
    """The row's check is the fault plus the other rows of its column."""
    basis.kept[row] = fault
    toggle(basis.vacant, row)
    toggle(basis.column, row)
    _add_to_rows(basis.inverse, basis.holders[row], basis.column)
    _add_to_rows(basis.holders, basis.column, basis.holders[row])
    if has(basis.solution, row):
        for place in range(len(basis.column) // WORDS):
            store(
                basis.solution, place, xor(load(basis.solution, place), load(basis.column, place))
            )


@inlined
def _write_loop(columns: Columns, basis: Basis, loops: Loops, loop: int, fault: int) -> None:
    stop, flipped = loops.starts[loop], columns.classes[fault]
    for group in range(len(basis.column) // WORDS):
        words = np.uint64(nonzeros(load(basis.column, group)))
        while words:
            word = group * WORDS + lowest(words)
            words = without_lowest(words)
            bits = basis.column[word]
            while bits:
                row = np.uint32(64 * word + lowest(bits))
                bits = without_lowest(bits)
                flipped ^= columns.classes[basis.kept[row]]
                loops.rows[stop] = row
                stop += np.uint32(1)
    loops.closers[loop] = fault
    loops.classes[loop] = flipped
    loops.starts[loop + 1] = stop


@subkernel
def _mark_crossings(loops: Loops, count: int) -> None:
    loops.crossing.fill(0)
    for loop in range(count):
        for slot in range(loops.starts[loop], loops.starts[loop + 1]):
            loops.crossing[loops.rows[slot], np.uint64(loop >> 6)] |= bit(loop)


@subkernel
def eliminate(
    columns: Columns,
    basis: Basis,
    loops: Loops,
    order: Ints,
    syndrome: Bits,
    wanted: int,
    seek_rivals: bool,
) -> int:
    """Takes faults in `order` until they make the syndrome and close the `wanted` loops.

    With `seek_rivals` it goes on until some loops change the class. Returns the number of loops,
    or −1 if all these faults cannot make the syndrome.
    """
    _start(basis, syndrome)
    solved = _first_vacant(basis.solution, basis.vacant) < 0
    ordinary = wanted - _RESERVED * seek_rivals
    closed = count = rivals = 0
    for fault in order:
        is_full = closed >= ordinary or loops.starts[count] > wanted * _ROWS_PER_LOOP
        lacks_rivals = seek_rivals and rivals < _RESERVED
        if solved and is_full and not lacks_rivals:
            break
        _express(columns, basis, fault)
        row = _first_vacant(basis.column, basis.vacant)
        if row >= 0:
            _keep(basis, fault, row)
            solved = solved or _first_vacant(basis.solution, basis.vacant) < 0
            continue
        closed += 1
        is_useful = not is_full and (not solved or _surplus(basis) <= _MOST_SURPLUS)
        if is_useful or lacks_rivals:
            _write_loop(columns, basis, loops, count, fault)
            is_rival = loops.classes[count] != 0
            rivals += is_rival
            count += is_rival or is_useful
    _mark_crossings(loops, count)
    return count if solved else -1
