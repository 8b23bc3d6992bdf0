"""The domain walls of a topological code: the boundaries of the code folded onto itself."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tdn.anyons.lagrangians import lagrangian, lagrangian_count, lagrangian_number
from tdn.codes.code import Code
from tdn.errors import InputError
from tdn.planar.boundaries import as_theory
from tdn.planar.numbered import Numbered
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.operators import operator
from tdn.support.values import ByValue


@dataclass(frozen=True, eq=False, repr=False)
class DomainWall(ByValue):
    """A gapped wall within a `code`, with its `number` in `tdn.domain_walls(code)`.

    Each of the 2K rows of `pairs` has two anyon types side by side: the first becomes the second
    as it crosses. Sums of rows do too. An anyon that is paired with 0 ends on the wall.
    """

    code: Code
    number: int
    pairs: Bits

    @property
    def is_invertible(self) -> bool:
        """Whether every anyon can cross it, so that it only permutes them."""
        return gf2.rank(self.pairs[:, : len(self.pairs)]) == len(self.pairs)

    @property
    def action(self) -> Bits | None:
        """If it is invertible, the 2K × 2K matrix whose column a is what anyon a becomes."""
        return operator(self.pairs[:, len(self.pairs) :].T.copy()) if self.is_invertible else None

    def __repr__(self) -> str:
        crossing = gf2.rank(self.pairs[:, : len(self.pairs)]) * 2 - len(self.pairs)
        kind = "invertible" if self.is_invertible else f"2^{crossing} anyon types cross it"
        return f"domain wall {self.number} of {self.code.name or f'({self.code})'}: {kind}"


class DomainWalls(Numbered[DomainWall]):
    """All the domain walls of a `code`, as a list that makes each `DomainWall` on demand.

    `total` is their number.
    """

    def __init__(self, code: Code) -> None:
        from scipy.linalg import block_diag

        theory = as_theory(code)
        self.code, self._copies = theory.code, theory.toric_copies
        super().__init__(lagrangian_count(2 * self._copies), "domain walls")
        halves = np.split(theory.decoupled.types, 2)
        # The e anyons of both sides, and then their m anyons.
        self._folded = np.vstack([block_diag(half, half) for half in halves]).astype(np.uint8)

    @property
    def invertible_total(self) -> int:
        """How many are invertible: the order of the orthogonal group O⁺(2K, 2)."""
        k = self._copies
        factors = math.prod(4**i - 1 for i in range(1, k))
        return int(2 ** (k * k - k + 1) * (2**k - 1) * factors) if k else 1

    def _item(self, number: int) -> DomainWall:
        pairs = gf2.matmul(lagrangian(2 * self._copies, number), self._folded)
        return DomainWall(self.code, number, gf2.echelon_form(pairs))

    def of(self, action: Any) -> DomainWall:
        """Return the invertible wall with this `action`, such as
        `code.anyons().translation(2, 1)`.
        """
        matrix, size = gf2.as_matrix(action, "the action"), 2 * self._copies
        if matrix.shape != (size, size):
            raise InputError(f"an action on the anyons is a {size} × {size} matrix")
        pairs = np.hstack([gf2.identity(size), matrix.T])
        wall = self._item(lagrangian_number(gf2.matmul(pairs, gf2.inverse(self._folded))))
        if not np.array_equal(wall.pairs, pairs):
            raise InputError("this matrix changes the spin of an anyon, so no wall acts so")
        return wall

    @property
    def px(self) -> DomainWall:
        """The wall that acts as P_x does, on all 2K anyons."""
        return self.of(self.code.anyons().translation(-1, 0))

    @property
    def py(self) -> DomainWall:
        """The wall that acts as P_y does."""
        return self.of(self.code.anyons().translation(0, -1))


def domain_walls(code: Any) -> DomainWalls:
    """Return the `DomainWalls` of any topological code. They are the boundaries of 2K toric copies.

    >>> from tdn import domain_walls
    >>> walls = domain_walls("colour")
    >>> walls.total, walls.invertible_total, walls.px.is_invertible
    (270, 72, True)
    """
    return DomainWalls(code)
