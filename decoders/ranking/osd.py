"""The elimination of ordered-statistics decoding (OSD): one solution, and the loops around it.

Faults are taken likeliest first. Each independent one becomes the pivot of a row. Each dependent
one closes a *loop* with some pivots: a set of faults that no detector sees. Adding loops to the
solution gives all the others.

The prover has a second, dense elimination. Each takes about three times as long as the other on
the other's job, as `benchmarks/eliminations.py` shows.
"""

from typing import NamedTuple, Self

import numpy as np

from decoders.lanes import WORDS, aligned, bit_count, both, load, nonzeros, store, xor
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import (
    Bits,
    Ints,
    Sparse,
    bit,
    by_reference,
    gf2,
    has,
    lowest,
    pack,
    subkernel,
    toggle,
    variable,
    without_lowest,
)

# The room for each loop, on average. Longer ones are seldom of use.
_ROWS_PER_LOOP = 48


@by_reference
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
    def of(cls, checks: Sparse, observables: Sparse) -> Self:
        columns, classes = checks.tocsc(), gf2.column_hashes(observables)
        labels = gf2.random_words(checks.shape[1], seed=1)
        starts, rows = columns.indptr.astype(np.uint32), columns.indices.astype(np.uint32)
        return cls(checks.shape[0], starts, rows, classes, labels)


