"""The walk over all sets of a few faults that no check detects.

While a set violates a check, another of its faults is on that check. So a set grows from one fault,
by each free fault of the violated check that has the fewest. docs/design.md explains what is cut.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.distance.table import Table, completion
from tdn.ring.gf2 import Ints
from tdn.support.jit import inlined, lean_kernel, subkernel

EXHAUSTED, PAUSED, FULL = range(3)
_BANNED = -1

# One level: the `fault` that led to it, how many checks are `violated`, and the slots from `first`
# to before `stop` of the faults that it tries. A fault is free if its standing is the `grade`.
_NAMES = "fault", "violated", "first", "next", "stop", "grade", "trail"
FRAME = np.dtype([*((name, np.int64) for name in _NAMES), ("digest", np.uint64)])
# `seen` counts the nodes at the depth where the tree is split, and `entry` is the table's.
CURSOR = np.dtype(
    [(name, np.int64) for name in ("depth", "trail", "rank", "nodes", "seen", "found", "entry")]
)


class Lists(NamedTuple):
    """List i has the `items` from `starts[i]` on."""

    starts: Ints
    items: Ints


class Rules(NamedTuple):
    """What a walk never changes.

    faults: of each check, and in a last list all of them, each orbit after its leader.
    rivals: the faults that cannot go with a fault, once the walk is past their `rival_ranks`.
    leader_ranks: the rank of the first branch below each leader, and −1 for the other faults.
    stabilizers, members: the stabilizers of each fault, and the faults of each stabilizer.
    hefts: the faults' weights, with ties broken. `halves` has half of each stabilizer's.
    """

    faults: Lists
    checks: Lists
    degree: int
    flips: Ints
    rivals: Lists
    rival_ranks: Ints
    leader_ranks: Ints
    stabilizers: Lists
    members: Lists
    hefts: Ints
    halves: Ints


class Goal(NamedTuple):
    """Logicals of up to `weight` faults, or if it `lists`, of just so many.

    Of the nodes at the depth `split`, every one in `parts` is entered, from number `part` on.
    """

    weight: int
    lists: bool
    tail: int
    split: int
    parts: int
    part: int


class Walk(NamedTuple):
    """Where a walk stands. `trail` has pairs of a fault and its earlier standing."""

    cursor: Any
    frames: Any
    violated: Ints
    is_violated: Ints
    standing: Ints
    trail: Ints
    loads: Ints
    claimed: Ints
    packed: Ints
    found: Ints


@inlined
def _own(lists: Lists, number: Any) -> Ints:
    return lists.items[lists.starts[number] : lists.starts[number + 1]]


@inlined
def _regrade(walk: Walk, fault: Any, standing: int) -> None:
    cursor = walk.cursor[0]
    walk.trail[cursor.trail, 0] = fault
    walk.trail[cursor.trail, 1] = walk.standing[fault]
    cursor.trail += 1
    walk.standing[fault] = standing


@inlined
def _ban_rivals(rules: Rules, walk: Walk, fault: Any, grade: int) -> None:
    for slot in range(rules.rivals.starts[fault], rules.rivals.starts[fault + 1]):
        if rules.rival_ranks[slot] >= walk.cursor[0].rank:
            break
        if walk.standing[rules.rivals.items[slot]] == grade:
            _regrade(walk, rules.rivals.items[slot], _BANNED)


@inlined
def _load_stabilizers(rules: Rules, walk: Walk, fault: Any, grade: int) -> None:
    """With over half of a stabilizer, a logical would not be the lightest of its class."""
    for stabilizer in _own(rules.stabilizers, fault):
        walk.loads[stabilizer] += rules.hefts[fault]
        room = rules.halves[stabilizer] - walk.loads[stabilizer]
        # The heaviest come first.
        for member in _own(rules.members, stabilizer):
            if rules.hefts[member] <= room:
                break
            if walk.standing[member] == grade:
                _regrade(walk, member, _BANNED)


@inlined
def _list_violated(rules: Rules, walk: Walk, depth: int) -> None:
    count, own = 0, _own(rules.checks, walk.frames[depth].fault)
    for check in own:
        walk.is_violated[check] ^= 1
    for check in walk.violated[depth - 1, : walk.frames[depth - 1].violated]:
        walk.violated[depth, count] = check
        count += walk.is_violated[check]
    for check in own:
        walk.violated[depth, count] = check
        count += walk.is_violated[check]


@inlined
def _pack(rules: Rules, walk: Walk, depth: int, left: int) -> int:
    """Violated checks that share no free fault. Each needs a fault of its own."""
    frame, stamp, count = walk.frames[depth], walk.cursor[0].nodes, 0
    for check in walk.violated[depth, : frame.violated]:
        clashes = False
        for fault in _own(rules.faults, check):
            clashes |= (walk.standing[fault] == frame.grade) & (walk.claimed[fault] == stamp)
        if clashes:
            continue
        walk.packed[count] = check
        count += 1
        if count > left:
            break
        for fault in _own(rules.faults, check):
            walk.claimed[fault] = stamp
    return count


@inlined
def _keep_to_packed(rules: Rules, walk: Walk, frame: Any, count: int) -> None:
    for check in walk.packed[:count]:
        for fault in _own(rules.faults, check):
            if walk.standing[fault] == frame.grade:
                _regrade(walk, fault, frame.grade + 1)
    frame.grade += 1


@inlined
def _tightest(rules: Rules, walk: Walk, depth: int) -> int:
    """The violated check with the fewest free faults. Without any, the list of all faults."""
    frame, best, fewest = walk.frames[depth], len(rules.faults.starts) - 2, 1 << 62
    for check in walk.violated[depth, : frame.violated]:
        free = 0
        for fault in _own(rules.faults, check):
            free += walk.standing[fault] == frame.grade
        if free < fewest:
            best, fewest = int(check), free
    return best


@subkernel
def _enter(rules: Rules, walk: Walk, depth: int, left: int) -> None:
    """Adds the frame's fault, and gives the frame its branches. A dead end gets none."""
    frame = walk.frames[depth]
    frame.grade = walk.frames[depth - 1].grade
    frame.trail = walk.cursor[0].trail
    frame.next = frame.stop = 0
    _list_violated(rules, walk, depth)
    _ban_rivals(rules, walk, frame.fault, frame.grade)
    _load_stabilizers(rules, walk, frame.fault, frame.grade)
    needed = _pack(rules, walk, depth, left)
    if needed > left:
        return
    if needed == left:
        _keep_to_packed(rules, walk, frame, needed)
    # The ranks of a leader's branches are those of its first check.
    is_ranked = depth == 1 and frame.violated > 0
    check = np.int64(walk.violated[1, 0]) if is_ranked else _tightest(rules, walk, depth)
    frame.first = frame.next = rules.faults.starts[check]
    frame.stop = rules.faults.starts[check + 1]


