"""The search of `tree`, for systems with many faults on each check, as circuits have.

There hardly any two checks are disjoint, so a fractional cover bounds the faults still needed. The
last levels ask `filters`. It lists each logical that has no undetected proper part, and some more.
`benchmarks/circuit_distance.py` times both trees on the same system.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.prover.filters import Filters, passes
from tdn.prover.tree import CURSOR, EXHAUSTED, FRAME, FULL, PAUSED, Task, Tree
from tdn.prover.tree_steps import flips_an_observable, list_violated, own, record, toggle_checks
from tdn.ring.gf2 import Ints
from tdn.support.jit import inlined, lean_kernel

_BANNED, _WHOLE = 1 << 30, 1 << 24


class State(NamedTuple):
    """Where a search stands. Each frame tries a stretch of the `branches`, which are slots.

    gains: how many violated checks each fault has, on the upper levels. Negative if it is banned.
    free: how many faults of each check are not banned.
    shares: for each violated check, the least part of a fault that it takes to cover it.
    """

    cursor: Any
    frames: Any
    violated: Ints
    is_violated: Ints
    branches: Ints
    gains: Ints
    free: Ints
    shares: Ints
    trail: Ints
    found: Ints


@inlined
def _ban(tree: Tree, state: State, fault: Any) -> None:
    cursor = state.cursor[0]
    state.trail[cursor.trail] = fault
    cursor.trail += 1
    state.gains[fault] -= _BANNED
    for check in own(tree.checks, fault):
        state.free[check] -= 1


@inlined
def _ban_excluded(tree: Tree, state: State, fault: Any) -> None:
    for slot in range(tree.excluded.starts[fault], tree.excluded.starts[fault + 1]):
        if tree.excluded_ranks[slot] >= state.cursor[0].rank:
            break
        if state.gains[tree.excluded.items[slot]] >= 0:
            _ban(tree, state, tree.excluded.items[slot])


@inlined
def _update_gains(tree: Tree, state: State, fault: Any) -> None:
    """Update the gains after the fault's checks have been toggled."""
    for check in own(tree.checks, fault):
        change = 2 * np.int32(state.is_violated[check]) - 1
        for other in own(tree.faults, check):
            state.gains[other] += change


@inlined
def _fractional_cover(tree: Tree, state: State, depth: int, left: int) -> tuple[int, int]:
    """The sum of the violated checks' shares, and the check that is hardest to cover."""
    total, hardest, least = 0, 0, 1 << 62
    for check in state.violated[depth, : state.frames[depth].violated]:
        best = np.int32(0)
        for fault in own(tree.faults, check):
            best = max(best, state.gains[fault])
        state.shares[check] = _WHOLE // best if best else (left + 1) * _WHOLE
        total += state.shares[check]
        if total > left * _WHOLE:
            break
        ease = (np.int64(best) << 32) + state.free[check]
        if ease < least:
            hardest, least = int(np.int64(check)), int(ease)
    return total, hardest


@inlined
def _tightest_check(state: State, depth: int) -> int:
    least = 1 << 62
    for check in state.violated[depth, : state.frames[depth].violated]:
        least = min(least, int((np.int64(state.free[check]) << 32) + np.int64(check)))
    return least & 0xFFFFFFFF


@inlined
def _covered(tree: Tree, state: State, fault: Any) -> int:
    total = 0
    for check in own(tree.checks, fault):
        total += state.shares[check] * state.is_violated[check]
    return total


@inlined
def _is_bounded(filters: Filters, left: int) -> bool:
    return left > filters.most


