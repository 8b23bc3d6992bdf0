"""A code on the infinite plane: one matrix over the Laurent ring."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tdn.codes import topology
from tdn.codes.plane_checks import PlaneChecks
from tdn.errors import InputError, NotTopologicalError
from tdn.ring.laurent import Laurent
from tdn.ring.matrix import LaurentMatrix, latex_text
from tdn.support.arguments import choose

if TYPE_CHECKING:
    from tdn.anyons.theory import AnyonTheory
    from tdn.codes.finite import FiniteCode
    from tdn.codes.patch import Patch
    from tdn.decoupling.result import Decoupling


class ClashError(InputError):
    """Two checks do not commute on the plane."""


@dataclass(frozen=True, repr=False)
class Code(PlaneChecks):
    """A translation-invariant stabilizer code on the infinite plane.

    Build one with `bicycle`, `css` or `stabilizer`. `matrix` is the `LaurentMatrix` [X | Z], with
    one row per check of the cell. The check at (i, j) touches site (i + a, j + b) for each term
    x^a y^b of its row. Codes are equal if their matrices are, whatever their `name`.

    >>> import tdn
    >>> toric = tdn.bicycle("1 + x", "1 + y", name="toric")
    >>> print(toric)
    toric: A = 1 + x, B = 1 + y
    >>> toric.anyons().toric_copies, toric.on(5, 5).k
    (1, 2)
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        for first, check in enumerate(self.checks):
            for second, offsets in enumerate(self.syndrome(check)):
                if offsets:
                    raise ClashError(
                        f"{self._check_name(first)} at (0, 0) does not commute with "
                        f"{self._check_name(second)} at offset {next(iter(offsets))}; "
                        "two checks must clash on an even number of qubits. If they commute on "
                        "a torus only, give that torus with them. If they are gauge checks, "
                        'use tdn.subsystem (kind = "subsystem" in a file), or tdn.floquet if they '
                        "are measured in turn"
                    )

    def _check_name(self, row: int) -> str:
        if not self.is_css:
            return f"check {row}"
        basis = "X" if row in self.check_rows("X") else "Z"
        return f"{basis} check {self.check_rows(basis).index(row)}"

    @property
    def hx(self) -> LaurentMatrix:
        """The X checks of a CSS code: a `LaurentMatrix`, checks by qubits of the cell."""
        return self.detector_matrix("X")

    @property
    def hz(self) -> LaurentMatrix:
        """The Z checks of a CSS code, shaped as `hx`. For a two-block code it is [A | B]."""
        return self.detector_matrix("Z")

    @property
    def polynomials(self) -> tuple[Laurent, Laurent] | None:
        """(A, B) if H_Z = [A | B] and H_X = [Bᵀ | Aᵀ], else None."""
        if self.is_css and self.hz.shape == self.hx.shape == (1, 2):
            a, b = self.hz.rows[0]
            if self.hx.rows[0] == (b.antipode(), a.antipode()):
                return a, b
        return None

    def _rows_in_turn(self, bases: str) -> list[int]:
        return [
            row for basis in (bases if self.is_css else [None]) for row in self.check_rows(basis)
        ]

    def dual(self) -> Code:
        """Return the code with X and Z exchanged, which for a bicycle code is the convention of
        IBM's paper and qldpc.
        """
        return Code(
            self.detector_matrix(None).take(self._rows_in_turn("ZX"), range(self.matrix.width))
        )

    @cached_property
    def shared_factor(self) -> Laurent | None:
        """A factor common to all entries of the only Z (or X) check, such as gcd(A, B)."""
        return topology.shared_factor(self)

    @cached_property
    def why_not_topological(self) -> str | None:
        """The reason in words, with a factor or operator to show it; None if it is topological."""
        return topology.obstruction(self)

    @property
    def is_topological(self) -> bool:
        """Whether every local operator that commutes with all checks is a product of checks."""
        return self.why_not_topological is None

    def require_topological(self) -> None:
        """Raise a `NotTopologicalError` with the reason, unless the code is topological."""
        if not self.is_topological:
            raise NotTopologicalError(
                f"the code is not topological: {self.why_not_topological}. It has no finite "
                "number of toric copies, but on a torus it still has n, k, symmetries and "
                "logicals. tdn.lift looks for a topological code that is the same there, though "
                "there may be none"
            )

    def anyons(
        self, method: str = "exact", *, width: int | None = None, length: int | None = None
    ) -> AnyonTheory:
        """Return the `AnyonTheory` of a topological code; any other raises a `NotTopologicalError`.

        The method "exact" uses Gröbner bases. "strings" uses the paper's lattice S-matrix, on
        strips whose `width` and `length` it chooses unless they are given.

        >>> import tdn
        >>> tdn.bicycle("1 + x + x^-1*y^3", "1 + y + x^3*y^-1").anyons().toric_copies
        8
        """
        from tdn.anyons.theory import anyon_theory

        return anyon_theory(self, choose(method, ("exact", "strings"), "method"), width, length)

    def decouple(self, *, progress: bool = False) -> Decoupling:
        """Return a `Decoupling`: the Clifford circuit that takes a topological code to its toric
        codes.

        A cell of over 10,000 sites raises a `LimitError`. `progress` shows a bar on a terminal.

        >>> import tdn
        >>> tdn.bicycle("1 + x + y", "1 + y + y/x").decouple().toric_copies
        2
        """
        from tdn.decoupling.result import decouple

        return decouple(self, progress)

    def on(self, torus: Any, *more: Any, name: str | None = None) -> FiniteCode:
        """Return the code on a torus: `on(12, 6)`, `on(10, 12, 3)` with a twist, or `on(Torus(12,
        6))`.

        It takes anything that `Torus.of` reads. A code in one variable takes one number, the
        order of that variable. The result has this code's name, unless `name` gives another.

        >>> import tdn
        >>> print(tdn.bicycle("1+x+x^3", "1+x^2+x^3+x^4").on(7, name="seven"))
        seven [[14,6]] on the 7×1 torus: A = 1 + x + x^3, B = 1 + x^2 + x^3 + x^4
        """
        from tdn.codes.finite import FiniteCode

        return FiniteCode(self, self.read_torus(torus, *more), name or self.name)

    def patch(self, width: int, height: int, *, name: str | None = None) -> Patch:
        """Return a planar `Patch` of width × height sites, with one logical qubit per toric copy.

        It depends on how A and B are shifted. A warning says if other shifts give more qubits.
        `tdn.shaped_patch` has other shapes and boundaries, and `tdn.smallest_patch` smaller codes.
        """
        from tdn.codes.patch import Patch, mention_a_larger

        return mention_a_larger(Patch(self, width, height, name=name or self.name))

    def definition(self) -> dict[str, Any]:
        """Return the code as a dict of text, with the keys A and B, or hx and hz, or x and z."""
        as_css_orders_them = self._rows_in_turn("XZ") == self.check_rows(None)
        if self.is_css and as_css_orders_them and all(map(any, self.matrix)):
            if self.polynomials:
                return dict(zip("AB", map(str, self.polynomials), strict=True))
            return {"hx": self.hx.to_text(), "hz": self.hz.to_text()}
        return super().definition()

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        # Without this, older versions of hypothesis print the call that drew a counterexample.
        printer.text(repr(self))

    def __repr__(self) -> str:
        keys = self.definition()
        maker = "bicycle" if "A" in keys else "css" if "hx" in keys else "stabilizer"
        arguments = [repr(v) if maker == "bicycle" else f"{k}={v!r}" for k, v in keys.items()]
        arguments += [f"name={self.name!r}"] if self.name else []
        return f"{maker}({', '.join(arguments)})"

    def __str__(self) -> str:
        if self.polynomials:
            formula = "A = {}, B = {}".format(*self.polynomials)
        elif self.is_css:
            formula = f"H_X = {self.hx}, H_Z = {self.hz}"
        else:
            formula = f"[X | Z] = {self.matrix}"
        return f"{self.name}: {formula}" if self.name else formula

    def latex(self) -> str:
        """Return the check matrices as LaTeX, without dollar signs."""
        if self.is_css:
            return rf"H_Z = {self.hz.latex()},\quad H_X = {self.hx.latex()}"
        return rf"[X \mid Z] = {self.matrix.latex()}"

    def _repr_latex_(self) -> str:
        title = rf"{latex_text(self.name)}:\quad " if self.name else ""
        return f"${title}{self.latex()}$"


def opposite(basis: str | None) -> str | None:
    """Return X for Z and Z for X. None, for all checks at once, is its own opposite."""
    return None if basis is None else {"X": "Z", "Z": "X"}[choose(basis, "XZ", "basis")]
