"""A supercell of the lattice: its two vectors, and the sites in their parallelogram."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tdn.codes.pauli import Pauli
from tdn.codes.torus import Torus, shortest_basis
from tdn.ring.laurent import Laurent, Site

# A step of (dx, dy) cells is the one number dx·_STRIDE + dy, so that steps add as numbers do.
_STRIDE = 1 << 20
X_STEP, Y_STEP = _STRIDE, 1
Term = tuple[int, int]


def packed(dx: int, dy: int) -> int:
    return dx * _STRIDE + dy


def unpacked(step: Any) -> tuple[Any, Any]:
    """Work on arrays too."""
    dx = (step + _STRIDE // 2) // _STRIDE
    return dx, step - dx * _STRIDE


def reach(step: int) -> int:
    return int(max(map(abs, unpacked(step))))


@dataclass(frozen=True)
class Cell:
    """Qubit q of the code's own cell, at the s-th of `sites`, is qubit q·area + s of this one.

    An operator is a list of terms (column, step). Column 2t is X on qubit t and 2t + 1 is Z, and
    the step says in which cell.
    """

    first: Site
    second: Site

    @classmethod
    def compact(cls, lattice: tuple[Site, Site]) -> Self:
        """Return the cell of the lattice's shortest basis, turned as x and y are."""
        u, v = shortest_basis(*lattice)
        u, v = (u, v) if abs(u[0] * v[1]) >= abs(u[1] * v[0]) else (v, u)
        u = u if u[0] > 0 else (-u[0], -u[1])
        return cls(u, v if u[0] * v[1] > u[1] * v[0] else (-v[0], -v[1]))

    def times(self, m: int, n: int) -> Self:
        return type(self)(
            (m * self.first[0], m * self.first[1]), (n * self.second[0], n * self.second[1])
        )

    @cached_property
    def torus(self) -> Torus:
        return Torus.from_vectors(self.first, self.second)

    @property
    def area(self) -> int:
        return self.torus.sites

    def _which(self, i: int, j: int) -> Site:
        (a, b), (c, d) = self.first, self.second
        return (i * d - j * c) // self.area, (j * a - i * b) // self.area

    def fraction(self, site: Site) -> tuple[float, float]:
        """Return the site's coordinates in units of the two vectors."""
        (a, b), (c, d), (i, j) = self.first, self.second, site
        return (i * d - j * c) / self.area, (j * a - i * b) / self.area

    def moved(self, site: Site, dx: int, dy: int) -> Site:
        (a, b), (c, d) = self.first, self.second
        return site[0] + dx * a + dy * c, site[1] + dx * b + dy * d

    @cached_property
    def sites(self) -> list[Site]:
        box = map(tuple, np.ndindex(self.torus.M, self.torus.N))
        return [self.moved((i, j), *(-n for n in self._which(i, j))) for i, j in box]

    def locate(self, qubit: int, site: Site) -> tuple[int, int]:
        """Return a qubit of the plane as a qubit of the cell and a step."""
        return qubit * self.area + self.torus.index(*site), packed(*self._which(*site))

    def place(self, qubit: int, step: int) -> tuple[int, Site]:
        """Return the qubit of the plane that `locate` takes to these."""
        own, site = divmod(qubit, self.area)
        return own, self.moved(self.sites[site], *unpacked(step))

    def on_the_plane(self, qubit: int, step: int) -> tuple[int, int, int]:
        """Return `place` as (q, i, j)."""
        own, (i, j) = self.place(qubit, step)
        return own, i, j

    def terms_of(self, operator: Pauli, at: Site = (0, 0)) -> list[Term]:
        found = []
        for kind, part in enumerate((operator.x, operator.z)):
            for own, entry in enumerate(part):
                for i, j in entry.terms:
                    qubit, step = self.locate(own, (i + at[0], j + at[1]))
                    found.append((2 * qubit + kind, step))
        return found

    def pauli_of(self, terms: list[Term], qubits_per_site: int) -> Pauli:
        sites: list[list[Site]] = [[] for _ in range(2 * qubits_per_site)]
        for column, step in terms:
            own, site = self.place(column // 2, step)
            sites[column % 2 * qubits_per_site + own].append(site)
        return Pauli.from_vector(tuple(map(Laurent, sites)))
