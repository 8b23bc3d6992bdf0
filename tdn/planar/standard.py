"""One way to write a code, whatever monomials its qubits and its checks were multiplied by."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from tdn.codes.alignment import with_shifts
from tdn.codes.code import Code
from tdn.codes.pauli import Pauli
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints
from tdn.ring.laurent import Laurent, Site, Vector, bounds, cornered
from tdn.ring.matrix import LaurentMatrix

# Far above the rounding error of the least squares, and far below any true fraction in them.
_TIE = 1e-6


@lru_cache(maxsize=64)
def check_terms(code: Code) -> list[Ints]:
    """Return, for each check, rows (q, i, j, z): it has X on that qubit if z is 0, and Z if it is
    1.
    """
    count = code.qubits_per_cell
    terms = (
        [(column % count, *site, column // count) for column, f in enumerate(row) for site in f]
        for row in code.matrix
    )
    return [np.array(own, np.int64).reshape(-1, 4) for own in terms]


def centring(code: Code, normal: Site, middle: Callable[[Ints], Any]) -> Floats:
    """Return, for each qubit of the cell, what to add to normal·site so that a check's blocks line
    up.

    It minimises the squared distances between the `middle` heights of the blocks, and is 0 for the
    first of the qubits that checks join.
    """
    from scipy.sparse.csgraph import connected_components

    count = code.qubits_per_cell
    laplacian, pulls = np.zeros((count, count)), np.zeros(count)
    for terms in filter(len, check_terms(code)):
        qubits, heights = np.unique(terms[:, 0]), terms[:, 1:3] @ normal
        middles = np.array([middle(heights[terms[:, 0] == qubit]) for qubit in qubits])
        laplacian[np.ix_(qubits, qubits)] += np.eye(len(qubits)) - 1 / len(qubits)
        pulls[qubits] += middles.mean() - middles
    shifts = np.linalg.lstsq(laplacian, pulls)[0]
    parts = connected_components(laplacian != 0)[1]
    firsts = np.unique(parts, return_index=True)[1]
    return np.asarray(shifts - shifts[firsts[parts]])


@lru_cache(maxsize=1024)
def centring_shifts(code: Code, normal: Site) -> Ints:
    """Return the shifts that centre the checks, in whole lattice lines.

    A check then leaves a half-plane with all its blocks at once.
    """
    if normal < (0, 0):
        return -centring_shifts(code, (-normal[0], -normal[1]))
    shifts = centring(code, normal, lambda heights: (heights.min() + heights.max()) / 2)
    return np.asarray(np.floor(shifts + 0.5 + _TIE), np.int64)


@dataclass(frozen=True, eq=False)
class Standard:
    """Qubit q at the site s of the `given` code is at s + shifts[q] in the standard `code`."""

    given: Code

    @cached_property
    def shifts(self) -> Ints:
        return np.column_stack([centring_shifts(self.given, axis) for axis in ((1, 0), (0, 1))])

    @cached_property
    def _centred(self) -> Code:
        return with_shifts(self.given, self.shifts.tolist())

    @cached_property
    def code(self) -> Code:
        matrix = self._centred.matrix
        return Code(LaurentMatrix(tuple(map(cornered, matrix)), matrix.width))

    @cached_property
    def _change(self) -> Bits:
        """Row a is the standard type of the given code's basis anyon a."""
        given, size = self.given.anyons(), 2 * self.given.anyons().toric_copies
        syndromes = (self._syndrome(given.syndrome_of(anyon)) for anyon in gf2.identity(size))
        types = [self.code.anyons().type_of(syndrome) for syndrome in syndromes]
        return np.array(types, np.uint8).reshape(size, size)

    def _syndrome(self, given: Vector) -> Vector:
        corners = (bounds(row)[0] for row in self._centred.matrix)
        return tuple(entry.shift(*corner) for entry, corner in zip(given, corners, strict=True))

    def subgroup(self, given: Bits) -> Bits:
        return gf2.echelon_form(gf2.matmul(given, self._change))

    def given_types(self, standard: Bits) -> Bits:
        return gf2.matmul(standard, gf2.inverse(self._change))

    def given_qubits(self, standard: Ints) -> Ints:
        """Return the code's own qubits of rows that start with (q, i, j)."""
        qubits = standard.copy()
        qubits[:, 1:3] -= self.shifts[qubits[:, 0]]
        return qubits

    def standard_qubits(self, given: Ints) -> Ints:
        """Return the qubits of the standard form, which undoes `given_qubits`."""
        return np.asarray(2 * given - self.given_qubits(given))

    def given_operator(self, terms: Ints) -> Pauli:
        """Return the code's own operator of rows (q, i, j, z), as `check_terms` has them."""
        terms, qubits = self.given_qubits(terms), range(self.given.qubits_per_cell)
        blocks = (
            terms[(terms[:, 0] == q) & (terms[:, 3] == z), 1:3] for z in (0, 1) for q in qubits
        )
        return Pauli.from_vector(tuple(Laurent(block.tolist()) for block in blocks))


@lru_cache(maxsize=16)
def standard_form(code: Code) -> Standard:
    code.require_topological()
    return Standard(code)
