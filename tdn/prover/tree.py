"""The depth-first search over all sets of a few faults that no check detects.

While a set violates a check, another of its faults is on that check. So a set grows from one fault,
by each free fault of the violated check that has the fewest. docs/design.md explains what is cut.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.prover.table import Table, completion
from tdn.prover.tree_steps import (
    Lists,
    flips_an_observable,
    list_violated,
    own,
    record,
    toggle_checks,
)
from tdn.ring.gf2 import Ints
from tdn.support.jit import inlined, lean_kernel, subkernel

EXHAUSTED, PAUSED, FULL = range(3)
_BANNED = -1

# One level: the `fault` that led to it, how many checks are `violated`, and the slots from `first`
# to before `stop` of the faults that it tries. A fault is free here if it has the frame's `tag`.
_NAMES = "fault", "violated", "first", "next", "stop", "tag", "trail"
FRAME = np.dtype([*((name, np.int64) for name in _NAMES), ("syndrome_hash", np.uint64)])
# `rank` numbers the branches below the leaders, in the order in which they are searched.
# `subtrees` counts the nodes at the depth where the tree is split, and `entry` is the table's.
CURSOR = np.dtype(
    [(name, np.int64) for name in ("depth", "trail", "rank", "nodes", "subtrees", "found", "entry")]
)


class Tree(NamedTuple):
    """A fault system as the search reads it. The first fault of each orbit is its *leader*.

    faults: of each check, and in a last list all of them, each orbit after its leader.
    excluded: the faults that cannot go with a fault, once the search is past `excluded_ranks`.
    leader_ranks: the rank of the first branch below each leader, and −1 for the other faults.
    stabilizers, members: the stabilizers of each fault, and the faults of each stabilizer.
    weights: of the faults, all but equal, so that ties are broken.
    half_weights: of each stabilizer.
    """

    faults: Lists
    checks: Lists
    degree: int
    flips: Ints
    excluded: Lists
    excluded_ranks: Ints
    leader_ranks: Ints
    stabilizers: Lists
    members: Lists
    weights: Ints
    half_weights: Ints


class Task(NamedTuple):
    """Find logicals of up to `weight` faults, or if it `lists`, of just so many.

    The last so many faults are `looked_up` in the table. The subtrees at the depth `split` are
    dealt to a `total` of tasks, and this one takes those of its `number`.
    """

    weight: int
    lists: bool
    looked_up: int
    split: int
    total: int
    number: int


class State(NamedTuple):
    """Where a search stands.

    trail: pairs of a fault and its earlier tag, to undo on the way back.
    overlaps: the weight that the set shares with each stabilizer.
    disjoint: violated checks that share no free fault. `claimed` marks their faults.
    """

    cursor: Any
    frames: Any
    violated: Ints
    is_violated: Ints
    tags: Ints
    trail: Ints
    overlaps: Ints
    claimed: Ints
    disjoint: Ints
    found: Ints


@inlined
def _retag(state: State, fault: Any, tag: int) -> None:
    cursor = state.cursor[0]
    state.trail[cursor.trail, 0] = fault
    state.trail[cursor.trail, 1] = state.tags[fault]
    cursor.trail += 1
    state.tags[fault] = tag


@inlined
def _ban_excluded(tree: Tree, state: State, fault: Any, tag: int) -> None:
    for slot in range(tree.excluded.starts[fault], tree.excluded.starts[fault + 1]):
        if tree.excluded_ranks[slot] >= state.cursor[0].rank:
            break
        if state.tags[tree.excluded.items[slot]] == tag:
            _retag(state, tree.excluded.items[slot], _BANNED)


@inlined
def _ban_by_stabilizers(tree: Tree, state: State, fault: Any, tag: int) -> None:
    """With over half of a stabilizer, a logical would not be the lightest of its class."""
    for stabilizer in own(tree.stabilizers, fault):
        state.overlaps[stabilizer] += tree.weights[fault]
        room = tree.half_weights[stabilizer] - state.overlaps[stabilizer]
        # The heaviest come first.
        for member in own(tree.members, stabilizer):
            if tree.weights[member] <= room:
                break
            if state.tags[member] == tag:
                _retag(state, member, _BANNED)


@inlined
def _count_disjoint(tree: Tree, state: State, depth: int, left: int) -> int:
    """A lower bound on the faults still needed, since each disjoint check needs its own."""
    frame, stamp, count = state.frames[depth], state.cursor[0].nodes, 0
    for check in state.violated[depth, : frame.violated]:
        clashes = False
        for fault in own(tree.faults, check):
            clashes |= (state.tags[fault] == frame.tag) & (state.claimed[fault] == stamp)
        if clashes:
            continue
        state.disjoint[count] = check
        count += 1
        if count > left:
            break
        for fault in own(tree.faults, check):
            state.claimed[fault] = stamp
    return count


@inlined
def _keep_to_disjoint(tree: Tree, state: State, frame: Any, count: int) -> None:
    for check in state.disjoint[:count]:
        for fault in own(tree.faults, check):
            if state.tags[fault] == frame.tag:
                _retag(state, fault, frame.tag + 1)
    frame.tag += 1


@inlined
def _tightest_check(tree: Tree, state: State, depth: int) -> int:
    """The violated check with the fewest free faults. Without any, the list of all faults."""
    frame, best, fewest = state.frames[depth], len(tree.faults.starts) - 2, 1 << 62
    for check in state.violated[depth, : frame.violated]:
        free = 0
        for fault in own(tree.faults, check):
            free += state.tags[fault] == frame.tag
        if free < fewest:
            best, fewest = int(check), free
    return best


@subkernel
def _enter(tree: Tree, state: State, depth: int, left: int) -> None:
    """Add the frame's fault, and give the frame its branches. A dead end gets none."""
    frame = state.frames[depth]
    frame.tag = state.frames[depth - 1].tag
    frame.trail = state.cursor[0].trail
    frame.next = frame.stop = 0
    list_violated(tree.checks, state, depth)
    _ban_excluded(tree, state, frame.fault, frame.tag)
    _ban_by_stabilizers(tree, state, frame.fault, frame.tag)
    needed = _count_disjoint(tree, state, depth, left)
    if needed > left:
        return
    if needed == left:
        _keep_to_disjoint(tree, state, frame, needed)
    # The ranks of a leader's branches are those of its first check.
    is_ranked = depth == 1 and frame.violated > 0
    check = np.int64(state.violated[1, 0]) if is_ranked else _tightest_check(tree, state, depth)
    frame.first = frame.next = tree.faults.starts[check]
    frame.stop = tree.faults.starts[check + 1]


