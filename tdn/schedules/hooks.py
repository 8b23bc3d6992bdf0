"""The faults of a few rounds of a schedule, straight from its times, and why each one is there.

This takes milliseconds, where stim takes a second, so the search can try thousands of schedules.
It leaves out the first and last round, so what it says is checked on the true circuit in the end.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tdn.automorphisms.translations import on_columns
from tdn.codes.merged_code import guarded_by
from tdn.faults.system import FaultSystem
from tdn.prover.relaxation import Relaxation
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.schedules.gates import Gates, anticommute, pairs_with_equal
from tdn.tuning import SCHEDULES

# An error is first seen from one round before that of its gate to two after.
_EARLIEST, _OFFSETS = -1, 4


class Causes(NamedTuple):
    """Some faults are there in every schedule with these splits and orders.

    splits: the gates of a check that a hook error reaches, and its others.
    orders: a gate that comes before another, so many rounds later.
    """

    splits: list[tuple[list[int], list[int]]]
    orders: list[tuple[int, int, int]]


class Errors:
    """What the checks of one basis see of a Pauli on a qubit just after a gate, at any times.

    For the basis None, error 3g + p − 1 is the Pauli p after gate g. Else it is error g.
    """

    def __init__(self, gates: Gates, basis: str | None) -> None:
        block, self.gates = gates.block, gates
        kinds = np.array({None: [1, 2, 3], "Z": [1], "X": [2]}[basis])
        self.kinds, (self.checks, observables) = len(kinds), guarded_by(block, basis)
        # The row of each check among those that detect errors, or −1.
        self.places = np.full(gates.check_count, -1)
        self.places[self.checks] = np.arange(len(self.checks))
        paulis, after = np.tile(kinds, len(gates)), np.repeat(np.arange(len(gates)), len(kinds))
        one, other = pairs_with_equal(gates.qubits)
        errors = np.add.outer(one * len(kinds), np.arange(len(kinds))).ravel()
        detecting = np.repeat(other, len(kinds))
        is_seen = anticommute(paulis[errors], gates.paulis[detecting])
        is_seen &= self.places[gates.checks[detecting]] >= 0
        # A row for each error marks the gates that see it.
        self.detecting = gf2.sparse(errors[is_seen], detecting[is_seen], (len(after), len(gates)))
        self.seen = np.repeat(np.arange(len(after)), np.diff(self.detecting.indptr))
        self.rows = self.places[gates.checks[self.detecting.indices]]
        single = gf2.mod2(gf2.mod2(observables) @ block.single_errors(basis))
        places = np.array([0, 0, 2, 1])[paulis] * block.n * (basis is None)
        self.flips = single[:, places + gates.qubits[after]].tocsc()
        self.spreads = np.isin(gates.paulis, kinds)
        self.keys = gf2.random_words(len(self.checks) + self.flips.shape[0])
        self._on_a_check = pairs_with_equal(gates.checks)

    def spread_by(self, gates: Ints) -> Ints:
        """Return the errors that an ancilla's flip leaves through these gates."""
        return np.asarray(3 * gates + self.gates.paulis[gates] - 1 if self.kinds > 1 else gates)

    def later(self, times: Ints) -> Sparse:
        """Return a row for each gate marks the later ones of its check."""
        one, other = self._on_a_check[:, np.less(*times[self._on_a_check])]
        return gf2.sparse(one, other, (len(times), len(times)))


