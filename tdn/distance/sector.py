"""The errors that a code's checks of one basis detect, as a fault system."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.torus import Torus
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
from tdn.tuning import LOGICALS


@dataclass(frozen=True, eq=False, kw_only=True)
class Sector(FaultSystem):
    """A fault is a bit flip or a phase flip, or for the basis None an X, Y or Z on one qubit."""

    block: FiniteChecks
    basis: str | None

    @classmethod
    def of(cls, block: FiniteChecks, basis: str | None) -> Sector:
        errors, torus = block.single_errors(basis), block.geometry.torus
        count = errors.shape[1]
        return cls(
            checks=gf2.mod2(block.detector_matrix(basis) @ errors),
            observables=gf2.mod2(gf2.mod2(block.observables(basis)) @ errors),
            costs=np.ones(count, np.int64),
            automorphisms=block.geometry.shifts(count),
            stabilizers=_stabilizers(block, basis),
            kinds=count // block.n,
            lines=_closed_lines(torus, count) if torus else (),
            block=block,
            basis=basis,
        )

    @property
    def logical_basis(self) -> str | None:
        """The Pauli type of its faults, and so of its logicals."""
        return opposite(self.basis)

    def on_faults(self, permutation: Ints) -> Ints:
        """Return a permutation of the qubits as one of the faults."""
        return np.add.outer(np.arange(0, self.fault_count, self.block.n), permutation).ravel()

    def operators(self, sets: Ints) -> Bits:
        """Return rows of faults as rows of n bits, or of [X | Z]."""
        rows = np.repeat(np.arange(len(sets)), sets.shape[1])
        faults = gf2.sparse(rows, sets.ravel(), (len(sets), self.fault_count))
        return gf2.matmul(faults, self.block.single_errors(self.basis).T)

    def faults_of(self, operator: Bits) -> Ints:
        """Return the faults of one row, which undoes `operators`."""
        is_z, qubits = np.divmod(np.flatnonzero(operator), self.block.n)
        return self.reduced(2 * self.block.n * is_z + qubits)


def _stabilizers(block: FiniteChecks, basis: str | None) -> Sparse:
    """Return the harmless errors as rows of faults."""
    gauges = block.gauges
    x, z = gauges[:, : block.n], gauges[:, block.n :]
    if basis and isinstance(block, CodeBlock):
        return block.detector_matrix(opposite(basis))
    if basis:
        rows = x if basis == "Z" else z
        return rows[rows.getnnz(axis=1) > 0]
    y = x.multiply(z)
    return gf2.mod2(sparse.hstack([x + y, y, z + y]))


def _closed_lines(torus: Torus, count: int) -> list[Floats]:
    """Return how far each fault is from each of the straight strings that close soonest."""
    first, second = (np.array(period) for period in torus.periods)
    while True:
        first, second = sorted((first, second), key=lambda v: int(v @ v))
        if not (steps := round(first @ second / (first @ first))):
            break
        second = second - steps * first
    mixes = [(0, 1), (1, -2), (1, -1), (1, 0), (1, 1), (1, 2), (2, -1), (2, 1)]
    periods = sorted((a * first + b * second for a, b in mixes), key=lambda v: int(v @ v))
    i, j = np.divmod(np.arange(count) % torus.sites, torus.N)
    return [(i * y - j * x) % torus.sites / math.hypot(x, y) for x, y in periods[: LOGICALS.lines]]
