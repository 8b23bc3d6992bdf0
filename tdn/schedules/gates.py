"""The two-qubit gates that measure a code's checks, one for each check and each of its qubits."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.paulis import LETTERS, letter_numbers
from tdn.ring import gf2
from tdn.ring.gf2 import Ints


class Timetable(NamedTuple):
    """Gate g joins the ancilla of `checks[g]` to `qubits[g]` at `times[g]` of each round.

    An ancilla is reset one step before its entry of `firsts`, and measured one after `lasts`.
    """

    checks: Ints
    qubits: Ints
    paulis: Ints
    times: Ints
    firsts: Ints
    lasts: Ints
    steps: int


def anticommute(first: Ints, second: Ints) -> Ints:
    return np.asarray((first != second) & (first > 0) & (second > 0))


def pairs_with_equal(labels: Ints) -> Ints:
    """Return two rows of entries with the same label, in both orders and each with itself too."""
    members = gf2.sparse(np.arange(len(labels)), labels, (len(labels), labels.max(initial=0) + 1))
    return np.array((members @ members.T).nonzero(), np.int64)


class Gates:
    """Sorted by their `checks`, and then by their `qubits`."""

    def __init__(self, block: CodeBlock) -> None:
        kinds = letter_numbers(block.stabilizers)
        kinds.sort_indices()
        self.block, self.check_count, self.starts = block, kinds.shape[0], kinds.indptr
        self.weights = np.diff(kinds.indptr)
        self.checks = np.repeat(np.arange(self.check_count), self.weights)
        self.qubits, self.paulis = kinds.indices.astype(np.int64), kinds.data.astype(np.int64)

    def __len__(self) -> int:
        return len(self.checks)

    def of_check(self, check: int) -> range:
        return range(self.starts[check], self.starts[check + 1])

    def joining(self, checks: Ints, qubits: Ints) -> Ints:
        """Return the gates of these pairs, which must have one."""
        n = self.block.n
        return np.asarray(np.searchsorted(self.checks * n + self.qubits, checks * n + qubits))

    def name(self, gate: int) -> str:
        return (
            f"the gate {LETTERS[self.paulis[gate]]}{self.qubits[gate]} of check {self.checks[gate]}"
        )

    @cached_property
    def on_one_qubit(self) -> Ints:
        """Two rows of gates, of which the first has the lower number."""
        pairs = pairs_with_equal(self.qubits)
        return np.asarray(pairs[:, pairs[0] < pairs[1]])

    @cached_property
    def on_one_check(self) -> Ints:
        pairs = pairs_with_equal(self.checks)
        return np.asarray(pairs[:, pairs[0] < pairs[1]])

    @cached_property
    def overlaps(self) -> tuple[Ints, Ints]:
        """The pairs on one qubit that anticommute, and for each a number for its pair of checks."""
        pairs = self.on_one_qubit[:, anticommute(*self.paulis[self.on_one_qubit])]
        first, second = self.checks[pairs]
        return pairs, np.unique(first * self.check_count + second, return_inverse=True)[1]

    @property
    def fewest_steps(self) -> int:
        """A bound: a qubit has its gates, and an ancilla also a reset and a measurement."""
        return int(max(self.weights.max(initial=0) + 2, np.bincount(self.qubits).max(initial=0)))

    def ends(self, times: Ints) -> tuple[Ints, Ints]:
        """Return each check's first and last time.

        One without gates is measured just after a reset.
        """
        firsts, lasts = np.zeros(self.check_count, np.int64), np.full(self.check_count, -1)
        if len(self):
            used = np.flatnonzero(self.weights)
            firsts[used] = np.minimum.reduceat(times, self.starts[used])
            lasts[used] = np.maximum.reduceat(times, self.starts[used])
        return firsts, lasts

    def timetable(self, times: Ints, steps: int) -> Timetable:
        return Timetable(self.checks, self.qubits, self.paulis, times, *self.ends(times), steps)
