"""The checks of one cell of the plane, whether or not they commute."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from tdn import limits
from tdn.codes.pauli import Pauli
from tdn.codes.torus import Torus, is_one_number
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import Vector, extent
from tdn.ring.matrix import LaurentMatrix
from tdn.support.arguments import choose, code_name, instance

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path


@dataclass(frozen=True, repr=False)
class PlaneChecks:
    """What stabilizer, subsystem and Floquet codes share: a `matrix` [X | Z], and a `name`."""

    matrix: LaurentMatrix
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        given = self.matrix
        if isinstance(given, list | tuple):
            given = [row.vector if isinstance(row, Pauli) else row for row in given]
        object.__setattr__(self, "matrix", LaurentMatrix.of(given))
        object.__setattr__(self, "name", code_name(self.name))
        if self.matrix.width % 2:
            raise InputError("a row [X | Z] has two polynomials for each qubit of the cell")
        if not len(self.matrix) or not self.matrix.width:
            raise InputError("a code needs at least one check and one qubit per cell")
        if max(self.checks_per_cell, self.qubits_per_cell) > limits.MAX_CELL:
            raise LimitError(f"a cell is over the limit of {limits.MAX_CELL} qubits or checks")
        if sum(len(entry) for row in self.matrix for entry in row) > limits.MAX_CODE_TERMS:
            raise LimitError(f"the checks are over the limit of {limits.MAX_CODE_TERMS:,} terms")

    @property
    def qubits_per_cell(self) -> int:
        """The number of qubits at each site: 2 for a two-block code."""
        return self.matrix.width // 2

    @property
    def checks_per_cell(self) -> int:
        """The number of checks at each site, which is the number of rows of `matrix`."""
        return len(self.matrix)

    @cached_property
    def checks(self) -> tuple[Pauli, ...]:
        """The checks at the origin, one `Pauli` for each row of `matrix`."""
        return tuple(map(Pauli.from_vector, self.matrix))

    @property
    def span(self) -> int:
        """The most lattice steps, along x or y, between two qubits of one check."""
        return max(max(extent(row)) for row in self.matrix)

    @cached_property
    def is_css(self) -> bool:
        """Whether each check is made of X alone or of Z alone."""
        return not any(any(check.x) and any(check.z) for check in self.checks)

    def check_rows(self, basis: str | None) -> list[int]:
        """Return the rows of `matrix` that are "X" or "Z" checks; all of them for None."""
        if basis is None:
            return list(range(self.checks_per_cell))
        wanted = css_basis(basis, self.is_css) == "X"
        return [row for row, check in enumerate(self.checks) if any(check.x) == wanted]

    def error_columns(self, basis: str | None) -> range:
        """Return the entries of an [X | Z] error that the checks of this basis detect."""
        q, basis = self.qubits_per_cell, basis and choose(basis, "XZ", "basis")
        return {None: range(2 * q), "Z": range(q), "X": range(q, 2 * q)}[basis]

    @property
    def sectors(self) -> tuple[str | None, ...]:
        """The bases whose checks can be treated apart: Z and X, or None for all at once."""
        return ("Z", "X") if self.is_css else (None,)

    def detector_matrix(self, basis: str | None) -> LaurentMatrix:
        """Return H_Z, H_X, or [Z | X] for None. An error e has the syndrome antipode(H)·e."""
        basis = basis and css_basis(basis, self.is_css)
        swapped = LaurentMatrix(tuple(c.z + c.x for c in self.checks), self.matrix.width)
        return swapped.take(self.check_rows(basis), self.error_columns(basis))

    @cached_property
    def _syndrome_map(self) -> LaurentMatrix:
        return self.detector_matrix(None).antipode()

    def syndrome(self, operator: Pauli) -> Vector:
        """Return the checks that a `Pauli` violates: one polynomial per row of `matrix`.

        The terms of polynomial c are the sites at which check c anticommutes with the operator.
        """
        if len(instance(operator, Pauli, "the operator").x) != self.qubits_per_cell:
            raise InputError(f"the operator must act on {self.qubits_per_cell} qubits per cell")
        return self._syndrome_map.apply(operator.vector)

    def read_torus(self, torus: Any, *more: Any) -> Torus:
        """Return the `Torus` that `on` would put this code on, with no limit on its size."""
        if more or not is_one_number(torus):
            return Torus.of((torus, *more) if more else torus)
        size = int(torus)
        terms = [term for row in self.matrix for entry in row for term in entry.terms]
        if all(b == 0 for _, b in terms) or all(a == b for a, b in terms):
            return Torus(size, 1)
        if all(a == 0 for a, _ in terms):
            return Torus(1, size)
        raise InputError(
            f"one number is the size of a cyclic code, but this code has both x and y; "
            f"give both sides, as in {size}x{size} or {size}x1"
        )

    def with_name(self, name: str | None) -> Self:
        """Return the same code under this name, which printing, pictures and results then show."""
        renamed = copy(self)
        object.__setattr__(renamed, "name", code_name(name))
        return renamed

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the code as a TOML file that `tdn.load` reads."""
        from tdn.files.code_file import save

        return save(self, path)

    def definition(self) -> dict[str, Any]:
        """Return the rows of `matrix` as text, under the keys x and z."""
        return {part: [list(map(str, getattr(c, part))) for c in self.checks] for part in "xz"}


def commutators(first: LaurentMatrix, second: LaurentMatrix) -> LaurentMatrix:
    """Return P, such that c·P = 0 just if c·first commutes with every translate of the second."""
    half = second.width // 2
    facing = second.take(range(len(second)), [*range(half, 2 * half), *range(half)])
    return first @ facing.dagger()


def css_basis(basis: str, is_css: bool) -> str:
    """Return "X" or "Z", for a code that has such checks."""
    basis = choose(basis, ("X", "Z"), "basis")
    if not is_css:
        raise InputError(
            f"the code is not CSS, so it has no {basis} checks of their own; "
            "use all its stabilizers (no basis)"
        )
    return basis


def rows_of(x: Any, z: Any) -> LaurentMatrix:
    """Return the rows [X | Z] of a user's two lists of rows."""
    xs, zs = LaurentMatrix.of(x, "x"), LaurentMatrix.of(z, "z")
    if xs.shape != zs.shape:
        raise InputError(f"x has shape {xs.shape} and z has {zs.shape}; they must be the same")
    return LaurentMatrix(tuple(a + b for a, b in zip(xs, zs, strict=True)), 2 * xs.width)
