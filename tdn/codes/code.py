"""A code on the infinite plane: one matrix over the Laurent ring."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tdn import limits
from tdn.codes import topology
from tdn.codes.pauli import Pauli
from tdn.codes.torus import Torus
from tdn.errors import InputError, LimitError, NotTopologicalError
from tdn.ring.laurent import ZERO, Laurent, Vector, extent
from tdn.ring.matrix import LaurentMatrix, labelled_poly
from tdn.support.arguments import choose

if TYPE_CHECKING:
    from tdn.anyons.theory import AnyonTheory
    from tdn.codes.finite import FiniteCode
    from tdn.codes.patch import Patch


@dataclass(frozen=True, repr=False)
class Code:
    """A 2DTI stabilizer code. Build one with `bicycle`, `css` or `stabilizer`.

    `matrix` is [X | Z], one row per check of the cell. The check at (i, j) touches site
    (i + a, j + b) for each term x^a y^b of its row.
    """

    matrix: LaurentMatrix

    def __post_init__(self) -> None:
        if not len(self.matrix) or not self.matrix.width:
            raise InputError("a code needs at least one check and one qubit per cell")
        if max(self.checks_per_cell, self.qubits_per_cell) > limits.MAX_CELL:
            raise LimitError(f"a cell is over the limit of {limits.MAX_CELL} qubits or checks")
        if sum(len(entry) for row in self.matrix for entry in row) > limits.MAX_CODE_TERMS:
            raise LimitError(f"the checks are over the limit of {limits.MAX_CODE_TERMS:,} terms")
        for first, check in enumerate(self.checks):
            for second, offsets in enumerate(self.syndrome(check)):
                if offsets:
                    raise InputError(
                        f"{self._check_name(first)} at (0, 0) does not commute with "
                        f"{self._check_name(second)} at offset {next(iter(offsets))}; "
                        "two checks must clash on an even number of qubits"
                    )

    def _check_name(self, row: int) -> str:
        if not self.is_css:
            return f"check {row}"
        basis = "X" if row in self.check_rows("X") else "Z"
        return f"{basis} check {self.check_rows(basis).index(row)}"

    @property
    def qubits_per_cell(self) -> int:
        return self.matrix.width // 2

    @property
    def checks_per_cell(self) -> int:
        return len(self.matrix)

    @cached_property
    def checks(self) -> tuple[Pauli, ...]:
        return tuple(map(Pauli.from_vector, self.matrix))

    @property
    def span(self) -> int:
        """The most lattice steps, along x or y, between two qubits of one check."""
        return max(max(extent(row)) for row in self.matrix)

    @cached_property
    def is_css(self) -> bool:
        return not any(any(check.x) and any(check.z) for check in self.checks)

    def check_rows(self, basis: str | None) -> list[int]:
        """The rows of `matrix` that are "X" or "Z" checks; all of them for None."""
        if basis is None:
            return list(range(self.checks_per_cell))
        wanted = css_basis(basis, self.is_css) == "X"
        return [row for row, check in enumerate(self.checks) if any(check.x) == wanted]

    def error_columns(self, basis: str | None) -> range:
        """The entries of an [X | Z] error that the checks of this basis detect."""
        q = self.qubits_per_cell
        return {None: range(2 * q), "Z": range(q), "X": range(q, 2 * q)}[basis]

    @property
    def sectors(self) -> tuple[str | None, ...]:
        """The bases whose checks can be treated apart: Z and X, or None for all at once."""
        return ("Z", "X") if self.is_css else (None,)

    def detector_matrix(self, basis: str | None) -> LaurentMatrix:
        """H_Z, H_X, or [Z | X] for None. An error e has the syndrome antipode(H)·e."""
        basis = basis and css_basis(basis, self.is_css)
        swapped = LaurentMatrix(tuple(c.z + c.x for c in self.checks), self.matrix.width)
        return swapped.take(self.check_rows(basis), self.error_columns(basis))

    @property
    def hx(self) -> LaurentMatrix:
        return self.detector_matrix("X")

    @property
    def hz(self) -> LaurentMatrix:
        return self.detector_matrix("Z")

    @cached_property
    def _syndrome_map(self) -> LaurentMatrix:
        return self.detector_matrix(None).antipode()

    def syndrome(self, operator: Pauli) -> Vector:
        """For each check of the cell, the sites at which it anticommutes with the operator."""
        if len(operator.x) != self.qubits_per_cell:
            raise InputError(f"the operator must act on {self.qubits_per_cell} qubits per cell")
        return self._syndrome_map.apply(operator.vector)

    @property
    def polynomials(self) -> tuple[Laurent, Laurent] | None:
        """(A, B) if H_Z = [A | B] and H_X = [Bᵀ | Aᵀ], else None."""
        if self.is_css and self.hz.shape == self.hx.shape == (1, 2):
            a, b = self.hz.rows[0]
            if self.hx.rows[0] == (b.antipode(), a.antipode()):
                return a, b
        return None

    def dual(self) -> Code:
        """X and Z exchanged: for a bicycle code, the convention of IBM's paper and qldpc."""
        return css(hx=self.hz, hz=self.hx) if self.is_css else Code(self.detector_matrix(None))

    @cached_property
    def shared_factor(self) -> Laurent | None:
        """A factor common to all entries of the only Z (or X) check, such as gcd(A, B)."""
        return topology.shared_factor(self)

    @cached_property
    def why_not_topological(self) -> str | None:
        return topology.obstruction(self)

    @property
    def is_topological(self) -> bool:
        """Whether every local operator that commutes with all checks is a product of checks."""
        return self.why_not_topological is None

    def require_topological(self) -> None:
        if not self.is_topological:
            raise NotTopologicalError(
                f"the code is not topological: {self.why_not_topological}. It has no finite "
                "number of toric copies, but on a torus it still has n, k, symmetries and logicals"
            )

    def anyons(
        self, method: str = "exact", *, width: int | None = None, length: int | None = None
    ) -> AnyonTheory:
        """The anyon theory, from the "exact" module or from "strings" on strips of this size.

        >>> bicycle("1 + x + x^-1*y^3", "1 + y + x^3*y^-1").anyons().toric_copies
        8
        """
        from tdn.anyons.theory import anyon_theory

        return anyon_theory(self, choose(method, ("exact", "strings"), "method"), width, length)

    def on(self, torus: Any) -> FiniteCode:
        """The code on a `Torus`, or on anything that `Torus.of` reads."""
        from tdn.codes.finite import FiniteCode

        return FiniteCode(self, Torus.of(torus))

    def patch(self, width: int, height: int) -> Patch:
        """A planar patch of width × height sites, with one logical qubit per toric copy."""
        from tdn.codes.patch import Patch

        return Patch(self, width, height)

    def definition(self) -> dict[str, Any]:
        """The keys and text of a code file that gives this code."""
        if self.polynomials and self == bicycle(*self.polynomials):
            return dict(zip("AB", map(str, self.polynomials), strict=True))
        if self.is_css and self == css(self.hx, self.hz):
            return {"hx": self.hx.to_text(), "hz": self.hz.to_text()}
        return {part: [list(map(str, getattr(c, part))) for c in self.checks] for part in "xz"}

    def __repr__(self) -> str:
        keys = self.definition()
        if "A" in keys:
            return f"bicycle({keys['A']!r}, {keys['B']!r})"
        arguments = ", ".join(f"{key}={value!r}" for key, value in keys.items())
        return f"{'css' if 'hx' in keys else 'stabilizer'}({arguments})"

    def latex(self) -> str:
        if self.is_css:
            return rf"H_Z = {self.hz.latex()},\quad H_X = {self.hx.latex()}"
        return rf"[X \mid Z] = {self.matrix.latex()}"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def css_basis(basis: str, is_css: bool) -> str:
    """ "X" or "Z", for a code that has such checks."""
    basis = choose(basis, ("X", "Z"), "basis")
    if not is_css:
        raise InputError(
            f"the code is not CSS, so it has no {basis} checks of their own; "
            "use all its stabilizers (no basis)"
        )
    return basis


