"""The basis in which a code's toric copies decouple."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from tdn.codes.pauli import Pauli
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.matrix import latex_matrix
from tdn.ring.operators import MOST_TYPESET, operator
from tdn.support.arguments import choose
from tdn.support.values import ByValue

if TYPE_CHECKING:
    from tdn.anyons.theory import AnyonTheory


@dataclass(frozen=True, eq=False, repr=False)
class DecoupledBasis(ByValue):
    """A basis of the anyons of a `theory` in which its toric copies decouple.

    The 2K rows of `types` are e_1 … e_K, m_1 … m_K: bosons, of which only e_i and m_i braid.
    """

    theory: AnyonTheory
    types: Bits

    @property
    def _coordinates(self) -> Bits:
        return gf2.inverse(self.types.T)

    @property
    def domain_walls(self) -> tuple[Bits, Bits]:
        """For a step along x and along y, column a is what anyon a becomes, in this basis."""
        x, y = (self.theory.translation(*step) for step in ((1, 0), (0, 1)))
        return (
            operator(gf2.matmul(self._coordinates, x, self.types.T)),
            operator(gf2.matmul(self._coordinates, y, self.types.T)),
        )

    def symmetries(self, width: int, height: int, *, origin: Any = (0, 0)) -> Bits:
        """Return the symmetries as `AnyonTheory.symmetries`, with symmetry a counting the anyon a
        of this basis.
        """
        window = self.theory.symmetries(width, height, origin=origin)
        flat = window.reshape(len(window), window.shape[1] * width * height)
        return gf2.matmul(self._coordinates, flat).reshape(window.shape)

    def strings(self, direction: str) -> list[Pauli]:
        """Return the 2K segments that move each anyon across the unfrustrated cell along "x" or
        "y".

        Wrapped on the R_x × R_y torus, they are the logical operators of K separate toric codes.
        """
        theory, (rx, ry) = self.theory, self.theory.unit_cell
        step = (rx, 0) if choose(direction, ("x", "y"), "direction") == "x" else (0, ry)
        return [theory.string_operator(theory.syndrome_of(anyon), step) for anyon in self.types]

    def __repr__(self) -> str:
        return f"the basis of e and m among the {self.theory!r}"

    def _repr_latex_(self) -> str | None:
        if not 0 < len(self.types) <= MOST_TYPESET:
            return None
        copies = range(1, len(self.types) // 2 + 1)
        names = latex_matrix([f"{letter}_{{{copy}}}"] for letter in "em" for copy in copies)
        return f"${names} = {latex_matrix(self.types)}$"
