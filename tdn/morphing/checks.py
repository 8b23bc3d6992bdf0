"""The operators that a morphing circuit measures, and the stabilizers and logicals they leave."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, reduce

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tdn.codes.centre import clashes_of
from tdn.codes.finite_checks import FiniteChecks
from tdn.dynamics.gauge_rounds import factored_stabilizers
from tdn.morphing.rounds import Operator
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse

# The k rows of n bits of each basis.
Logicals = dict[str, Bits]


def operators_of(rows: Sparse) -> list[Operator]:
    """Return rows [X | Z] of one type each as operators. The identity is a Z on no qubit."""
    n, columns = rows.shape[1] // 2, gf2.column_lists(rows.T)
    return [
        Operator("X" if own and own[0] < n else "Z", frozenset(column % n for column in own))
        for own in columns
    ]


def rows_of(operators: Sequence[Operator], n: int) -> Sparse:
    """Return operators as rows [X | Z]."""
    owners = [number for number, each in enumerate(operators) for _ in each.qubits]
    columns = [qubit + n * (basis == "Z") for basis, qubits in operators for qubit in qubits]
    return gf2.sparse(owners, columns, (len(operators), 2 * n))


class Checks:
    """Different `operators` on n qubits. One that anticommutes with another is a *gauge* check.

    clashes: for each, those with which it anticommutes.
    clusters: the sets of gauge checks that such clashes link.
    """

    def __init__(self, operators: Iterable[Operator], n: int) -> None:
        self.operators = list(dict.fromkeys(each for each in operators if each.qubits))
        self.n, self.rows = n, rows_of(self.operators, n)
        clashing = clashes_of(self.rows, self.rows)
        self.clashes = gf2.column_lists(clashing)
        labels = connected_components(clashing, directed=False)[1]
        shared = np.flatnonzero(np.bincount(labels) > 1)
        self.clusters = [np.flatnonzero(labels == label).tolist() for label in shared]
        self.gauges = frozenset(check for cluster in self.clusters for check in cluster)

    def __len__(self) -> int:
        return len(self.operators)

    @cached_property
    def stabilizers(self) -> list[list[int]]:
        """For each stabilizer, the checks whose product it is."""
        found = [[check] for check in range(len(self)) if check not in self.gauges]
        for cluster in self.clusters:
            factored = factored_stabilizers(self.rows[cluster])
            found += [[cluster[number] for number in factors] for factors in factored]
        return found

    def product(self, factors: Sequence[int]) -> Operator:
        """Return that of some checks of one basis."""
        qubits = (self.operators[check].qubits for check in factors)
        return Operator(self.operators[factors[0]].basis, reduce(frozenset.__xor__, qubits))

    @property
    def least_layers(self) -> int:
        """A layer at most halves a check, so the heaviest needs so many."""
        return (max(len(each.qubits) for each in self.operators) - 1).bit_length()

    def without_needless(self) -> "Checks":
        """Return them less the gauge checks that are factors of no stabilizer.

        Such a check detects nothing, and without it those that it clashed with may. So they go one
        basis at a time, the heaviest first.
        """
        needed, dropped = {check for factors in self.stabilizers for check in factors}, set[int]()
        for cluster in self.clusters:
            if needless := [check for check in cluster if check not in needed]:
                heaviest = max(needless, key=lambda check: len(self.operators[check].qubits))
                basis = self.operators[heaviest].basis
                dropped.update(c for c in needless if self.operators[c].basis == basis)
        if not dropped:
            return self
        kept = (each for check, each in enumerate(self.operators) if check not in dropped)
        return Checks(kept, self.n).without_needless()


def surviving_logicals(
    block: FiniteChecks, measured: Sparse, dead: Collection[int]
) -> Logicals | None:
    """Return the block's logicals, moved off the dead qubits and out of the way of these rows.

    Each is the block's own times some of its checks. It is None if some logical has no such form.
    """
    n, found = block.n, Logicals()
    avoided = gf2.sparse(range(len(dead)), sorted(dead), (len(dead), n))
    rows = sparse.vstack([block.gauges, measured], format="csr")
    for basis, own, other in ("X", slice(n), slice(n, None)), ("Z", slice(n, None), slice(n)):
        conditions = sparse.vstack([rows[:, other], avoided]).T
        logicals, harmless = block.logicals(basis), block.gauges[:, own]
        violated = gf2.matmul(logicals, conditions)
        if violated.any():
            if (factors := gf2.solve_left(gf2.mod2(harmless @ conditions), violated)) is None:
                return None
            logicals = logicals ^ gf2.matmul(factors, harmless)
        found[basis] = logicals
    return found
