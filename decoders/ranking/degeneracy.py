"""How much likelier a class is than its best solution, from the cheap loops met on the way.

The solutions of a class are its best one plus any loops that keep the class. Loops that share no
fault are chosen independently, and those that share one are taken to exclude each other. All
classes are summed over the same loops, so those far from where they differ cancel exactly.
"""

from typing import NamedTuple, Self

import numpy as np

from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, Floats, Ints, inlined, subkernel

# The room in a store: so many loops, of fewer than so many faults.
_MOST_LOOPS, _LONGEST = 2048, 24
_TABLE = 2 * _MOST_LOOPS
CHEAP = LOCAL_SEARCH.cheap_loop


class LoopStore(NamedTuple):
    """Loop i of `loops[0]` has the `faults` from `starts[i]` on. `labels` is a hash table."""

    loops: Ints
    starts: Ints
    faults: Ints
    labels: Ints

    @classmethod
    def several(cls, count: int) -> Self:
        """Return several stores, as arrays with one more axis in front."""
        return cls(
            loops=np.zeros((count, 1), np.int64),
            starts=np.zeros((count, _MOST_LOOPS + 1), np.uint32),
            faults=np.empty((count, _MOST_LOOPS * _LONGEST), np.uint32),
            labels=np.zeros((count, _TABLE), np.uint64),
        )


@subkernel
def clear_loops(store: LoopStore) -> None:
    if store.loops[0]:
        store.loops[0] = 0
        store.labels.fill(0)


@inlined
def draft(store: LoopStore) -> Ints:
    """Make room for the faults of the next loop. It has none once the store is full."""
    start = store.starts[store.loops[0]]
    return store.faults[start : start + _LONGEST * (store.loops[0] < _MOST_LOOPS)]


@subkernel
def add_loop(store: LoopStore, labels: Ints, size: int) -> None:
    """Keep the loop of `size` faults in the draft, unless it is known."""
    count, label = store.loops[0], np.uint64(0)
    for fault in draft(store)[:size]:
        label ^= labels[fault]
    slot = np.int64(label % np.uint64(_TABLE))
    while store.labels[slot]:
        if store.labels[slot] == label:
            return
        slot = (slot + 1) % _TABLE
    store.labels[slot] = label
    store.starts[count + 1] = store.starts[count] + size
    store.loops[0] += 1


@subkernel
def log_multiplicity(
    store: LoopStore, solution: Ints, costs: Floats, marks: Bits, crowding: Floats
) -> float:
    """Return log(P(class)/P(solution)).

    `crowding` sums the odds of the loops through each fault. It and `marks` are zero between uses.
    """
    for fault in solution:
        marks[fault] = 1
    total = 0.0
    for loop in range(store.loops[0]):
        faults = store.faults[store.starts[loop] : store.starts[loop + 1]]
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
    for fault in store.faults[: store.starts[store.loops[0]]]:
        crowding[fault] = 0
    return total
