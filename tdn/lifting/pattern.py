"""A finite code as polynomials on a torus, which need not commute or be short on the plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tdn.codes.code import Code
from tdn.codes.torus import Torus
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Site
from tdn.ring.matrix import LaurentMatrix


@dataclass(frozen=True, eq=False)
class Pattern:
    """`matrix` is [X | Z] on the torus. Qubit q at a site is the block's `qubits[q, site]`."""

    torus: Torus
    matrix: LaurentMatrix
    qubits: Ints

    @classmethod
    def of(cls, matrix: LaurentMatrix, torus: Torus) -> Pattern:
        rows = (tuple(map(torus.reduce, row)) for row in matrix)
        qubits = np.arange(matrix.width // 2 * torus.sites).reshape(-1, torus.sites)
        return cls(torus, LaurentMatrix(tuple(filter(any, rows)), matrix.width), qubits)


@dataclass(frozen=True)
class Axes:
    """Two sites that generate a `torus`, taken as the x and y of a new plane."""

    torus: Torus
    x: Site
    y: Site

    def image(self, i: Ints | int, j: Ints | int) -> Ints:
        """Return the index on the old torus of the new plane's site (i, j)."""
        return np.asarray(
            self.torus.index(i * self.x[0] + j * self.y[0], i * self.x[1] + j * self.y[1])
        )

    def periods(self) -> Torus:
        """Return the same torus in the new coordinates: the sites whose image is the origin."""
        multiples = self.image(np.arange(1, self.torus.sites + 1), 0)
        order = int(np.argmax(multiples == 0)) + 1
        height = self.torus.sites // order
        return Torus(order, height, int(np.argmax(self.image(np.arange(order), height) == 0)))


@dataclass(frozen=True, eq=False)
class Lifted:
    """A plane `code` on new `axes`. Its qubit q at the origin is the pattern's at `offsets[q]`."""

    pattern: Pattern
    code: Code
    axes: Axes
    offsets: list[Site]

    def qubits(self) -> Ints:
        torus, old = self.axes.periods(), self.pattern.torus
        i, j = np.divmod(self.axes.image(*np.divmod(np.arange(torus.sites), torus.N)), old.N)
        rows = zip(self.pattern.qubits, self.offsets, strict=True)
        return np.concatenate([row[old.index(i + a, j + b)] for row, (a, b) in rows])
