"""The exact route: the anyons are the torsion of the cokernel of the syndrome map."""

from math import prod

from tdn.anyons.module import AnyonModule
from tdn.ring import ideals, modules
from tdn.ring.laurent import Vector, bounds, cornered
from tdn.ring.matrix import LaurentMatrix

# sympy cannot be interrupted, so it gets only ideals that it is sure to finish in seconds.
_SYMPY_MAX_DEGREE = 24
_SYMPY_MAX_WORK = 12_000


def _suits_sympy(generators: Vector) -> bool:
    """Its time follows Bézout's bound on the dimension, times the number of terms squared."""
    degrees = sorted(max(map(sum, generator.terms), default=0) for generator in generators)
    work = prod(max(degree, 1) for degree in degrees[-2:]) * sum(map(len, generators)) ** 2
    return degrees[-1] <= _SYMPY_MAX_DEGREE and 0 < work <= _SYMPY_MAX_WORK


def exact_module(checks: LaurentMatrix) -> AnyonModule:
    """Return the module of the checks of one sector of a topological code."""
    # Moving qubits and checks to the origin keeps the degrees low.
    columns = LaurentMatrix(tuple(map(cornered, checks.transpose())), len(checks))
    corners = [bounds(row)[0] for row in columns.transpose()]
    compact = LaurentMatrix(tuple(map(cornered, columns.transpose())), checks.width)
    if len(compact) == 1 and _suits_sympy(compact.rows[0]):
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
