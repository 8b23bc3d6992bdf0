"""Iterated local search from an OSD solution: kick it along a loop, descend, keep or go back."""

from typing import NamedTuple, Self

import numpy as np

from decoders.ranking import local_search
from decoders.ranking import pool as pools
from decoders.ranking.degeneracy import CHEAP, LoopStore, add_loop, draft
from decoders.ranking.local_search import Position
from decoders.ranking.osd import Columns, Elimination, Loops, eliminate
from decoders.ranking.pool import NEW, Comparison, Pool
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    by_reference,
    lowest,
    subkernel,
    toggle,
    variable,
    without_lowest,
)

# The rows of `Workspace.sets`, each a set of loops. A loop either keeps the class or changes it.
_EVERY, _KEEPING, _UNTRIED_KEEPING, _UNTRIED_CHANGING, _STORED = range(5)


@by_reference
class Workspace(NamedTuple):
    """`base` is the best position since OSD, to which a kick from `here` returns."""

    elimination: Elimination
    loops: Loops
    here: Position
    base: Position
    sets: Ints
    comparison: Comparison

    @classmethod
    def of(cls, columns: Columns, most: int) -> Self:
        """Make a store for up to `most` loops, a multiple of 64."""
        height = columns.height
        return cls(
            elimination=Elimination.of(height),
            loops=Loops.of(height, most),
            here=Position.of(height, most),
            base=Position.of(height, most),
            sets=np.empty((_STORED + 1, most // 64), np.uint64),
            comparison=Comparison.of(columns),
        )


class Shot(NamedTuple):
    """A shot, and what is known of it so far.

    loops: how many an elimination should close, a multiple of 64.
    counts_degeneracy: whether cheap loops are stored, to sum each class over them.
    seeks_rivals: whether another class must be met, however unlikely.
    """

    syndrome: Bits
    costs: Floats
    pool: Pool
    store: LoopStore
    loops: int
    counts_degeneracy: bool
    seeks_rivals: bool


@subkernel
def _sort_loops(loops: Loops, count: int, sets: Ints) -> None:
    sets.fill(0)
    for loop in range(count):
        toggle(sets[_UNTRIED_CHANGING if loops.classes[loop] else _KEEPING], loop)
    for word in range(sets.shape[1]):
        sets[_UNTRIED_KEEPING, word] = sets[_KEEPING, word]
        sets[_EVERY, word] = sets[_KEEPING, word] | sets[_UNTRIED_CHANGING, word]


@subkernel
def _store_loop(columns: Columns, space: Workspace, store: LoopStore, loop: int) -> None:
    loops, faults = space.loops, draft(store)
    rows = loops.rows[loops.starts[loop] : loops.starts[loop + 1]]
    if len(rows) < len(faults):
        for place, row in enumerate(rows):
            faults[place] = space.elimination.pivots[row]
        faults[len(rows)] = loops.non_pivots[loop]
        add_loop(store, columns.labels, len(rows) + 1)


@subkernel
def _store_differences(columns: Columns, room: Comparison, store: LoopStore) -> None:
    """The loops between the last two solutions compared may be longer than any that OSD closed."""
    differences = room.differences[: room.size[0]]
    for root, loop in enumerate(differences):
        if loop.parent != root or loop.flipped or abs(loop.excess) >= CHEAP:
            continue
        faults, size = draft(store), variable(0)
        for difference in differences:
            if difference.parent == root and size < len(faults):
                faults[size] = difference.fault
                size += 1
        if size < len(faults):
            add_loop(store, columns.labels, size)


@subkernel
def _record(columns: Columns, space: Workspace, shot: Shot, words: int) -> None:
    """Offer the solution `here` to the pool, and its cheap loops to the store."""
    size = local_search.list_faults(
        space.elimination, space.loops, space.here, words, shot.pool.faults[NEW]
    )
    pools.offer(columns, shot.pool, space.comparison, size, shot.costs)
    if not shot.counts_degeneracy:
        return
    _store_differences(columns, space.comparison, shot.store)
    for word in range(words):
        fresh = space.sets[_KEEPING, word] & ~space.sets[_STORED, word]
        fresh &= local_search.cheaper_than(space.here.changes, word, CHEAP)
        space.sets[_STORED, word] |= fresh
        while fresh:
            _store_loop(columns, space, shot.store, 64 * word + lowest(fresh))
            fresh = without_lowest(fresh)


@subkernel
def _kick(space: Workspace, words: int, untried: Ints) -> bool:
    """Take the cheapest untried loop, and descend within the new class without undoing it."""
    loop = local_search.cheapest(space.here.changes, untried, words, np.inf)
    if loop < 0:
        return False
    toggle(untried, loop)
    keeping = space.sets[_KEEPING]
    keeps_class = space.loops.classes[loop] == 0
    local_search.step(space.loops, space.here, words, loop)
    if keeps_class:
        toggle(keeping, loop)
    local_search.descend(space.loops, space.here, words, keeping)
    if keeps_class:
        toggle(keeping, loop)
    return True


@subkernel
def _keep_or_return(space: Workspace, words: int) -> None:
    """Descends from a new best solution, or goes back to the old one."""
    if space.here.totals[0].cost < space.base.totals[0].cost:
        local_search.descend(space.loops, space.here, words, space.sets[_EVERY])
        local_search.copy(space.here, space.base, words)
    else:
        local_search.copy(space.base, space.here, words)


@subkernel
def search_around_osd(columns: Columns, space: Workspace, shot: Shot, order: Ints) -> bool:
    """Add to the shot's pool. False if the faults in `order` cannot make its syndrome."""
    elimination, loops, here, base = space.elimination, space.loops, space.here, space.base
    count = eliminate(
        columns, elimination, loops, order, shot.syndrome, shot.loops, shot.seeks_rivals
    )
    if count < 0:
        return False
    words = (count + 63) // 64
    local_search.begin(columns, elimination, loops, count, shot.costs, here)
    _sort_loops(loops, count, space.sets)
    base.totals[0].cost = np.inf
    _keep_or_return(space, words)
    for _ in range(LOCAL_SEARCH.kicks * shot.loops // 64):
        if not _kick(space, words, space.sets[_UNTRIED_KEEPING]):
            break
        if shot.counts_degeneracy and here.totals[0].cost < base.totals[0].cost + CHEAP:
            _record(columns, space, shot, words)
        _keep_or_return(space, words)
    _record(columns, space, shot, words)
    cheapest_rival = np.inf
    for _ in range(LOCAL_SEARCH.kicks * shot.loops // 64):
        if not _kick(space, words, space.sets[_UNTRIED_CHANGING]):
            break
        if here.totals[0].cost < cheapest_rival + CHEAP:
            cheapest_rival = min(cheapest_rival, here.totals[0].cost)
            _record(columns, space, shot, words)
        _keep_or_return(space, words)
    _record(columns, space, shot, words)
    pools.cross_with_best(columns, shot.pool, space.comparison, shot.costs)
    return True
