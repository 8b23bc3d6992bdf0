"""A schedule on finitely many qubits: its stabilizers, and how it carries the logicals along."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tdn import paulis
from tdn.codes.centre import bare_logicals
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.clock import heed_limit


def measured(group: Bits, checks: Sparse) -> Bits:
    """Return independent rows for the stabilizer group after some checks are measured."""
    heed_limit()
    clashes = paulis.symplectic_product(checks, group).T
    is_hit = clashes.any(axis=1)
    mended = gf2.matmul(gf2.left_null_space(clashes[is_hit]), group[is_hit])
    rows = np.vstack([checks.toarray(), group[~is_hit], mended])
    return np.asarray(rows[gf2.independent_rows(rows)])


class Logicals(NamedTuple):
    """A period takes each row of the `basis`, times the outcomes in its `records`, to its `images`.

    Both commute with all stabilizers of the past and of the future. Other forms of a logical would
    be flipped by harmless errors at the ends of a circuit, and give a false distance.
    """

    basis: Bits
    records: Bits
    images: Bits

    @property
    def action(self) -> Bits:
        """The class of each image."""
        return paulis.classes_of(self.images, self.basis)


class Tracker:
    """The `rounds` of a period. After them, qubit q is called `relabel[q]`."""

    def __init__(self, rounds: Sequence[Sparse], relabel: Ints) -> None:
        self.rounds, self.relabel, self._sources = rounds, relabel, np.argsort(relabel)
        self._nothing = np.zeros((0, 2 * len(relabel)), np.uint8)

    def relabelled(self, rows: Bits | Sparse) -> Bits | Sparse:
        """Return rows [X | Z] under their labels of the next period."""
        return paulis.on_qubits(rows, self._sources)

    def groups_from(self, group: Bits, first: int = 0) -> Iterator[tuple[int, Bits]]:
        """Yield each round's number with the group after it, until a whole period adds nothing.

        The group must be part of the steady one before the `first` round, and so only grows.
        """
        while True:
            rank = len(group)
            for number in np.roll(range(len(self.rounds)), -first).tolist():
                group = measured(group, self.rounds[number])
                yield number, group
                if number == len(self.rounds) - 1:
                    group = self.relabelled(group)
            if len(group) == rank:
                return

    @cached_property
    def _warm_up(self) -> tuple[list[Bits], int]:
        last, count = dict[int, Bits](), 0
        for number, group in self.groups_from(self._nothing):
            last[number], count = group, count + 1
        return list(last.values()), count // len(self.rounds)

    @property
    def groups(self) -> list[Bits]:
        """The steady group after each round."""
        return self._warm_up[0]

    @property
    def periods(self) -> int:
        """How many it takes from nothing, until one has been steady throughout."""
        return self._warm_up[1]

    @cached_property
    def _futures(self) -> list[Bits]:
        """Before each round and after the last, the operators that later rounds will reveal."""
        futures = [self._nothing]
        while True:
            rank, futures = len(futures[0]), [paulis.on_qubits(futures[0], self.relabel)]
            for checks in self.rounds[::-1]:
                futures.insert(0, measured(futures[0], checks))
            if len(futures[0]) == rank:
                return futures

    @cached_property
    def logicals(self) -> Logicals:
        """The logicals between two periods are the bare ones of the past and the future."""
        gauges = gf2.mod2(np.vstack([self.relabelled(self.groups[-1]), self._futures[0]]))
        basis = bare_logicals(gauges, all(map(paulis.are_css, self.rounds)))
        rows, records = basis, []
        for checks, future in zip(self.rounds, self._futures[1:], strict=True):
            clashes = (paulis.symplectic_product(each, future) for each in (checks, rows))
            factors = gf2.solve_left(*clashes)
            assert factors is not None
            records.append(factors)
            rows = rows ^ gf2.matmul(factors, checks)
        return Logicals(basis, np.hstack(records), self.relabelled(rows))
