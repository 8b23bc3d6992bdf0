"""The depth-first search for the logicals of a system that lie above one of a coarser system.

It takes one fault above each of the coarse logical's, and pays for any other out of its *slack*.
Those others must cancel in the coarse system. As in `tree`, a set grows along violated checks.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.prover.filters import Filters, passes
from tdn.prover.tree import CURSOR, EXHAUSTED, FRAME, FULL, PAUSED
from tdn.prover.tree_steps import (
    Lists,
    flips_an_observable,
    list_violated,
    own,
    record,
    toggle_checks,
)
from tdn.ring.gf2 import Ints
from tdn.support.jit import inlined, lean_kernel


class Fibres(NamedTuple):
    """The fine system, and how it lies above the coarse one.

    faults: of each check, and in further lists those above each coarse fault.
    images: the coarse fault below each fault, or one past the last if there is none.
    groups: of each check. `reach` has those that the faults above a coarse fault touch.
    hashes: of the coarse faults' syndromes, and a last 0.
    """

    faults: Lists
    checks: Lists
    degree: int
    flips: Ints
    images: Ints
    groups: Ints
    reach: Lists
    hashes: Ints


class State(NamedTuple):
    """The cursor's `entry` is the row in hand. A frame's `tag` is its slack, and its hash that of
    the faults that it has paid for.

    is_wanted: the row's coarse faults that have no fault above them yet.
    cover: how many of those reach each group.
    """

    cursor: Any
    frames: Any
    violated: Ints
    is_violated: Ints
    is_wanted: Ints
    cover: Ints
    is_banned: Ints
    trail: Ints
    found: Ints


@inlined
def _want(fibres: Fibres, state: State, image: Any, change: int) -> None:
    state.is_wanted[image] += change
    for group in own(fibres.reach, image):
        state.cover[group] += change


@inlined
def _begin(fibres: Fibres, state: State, row: Ints, weight: int) -> None:
    """Begin from the row's fault with the fewest above it."""
    frame, starts, fewest = state.frames[0], fibres.faults.starts[len(fibres.groups) :], 1 << 62
    frame.tag = weight
    for image in row:
        if image >= 0:
            _want(fibres, state, image, 1)
            frame.tag -= 1
            if starts[image + 1] - starts[image] < fewest:
                frame.next, frame.stop = starts[image], starts[image + 1]
                fewest = frame.stop - frame.next
    if frame.tag < 0:
        frame.next = frame.stop


@inlined
def _unban(state: State, first: int) -> None:
    for fault in state.trail[first : state.cursor[0].trail]:
        state.is_banned[fault] = 0
    state.cursor[0].trail = first


@inlined
def _branch(fibres: Fibres, state: State, depth: int) -> None:
    """Branch on the violated check with the fewest wanted faults near.

    One with none costs slack.
    """
    frame, least, orphans = state.frames[depth], 1 << 62, 0
    frame.next = frame.stop = 0
    for check in state.violated[depth, : frame.violated]:
        cover = np.int64(state.cover[fibres.groups[check]])
        least = min(least, int((cover << 32) + np.int64(check)))
        orphans += cover == 0
    if frame.violated and orphans <= frame.tag * fibres.degree:
        frame.next = fibres.faults.starts[least & 0xFFFFFFFF]
        frame.stop = fibres.faults.starts[(least & 0xFFFFFFFF) + 1]


@inlined
def _back(fibres: Fibres, state: State, rows: Ints) -> None:
    cursor = state.cursor[0]
    frame = state.frames[cursor.depth]
    _unban(state, frame.trail)
    if cursor.depth:
        toggle_checks(fibres.checks, state, frame.fault)
        if frame.tag == state.frames[cursor.depth - 1].tag:
            _want(fibres, state, fibres.images[frame.fault], 1)
    else:
        for image in rows[cursor.entry]:
            if image >= 0:
                _want(fibres, state, image, -1)
        cursor.entry += 1
    cursor.depth -= 1


@lean_kernel
def advance(fibres: Fibres, filters: Filters, rows: Ints, state: State, steps: int) -> int:
    """Go through the rows for at most so many steps, and say why it stopped."""
    cursor, frames = state.cursor[0], state.frames
    for _ in range(steps):
        if cursor.depth < 0:
            if cursor.entry == len(rows):
                return EXHAUSTED
            _begin(fibres, state, rows[cursor.entry], state.found.shape[1])
            cursor.depth = 0
        frame, child = frames[cursor.depth], frames[cursor.depth + 1]
        if frame.next == frame.stop:
            _back(fibres, state, rows)
            continue
        fault = fibres.faults.items[frame.next]
        frame.next += 1
        image = fibres.images[fault]
        if state.is_banned[fault] or not (frame.tag or state.is_wanted[image]):
            continue
        child.fault, child.tag, child.syndrome_hash = fault, frame.tag, frame.syndrome_hash
        if state.is_wanted[image]:
            _want(fibres, state, image, -1)
        else:
            child.tag -= 1
            child.syndrome_hash ^= fibres.hashes[image]
            if child.tag <= filters.most and not passes(filters, child.tag, child.syndrome_hash):
                continue
        state.is_banned[fault], state.trail[cursor.trail] = 1, fault
        cursor.trail += 1
        cursor.nodes += 1
        cursor.depth += 1
        child.trail = cursor.trail
        list_violated(fibres.checks, state, cursor.depth)
        _branch(fibres, state, cursor.depth)
        is_logical = not child.violated and flips_an_observable(fibres.flips, frames, cursor.depth)
        if is_logical and record(state, cursor.depth):
            return FULL
    return PAUSED


def new_state(fibres: Fibres, weight: int, room: int) -> State:
    """Return the state of a search before the first row, with room for so many sets of at most this
    weight.
    """
    cursor, checks = np.zeros(1, CURSOR), len(fibres.groups)
    cursor["depth"] = -1
    return State(
        cursor=cursor,
        frames=np.zeros(weight + 2, FRAME),
        violated=np.zeros((weight + 1, min(checks, weight * fibres.degree) + 1), np.uint32),
        is_violated=np.zeros(checks, np.uint8),
        is_wanted=np.zeros(len(fibres.hashes), np.int8),
        cover=np.zeros(checks, np.int32),
        is_banned=np.zeros(len(fibres.images), np.uint8),
        trail=np.zeros(len(fibres.images), np.uint32),
        found=np.zeros((room, weight), np.int64),
    )
