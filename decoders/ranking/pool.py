"""The cheapest solution met so far in each of a shot's best classes.

Two solutions differ by separate loops. Where such a loop leaves the class alone, both take its
cheaper half, as in matching synthesis (arXiv:2408.12135). So a solution that is good in one
region of a large code helps all the others, and classes are compared only where they differ.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.ranking.osd import Columns
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, Floats, Ints, inlined, subkernel, variable

CLASSES = LOCAL_SEARCH.classes
# The row in which a new solution is written before it is offered.
NEW = CLASSES
_ENTRY = np.dtype(
    [("size", np.int64), ("cost", np.float64), ("flipped", np.uint64), ("votes", np.int64)]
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
        """Both arrays have one more axis in front, with a place for each pool."""
        faults = np.empty((count, CLASSES + 1, len(columns.classes)), np.uint32)
        return cls(faults, np.empty((count, CLASSES + 1), _ENTRY))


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


@subkernel
def clear(pool: Pool) -> None:
    for entry in pool.entries:
        entry.size = 0
        entry.cost = np.inf
        entry.votes = 0


@subkernel
def cheapest_besides(pool: Pool, excluded: int) -> int:
    best = 1 if excluded == 0 else 0
    for place in range(CLASSES):
        if place != excluded and pool.entries[place].cost < pool.entries[best].cost:
            best = place
    return best


@subkernel
def best_class(pool: Pool) -> int:
    return cheapest_besides(pool, variable(NEW))


@subkernel
def gap_of(pool: Pool) -> float:
    """How much cheaper the best class is than the runner-up."""
    best = best_class(pool)
    return float(pool.entries[cheapest_besides(pool, best)].cost - pool.entries[best].cost)


@subkernel
def place_of(pool: Pool, flipped: int) -> int:
    """−1 if the pool has no solution of this class."""
    for place in range(CLASSES):
        if pool.entries[place].cost < np.inf and pool.entries[place].flipped == flipped:
            return place
    return -1


@inlined
def _root(differences: Any, place: int) -> int:
    while differences[place].parent != place:
        differences[place].parent = differences[differences[place].parent].parent
        place = differences[place].parent
    return place


@inlined
def _append(pool: Pool, place: int, fault: int, costs: Floats) -> None:
    entry = pool.entries[place]
    pool.faults[place, entry.size] = fault
    entry.size += 1
    entry.cost += costs[fault]


@subkernel
def _set_differences_aside(
    pool: Pool, room: Comparison, first: int, second: int, costs: Floats
) -> int:
    """Leaves the two with the faults that they share, and returns the number of the others."""
    for fault in faults_of(pool, first):
        room.marks[fault] = _IN_FIRST
    for fault in faults_of(pool, second):
        room.marks[fault] |= _IN_SECOND
    count = 0
    for place in (first, second):
        faults = faults_of(pool, place)
        pool.entries[place].size = 0
        pool.entries[place].cost = 0
        for fault in faults:
            if room.marks[fault] == _IN_BOTH:
                _append(pool, place, fault, costs)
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


@subkernel
def cross(
    columns: Columns, pool: Pool, room: Comparison, first: int, second: int, costs: Floats
) -> None:
    """Gives both solutions the cheaper half of each loop between them that keeps the class."""
    count = _set_differences_aside(pool, room, first, second, costs)
    room.size[0] = count
    _sum_over_loops(columns, room, count, costs)
    for place in range(count):
        fault = room.differences[place].fault
        loop = room.differences[room.differences[place].parent]
        in_first = room.marks[fault] == _IN_FIRST
        room.marks[fault] = 0
        if loop.flipped:
            _append(pool, first if in_first else second, fault, costs)
        elif in_first == (loop.excess < 0):
            _append(pool, first, fault, costs)
            _append(pool, second, fault, costs)


@subkernel
def offer(columns: Columns, pool: Pool, room: Comparison, size: int, costs: Floats) -> None:
    """Takes in the solution of `size` faults in the row NEW."""
    room.size[0] = 0
    new = pool.entries[NEW]
    new.size = size
    new.cost = 0
    new.flipped = 0
    for fault in faults_of(pool, NEW):
        new.cost += costs[fault]
        new.flipped ^= columns.classes[fault]
    row, best, own = variable(NEW), best_class(pool), place_of(pool, new.flipped)
    if pool.entries[best].cost < np.inf and own != best:
        cross(columns, pool, room, row, best, costs)
    if own >= 0:
        cross(columns, pool, room, row, own, costs)
        return
    dearest = 0
    for place in range(CLASSES):
        if pool.entries[place].cost > pool.entries[dearest].cost:
            dearest = place
    entry = pool.entries[dearest]
    if new.cost < entry.cost:
        entry.size = 0
        entry.cost = 0
        entry.flipped = new.flipped
        entry.votes = 0
        for fault in faults_of(pool, NEW):
            _append(pool, dearest, fault, costs)


@subkernel
def cross_with_best(columns: Columns, pool: Pool, room: Comparison, costs: Floats) -> None:
    """Lets every class share what the best one has gained."""
    best = best_class(pool)
    for place in range(CLASSES):
        if place != best and pool.entries[place].cost < np.inf:
            cross(columns, pool, room, place, best, costs)