@inlined
def _leave(tree: Tree, state: State, frame: Any) -> None:
    cursor = state.cursor[0]
    for step in range(cursor.trail - 1, frame.trail - 1, -1):
        state.tags[np.uint32(state.trail[step, 0])] = state.trail[step, 1]
    cursor.trail = frame.trail
    toggle_checks(tree.checks, state, frame.fault)
    for stabilizer in own(tree.stabilizers, frame.fault):
        state.overlaps[stabilizer] -= tree.weights[frame.fault]


@lean_kernel
def advance(tree: Tree, table: Table, task: Task, state: State, steps: int) -> int:
    """Go on for at most so many steps, and say why it stopped."""
    cursor, frames = state.cursor[0], state.frames
    for _ in range(steps):
        depth = cursor.depth
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop:
            if depth == 0:
                return EXHAUSTED
            _leave(tree, state, frame)
            cursor.depth -= 1
            continue
        if depth == 1:
            cursor.rank = tree.leader_ranks[frame.fault] + frame.next - frame.first
            _ban_excluded(tree, state, frame.fault, frame.tag)
        fault = tree.faults.items[frame.next]
        frame.next += 1
        if state.tags[fault] != frame.tag:
            continue
        _retag(state, fault, _BANNED)
        if depth == 0:
            cursor.rank = tree.leader_ranks[fault]
            if cursor.rank < 0:
                continue
        left, count = task.weight - depth - 1, frame.violated
        for check in own(tree.checks, fault):
            count += 1 - 2 * np.int64(state.is_violated[check])
        if count > left * tree.degree:
            continue
        child.fault, child.violated = fault, count
        child.syndrome_hash = frame.syndrome_hash ^ table.hashes[1 + fault]
        cursor.nodes += 1
        if count == 0 and (left == 0 or not task.lists):
            cursor.entry = 0
            if flips_an_observable(tree.flips, frames, depth + 1) and record(state, depth + 1):
                return FULL
        elif left == task.looked_up:
            cursor.entry = completion(table, frames, depth + 1, child.syndrome_hash)
            if cursor.entry >= 0 and record(state, depth + 1):
                return FULL
        else:
            cursor.subtrees += depth + 1 == task.split
            if depth + 1 != task.split or cursor.subtrees % task.total == task.number:
                cursor.depth += 1
                _enter(tree, state, depth + 1, left)
    return PAUSED


def new_state(tree: Tree, weight: int, room: int) -> State:
    """Return the state of a search at its start, with room for so many sets."""
    count, checks = len(tree.weights), len(tree.faults.starts) - 2
    frames, widest = np.zeros(weight + 2, FRAME), np.diff(tree.faults.starts[:-1]).max(initial=0)
    frames["next"][0], frames["stop"][0] = tree.faults.starts[-2:]
    return State(
        cursor=np.zeros(1, CURSOR),
        frames=frames,
        violated=np.zeros((weight + 1, min(checks, weight * tree.degree) + 1), np.uint32),
        is_violated=np.zeros(checks, np.uint8),
        tags=np.zeros(count, np.int32),
        trail=np.zeros((count + weight * min(weight * int(widest), count), 2), np.int32),
        overlaps=np.zeros(len(tree.half_weights), np.int64),
        claimed=np.zeros(count, np.int64),
        disjoint=np.zeros(weight + 1, np.uint32),
        found=np.zeros((room, weight), np.int64),
    )