@by_reference
class Elimination(NamedTuple):
    """Row r stands for check r while it is `vacant`, and for the fault `pivots[r]` after that.

    inverse: for each check, the rows that sum to it. `transposed` is its transpose.
    touched: the checks whose rows of those two have been set. Few are, in a large model.
    solution: the rows that sum to the syndrome.
    column: the rows that sum to the fault in hand.
    """

    inverse: Ints
    transposed: Ints
    touched: Ints
    vacant: Ints
    solution: Ints
    column: Ints
    pivots: Ints

    @classmethod
    def of(cls, height: int) -> Self:
        words = (height // (64 * WORDS) + 1) * WORDS
        squares = (aligned(height, words, np.uint64) for _ in range(2))
        return cls._make([*squares, *aligned(4, words, np.uint64), np.empty(height, np.uint32)])


@by_reference
class Loops(NamedTuple):
    """Loop j is the fault `non_pivots[j]` with the `rows` from `starts[j]` on.

    crossing: for each row, a bit for each loop that has it.
    """

    non_pivots: Ints
    classes: Ints
    starts: Ints
    rows: Ints
    crossing: Ints

    @classmethod
    def of(cls, height: int, most: int) -> Self:
        room = most * _ROWS_PER_LOOP + (LOCAL_SEARCH.rival_loops + 1) * height
        return cls(
            non_pivots=np.empty(most, np.uint32),
            classes=np.empty(most, np.uint64),
            starts=np.zeros(most + 1, np.uint32),
            rows=np.empty(room, np.uint32),
            crossing=np.empty((height, most // 64), np.uint64),
        )


@subkernel
def _start(elimination: Elimination, syndrome: Bits) -> None:
    elimination.touched.fill(0)
    elimination.vacant.fill(~np.uint64(0))
    pack(syndrome[: len(elimination.pivots)], elimination.solution)


@subkernel
def _touch(columns: Columns, elimination: Elimination, fault: int) -> None:
    for check in columns.checks[columns.starts[fault] : columns.starts[fault + 1]]:
        if not has(elimination.touched, check):
            toggle(elimination.touched, check)
            for row in elimination.inverse[check], elimination.transposed[check]:
                row.fill(0)
                row[check >> 6] = bit(check)


@subkernel
def _express(columns: Columns, elimination: Elimination, fault: int) -> None:
    vectors = len(elimination.column) // WORDS
    for place in range(vectors):
        total = load(elimination.column, place)
        total = xor(total, total)
        for slot in range(columns.starts[fault], columns.starts[fault + 1]):
            total = xor(total, load(elimination.inverse, columns.checks[slot] * vectors + place))
        store(elimination.column, place, total)


@subkernel
def _first_vacant(rows: Ints, vacant: Ints) -> int:
    """−1 if faults have taken all these rows."""
    for place in range(len(rows) // WORDS):
        found = nonzeros(both(load(rows, place), load(vacant, place)))
        if found:
            word = place * WORDS + lowest(found)
            return 64 * word + lowest(rows[word] & vacant[word])
    return -1


@subkernel
def _surplus(elimination: Elimination) -> int:
    """Return how many more of the column's rows its loop would add to the solution than remove."""
    total = 0
    for place in range(len(elimination.column) // WORDS):
        rows = load(elimination.column, place)
        total += bit_count(rows) - 2 * bit_count(both(rows, load(elimination.solution, place)))
    return total


@subkernel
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
                    total = xor(load(matrix, start + place), load(addend, place))
                    store(matrix, start + place, total)


@subkernel
def _pivot(elimination: Elimination, fault: int, row: int) -> None:
    """The row's check is the fault plus the other rows of its column."""
    elimination.pivots[row] = fault
    toggle(elimination.vacant, row)
    toggle(elimination.column, row)
    _add_to_rows(elimination.inverse, elimination.transposed[row], elimination.column)
    _add_to_rows(elimination.transposed, elimination.column, elimination.transposed[row])
    if has(elimination.solution, row):
        solution, column = elimination.solution, elimination.column
        for place in range(len(column) // WORDS):
            store(solution, place, xor(load(solution, place), load(column, place)))


@subkernel
def _write_loop(
    columns: Columns, elimination: Elimination, loops: Loops, loop: int, fault: int
) -> None:
    stop, flipped = loops.starts[loop], columns.classes[fault]
    for group in range(len(elimination.column) // WORDS):
        words = np.uint64(nonzeros(load(elimination.column, group)))
        while words:
            word = group * WORDS + lowest(words)
            words = without_lowest(words)
            bits = elimination.column[word]
            while bits:
                row = np.uint32(64 * word + lowest(bits))
                bits = without_lowest(bits)
                flipped ^= columns.classes[elimination.pivots[row]]
                loops.rows[stop] = row
                stop += np.uint32(1)
    loops.non_pivots[loop] = fault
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
    elimination: Elimination,
    loops: Loops,
    order: Ints,
    syndrome: Bits,
    wanted: int,
    seeks_rivals: bool,
) -> int:
    """Take faults in `order` until they make the syndrome and close the `wanted` loops.

    With `seeks_rivals` it goes on until some loops change the class. Returns the number of loops,
    or −1 if all these faults cannot make the syndrome.
    """
    _start(elimination, syndrome)
    solved = _first_vacant(elimination.solution, elimination.vacant) < 0
    ordinary = wanted - LOCAL_SEARCH.rival_loops * seeks_rivals
    closed = count = rivals = variable(0)
    for fault in order:
        is_full = closed >= ordinary or loops.starts[count] > wanted * _ROWS_PER_LOOP
        lacks_rivals = seeks_rivals and rivals < LOCAL_SEARCH.rival_loops
        if solved and is_full and not lacks_rivals:
            break
        _touch(columns, elimination, fault)
        _express(columns, elimination, fault)
        row = _first_vacant(elimination.column, elimination.vacant)
        if row >= 0:
            _pivot(elimination, fault, row)
            solved = solved or _first_vacant(elimination.solution, elimination.vacant) < 0
            continue
        closed += 1
        is_useful = not is_full and (
            not solved or _surplus(elimination) <= LOCAL_SEARCH.most_surplus
        )
        if is_useful or lacks_rivals:
            _write_loop(columns, elimination, loops, count, fault)
            is_rival = loops.classes[count] != 0
            rivals += is_rival
            count += is_rival or is_useful
    _mark_crossings(loops, count)
    return count if solved else -1
