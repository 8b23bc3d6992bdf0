"""All sets of a few faults by their syndrome, so that a walk can look its last faults up."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints, Sparse
from tdn.support.jit import inlined, lean_kernel, subkernel

_MAX_TABLE = 700_000


class Table(NamedTuple):
    """For each small set of faults, a hash of its syndrome and its observable flips.

    Entry 1 + f is fault f alone. `slots` finds entries by their hash.
    """

    hashes: Ints
    flips: Ints
    slots: Ints


@inlined
def _home(digest: Any, slots: Ints) -> int:
    return int(np.int64(digest >> np.uint64(1))) & (len(slots) - 1)


@lean_kernel
def _index(hashes: Ints, slots: Ints) -> None:
    for entry in range(len(hashes)):
        slot = _home(hashes[entry], slots)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = entry


@subkernel
def completion(table: Table, frames: Any, length: int, digest: Any) -> int:
    """An entry with the syndrome of the path's first faults but other flips, or −1."""
    slot = _home(digest, table.slots)
    while table.slots[slot] >= 0:
        entry = int(table.slots[slot])
        for word in range(table.flips.shape[1] if table.hashes[entry] == digest else 0):
            total = table.flips[entry, word]
            for level in range(1, length + 1):
                total ^= table.flips[1 + frames[level].fault, word]
            if total:
                return entry
        slot = (slot + 1) & (len(table.slots) - 1)
    return -1


def longest_tail(count: int, weight: int) -> int:
    tail = (weight - 1) // 2
    while tail > 1 and sum(comb(count, size) for size in range(tail + 1)) > _MAX_TABLE:
        tail -= 1
    return tail


def table_of(checks: Sparse, flips: Ints, tail: int) -> tuple[Ints, Table]:
    """The sets of at most `tail` faults, padded with −1, and their table."""
    count = checks.shape[1]
    keys = np.random.default_rng(0).integers(0, 1 << 64, checks.shape[0], np.uint64)
    own = np.zeros(count + 1, np.uint64)
    np.bitwise_xor.at(own, checks.indices, np.repeat(keys, np.diff(checks.indptr)))
    levels = [np.arange(count)[:, None]]
    while len(levels) < tail:
        below, last = np.nonzero(levels[-1][:, -1:] < np.arange(count))
        levels.append(np.column_stack([levels[-1][below], last]))
    padded = [
        np.pad(s, ((0, 0), (0, len(levels) - s.shape[1])), constant_values=-1) for s in levels
    ]
    sets = np.vstack([np.full((1, len(levels)), -1), *padded])
    hashes = np.bitwise_xor.reduce(own[sets], axis=1)
    sums = np.bitwise_xor.reduce(np.pad(flips, ((0, 1), (0, 0)))[sets], axis=1)
    slots = np.full(4 << len(sets).bit_length(), -1, np.int32)
    _index(hashes, slots)
    return sets, Table(hashes, sums, slots)