class Window:
    """Each fault is one of the *patterns* in some round, and lies above one of the `relaxation`.

    A pattern is any of: a hook error after a gate, an error on a qubit, and a wrong result.
    """

    def __init__(self, errors: Errors, times: Ints, steps: int) -> None:
        self._errors, self._later, count = errors, errors.later(times), len(errors.checks)
        gaps = times[errors.seen // errors.kinds] - times[errors.detecting.indices]
        self._offsets = gaps // steps + 1
        self._hooks, self._singles, results = self._patterns()
        rows = (self._offsets - _EARLIEST) * count + errors.rows
        seen = gf2.sparse(rows, errors.seen, (_OFFSETS * count, errors.detecting.shape[0]))
        parts, wrong = self._parts(), np.flatnonzero(results >= 0)
        links = np.add.outer([-_EARLIEST * count, (1 - _EARLIEST) * count], results[wrong])
        links = gf2.sparse(links.ravel(), np.tile(wrong, 2), (_OFFSETS * count, len(results)))
        columns = gf2.mod2((seen @ parts + links).T)
        self._relax(columns, gf2.mod2((errors.flips @ parts).T))

    def _patterns(self) -> tuple[Ints, Ints, Ints]:
        """Return for each pattern the gate before its hook, its error, and its wrong
        check; or −1.
        """
        errors, gates, reached = self._errors, self._errors.gates, np.diff(self._later.indptr)
        if errors.kinds == 1:
            is_hook = errors.spreads & (reached > 1) & (reached < gates.weights[gates.checks] - 1)
            is_single = ~errors.spreads | (np.diff(errors.detecting.indptr) == 0)
            parts = (
                np.flatnonzero(is_hook),
                np.flatnonzero(is_single),
                np.arange(len(errors.checks)),
            )
            blocks = [
                np.where(np.arange(3)[:, None] == row, part, -1) for row, part in enumerate(parts)
            ]
            return tuple(np.hstack(blocks))
        gate, has_hook, pauli, is_wrong = np.indices((len(gates), 2, 4, 2)).reshape(4, -1)
        parts = gate, 3 * gate + pauli - 1, errors.places[gates.checks[gate]]
        return tuple(np.where([has_hook, pauli, is_wrong], parts, -1))

    def _parts(self) -> Sparse:
        """Errors by patterns."""
        hooked, single = np.flatnonzero(self._hooks >= 0), np.flatnonzero(self._singles >= 0)
        owners, reached = self._later[self._hooks[hooked]].nonzero()
        errors = np.append(self._errors.spread_by(reached), self._singles[single])
        shape = self._errors.detecting.shape[0], len(self._hooks)
        return gf2.sparse(errors, np.append(hooked[owners], single), shape)

    def _relax(self, columns: Sparse, flips: Sparse) -> None:
        """Make the coarse system from a row for each pattern.

        `hashes` name the coarse faults alike in all schedules.
        """
        count, keys = len(self._errors.checks), self._errors.keys
        entries, shape = columns.tocoo(), (columns.shape[0], count)
        sums = gf2.sparse(entries.row, entries.col % count, shape)
        own = gf2.column_hashes(sums.T, keys[:count]) ^ gf2.column_hashes(flips.T, keys[count:])
        widest = np.argsort(-np.diff(sums.indptr), kind="stable")
        firsts = widest[np.sort(np.unique(own[widest], return_index=True)[1])]
        firsts = firsts[own[firsts] != 0]
        self.hashes = own[firsts]
        coarse = FaultSystem(sums[firsts].T.tocsr(), flips[firsts].T.tocsr(), firsts * 0 + 1)
        fine = self._in_rounds(columns, flips)
        groups = np.arange(fine.checks.shape[0]) % max(count, 1)
        self.relaxation = Relaxation(fine, coarse, self.images(own)[self._of_faults], groups)

    def _in_rounds(self, columns: Sparse, flips: Sparse) -> FaultSystem:
        count, rounds = len(self._errors.checks), SCHEDULES.window_rounds
        sizes, height = np.diff(columns.indptr), rounds * count
        starts = np.zeros(len(sizes), np.int64)
        starts[sizes > 0] = columns.indices[columns.indptr[:-1][sizes > 0]] // max(count, 1)
        columns.indices -= np.repeat(starts * count, sizes).astype(columns.indices.dtype)
        ends = np.zeros(len(sizes), np.int64)
        ends[sizes > 0] = columns.indices[columns.indptr[1:][sizes > 0] - 1] // max(count, 1)
        hashes = gf2.column_hashes(columns.T) ^ gf2.column_hashes(
            flips.T, gf2.random_words(flips.shape[1], 1)
        )
        distinct = np.unique(hashes, return_index=True)[1]
        distinct = distinct[hashes[distinct] != 0]
        kept, shifts = np.nonzero(ends[distinct, None] + np.arange(rounds) < rounds)
        self._of_faults = distinct[kept]
        own = columns[self._of_faults]
        rows = own.indices + np.repeat(shifts * count, np.diff(own.indptr))
        checks = sparse.csc_matrix((own.data, rows, own.indptr), (height, len(kept))).tocsr()
        return FaultSystem(checks, flips[self._of_faults].T.tocsr(), kept * 0 + 1)

    def images(self, hashes: Ints) -> Ints:
        """Return the coarse faults with these hashes, or one past the last."""
        if not len(order := np.argsort(self.hashes)):
            return np.zeros(hashes.shape, np.int64)
        found = order[np.searchsorted(self.hashes[order], hashes) % len(order)]
        return np.where(self.hashes[found] == hashes, found, len(order))

    def symmetric(self, check_moves: list[Ints]) -> FaultSystem:
        """Return the coarse system, with the automorphisms that go with these of all the checks."""
        coarse, checks = self.relaxation.coarse, self._errors.checks
        if len(np.unique(gf2.column_hashes(coarse.checks))) < coarse.fault_count:
            return coarse
        moves = (on_columns(coarse.checks, np.searchsorted(checks, m[checks])) for m in check_moves)
        return replace(coarse, automorphisms=[move for move in moves if move is not None])

    def hook_counts(self, rows: Ints) -> Ints:
        """Count the hooks of rows of faults, padded with −1."""
        return np.asarray(np.append(self._hooks[self._of_faults] >= 0, False)[rows].sum(axis=1))

    def causes(self, faults: Ints) -> Causes:
        causes, errors = Causes([], []), self._errors
        for pattern in self._of_faults[faults].tolist():
            hook, single = int(self._hooks[pattern]), int(self._singles[pattern])
            if hook >= 0:
                self._add_hook(causes, hook)
            if single >= 0 and errors.kinds > 1:
                self._pin(causes, single)
            elif single >= 0:
                # Any gap between the gates that see it will do, if it gives the same rounds.
                gates = self._detecting_gates(single)
                causes.orders.extend(
                    (a, b, q - p + 1) for a, p in gates for b, q in gates if a != b
                )
        return causes

    def _add_hook(self, causes: Causes, hook: int) -> None:
        later, gates = self._later, self._errors.gates
        reached = later.indices[later.indptr[hook] : later.indptr[hook + 1]].tolist()
        rest = [gate for gate in gates.of_check(gates.checks[hook]) if gate not in reached]
        if self._errors.kinds > 1:
            causes.orders.extend((gate, hook, 0) for gate in rest if gate != hook)
            causes.orders.extend((hook, gate, 0) for gate in reached)
        if reached:
            causes.splits.append((reached, rest))
        # Errors on all of a check's qubits are no error, so the smaller side says as much.
        for error in self._errors.spread_by(np.array(min(reached, rest, key=len), np.int64)):
            self._pin(causes, int(error))

    def _pin(self, causes: Causes, error: int) -> None:
        gate = error // self._errors.kinds
        for other, offset in self._detecting_gates(error):
            if other != gate:
                causes.orders.extend([(gate, other, offset), (other, gate, 1 - offset)])

    def _detecting_gates(self, error: int) -> list[tuple[int, int]]:
        """Return the gates that detect an error, each with the rounds until it does."""
        detecting = self._errors.detecting
        row = slice(*detecting.indptr[error : error + 2])
        return list(zip(detecting.indices[row].tolist(), self._offsets[row].tolist(), strict=True))