def opposite(basis: str | None) -> str | None:
    """X for Z and Z for X. None, for all checks at once, is its own opposite."""
    return None if basis is None else {"X": "Z", "Z": "X"}[choose(basis, "XZ", "basis")]


def stabilizer(x: Any, z: Any) -> Code:
    """Any 2DTI stabilizer code: check c has X on x[c][q] and Z on z[c][q] of qubit q."""
    xs, zs = LaurentMatrix.of(x, "x"), LaurentMatrix.of(z, "z")
    if xs.shape != zs.shape:
        raise InputError(f"x has shape {xs.shape} and z has {zs.shape}; they must be the same")
    return Code(LaurentMatrix(tuple(a + b for a, b in zip(xs, zs, strict=True)), 2 * xs.width))


def css(hx: Any, hz: Any) -> Code:
    """A CSS code. Rows are checks and columns are the qubits of a cell."""
    xs, zs = LaurentMatrix.of(hx, "hx"), LaurentMatrix.of(hz, "hz")
    if len(xs) and len(zs) and xs.width != zs.width:
        raise InputError(
            f"hx has {xs.width} columns and hz has {zs.width}; both need one per qubit of the cell"
        )
    for name, rows in (("hx", xs), ("hz", zs)):
        if not all(map(any, rows)):
            raise InputError(f"a row of {name} is zero, so it checks nothing; remove it")
    blank = (ZERO,) * max(xs.width, zs.width)
    checks = (*(row + blank for row in xs), *(blank + row for row in zs))
    return Code(LaurentMatrix(checks, 2 * len(blank)))


def bicycle(A: Any, B: Any) -> Code:
    """The two-block code H_Z = [A | B], H_X = [Bᵀ | Aᵀ], from text or sympy expressions.

    IBM's paper and qldpc exchange X and Z; `dual()` gives their matrices.
    """
    a, b = labelled_poly(A, "A"), labelled_poly(B, "B")
    if not a and not b:
        raise InputError("A and B are both zero (mod 2), so they check nothing")
    return css(hx=[[b.antipode(), a.antipode()]], hz=[[a, b]])
