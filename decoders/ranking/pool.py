"""The cheapest solution met so far, and its closest rivals.

Two solutions differ by separate loops, and both take the cheaper half of each, as in matching
synthesis (arXiv:2408.12135). So a solution that is good in one region of a large code helps all the
others. A rival differs from the best solution by just one loop, which changes the class. A long
shot has several rivals in one class, each a near-tie in another place.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.ranking.osd import Columns
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, Floats, Ints, by_reference, inlined, subkernel, variable

ENTRIES = LOCAL_SEARCH.solutions
# The row in which a new solution is written before it is offered.
NEW = ENTRIES
_ENTRY = np.dtype(
    [
        ("size", np.int64),
        ("cost", np.float64),
        ("flipped", np.uint64),
        ("label", np.uint64),
        ("votes", np.int64),
    ]
)
# A fault in which two solutions differ. The root of each loop holds its `excess` and `flipped`.
_DIFFERENCE = np.dtype(
    [("fault", np.int64), ("parent", np.int64), ("excess", np.float64), ("flipped", np.uint64)]
)
_IN_FIRST, _IN_SECOND, _IN_BOTH = 1, 2, 3


class Pool(NamedTuple):
    """Row i of `faults` lists a solution, which `entries[i]` describes. Unused ones cost inf.

    An entry's `votes` count the runs of BP that led to its class.
    """

    faults: Ints
    entries: Any

    @classmethod
    def several(cls, count: int, columns: Columns) -> Self:
        """Return several pools, as arrays with one more axis in front."""
        faults = np.empty((count, ENTRIES + 1, len(columns.classes)), np.uint32)
        return cls(faults, np.empty((count, ENTRIES + 1), _ENTRY))


@by_reference
class Comparison(NamedTuple):
    """The first `size[0]` of the `differences` are those of the last two solutions compared.

    marks: for each fault, zero between uses. owners: for each check, a difference that flips it.
    """

    marks: Bits
    owners: Ints
    differences: Any
    size: Ints

    @classmethod
    def of(cls, columns: Columns) -> Self:
        count = len(columns.classes)
        owners = np.empty(columns.height, np.int64)
        differences = np.empty(count, _DIFFERENCE)
        return cls(np.zeros(count, np.uint8), owners, differences, np.zeros(1, np.int64))


@inlined
def faults_of(pool: Pool, place: int) -> Ints:
    return pool.faults[place, : pool.entries[place].size]


@inlined
def _empty(entry: Any) -> None:
    entry.size = 0
    entry.cost = 0
    entry.flipped = 0
    entry.label = 0


@subkernel
def clear(pool: Pool) -> None:
    for entry in pool.entries:
        entry.size = 0
        entry.cost = np.inf
        entry.votes = 0


@subkernel
def best_class(pool: Pool) -> int:
    best = 0
    for place in range(ENTRIES):
        if pool.entries[place].cost < pool.entries[best].cost:
            best = place
    return best


@subkernel
def ranked(pool: Pool, cheaper: int) -> int:
    """Return the entry that has so many `cheaper` ones before it, or the best if there is none."""
    for place in range(ENTRIES):
        cost, before = pool.entries[place].cost, 0
        for other in range(ENTRIES):
            rival = pool.entries[other].cost
            before += rival < cost or (rival == cost and other < place)
        if before == cheaper and cost < np.inf:
            return place
    return best_class(pool)


@subkernel
def _runner_up(pool: Pool) -> int:
    """The cheapest entry of another class than the best, or the best if there is none."""
    best = rival = best_class(pool)
    for place in range(ENTRIES):
        entry = pool.entries[place]
        is_rival = entry.cost < np.inf and entry.flipped != pool.entries[best].flipped
        if is_rival and (rival == best or entry.cost < pool.entries[rival].cost):
            rival = place
    return rival


@subkernel
def gap_of(pool: Pool) -> float:
    """Return how much cheaper the best entry is than the runner-up."""
    best, rival = best_class(pool), _runner_up(pool)
    return np.inf if rival == best else float(pool.entries[rival].cost - pool.entries[best].cost)


@subkernel
def gap_to_all(pool: Pool) -> float:
    """Return the log odds of the best entry against all its rivals, taken as independent."""
    best, gap, odds = pool.entries[best_class(pool)], gap_of(pool), 0.0
    for entry in pool.entries[:ENTRIES]:
        if entry.cost < np.inf and entry.flipped != best.flipped:
            own = np.exp(best.cost - entry.cost)
            odds = (odds + own) / (1 + odds * own)
    return float(-np.log(odds)) if odds > 1e-100 else gap


@subkernel
def vote(pool: Pool, flipped: int) -> None:
    for entry in pool.entries[:ENTRIES]:
        entry.votes += entry.cost < np.inf and entry.flipped == flipped


@subkernel
def _root(differences: Any, place: int) -> int:
    while differences[place].parent != place:
        differences[place].parent = differences[differences[place].parent].parent
        place = differences[place].parent
    return place


@subkernel
def _append(columns: Columns, pool: Pool, place: int, fault: int, costs: Floats) -> None:
    entry = pool.entries[place]
    pool.faults[place, entry.size] = fault
    entry.size += 1
    entry.cost += costs[fault]
    entry.flipped ^= columns.classes[fault]
    entry.label ^= columns.labels[fault]


@subkernel
def _set_differences_aside(
    columns: Columns, pool: Pool, room: Comparison, first: int, second: int, costs: Floats
) -> int:
    """Leave the two with the faults that they share, and return the number of the others."""
    for fault in faults_of(pool, first):
        room.marks[fault] = _IN_FIRST
    for fault in faults_of(pool, second):
        room.marks[fault] |= _IN_SECOND
    count = 0
    for place in (first, second):
        faults = faults_of(pool, place)
        _empty(pool.entries[place])
        for fault in faults:
            if room.marks[fault] == _IN_BOTH:
                _append(columns, pool, place, fault, costs)
            else:
                room.differences[count].fault = fault
                count += 1
    for fault in faults_of(pool, first):
        room.marks[fault] = 0
    return count


@subkernel
def _sum_over_loops(columns: Columns, room: Comparison, count: int, costs: Floats) -> None:
    """A loop's `excess` is how much dearer the first solution is on it."""
    differences = room.differences
    for place in range(count):
        fault = differences[place].fault
        differences[place].parent = place
        differences[place].excess = 0
        differences[place].flipped = 0
        for check in columns.checks[columns.starts[fault] : columns.starts[fault + 1]]:
            room.owners[check] = place
    for place in range(count):
        fault = differences[place].fault
        for check in columns.checks[columns.starts[fault] : columns.starts[fault + 1]]:
            differences[_root(differences, room.owners[check])].parent = _root(differences, place)
    for place in range(count):
        differences[place].parent = _root(differences, place)
        fault, loop = differences[place].fault, differences[differences[place].parent]
        loop.excess += costs[fault] if room.marks[fault] == _IN_FIRST else -costs[fault]
        loop.flipped ^= columns.classes[fault]


