"""The errors that the checks of one basis detect, as sets of faults."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode
from tdn.codes.torus_code import TorusCode
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse


def shifted(block: FiniteCode | TorusCode, qubits: Ints, dx: Ints | int, dy: Ints | int) -> Ints:
    """Also for faults, which are numbered as qubits are."""
    torus = block.torus
    i, j = np.divmod(sites := qubits % torus.sites, torus.N)
    return np.asarray(qubits - sites + torus.index(i + dx, j + dy))


def shifts_of(block: CodeBlock) -> list[Ints]:
    """x and y as permutations of the qubits, if the code is on a torus."""
    if not isinstance(block, FiniteCode | TorusCode):
        return []
    return [shifted(block, np.arange(block.n), *step) for step in ((1, 0), (0, 1))]


@dataclass(frozen=True, eq=False)
class Sector:
    """A fault is a bit flip, or for the basis None an X, Y or Z on one qubit.

    A set is harmful if it flips one of the `observables`. The `symmetries`, permutations of the
    qubits, keep the checks and the harmful sets.
    """

    block: CodeBlock
    basis: str | None
    observables: Bits
    symmetries: list[Ints]

    @classmethod
    def of(cls, block: CodeBlock, basis: str | None) -> Sector:
        observables = gf2.matmul(block.observables(basis), block.single_errors(basis))
        return cls(block, basis, observables, shifts_of(block))

    @property
    def kind(self) -> str | None:
        """The type of the logicals that these checks commute with."""
        return opposite(self.basis)

    @cached_property
    def errors(self) -> Sparse:
        return self.block.single_errors(self.basis)

    @cached_property
    def checks(self) -> Sparse:
        return gf2.mod2(self.block.detector_matrix(self.basis) @ self.errors)

    @property
    def count(self) -> int:
        return int(self.errors.shape[1])

    @cached_property
    def stabilizers(self) -> Sparse:
        """The checks that are harmless errors here, each as its faults."""
        if self.basis:
            return self.block.detector_matrix(self.kind)
        x, z = self.block.stabilizers[:, : self.block.n], self.block.stabilizers[:, self.block.n :]
        y = x.multiply(z)
        return gf2.mod2(sparse.hstack([x + y, y, z + y]))

    @cached_property
    def is_even(self) -> bool:
        """Whether all sets without a syndrome are even, as some checks add up to all faults."""
        if (self.checks.getnnz(axis=0) % 2).all():
            return True
        return (1 << self.count) - 1 in gf2.Span(gf2.to_ints(self.checks))

    def on_faults(self, permutation: Ints) -> Ints:
        return np.add.outer(np.arange(0, self.count, self.block.n), permutation).ravel()

    def operators(self, sets: Ints) -> Bits:
        """Rows of faults, padded with −1, as rows of n bits or of [X | Z]."""
        rows, places = np.nonzero(sets >= 0)
        faults = gf2.sparse(rows, sets[rows, places], (len(sets), self.count))
        return np.asarray(gf2.mod2(faults @ self.errors.T).toarray())

    def weight(self, operator: Bits) -> int:
        return int(operator.reshape(-1, self.block.n).any(axis=0).sum())

    def is_logical(self, operator: Bits) -> bool:
        is_seen = gf2.matmul(self.block.detector_matrix(self.basis), operator).any()
        return not is_seen and bool(gf2.matmul(self.block.observables(self.basis), operator).any())
