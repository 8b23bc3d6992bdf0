"""The boundaries that the sides of a patch get unless they are given."""

from functools import lru_cache
from itertools import product

import numpy as np

from tdn.codes.code import Code
from tdn.planar.assembly import predicted_logicals
from tdn.planar.boundaries import Boundaries, side_checks
from tdn.planar.shape import Shape
from tdn.ring import gf2
from tdn.ring.gf2 import Bits

# With at most so many boundaries, all triples are compared for a triangle.
_FEW_BOUNDARIES = 6


def default_subgroups(code: Code, shape: Shape) -> list[Bits]:
    """Return two subgroups that share no anyon, in turn. A triangle needs three."""
    count, (first, second) = len(shape.sides), opposite_subgroups(code)
    if count > 3:
        return [first, second] * (count // 2) + [second] * (count % 2)
    if (every := Boundaries(code)).total > _FEW_BOUNDARIES:
        return [first, second, _between(code, first, second)]

    def cost(side: int, number: int) -> tuple[float, ...]:
        boundary, (a, b, level) = every[number], shape.sides[side]
        edge = side_checks(code, boundary.anyons, (a, b), level)
        # The more of the cut checks an edge keeps, the fewer qubits it wastes.
        kept = sum(map(len, edge.checks)) / edge.period
        return not boundary.is_css, len(edge.added), edge.period, -kept

    anyons = [boundary.anyons for boundary in every]
    costs = np.array([[cost(side, number) for number in range(every.total)] for side in range(3)])

    def rank(triple: tuple[int, ...]) -> tuple[float, ...]:
        logicals = predicted_logicals([anyons[number] for number in triple])
        return -logicals, *costs[range(3), triple].sum(axis=0)

    return [anyons[number] for number in min(product(range(every.total), repeat=3), key=rank)]


def _between(code: Code, first: Bits, second: Bits) -> Bits:
    """A subgroup that shares no anyon with either, but for one if K is odd."""
    braiding = gf2.matmul(second, np.asarray(code.anyons().braiding), first.T)
    partners, rows = gf2.matmul(gf2.inverse(braiding), second), first.copy()
    paired = np.arange(len(first) // 2 * 2)
    rows[paired] ^= partners[paired ^ 1]
    return gf2.echelon_form(rows)


@lru_cache(maxsize=16)
def opposite_subgroups(code: Code) -> tuple[Bits, Bits]:
    """Return e and m, unless the checks fall into two such families, as in a CSS code in disguise.

    Translations keep those families' anyons, so their edges have the period 1.
    """
    theory, copies = code.anyons(), code.anyons().toric_copies
    families = [np.zeros((0, 2 * copies), np.uint8)] * 2
    for anyon in () if code.is_css else theory.symmetries(1, 1)[:, :, 0, 0].T:
        for number, family in enumerate(families):
            grown = _with_translates(code, np.vstack([family, anyon]))
            is_bosonic = all(theory.spin(row) > 0 for row in grown)
            if is_bosonic and not gf2.matmul(grown, np.asarray(theory.braiding), grown.T).any():
                families[number] = grown
                break
    if gf2.rank(np.vstack(families)) < 2 * copies:
        families = np.split(theory.decoupled.types, 2)
    return gf2.echelon_form(families[0]), gf2.echelon_form(families[1])


def _with_translates(code: Code, anyons: Bits) -> Bits:
    steps = [np.asarray(code.anyons().translation(*step)) for step in ((1, 0), (0, 1))]
    anyons = gf2.echelon_form(anyons)
    while True:
        grown = gf2.echelon_form(np.vstack([anyons, *(gf2.matmul(anyons, s.T) for s in steps)]))
        if len(grown) == len(anyons):
            return grown
        anyons = grown
