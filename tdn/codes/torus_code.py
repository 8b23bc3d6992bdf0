"""Polynomials on a torus, whether or not their checks commute on the plane as well."""

from typing import Any

from tdn.codes.block import CodeBlock, check_qubit_count
from tdn.codes.code import ClashError, Code
from tdn.codes.finite import FiniteCode, placed
from tdn.codes.geometry import Geometry
from tdn.codes.matrix_code import MatrixCode, checked_stabilizers
from tdn.codes.torus import Torus
from tdn.ring.matrix import LaurentMatrix


class TorusCode(MatrixCode):
    """Checks that commute only because the `torus` wraps them. `matrix` is their [X | Z]."""

    matrix: LaurentMatrix
    torus: Torus

    def __init__(self, matrix: LaurentMatrix, torus: Torus, name: str | None) -> None:
        check_qubit_count(max(len(matrix), matrix.width // 2) * torus.sites, f"the torus {torus}")

        def name_of(row: int) -> str:
            check, site = divmod(row, torus.sites)
            return f"on the torus {torus}, check {check} at {divmod(site, torus.N)}"

        super().__init__(checked_stabilizers(placed(matrix, torus), name_of), name)
        vars(self).update(matrix=matrix, torus=torus, geometry=Geometry(matrix, torus=torus))

    def definition(self) -> dict[str, Any]:
        rows, half = self.matrix.to_text(), self.matrix.width // 2
        return {
            "x": [row[:half] for row in rows],
            "z": [row[half:] for row in rows],
            "torus": [self.torus.M, self.torus.N, self.torus.twist],
        }

    @property
    def label(self) -> str:
        return f"{self._parameters()} commuting only on the torus {self.torus}"


def on_torus(matrix: LaurentMatrix, torus: Any, name: str | None) -> CodeBlock:
    try:
        code = Code(matrix)
    except ClashError:
        return TorusCode(matrix, Torus.of(torus), name)
    return FiniteCode(code, code.read_torus(torus), name)
