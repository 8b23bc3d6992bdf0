"""Steps that the depth-first searches share.

Their states all have a `cursor`, a frame for each depth, the `violated` checks at each depth, a
flag `is_violated` for each check, and room for the sets that are `found`.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.jit import inlined, subkernel


class Lists(NamedTuple):
    """List i has the `items` from `starts[i]` on."""

    starts: Ints
    items: Ints


def lists_of(starts: Ints, items: Ints) -> Lists:
    return Lists(starts.astype(np.uint32), items.astype(np.uint32))


def row_lists(matrix: Sparse) -> Lists:
    rows = gf2.mod2(matrix)
    return lists_of(rows.indptr, rows.indices)


@inlined
def own(lists: Lists, number: Any) -> Ints:
    return lists.items[lists.starts[number] : lists.starts[number + 1]]


@inlined
def toggle_checks(checks: Lists, state: Any, fault: Any) -> None:
    for check in own(checks, fault):
        state.is_violated[check] ^= 1


@inlined
def list_violated(checks: Lists, state: Any, depth: int) -> None:
    """Add the fault of the frame at this depth."""
    frame, count = state.frames[depth], 0
    toggle_checks(checks, state, frame.fault)
    for check in state.violated[depth - 1, : state.frames[depth - 1].violated]:
        state.violated[depth, count] = check
        count += state.is_violated[check]
    for check in own(checks, frame.fault):
        state.violated[depth, count] = check
        count += state.is_violated[check]
    frame.violated = count


@subkernel
def flips_an_observable(flips: Ints, frames: Any, length: int) -> bool:
    for word in range(flips.shape[1]):
        total = np.uint64(0)
        for level in range(1, length + 1):
            total ^= flips[frames[level].fault, word]
        if total:
            return True
    return False


@subkernel
def record(state: Any, length: int) -> bool:
    """Keep the set, padded with −1, and say whether there is room for no more."""
    cursor = state.cursor[0]
    for place in range(state.found.shape[1]):
        state.found[cursor.found, place] = state.frames[place + 1].fault if place < length else -1
    cursor.found += 1
    return bool(cursor.found == len(state.found))
