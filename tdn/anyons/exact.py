"""The exact route: the anyons are the torsion of the cokernel of the syndrome map."""

from tdn.anyons.module import AnyonModule
from tdn.ring import ideals, modules
from tdn.ring.laurent import bounds, cornered
from tdn.ring.matrix import LaurentMatrix

# sympy cannot be interrupted, so it gets only ideals that it is sure to finish in seconds.
_SYMPY_MAX_DEGREE = 24
_SYMPY_MAX_TERMS = 16


def exact_module(checks: LaurentMatrix) -> AnyonModule:
    """The module of the checks of one sector of a topological code."""
    # Moving qubits and checks to the origin keeps the degrees low.
    columns = LaurentMatrix(tuple(map(cornered, checks.transpose())), len(checks))
    corners = [bounds(row)[0] for row in columns.transpose()]
    compact = LaurentMatrix(tuple(map(cornered, columns.transpose())), checks.width)
    degrees = [a + b for row in compact for entry in row for a, b in entry.terms]
    small = max(degrees, default=0) <= _SYMPY_MAX_DEGREE and 0 < len(degrees) <= _SYMPY_MAX_TERMS
    if len(compact) == 1 and small:
        quotient = ideals.quotient_ring(compact.rows[0])
    else:
        quotient = modules.torsion_of_cokernel(compact)
    syndromes = [
        tuple(
            entry.shift(*corner).antipode() for entry, corner in zip(vector, corners, strict=True)
        )
        for vector in quotient.basis
    ]
    return AnyonModule(checks, syndromes, quotient.px, quotient.py)
