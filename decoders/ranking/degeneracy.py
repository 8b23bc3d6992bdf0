"""How much likelier a class is than its best solution, from the cheap loops met on the way.

The solutions of a class are its best one plus any loops that keep the class. Loops that share no
fault are chosen independently, and those that share one are taken to exclude each other. All
classes are weighed with the same loops, so those far from where they differ cancel exactly.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tdn.interface import Bits, Floats, Ints, inlined, subkernel

_MOST_LOOPS, _LONGEST = 2048, 24
_TABLE = 2 * _MOST_LOOPS
# A loop that costs more than this adds under 1% to the class.
CHEAP = 5.0


class Library(NamedTuple):
    """Loop i of `loops[0]` has the `faults` from `starts[i]` on. `labels` is a hash table."""

    loops: Ints
    starts: Ints
    faults: Ints
    labels: Ints

    @classmethod
    def several(cls, count: int) -> Library:
        """Every array has one more axis in front, with a place for each library."""
        return cls(
            loops=np.zeros((count, 1), np.int64),
            starts=np.zeros((count, _MOST_LOOPS + 1), np.uint32),
            faults=np.empty((count, _MOST_LOOPS * _LONGEST), np.uint32),
            labels=np.zeros((count, _TABLE), np.uint64),
        )


@subkernel
def forget(library: Library) -> None:
    if library.loops[0]:
        library.loops[0] = 0
        library.labels.fill(0)


@inlined
def draft(library: Library) -> Ints:
    """Room for the faults of the next loop. It has none once the library is full."""
    start = library.starts[library.loops[0]]
    return library.faults[start : start + _LONGEST * (library.loops[0] < _MOST_LOOPS)]


@subkernel
def remember(library: Library, labels: Ints, size: int) -> None:
    """Keeps the loop of `size` faults in the draft, unless it is known."""
    count, label = library.loops[0], np.uint64(0)
    for fault in draft(library)[:size]:
        label ^= labels[fault]
    slot = np.int64(label % np.uint64(_TABLE))
    while library.labels[slot]:
        if library.labels[slot] == label:
            return
        slot = (slot + 1) % _TABLE
    library.labels[slot] = label
    library.starts[count + 1] = library.starts[count] + size
    library.loops[0] += 1


@subkernel
def log_multiplicity(
    library: Library, solution: Ints, costs: Floats, marks: Bits, crowding: Floats
) -> float:
    """log(P(class)/P(solution)). `marks` and `crowding`, one per fault, are zero between uses."""
    for fault in solution:
        marks[fault] = 1
    total = 0.0
    for loop in range(library.loops[0]):
        faults = library.faults[library.starts[loop] : library.starts[loop + 1]]
        change = crowd = 0.0
        for fault in faults:
            change += costs[fault] * (1 - 2 * np.int64(marks[fault]))
            crowd = max(crowd, crowding[fault])
        if change < CHEAP:
            odds = np.exp(-max(change, -CHEAP))
            total += np.log1p(odds / (1 + crowd))
            for fault in faults:
                crowding[fault] += odds
    for fault in solution:
        marks[fault] = 0
    for fault in library.faults[: library.starts[library.loops[0]]]:
        crowding[fault] = 0
    return total
