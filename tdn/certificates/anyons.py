"""The identities that bound a code's anyon module from both sides."""

from typing import Any

import numpy as np

from tdn.anyons.exact import exact_module
from tdn.anyons.module import AnyonModule
from tdn.anyons.strings import local_errors
from tdn.codes.code import Code
from tdn.codes.plane_checks import commutators
from tdn.codes.subsystem_code import SubsystemCode
from tdn.ring.elimination import relations
from tdn.ring.laurent import ONE, ZERO, Vector, shifted, vector_sum
from tdn.ring.matrix import LaurentMatrix


def anyon_data(code: Code | SubsystemCode) -> dict[str, Any]:
    """Return the certificate of a topological code on the plane."""
    anyons = code.anyons()
    bases = code.sectors if isinstance(code, Code) else (None,)
    modules = [anyons.module, *(exact_module(code.detector_matrix(b)) for b in bases[1:])]
    # The checker takes the columns of [X | Z], which face those of the detectors.
    width, half = code.matrix.width, code.qubits_per_cell
    places = [[(column + half) % width for column in code.error_columns(b)] for b in bases]
    proofs = [_identities(*pair, width) for pair in zip(modules, places, strict=True)]
    size = {"toric_copies": anyons.dimension // 2}
    if any(map(any, commutators(code.matrix, code.matrix))):
        size = {"anyon_dimension": anyons.dimension}
    claim = {**size, "px": proofs[0]["px"], "py": proofs[0]["py"]}
    return {"claim": claim, "code": polynomials_of(code.matrix), "modules": proofs}


def polynomials_of(matrix: LaurentMatrix) -> dict[str, Any]:
    """Return the rows [X | Z] as text, under the keys x and z."""
    rows, half = matrix.to_text(), matrix.width // 2
    return {"x": [row[:half] for row in rows], "z": [row[half:] for row in rows]}


def _identities(module: AnyonModule, places: list[int], width: int) -> dict[str, Any]:
    checks, count = module.checks, len(module.checks)
    basis = [_antipode(syndrome) for syndrome in module.syndromes]

    def made_of(anyon: Any) -> Vector:
        return vector_sum((basis[index] for index in np.flatnonzero(anyon)), count)

    def errors_for(vectors: list[Vector]) -> list[list[str]]:
        errors = (dict(zip(places, each, strict=True)) for each in _solved(checks, vectors))
        return [[str(error.get(column, ZERO)) for column in range(width)] for error in errors]

    redundancy = list(_redundancy(checks).transpose())
    units = [tuple(ONE if i == j else ZERO for j in range(count)) for i in range(count)]
    allowed = [vector_sum(pair, count) for pair in zip(units, redundancy, strict=True)]
    types = module.types(list(map(_antipode, allowed)))
    moves = [
        [
            vector_sum([shifted(vector, *step), made_of(image)], count)
            for vector, image in zip(basis, action.T, strict=True)
        ]
        for step, action in (((1, 0), module.px), ((0, 1), module.py))
    ]
    rests = [vector_sum([v, made_of(t)], count) for v, t in zip(allowed, types, strict=True)]
    return {
        "px": module.px.tolist(),
        "py": module.py.tolist(),
        "basis": [list(map(str, vector)) for vector in basis],
        "types": [np.flatnonzero(anyon).tolist() for anyon in types],
        "hops": list(map(errors_for, moves)),
        "redundancy": [list(map(str, column)) for column in redundancy],
        "errors": errors_for(rests),
    }


def _antipode(vector: Vector) -> Vector:
    return tuple(entry.antipode() for entry in vector)


def _solved(matrix: LaurentMatrix, vectors: list[Vector]) -> list[Vector]:
    """Return for each vector v some u with matrix·u = v. There must be one."""
    solutions = dict.fromkeys(vectors, (ZERO,) * matrix.width)
    if wanted := [vector for vector in solutions if any(vector)]:
        window, errors = local_errors(matrix, list(map(_antipode, wanted)))
        solutions.update(zip(wanted, map(_antipode, map(window.polynomials, errors)), strict=True))
    return [solutions[vector] for vector in vectors]


def _redundancy(checks: LaurentMatrix) -> LaurentMatrix:
    """Return E = W·Z, where the rows of Z are the relations among the checks, and Z·W·Z = Z.

    The checks of a topological code generate a free module, so there is such a W.
    """
    count, z = len(checks), relations(checks)
    if not len(z):
        return LaurentMatrix(((ZERO,) * count,) * count, count)
    # Entry (a, b) of Z·W·Z is linear in the entries (i, j) of W.
    entries, unknowns = list(np.ndindex(z.shape)), list(np.ndindex(count, len(z)))
    system = tuple(tuple(z[a, i] * z[j, b] for i, j in unknowns) for a, b in entries)
    (flat,) = _solved(LaurentMatrix(system, len(unknowns)), [tuple(z[e] for e in entries)])
    rows = tuple(flat[start : start + len(z)] for start in range(0, len(flat), len(z)))
    return LaurentMatrix(rows, len(z)) @ z