@inlined
def _leave(rules: Rules, walk: Walk, frame: Any) -> None:
    cursor = walk.cursor[0]
    for step in range(cursor.trail - 1, frame.trail - 1, -1):
        walk.standing[np.uint32(walk.trail[step, 0])] = walk.trail[step, 1]
    cursor.trail = frame.trail
    for check in _own(rules.checks, frame.fault):
        walk.is_violated[check] ^= 1
    for stabilizer in _own(rules.stabilizers, frame.fault):
        walk.loads[stabilizer] -= rules.hefts[frame.fault]


@subkernel
def _is_harmful(rules: Rules, frames: Any, length: int) -> bool:
    for word in range(rules.flips.shape[1]):
        total = np.uint64(0)
        for level in range(1, length + 1):
            total ^= rules.flips[frames[level].fault, word]
        if total:
            return True
    return False


@subkernel
def _note(walk: Walk, length: int) -> bool:
    """Keeps the set, padded with −1, and says whether there is room for no more."""
    cursor = walk.cursor[0]
    for place in range(walk.found.shape[1]):
        walk.found[cursor.found, place] = walk.frames[place + 1].fault if place < length else -1
    cursor.found += 1
    return bool(cursor.found == len(walk.found))


@lean_kernel
def advance(rules: Rules, table: Table, goal: Goal, walk: Walk, steps: int) -> int:
    """Goes on for at most so many steps, and says why it stopped."""
    cursor, frames = walk.cursor[0], walk.frames
    for _ in range(steps):
        depth = cursor.depth
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop:
            if depth == 0:
                return EXHAUSTED
            _leave(rules, walk, frame)
            cursor.depth -= 1
            continue
        if depth == 1:
            cursor.rank = rules.leader_ranks[frame.fault] + frame.next - frame.first
            _ban_rivals(rules, walk, frame.fault, frame.grade)
        fault = rules.faults.items[frame.next]
        frame.next += 1
        if walk.standing[fault] != frame.grade:
            continue
        _regrade(walk, fault, _BANNED)
        if depth == 0:
            cursor.rank = rules.leader_ranks[fault]
            if cursor.rank < 0:
                continue
        left, count = goal.weight - depth - 1, frame.violated
        for check in _own(rules.checks, fault):
            count += 1 - 2 * np.int64(walk.is_violated[check])
        if count > left * rules.degree:
            continue
        child.fault, child.violated = fault, count
        child.digest = frame.digest ^ table.hashes[1 + fault]
        cursor.nodes += 1
        if count == 0 and (left == 0 or not goal.lists):
            cursor.entry = 0
            if _is_harmful(rules, frames, depth + 1) and _note(walk, depth + 1):
                return FULL
        elif left == goal.tail:
            cursor.entry = completion(table, frames, depth + 1, child.digest)
            if cursor.entry >= 0 and _note(walk, depth + 1):
                return FULL
        else:
            cursor.seen += depth + 1 == goal.split
            if depth + 1 != goal.split or cursor.seen % goal.parts == goal.part:
                cursor.depth += 1
                _enter(rules, walk, depth + 1, left)
    return PAUSED


def new_walk(rules: Rules, weight: int, room: int) -> Walk:
    """At its start, with room for so many sets."""
    count, checks = len(rules.hefts), len(rules.faults.starts) - 2
    frames, widest = np.zeros(weight + 2, FRAME), np.diff(rules.faults.starts[:-1]).max(initial=0)
    frames["next"][0], frames["stop"][0] = rules.faults.starts[-2:]
    return Walk(
        cursor=np.zeros(1, CURSOR),
        frames=frames,
        violated=np.zeros((weight + 1, min(checks, weight * rules.degree) + 1), np.uint32),
        is_violated=np.zeros(checks, np.uint8),
        standing=np.zeros(count, np.int32),
        trail=np.zeros((count + weight * min(weight * int(widest), count), 2), np.int32),
        loads=np.zeros(len(rules.halves), np.int64),
        claimed=np.zeros(count, np.int64),
        packed=np.zeros(weight + 1, np.uint32),
        found=np.zeros((room, weight), np.int64),
    )
