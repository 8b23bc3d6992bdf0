"""Lower bounds: an exhaustive search for a logical operator of a given weight.

A lightest logical is connected: while part of it violates a check, another of its faults is on
that check. So the search grows a set from one fault, which translations move to the origin,
and looks the last few faults up in a table of all small sets (meet in the middle).
"""

import time
from math import comb

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.jit import kernel

_MAX_TABLE = 700_000
_NODES_PER_CALL = 2_000_000
_EXHAUSTED, _PAUSED = -1, -2


@kernel
def _index(hashes: Ints, slots: Ints) -> None:
    for entry in range(len(hashes)):
        slot = np.int64(hashes[entry] >> np.uint64(1)) & (len(slots) - 1)
        while slots[slot] >= 0:
            slot = (slot + 1) & (len(slots) - 1)
        slots[slot] = entry


@kernel
def _advance(
    tanner: tuple[Ints, Ints, Ints, Ints],
    table: tuple[Ints, Ints, Ints],
    state: tuple[Ints, Ints, Ints, Ints],
    weight: int,
    tail: int,
    degree: int,
) -> int:
    """Go on searching; return a table entry that completes the path, or why it stopped.

    Row d of `frames` is (fault, next slot, first slot, last slot, violated checks) at depth d.
    Table entry 1 + f is fault f alone. `banned[f]` is the depth that has used or tried f.
    """
    check_starts, check_faults, fault_starts, fault_checks = tanner
    hashes, flips, slots = table
    frames, violated, banned, position = state
    depth, digest = position[0], np.uint64(0)
    for d in range(1, depth + 1):
        digest ^= hashes[1 + frames[d, 0]]
    for _ in range(_NODES_PER_CALL):
        if frames[depth, 1] == frames[depth, 3]:
            if depth == 0:
                return _EXHAUSTED
            for slot in range(frames[depth, 2], frames[depth, 3]):
                if banned[check_faults[slot]] == depth + 1:
                    banned[check_faults[slot]] = 0
            fault = frames[depth, 0]
            for slot in range(fault_starts[fault], fault_starts[fault + 1]):
                violated[fault_checks[slot]] ^= 1
            digest ^= hashes[1 + fault]
            depth -= 1
            continue
        fault = check_faults[frames[depth, 1]]
        frames[depth, 1] += 1
        if banned[fault]:
            continue
        banned[fault], count = depth + 1, frames[depth, 4]
        for slot in range(fault_starts[fault], fault_starts[fault + 1]):
            count += 1 - 2 * violated[fault_checks[slot]]
        if count > (weight - depth - 1) * degree:
            continue
        frames[depth + 1, 0] = fault
        if depth + 1 == weight - tail:
            wanted = digest ^ hashes[1 + fault]
            slot = int(np.int64(wanted >> np.uint64(1))) & (len(slots) - 1)
            while slots[slot] >= 0:
                entry, slot = slots[slot], (slot + 1) & (len(slots) - 1)
                for word in range(flips.shape[1] if hashes[entry] == wanted else 0):
                    total = flips[entry, word]
                    for d in range(1, depth + 2):
                        total ^= flips[1 + frames[d, 0], word]
                    if total:
                        return int(entry)
        elif count:
            depth += 1
            digest ^= hashes[1 + fault]
            for slot in range(fault_starts[fault], fault_starts[fault + 1]):
                violated[fault_checks[slot]] ^= 1
            # The oldest violated check has the most faults banned already.
            check, d = -1, 1
            while check < 0:
                for slot in range(fault_starts[frames[d, 0]], fault_starts[frames[d, 0] + 1]):
                    if violated[fault_checks[slot]]:
                        check = fault_checks[slot]
                d += 1
            frames[depth, 1] = frames[depth, 2] = check_starts[check]
            frames[depth, 3], frames[depth, 4] = check_starts[check + 1], count
    position[0] = depth
    return _PAUSED


class WeightSearch:
    """Searches one weight at a time, in rising order. `orbits` are ranges of equivalent faults."""

    def __init__(self, checks: Sparse, observables: Bits, orbits: list[tuple[int, int]]) -> None:
        self.checks, self.orbits, self.count = checks, orbits, checks.shape[1]
        columns = checks.tocsc()
        degrees = np.diff(columns.indptr)
        self.degree, self.only_even = int(degrees.max()), bool((degrees % 2).all())
        # Every fault is listed once more after the checks, as the choice at depth 0.
        faults = np.concatenate([checks.indices, np.arange(self.count)])
        arrays = checks.indptr, faults, columns.indptr, columns.indices
        self.tanner = tuple(array.astype(np.int64) for array in arrays)
        keys = np.random.default_rng(0).integers(0, 1 << 64, checks.shape[0], np.uint64)
        self.hashes = np.zeros(self.count, np.uint64)
        np.bitwise_xor.at(self.hashes, checks.indices, np.repeat(keys, np.diff(checks.indptr)))
        self.flips = gf2.to_words(observables.T)
        self._tables: dict[int, tuple[Ints, tuple[Ints, Ints, Ints]]] = {}

    def _table(self, tail: int) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
        """All sets of at most `tail` faults (padded with −1), their hashes, flips and index."""
        if tail not in self._tables:
            levels = [np.arange(self.count)[:, None]]
            while len(levels) < tail:
                below, last = np.nonzero(levels[-1][:, -1:] < np.arange(self.count))
                levels.append(np.column_stack([levels[-1][below], last]))
            padded = [
                np.pad(s, ((0, 0), (0, len(levels) - s.shape[1])), constant_values=-1)
                for s in levels
            ]
            sets = np.vstack([np.full((1, len(levels)), -1), *padded])
            hashes = np.bitwise_xor.reduce(np.append(self.hashes, np.uint64(0))[sets], axis=1)
            flips = np.bitwise_xor.reduce(np.pad(self.flips, ((0, 1), (0, 0)))[sets], axis=1)
            slots = np.full(4 << len(sets).bit_length(), -1, np.int32)
            _index(hashes if tail else hashes[:1], slots)
            self._tables[tail] = sets, (hashes, flips, slots)
        return self._tables[tail]

    def find(self, weight: int, deadline: float) -> Bits | None:
        """A logical of this weight, given that none is lighter. Raises TimeoutError if late."""
        if self.only_even and weight % 2:
            return None
        tail = (weight - 1) // 2
        while tail > 1 and sum(comb(self.count, r) for r in range(tail + 1)) > _MAX_TABLE:
            tail -= 1
        sets, table = self._table(tail)
        banned = np.zeros(self.count, np.int64)
        for first, stop in self.orbits:
            frames, slot = np.zeros((weight + 2, 5), np.int64), self.checks.nnz + first
            frames[0, 1:4] = slot, slot, slot + 1
            state = frames, np.zeros(self.checks.shape[0], np.int64), banned, np.zeros(1, np.int64)
            entry = _PAUSED
            while entry == _PAUSED:
                if time.monotonic() > deadline:
                    raise TimeoutError
                entry = _advance(self.tanner, table, state, weight, tail, self.degree)  # type: ignore[arg-type]
            if entry != _EXHAUSTED:
                chosen = [*frames[1 : weight - tail + 1, 0], *(f for f in sets[entry] if f >= 0)]
                witness = (np.bincount(chosen, minlength=self.count) % 2).astype(np.uint8)
                assert not gf2.matmul(self.checks, witness).any(), "two syndromes share a hash"
                return witness
            banned[first:stop] = 1
        return None
