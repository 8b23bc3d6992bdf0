"""All sets of a few faults by their syndrome, so that the search can look its last faults up."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.jit import inlined, lean_kernel, subkernel
from tdn.tuning import PROOF


class Table(NamedTuple):
    """For each small set of faults, a hash of its syndrome and its observable flips.

    Entry 1 + f is fault f alone. `slots` finds entries by their hash.
    """

    hashes: Ints
    flips: Ints
    slots: Ints


@inlined
def _home(syndrome_hash: Any, slots: Ints) -> int:
    return int(np.int64(syndrome_hash >> np.uint64(1))) & (len(slots) - 1)


@lean_kernel
def _index(hashes: Ints, slots: Ints) -> None:
    for entry in range(len(hashes)):
        slot = _home(hashes[entry], slots)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = entry


@subkernel
def completion(table: Table, frames: Any, length: int, syndrome_hash: Any) -> int:
    """Return an entry with the syndrome of the path's first faults but other flips, or −1."""
    slot = _home(syndrome_hash, table.slots)
    while table.slots[slot] >= 0:
        entry = int(table.slots[slot])
        for word in range(table.flips.shape[1] if table.hashes[entry] == syndrome_hash else 0):
            total = table.flips[entry, word]
            for level in range(1, length + 1):
                total ^= table.flips[1 + frames[level].fault, word]
            if total:
                return entry
        slot = (slot + 1) & (len(table.slots) - 1)
    return -1


def table_weight(count: int, weight: int) -> int:
    """Return how many faults of a logical of this weight to look up, in a system of
    `count` faults.
    """
    most = (weight - 1) // 2
    while most > 1 and sum(comb(count, size) for size in range(most + 1)) > PROOF.table_sets:
        most -= 1
    return most


def table_of(checks: Sparse, flips: Ints, most: int) -> tuple[Ints, Table]:
    """Return the sets of at most `most` faults, padded with −1, and their table."""
    count = checks.shape[1]
    own = np.append(gf2.column_hashes(checks), np.uint64(0))
    levels = [np.arange(count)[:, None]]
    while len(levels) < most:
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
