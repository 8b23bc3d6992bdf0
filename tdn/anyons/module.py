"""The anyons of one set of checks, as a finite module over the Laurent ring."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import Laurent, Site, Vector, vector_sum
from tdn.ring.matrix import LaurentMatrix

# Roughly, for the powers of P_x and P_y that the ends of strings need.
_VERIFYING_PRODUCTS = 1_000


@dataclass(frozen=True, eq=False)
class AnyonModule:
    """What both routes produce: a syndrome for each basis anyon, and P_x and P_y.

    The module is the cokernel of `checks` itself, such as R/(A, B). A syndrome s stands for the
    class of its antipode, so a check at (i, j) has type P_x^-i P_y^-j times that at the origin.
    """

    checks: LaurentMatrix
    syndromes: list[Vector]
    px: Bits
    py: Bits

    @property
    def dimension(self) -> int:
        return len(self.px)

    @cached_property
    def _powers(self) -> dict[tuple[int, int], Bits]:
        return {}

    def _power(self, axis: int, exponent: int) -> Bits:
        if (axis, exponent) not in self._powers:
            if len(self._powers) * self.dimension**2 > 1e8:
                self._powers.clear()
            self._powers[axis, exponent] = gf2.power((self.px, self.py)[axis], exponent)
        return self._powers[axis, exponent]

    def monomial(self, step: Site) -> Bits:
        """Return P_x^a P_y^b."""
        return gf2.matmul(self._power(0, step[0]), self._power(1, step[1]))

    def evaluate(self, polynomial: Laurent) -> Bits:
        """Return f(P_x, P_y)."""
        total = np.zeros_like(self.px)
        for term in polynomial.terms:
            total ^= self.monomial(term)
        return total

    @cached_property
    def generators(self) -> list[int]:
        """Basis anyons whose translates span the module."""
        span, chosen = gf2.Span(), []
        for index, unit in enumerate(gf2.identity(self.dimension)):
            if 1 << index in span:
                continue
            chosen.append(index)
            layer = unit[None]
            while len(layer := layer[[span.add(row) for row in gf2.to_ints(layer)]]):
                layer = np.vstack([gf2.matmul(layer, self.px.T), gf2.matmul(layer, self.py.T)])
        return chosen

    @cached_property
    def _solved_charges(self) -> Bits | None:
        """Types for the checks under which errors are neutral and the basis has its own types.

        With redundant checks the anyons are a direct summand of the cokernel, so such types
        still exist. Any choice agrees on the syndromes that the redundancy allows.
        """
        size = self.dimension
        if not size:
            return np.zeros((len(self.checks), 0), np.uint8)
        known = [tuple(e.antipode() for e in self.syndromes[i]) for i in self.generators]
        vectors = [*self.checks.transpose(), *known]
        gf2.check_entries(len(vectors) * len(self.checks) * size**2, "the types of the checks")
        system = np.block([[self.evaluate(entry) for entry in vector] for vector in vectors])
        neutral = np.zeros((self.checks.width, size), np.uint8)
        wanted = np.vstack([neutral, gf2.identity(size)[self.generators]])
        solution = gf2.solve_left(system.T, wanted.reshape(1, -1))
        return None if solution is None else solution.reshape(-1, size)

    @property
    def charges(self) -> Bits:
        """Row c is the type of check c violated at the origin."""
        assert self._solved_charges is not None
        return self._solved_charges

    def is_consistent(self) -> bool:
        """Return whether these are truly independent anyons that translate as P_x and P_y say."""
        gf2.check_products(_VERIFYING_PRODUCTS, self.dimension)
        return (
            gf2.rank(self.px) == gf2.rank(self.py) == self.dimension
            and np.array_equal(gf2.matmul(self.px, self.py), gf2.matmul(self.py, self.px))
            and self._solved_charges is not None
            and np.array_equal(self.types(self.syndromes), gf2.identity(self.dimension))
        )

    def types(self, syndromes: list[Vector]) -> Bits:
        """Return one row per syndrome."""
        result = np.zeros((len(syndromes), self.dimension), np.uint8)
        known: dict[Site, Bits] = {}
        for row, syndrome in zip(result, syndromes, strict=True):
            for check, entry in enumerate(syndrome):
                for i, j in entry.terms:
                    if (i, j) not in known:
                        steps = self._power(0, -i).T, self._power(1, -j).T
                        known[i, j] = gf2.matmul(self.charges, *steps)
                    row ^= known[i, j][check]
        return result

    def syndrome_of(self, anyon: Bits) -> Vector:
        return vector_sum((self.syndromes[i] for i in np.flatnonzero(anyon)), len(self.checks))

    def window(self, width: int, height: int, origin: Site) -> Bits:
        """Return an array whose entry (a, c, i, j) is coordinate a of the type of check c at origin
        + (i, j).
        """
        column = [gf2.matmul(self.monomial((-origin[0], -origin[1])), self.charges.T)]
        for _ in range(height - 1):
            column.append(gf2.matmul(self._power(1, -1), column[-1]))
        columns = [np.stack(column, axis=2).reshape(self.dimension, len(self.checks) * height)]
        for _ in range(width - 1):
            columns.append(gf2.matmul(self._power(0, -1), columns[-1]))
        shape = self.dimension, len(self.checks), height
        return np.stack([column.reshape(shape) for column in columns], axis=2)
