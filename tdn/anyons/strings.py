"""String operators of one anyon module, built from hops of one site."""

from functools import cached_property

import numpy as np

from tdn import limits
from tdn.anyons.module import AnyonModule
from tdn.anyons.window import Window
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import (
    Laurent,
    Site,
    Vector,
    bounds,
    extent,
    grid_polynomials,
    shifted,
    vector_sum,
)
from tdn.ring.matrix import LaurentMatrix

_STEPS = (1, 0), (0, 1)


def local_errors(checks: LaurentMatrix, syndromes: list[Vector]) -> tuple[Window, Bits]:
    """Return errors with the given neutral syndromes, in a window that grows until it
    holds them.
    """
    reached = [
        entry.shift(*corner)
        for syndrome in syndromes
        for entry, row in zip(syndrome, checks, strict=True)
        for corner in bounds(row)
    ]
    (low, _), (width, height), margin = bounds(reached), extent(reached), 0
    while True:
        corner = low[0] - margin, low[1] - margin
        window = Window(checks, corner, width + 1 + 2 * margin, height + 1 + 2 * margin)
        span, _ = gf2.relations(window.syndromes)
        packed = map(window.pack, syndromes)
        solved = [(1, 0) if bits is None else span.reduce(bits) for bits in packed]
        if not any(rest for rest, _ in solved):
            return window, gf2.from_ints([error for _, error in solved], window.size)
        margin = 2 * margin + 1


class Strings:
    """Moves the anyons of a module. Errors are vectors over the columns of its checks."""

    def __init__(self, module: AnyonModule) -> None:
        self.module = module

    @cached_property
    def hops(self) -> tuple[Site, Bits]:
        """A corner, and hops[axis, a]: the error that moves basis anyon a one site on."""
        module = self.module
        syndromes = [
            vector_sum([here, shifted(module.syndrome_of(there), *step)], len(here))
            for step, action in zip(_STEPS, (module.px, module.py), strict=True)
            for here, there in zip(module.syndromes, action.T, strict=True)
        ]
        window, errors = local_errors(module.checks, syndromes)
        return window.low, errors.reshape(2, module.dimension, *window.shape)

    def leg(self, anyons: Bits, axis: int, steps: int) -> tuple[Site, Bits]:
        """Return a corner and, for each row of types, the string from the origin over
        ±steps sites.
        """
        if abs(steps) > limits.MAX_STRING_LENGTH:
            raise LimitError(f"a string is over the limit of {limits.MAX_STRING_LENGTH:,} sites")
        low, hops = self.hops
        first, (dx, dy), shape = min(steps, 0), _STEPS[axis], hops.shape[2:]
        sides = shape[1] + dx * abs(steps), shape[2] + dy * abs(steps)
        strings = np.zeros((len(anyons), shape[0], *sides), np.uint8)
        flat = hops[axis].reshape(self.module.dimension, int(np.prod(shape)))
        anyons = gf2.matmul(anyons, self.module.monomial((first * dx, first * dy)).T)
        for t in range(abs(steps)):
            hop = gf2.matmul(anyons, flat).reshape(len(anyons), *shape)
            strings[:, :, t * dx : t * dx + shape[1], t * dy : t * dy + shape[2]] ^= hop
            anyons = gf2.matmul(anyons, (self.module.px, self.module.py)[axis].T)
        return (low[0] + first * dx, low[1] + first * dy), strings

    def carry(self, anyon: Bits, step: Site) -> Vector:
        """Return an error whose syndrome is the anyon at the origin and the same type at `step`."""
        low, along = self.leg(anyon[None], 0, step[0])
        turned = gf2.matmul(anyon[None], self.module.monomial((step[0], 0)).T)
        corner, up = self.leg(turned, 1, step[1])
        legs = grid_polynomials(along[0], low), shifted(grid_polynomials(up[0], corner), step[0], 0)
        return vector_sum(legs, self.module.checks.width)

    def remove(self, syndrome: Vector, gap: int) -> Vector:
        """Return an error with this neutral syndrome.

        Clusters more than `gap` apart meet by strings.
        """
        module, errors, home = self.module, [], None
        for site, cluster in _clusters(syndrome, gap):
            home = home or site
            centred = shifted(cluster, -site[0], -site[1])
            anyon = module.types([centred])[0]
            rest = vector_sum([centred, module.syndrome_of(anyon)], len(cluster))
            window, local = local_errors(module.checks, [rest])
            errors.append(shifted(window.polynomials(local[0]), *site))
            if anyon.any():
                way = home[0] - site[0], home[1] - site[1]
                errors.append(shifted(self.carry(anyon, way), *site))
        return vector_sum(errors, module.checks.width)


def _clusters(syndrome: Vector, gap: int) -> list[tuple[Site, Vector]]:
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    sites = sorted({site for entry in syndrome for site in entry.terms})
    if not sites:
        return []
    near = KDTree(sites).query_pairs(gap, p=np.inf, output_type="ndarray")
    count, labels = connected_components(
        gf2.sparse(near[:, 0], near[:, 1], (len(sites),) * 2), directed=False
    )
    groups = [{sites[i] for i in np.flatnonzero(labels == label)} for label in range(count)]
    return [(min(group), tuple(Laurent(e.terms & group) for e in syndrome)) for group in groups]
