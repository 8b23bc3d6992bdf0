"""One solve, and the search around it: kick the solution along a loop, descend, keep or go back."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from decoders.ranking import pool as pools
from decoders.ranking import walk
from decoders.ranking.degeneracy import CHEAP, Library, draft, remember
from decoders.ranking.pool import NEW, Comparison, Pool
from decoders.ranking.tableau import Basis, Columns, Loops, eliminate
from decoders.ranking.walk import Position
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    inlined,
    lowest,
    subkernel,
    toggle,
    variable,
    without_lowest,
)

# The rows of `Workspace.sets`, each a set of loops.
_EVERY, _KEEPING, _UNTRIED_KEEPING, _UNTRIED_CHANGING, _REMEMBERED = range(5)
# Kicks for each 64 loops.
_KEEPING_KICKS, _CHANGING_KICKS = 2, 2


class Workspace(NamedTuple):
    """`base` is the best position since the solve, to which a kick from `here` returns."""

    basis: Basis
    loops: Loops
    here: Position
    base: Position
    sets: Ints
    comparison: Comparison

    @classmethod
    def of(cls, columns: Columns, most: int) -> Workspace:
        """For up to `most` loops, a multiple of 64."""
        height = columns.height
        return cls(
            basis=Basis.of(height),
            loops=Loops.of(height, most),
            here=Position.of(height, most),
            base=Position.of(height, most),
            sets=np.empty((_REMEMBERED + 1, most // 64), np.uint64),
            comparison=Comparison.of(columns),
        )


class Shot(NamedTuple):
    """A shot, and what is known of it so far.

    loops: how many a solve should close, a multiple of 64.
    weighs: whether the library is kept.
    seeks_rivals: whether another class must be met, however unlikely.
    """

    syndrome: Bits
    costs: Floats
    pool: Pool
    library: Library
    loops: int
    weighs: bool
    seeks_rivals: bool


@subkernel
def _sort_loops(loops: Loops, count: int, sets: Ints) -> None:
    sets.fill(0)
    for loop in range(count):
        toggle(sets[_UNTRIED_CHANGING if loops.classes[loop] else _KEEPING], loop)
    for word in range(sets.shape[1]):
        sets[_UNTRIED_KEEPING, word] = sets[_KEEPING, word]
        sets[_EVERY, word] = sets[_KEEPING, word] | sets[_UNTRIED_CHANGING, word]


@inlined
def _remember_loop(columns: Columns, space: Workspace, library: Library, loop: int) -> None:
    loops, faults = space.loops, draft(library)
    rows = loops.rows[loops.starts[loop] : loops.starts[loop + 1]]
    if len(rows) < len(faults):
        for place, row in enumerate(rows):
            faults[place] = space.basis.kept[row]
        faults[len(rows)] = loops.closers[loop]
        remember(library, columns.labels, len(rows) + 1)


@subkernel
def _remember_differences(columns: Columns, room: Comparison, library: Library) -> None:
    """The loops between the last two solutions compared may be longer than any that a solve has."""
    differences = room.differences[: room.size[0]]
    for root, loop in enumerate(differences):
        if loop.parent != root or loop.flipped or abs(loop.excess) >= CHEAP:
            continue
        faults, size = draft(library), variable(0)
        for difference in differences:
            if difference.parent == root and size < len(faults):
                faults[size] = difference.fault
                size += 1
        if size < len(faults):
            remember(library, columns.labels, size)


@subkernel
def _record(columns: Columns, space: Workspace, shot: Shot, words: int) -> None:
    """Offers the solution `here` to the pool, and its cheap loops to the library."""
    size = walk.list_faults(space.basis, space.loops, space.here, words, shot.pool.faults[NEW])
    pools.offer(columns, shot.pool, space.comparison, size, shot.costs)
    if not shot.weighs:
        return
    _remember_differences(columns, space.comparison, shot.library)
    for word in range(words):
        fresh = space.sets[_KEEPING, word] & ~space.sets[_REMEMBERED, word]
        fresh &= walk.cheaper_than(space.here.changes, word, CHEAP)
        space.sets[_REMEMBERED, word] |= fresh
        while fresh:
            _remember_loop(columns, space, shot.library, 64 * word + lowest(fresh))
            fresh = without_lowest(fresh)


@subkernel
def _kick(space: Workspace, words: int, untried: Ints) -> bool:
    """Takes the cheapest untried loop, and descends within the new class without undoing it."""
    loop = walk.cheapest(space.here.changes, untried, words, np.inf)
    if loop < 0:
        return False
    toggle(untried, loop)
    keeping = space.sets[_KEEPING]
    keeps_class = space.loops.classes[loop] == 0
    walk.step(space.loops, space.here, words, loop)
    if keeps_class:
        toggle(keeping, loop)
    walk.descend(space.loops, space.here, words, keeping)
    if keeps_class:
        toggle(keeping, loop)
    return True


@subkernel
def _settle(space: Workspace, words: int) -> None:
    """Descends from a new best solution, or goes back to the old one."""
    if space.here.totals[0].cost < space.base.totals[0].cost:
        walk.descend(space.loops, space.here, words, space.sets[_EVERY])
        walk.copy(space.here, space.base, words)
    else:
        walk.copy(space.base, space.here, words)


@subkernel
def explore(columns: Columns, space: Workspace, shot: Shot, order: Ints) -> bool:
    """Adds to the shot's pool. False if the faults in `order` cannot make its syndrome."""
    basis, loops, here, base = space.basis, space.loops, space.here, space.base
    count = eliminate(columns, basis, loops, order, shot.syndrome, shot.loops, shot.seeks_rivals)
    if count < 0:
        return False
    words = (count + 63) // 64
    walk.begin(columns, basis, loops, count, shot.costs, here)
    _sort_loops(loops, count, space.sets)
    base.totals[0].cost = np.inf
    _settle(space, words)
    for _ in range(_KEEPING_KICKS * shot.loops // 64):
        if not _kick(space, words, space.sets[_UNTRIED_KEEPING]):
            break
        if shot.weighs and here.totals[0].cost < base.totals[0].cost + CHEAP:
            _record(columns, space, shot, words)
        _settle(space, words)
    _record(columns, space, shot, words)
    cheapest_rival = np.inf
    for _ in range(_CHANGING_KICKS * shot.loops // 64):
        if not _kick(space, words, space.sets[_UNTRIED_CHANGING]):
            break
        if here.totals[0].cost < cheapest_rival + CHEAP:
            cheapest_rival = min(cheapest_rival, here.totals[0].cost)
            _record(columns, space, shot, words)
        _settle(space, words)
    _record(columns, space, shot, words)
    pools.level(columns, shot.pool, space.comparison, shot.costs)
    return True
