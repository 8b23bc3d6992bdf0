"""A plane code on a torus."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.block import DEFAULT_BASIS, CodeBlock, check_qubit_count
from tdn.codes.code import Code
from tdn.codes.geometry import Geometry
from tdn.codes.pauli import Pauli
from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.ring.laurent import Vector, as_vector, grid_polynomials
from tdn.ring.matrix import LaurentMatrix
from tdn.support.arguments import Default, code_name, instance, pair, whole


def fitting_basis(block: Code | CodeBlock, basis: str | None) -> str | None:
    return None if isinstance(basis, Default) and not block.is_css else basis


def placed(matrix: LaurentMatrix, torus: Torus, seam: int | None = None) -> Sparse:
    """Return the 0/1 matrix on a torus, or only its entries that cross a seam an odd number of
    times.
    """
    sites = np.arange(torus.sites)
    i, j = np.divmod(sites, torus.N)
    rows, columns = [sites[:0]], [sites[:0]]
    for check, row in enumerate(matrix):
        for column, entry in enumerate(row):
            for a, b in entry.terms:
                kept = np.s_[:] if seam is None else torus.winding(i + a, j + b)[seam] % 2 == 1
                rows.append(check * torus.sites + sites[kept])
                columns.append(column * torus.sites + torus.index(i + a, j + b)[kept])
    shape = len(matrix) * torus.sites, matrix.width * torus.sites
    return gf2.sparse(np.concatenate(rows), np.concatenate(columns), shape)


def sites_of(per_cell: int, torus: Torus) -> Ints:
    """Return a row (place in the cell, i, j) for each qubit or check, in their order."""
    return np.indices((per_cell, torus.M, torus.N)).reshape(3, -1).T


def off_lattice(count: int) -> Ints:
    """Return a row (−1, number, 0) for each of so many checks that belong to no site."""
    return np.column_stack([np.full(count, -1), np.arange(count), np.zeros(count, np.int64)])


class FiniteCode(CodeBlock):
    """A plane code on a `torus`, as `code.on(12, 6)` or `named` makes it.

    Qubit q of the cell at site (i, j) has index q·M·N + i·N + j, and checks likewise. Two are
    equal if their plane codes, tori and chosen logicals are, whatever their names.

    >>> import tdn
    >>> print(tdn.named("gross"))
    BB144 [[144,12]] on the 12×6 torus: A = 1 + x + x^-1*y^3, B = 1 + y + x^3*y^-1
    """

    torus: Torus

    def __init__(
        self, code: Code, torus: Torus, name: str | None = None, distance: int | None = None
    ) -> None:
        code, torus = instance(code, Code, "the code"), Torus.of(torus)
        n = code.qubits_per_cell * torus.sites
        check_qubit_count(max(n, code.checks_per_cell * torus.sites), f"the torus {torus}")
        vars(self).update(
            n=n,
            torus=torus,
            geometry=Geometry(code.matrix, code, torus),
            name=code_name(name),
            published_distance=None if distance is None else whole(distance, "the distance", 1),
        )

    @property
    def qubit_sites(self) -> Ints:
        return sites_of(self.code.qubits_per_cell, self.torus)

    @property
    def check_sites(self) -> Ints:
        return sites_of(self.code.checks_per_cell, self.torus)

    @cached_property
    def _stabilizers(self) -> Sparse:
        return placed(self.code.matrix, self.torus)

    def seams(self, basis: str | None = None) -> tuple[Sparse, ...]:
        return tuple(
            self._as_detectors(placed(self.code.matrix, self.torus, seam), basis) for seam in (0, 1)
        )

    def matching_symmetries(self, basis: str | None = None) -> Bits:
        """Return the symmetries that are worth matching on, without the local ones of redundant
        checks, which decide nothing.
        """
        code, torus = self.code, self.torus
        if code.checks_per_cell <= code.qubits_per_cell or not code.is_topological:
            return self.symmetries(basis)
        window = code.anyons().symmetries(torus.M, torus.N, basis=basis)
        rows = window.reshape(len(window), window.shape[1] * torus.sites)
        return gf2.matmul(gf2.left_null_space(gf2.matmul(rows, self.detector_matrix(basis))), rows)

    def to_polynomials(self, bits: Any) -> Vector:
        """Return a 0/1 row over checks or qubits as one polynomial per check or qubit
        of the cell.
        """
        row = gf2.as_bits(bits, "the row")
        if row.ndim != 1 or len(row) % self.torus.sites:
            raise InputError(f"expected one row whose length is a multiple of {self.torus.sites}")
        grids = row.reshape(-1, self.torus.M, self.torus.N)
        return grid_polynomials(grids, (0, 0))

    def to_bits(self, polynomials: Iterable[Any] | Pauli) -> Bits:
        """Return the 0/1 row of some polynomials, which undoes `to_polynomials` and wraps terms
        around the torus.
        """
        entries = polynomials.vector if isinstance(polynomials, Pauli) else as_vector(polynomials)
        bits = np.zeros((len(entries), self.torus.sites), np.uint8)
        for row, entry in zip(bits, entries, strict=True):
            row[[self.torus.index(*term) for term in self.torus.reduce(entry).terms]] = 1
        return bits.ravel()

    def symmetry_polynomials(self, basis: str | None = None) -> list[Vector]:
        """Return `symmetries`, each as one polynomial per check of the cell."""
        return [self.to_polynomials(row) for row in self.symmetries(basis)]

    def translate(self, rows: Any, dx: int, dy: int) -> Bits:
        """Return 0/1 rows over checks or qubits, moved by x^dx y^dy."""
        bits, torus = gf2.as_bits(rows, "the rows"), self.torus
        if not bits.ndim or bits.shape[-1] % torus.sites:
            raise InputError(f"expected rows whose length is a multiple of {torus.sites}")
        dx, dy = divmod(torus.index(*pair((dx, dy), "a step")), torus.N)
        return bits[..., self.geometry.shifted(np.arange(bits.shape[-1]), -dx, -dy)]

    def subsymmetries(self, side: str | int, basis: str | None = DEFAULT_BASIS) -> Bits:
        """Return a basis of the sets of checks that errors on one qubit of the cell violate evenly.

        `side` is "L", "R" or the qubit's number. For "L", Σ·A = 0.
        """
        qubit = (
            {"L": 0, "R": 1}.get(side.upper(), -1)
            if isinstance(side, str)
            else whole(side, "the side")
        )
        if not 0 <= qubit < self.code.qubits_per_cell:
            raise InputError(f"the side must be 'L', 'R' or a qubit of the cell, not {side!r}")
        checks = self.detector_matrix(fitting_basis(self, basis))
        on_that_side = np.resize(self.qubit_sites[:, 0] == qubit, checks.shape[1])
        return gf2.left_null_space(checks[:, on_that_side])

    def dual(self) -> FiniteCode:
        """Return the code with X and Z exchanged, on the same torus.

        So are its chosen X̄ᵢ and Z̄ᵢ.
        """
        dual = FiniteCode(self.code.dual(), self.torus, None, self.published_distance)
        if (chosen := self.chosen_logicals) is None:
            return dual
        return dual.with_logicals(conjugate(conjugate(chosen).T).T)

    def definition(self) -> dict[str, Any]:
        return {**self.code.definition(), "torus": [self.torus.M, self.torus.N, self.torus.twist]}

    @property
    def label(self) -> str:
        twist = f" with twist {self.torus.twist}" if self.torus.twist else ""
        return f"{self._parameters()} on the {self.torus.M}×{self.torus.N} torus{twist}"

    def __repr__(self) -> str:
        return f"{self.code!r}.on({self.torus!r})  # {self._parameters()}"
