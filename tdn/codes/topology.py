"""Decide exactly whether a plane code is topological."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tdn.codes.pauli import Pauli
from tdn.codes.plane_checks import commutators
from tdn.ring import modules
from tdn.ring.elimination import relations
from tdn.ring.laurent import ONE, ZERO, Laurent
from tdn.ring.matrix import LaurentMatrix
from tdn.support.arguments import shorten

if TYPE_CHECKING:
    from tdn.codes.code import Code


def shared_factor(code: Code) -> Laurent | None:
    from tdn.ring.ideals import common_factor

    for matrix in map(code.detector_matrix, code.sectors):
        if len(matrix) == 1 and len(factor := common_factor(matrix.rows[0])) > 1:
            return factor
    return None


def obstruction(code: Code) -> str | None:
    """Return why the kernel of the syndrome map is larger than the stabilizer group, if it is."""
    if code.shared_factor:
        owners = "A and B" if code.polynomials else "the entries of a check"
        return f"{owners} share the factor {code.shared_factor}"
    matrices = [code.detector_matrix(basis) for basis in code.sectors]
    if code.checks_per_cell == code.qubits_per_cell and all(
        len(matrix) == 1 and any(matrix.rows[0]) for matrix in matrices
    ):
        # Coprime entries have only the Koszul relation, which is a check.
        return None
    for basis, matrix in zip(code.sectors, matrices, strict=True):
        columns = code.error_columns(basis)
        checks = code.matrix.take(code.check_rows(None), columns)
        undetected = sorted(modules.kernel(matrix.antipode()), key=lambda v: sum(map(len, v)))
        if witness := modules.first_outside(undetected, checks):
            entries = dict(zip(columns, witness, strict=True))
            vector = tuple(entries.get(j, ZERO) for j in range(code.matrix.width))
            return (
                f"the local operator {shorten(Pauli.from_vector(vector), 300)} commutes with "
                "every check but is no product of checks"
            )
    return None


def local_logical(stabilizers: LaurentMatrix, gauges: LaurentMatrix) -> str | None:
    """Return an operator that commutes with the stabilizers and is outside the gauge group."""
    places = range(gauges.width)
    units = LaurentMatrix(
        tuple(tuple(ONE if i == j else ZERO for j in places) for i in places), len(places)
    )
    undetected = sorted(relations(commutators(units, stabilizers)), key=lambda v: sum(map(len, v)))
    witness = modules.first_outside(undetected, gauges)
    return shorten(Pauli.from_vector(witness), 300) if witness else None