@inlined
def _closest_tie(differences: Any) -> int:
    """The root of the loop with the least excess, of those that change the class."""
    closest, least = -1, np.inf
    for root, loop in enumerate(differences):
        if loop.parent == root and loop.flipped and abs(loop.excess) < least:
            closest, least = root, abs(loop.excess)
    return closest


@subkernel
def _cross(
    columns: Columns,
    pool: Pool,
    room: Comparison,
    first: int,
    second: int,
    costs: Floats,
    is_with_best: bool,
) -> bool:
    """Give both solutions the cheaper half of each loop between them. True if that joins them.

    Two rivals stay apart on every loop that changes the class. A rival and the best stay apart on
    the closest of those only.
    """
    count = _set_differences_aside(columns, pool, room, first, second, costs)
    room.size[0] = count
    _sum_over_loops(columns, room, count, costs)
    closest = _closest_tie(room.differences[:count])
    for difference in room.differences[:count]:
        fault, loop = difference.fault, room.differences[difference.parent]
        in_first = room.marks[fault] == _IN_FIRST
        room.marks[fault] = 0
        if difference.parent == closest or (loop.flipped and not is_with_best):
            _append(columns, pool, first if in_first else second, fault, costs)
        elif in_first == (loop.excess < 0):
            _append(columns, pool, first, fault, costs)
            _append(columns, pool, second, fault, costs)
    return closest < 0


@subkernel
def _write(columns: Columns, pool: Pool, place: int, faults: Ints, costs: Floats) -> None:
    _empty(pool.entries[place])
    for fault in faults:
        _append(columns, pool, place, fault, costs)


@subkernel
def offer(columns: Columns, pool: Pool, room: Comparison, size: int, costs: Floats) -> None:
    """Take in the solution of `size` faults in the row NEW."""
    room.size[0] = 0
    row, new, best, dearest = variable(NEW), pool.entries[NEW], best_class(pool), 0
    _write(columns, pool, row, pool.faults[NEW, :size], costs)
    for turn in range(ENTRIES):
        place = (best + turn) % ENTRIES
        entry = pool.entries[place]
        is_comparable = entry.cost < np.inf and (place == best or entry.flipped == new.flipped)
        if is_comparable and _cross(columns, pool, room, row, place, costs, place == best):
            return
        if not turn or entry.cost > pool.entries[dearest].cost:
            dearest = place
    if new.cost < pool.entries[dearest].cost:
        pool.entries[dearest].votes = 0
        _write(columns, pool, dearest, faults_of(pool, row), costs)


@subkernel
def cross_with_best(columns: Columns, pool: Pool, room: Comparison, costs: Floats) -> None:
    """Let every rival share what the best solution has gained, and drop those that then agree."""
    best = best_class(pool)
    for place in range(ENTRIES):
        if place != best and pool.entries[place].cost < np.inf:
            _cross(columns, pool, room, place, best, costs, place != best)
    for place in range(ENTRIES):
        entry = pool.entries[place]
        for other in pool.entries[:place]:
            if other.cost < np.inf and other.label == entry.label:
                other.votes = max(other.votes, entry.votes)
                entry.size = 0
                entry.cost = np.inf
                entry.votes = 0
