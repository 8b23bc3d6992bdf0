"""Local search: from solution to solution, one loop at a time.

What each loop would add to the cost is kept up to date, 16 loops to a vector. Costs are positive
multiples of `COST_UNIT`, so that their sums in float32 are exact and a step can be undone.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.lanes import LANES, aligned, below, floats, least_lane, load, minimum, store, where
from decoders.ranking.osd import Columns, Elimination, Loops
from tdn.interface import (
    Floats,
    Ints,
    by_reference,
    has,
    inlined,
    lowest,
    subkernel,
    toggle,
    without_lowest,
)

COST_UNIT = 1 / 128
_TOTALS = np.dtype([("cost", np.float64), ("flipped", np.uint64)])


@inlined
def rounded_cost(log_odds: float) -> Any:
    """Return the cost of a fault with these log odds, as a positive multiple of the unit."""
    return np.float32(max(np.rint(-log_odds / np.float32(COST_UNIT)), 1) * COST_UNIT)


@by_reference
class Position(NamedTuple):
    """One solution, whose cost and class are in `totals[0]`.

    changes: what each loop would add to the cost.
    row_changes: the cost of each row's fault, negative if the solution has it.
    taken: a bit for each loop whose non-pivot fault the solution has.
    """

    changes: Floats
    row_changes: Floats
    taken: Ints
    totals: Any

    @classmethod
    def of(cls, height: int, most: int) -> Self:
        rows = -(-height // LANES) * LANES
        changes, row_changes = (aligned(1, size, np.float32)[0] for size in (most, rows))
        return cls(changes, row_changes, np.empty(most // 64, np.uint64), np.empty(1, _TOTALS))


@subkernel
def begin(
    columns: Columns,
    elimination: Elimination,
    loops: Loops,
    count: int,
    costs: Floats,
    here: Position,
) -> None:
    """Begin at the solution that OSD gave."""
    totals = here.totals[0]
    totals.cost = 0
    totals.flipped = 0
    here.taken.fill(0)
    here.row_changes.fill(0)
    for word in range(len(elimination.vacant)):
        taken = ~elimination.vacant[word]
        while taken:
            row = 64 * word + lowest(taken)
            taken = without_lowest(taken)
            fault = elimination.pivots[row]
            here.row_changes[row] = costs[fault]
            if has(elimination.solution, row):
                here.row_changes[row] = -costs[fault]
                totals.cost += costs[fault]
                totals.flipped ^= columns.classes[fault]
    for loop in range(count):
        change = costs[loops.non_pivots[loop]]
        for slot in range(loops.starts[loop], loops.starts[loop + 1]):
            change += here.row_changes[loops.rows[slot]]
        here.changes[loop] = change
    here.changes[count:] = np.inf


@subkernel
def copy(source: Position, target: Position, words: int) -> None:
    for place in range(4 * words):
        store(target.changes, place, load(source.changes, place))
    for place in range(len(source.row_changes) // LANES):
        store(target.row_changes, place, load(source.row_changes, place))
    for word in range(words):
        target.taken[word] = source.taken[word]
    target.totals[0].cost = source.totals[0].cost
    target.totals[0].flipped = source.totals[0].flipped


@subkernel
def step(loops: Loops, here: Position, words: int, loop: int) -> None:
    """Add a loop to the solution."""
    changes, change = here.changes, here.changes[loop]
    rows = loops.rows[loops.starts[loop] : loops.starts[loop + 1]]
    for row in rows:
        here.row_changes[row] = -here.row_changes[row]
    for word in range(words):
        # Four sums at a time hide how long an addition takes.
        first = second = third = fourth = floats(0)
        for row in rows:
            bits = np.int64(loops.crossing[row, word])
            cost = floats(here.row_changes[row])
            first = where(bits, first + cost, first)
            second = where(bits >> 16, second + cost, second)
            third = where(bits >> 32, third + cost, third)
            fourth = where(bits >> 48, fourth + cost, fourth)
        for quarter, total in enumerate((first, second, third, fourth)):
            place = 4 * word + quarter
            store(changes, place, load(changes, place) + total + total)
    changes[loop] = -change
    toggle(here.taken, loop)
    here.totals[0].cost += change
    here.totals[0].flipped ^= loops.classes[loop]


@subkernel
def cheaper_than(changes: Floats, word: int, limit: float) -> Any:
    """Return a bit for each of the word's 64 loops that would add less than the limit."""
    bits = 0
    for quarter in range(4):
        bits |= below(load(changes, 4 * word + quarter), floats(limit)) << 16 * quarter
    return np.uint64(bits)


@subkernel
def cheapest(changes: Floats, allowed: Ints, words: int, limit: float) -> int:
    """Return the first of the allowed loops that add the least, or −1 unless that is below the
    limit.
    """
    ceiling = least = floats(limit)
    for word in range(words):
        bits, own = np.int64(allowed[word]), ceiling
        for quarter in range(4):
            change = where(bits >> 16 * quarter, load(changes, 4 * word + quarter), ceiling)
            own = minimum(own, change)
        least = minimum(least, own)
    best = least_lane(least)
    if best < limit:
        for word in range(words):
            found = cheaper_than(changes, word, np.nextafter(best, np.float32(np.inf)))
            if found & allowed[word]:
                return 64 * word + lowest(found & allowed[word])
    return -1


@subkernel
def descend(loops: Loops, here: Position, words: int, allowed: Ints) -> None:
    """Take the best allowed loop for as long as one lowers the cost."""
    # Sums beyond 2^24 units are rounded, and a descent on those need not end.
    for _ in range(64 * words):
        loop = cheapest(here.changes, allowed, words, 0.0)
        if loop < 0:
            return
        step(loops, here, words, loop)


@subkernel
def list_faults(
    elimination: Elimination, loops: Loops, here: Position, words: int, faults: Ints
) -> int:
    """Write down the solution's faults, and return their number."""
    size = 0
    for place in range(len(here.row_changes) // LANES):
        bits = np.uint64(below(load(here.row_changes, place), floats(0)))
        while bits:
            faults[size] = elimination.pivots[LANES * place + lowest(bits)]
            bits = without_lowest(bits)
            size += 1
    for word in range(words):
        bits = here.taken[word]
        while bits:
            faults[size] = loops.non_pivots[64 * word + lowest(bits)]
            bits = without_lowest(bits)
            size += 1
    return size
