"""Lower bounds: an exhaustive search for a logical operator of a given weight.

A lightest logical is connected: while part of it violates a check, another of its faults is on
that check. So the search grows a set from one fault, which translations move to the origin,
and looks the last few faults up in a table of all small sets (meet in the middle).
"""

import time
from math import comb
from typing import Any, NamedTuple

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.jit import inlined, lean_kernel

_MAX_TABLE = 700_000
_NODES_PER_CALL = 2_000_000
_EXHAUSTED, _PAUSED = -1, -2


# One level of the search: the `fault` that led to it, the number of `violated` checks, and the
# slots from `first` to before `stop` of the faults that it tries.
_FRAME = np.dtype([(name, np.int64) for name in ("fault", "violated", "first", "next", "stop")])


class _Tanner(NamedTuple):
    """The check matrix by rows and by columns. A fault flips at most `degree` checks."""

    check_starts: Ints
    check_faults: Ints
    fault_starts: Ints
    fault_checks: Ints
    degree: int


class _Table(NamedTuple):
    """For each small set of faults, a hash of its syndrome and its observable flips.

    Entry 1 + f is fault f alone. `slots` finds entries by their hash.
    """

    hashes: Ints
    flips: Ints
    slots: Ints


class _Path(NamedTuple):
    """Where the search stands. `banned[f]` is the level, from 1, that has used or tried f."""

    frames: Any
    violated: Ints
    banned: Ints
    depth: Ints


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


@inlined
def _flip_checks(tanner: _Tanner, violated: Ints, fault: int) -> None:
    for slot in range(tanner.fault_starts[fault], tanner.fault_starts[fault + 1]):
        violated[tanner.fault_checks[slot]] ^= 1


@inlined
def _oldest_violated(tanner: _Tanner, path: _Path) -> int:
    """That check has the most faults banned already."""
    check, level = -1, 1
    while check < 0:
        fault = path.frames[level].fault
        for slot in range(tanner.fault_starts[fault], tanner.fault_starts[fault + 1]):
            if path.violated[tanner.fault_checks[slot]]:
                check = tanner.fault_checks[slot]
        level += 1
    return check


@inlined
def _completion(table: _Table, frames: Any, length: int, digest: Any) -> int:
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


@lean_kernel
def _advance(tanner: _Tanner, table: _Table, path: _Path, weight: int, tail: int) -> int:
    """Go on searching; return a table entry that completes the path, or why it stopped."""
    frames, violated, banned = path.frames, path.violated, path.banned
    depth = path.depth[0]
    digest = np.uint64(0)
    for level in range(1, depth + 1):
        digest ^= table.hashes[1 + frames[level].fault]
    for _ in range(_NODES_PER_CALL):
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop:
            if depth == 0:
                return _EXHAUSTED
            for slot in range(frame.first, frame.stop):
                if banned[tanner.check_faults[slot]] == depth + 1:
                    banned[tanner.check_faults[slot]] = 0
            _flip_checks(tanner, violated, frame.fault)
            digest ^= table.hashes[1 + frame.fault]
            depth -= 1
            continue
        fault = tanner.check_faults[frame.next]
        frame.next += 1
        if banned[fault]:
            continue
        banned[fault] = depth + 1
        count = frame.violated
        for slot in range(tanner.fault_starts[fault], tanner.fault_starts[fault + 1]):
            count += 1 - 2 * violated[tanner.fault_checks[slot]]
        if count > (weight - depth - 1) * tanner.degree:
            continue
        child.fault = fault
        if depth + 1 == weight - tail:
            entry = _completion(table, frames, depth + 1, digest ^ table.hashes[1 + fault])
            if entry >= 0:
                return entry
        elif count:
            depth += 1
            digest ^= table.hashes[1 + fault]
            _flip_checks(tanner, violated, fault)
            check = _oldest_violated(tanner, path)
            child.violated = count
            child.first = tanner.check_starts[check]
            child.next = child.first
            child.stop = tanner.check_starts[check + 1]
    path.depth[0] = depth
    return _PAUSED


class WeightSearch:
    """Searches one weight at a time, in rising order. `orbits` are ranges of equivalent faults."""

    def __init__(self, checks: Sparse, observables: Bits, orbits: list[tuple[int, int]]) -> None:
        self.checks, self.orbits, self.count = checks, orbits, checks.shape[1]
        columns = checks.tocsc()
        degrees = np.diff(columns.indptr)
        self.only_even = bool((degrees % 2).all())
        # Every fault is listed once more after the checks, as the choice at depth 0.
        faults = np.concatenate([checks.indices, np.arange(self.count)])
        arrays = checks.indptr, faults, columns.indptr, columns.indices
        self.tanner = _Tanner._make(
            [*(array.astype(np.int64) for array in arrays), int(degrees.max())]
        )
        keys = np.random.default_rng(0).integers(0, 1 << 64, checks.shape[0], np.uint64)
        self.hashes = np.zeros(self.count, np.uint64)
        np.bitwise_xor.at(self.hashes, checks.indices, np.repeat(keys, np.diff(checks.indptr)))
        self.flips = gf2.to_words(observables.T)
        self._tables: dict[int, tuple[Ints, _Table]] = {}

    def _table(self, tail: int) -> tuple[Ints, _Table]:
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
            self._tables[tail] = sets, _Table(hashes, flips, slots)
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
            frames, slot = np.zeros(weight + 2, _FRAME), self.checks.nnz + first
            frames["first"][0] = frames["next"][0] = slot
            frames["stop"][0] = slot + 1
            violated = np.zeros(self.checks.shape[0], np.int64)
            path = _Path(frames, violated, banned, depth=np.zeros(1, np.int64))
            entry = _PAUSED
            while entry == _PAUSED:
                if time.monotonic() > deadline:
                    raise TimeoutError
                entry = _advance(self.tanner, table, path, weight, tail)
            if entry != _EXHAUSTED:
                chosen = [
                    *frames["fault"][1 : weight - tail + 1],
                    *(f for f in sets[entry] if f >= 0),
                ]
                witness = (np.bincount(chosen, minlength=self.count) % 2).astype(np.uint8)
                assert not gf2.matmul(self.checks, witness).any(), "two syndromes share a hash"
                return witness
            banned[first:stop] = 1
        return None