@inlined
def _enter(tree: Tree, hashes: Ints, filters: Filters, state: State, depth: int, left: int) -> None:
    """Add the frame's fault, and give the frame its branches. A dead end gets none."""
    frame, spare = state.frames[depth], 0
    frame.trail = state.cursor[0].trail
    frame.next = frame.stop = state.frames[depth - 1].stop
    list_violated(tree.checks, state, depth)
    if _is_bounded(filters, left):
        _ban_excluded(tree, state, frame.fault)
        _update_gains(tree, state, frame.fault)
        needed, check = _fractional_cover(tree, state, depth, left)
        spare = left * _WHOLE - needed
    else:
        check = _tightest_check(state, depth)
    if spare < 0:
        return
    # The ranks of a leader's branches are those of its first check.
    check = int(np.int64(state.violated[1, 0])) if depth == 1 else check
    frame.first, stop = tree.faults.starts[check], np.uint64(frame.stop)
    for slot in range(tree.faults.starts[check], tree.faults.starts[check + 1]):
        fault = tree.faults.items[slot]
        is_open = state.gains[fault] >= 0
        if left <= filters.most + 1:
            is_open &= passes(filters, left - 1, frame.syndrome_hash ^ hashes[fault])
        elif spare < _WHOLE:
            is_open &= _covered(tree, state, fault) + spare >= _WHOLE
        state.branches[stop] = slot
        stop += np.uint64(is_open)
    frame.stop = stop


@inlined
def _leave(tree: Tree, state: State, frame: Any, is_bounded: bool) -> None:
    cursor = state.cursor[0]
    for fault in state.trail[frame.trail : cursor.trail]:
        state.gains[fault] += _BANNED
        for check in own(tree.checks, fault):
            state.free[check] += 1
    cursor.trail = frame.trail
    toggle_checks(tree.checks, state, frame.fault)
    if is_bounded:
        _update_gains(tree, state, frame.fault)


@lean_kernel
def advance(
    tree: Tree, hashes: Ints, filters: Filters, task: Task, state: State, steps: int
) -> int:
    """Go on for at most so many steps, and say why it stopped."""
    cursor, frames = state.cursor[0], state.frames
    for _ in range(steps):
        depth = cursor.depth
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop:
            if depth == 0:
                return EXHAUSTED
            _leave(tree, state, frame, _is_bounded(filters, task.weight - depth))
            cursor.depth -= 1
            continue
        slot = state.branches[frame.next]
        frame.next += 1
        if depth == 1:
            cursor.rank = tree.leader_ranks[frame.fault] + np.int64(slot) - frame.first
            _ban_excluded(tree, state, frame.fault)
        fault = tree.faults.items[slot]
        if state.gains[fault] < 0:
            continue
        _ban(tree, state, fault)
        if depth == 0:
            cursor.rank = tree.leader_ranks[fault]
            if cursor.rank < 0:
                continue
        child.fault, child.syndrome_hash = fault, frame.syndrome_hash ^ hashes[fault]
        cursor.nodes += 1
        if not child.syndrome_hash:
            is_own = depth >= task.split or task.number == 0
            is_logical = is_own and flips_an_observable(tree.flips, frames, depth + 1)
            if is_logical and record(state, depth + 1):
                return FULL
        elif depth + 1 < task.weight:
            cursor.subtrees += depth + 1 == task.split
            if depth + 1 != task.split or cursor.subtrees % task.total == task.number:
                cursor.depth += 1
                _enter(tree, hashes, filters, state, depth + 1, task.weight - depth - 1)
    return PAUSED


def new_state(tree: Tree, weight: int, room: int) -> State:
    """Return the state of a search at its start, with room for so many sets."""
    count, sizes = len(tree.weights), np.diff(tree.faults.starts[:-1])
    frames = np.zeros(weight + 2, FRAME)
    branches = np.zeros(count + weight * (int(sizes.max(initial=0)) + 1), np.uint32)
    branches[:count], frames["stop"][0] = np.arange(*tree.faults.starts[-2:]), count
    return State(
        cursor=np.zeros(1, CURSOR),
        frames=frames,
        violated=np.zeros((weight + 1, min(len(sizes), weight * tree.degree) + 1), np.uint32),
        is_violated=np.zeros(len(sizes), np.uint8),
        branches=branches,
        gains=np.zeros(count, np.int32),
        free=sizes.astype(np.int32),
        shares=np.zeros(len(sizes), np.int64),
        trail=np.zeros(count, np.uint32),
        found=np.zeros((room, weight), np.int64),
    )
