"""A set of qubits on the plane, and the plane's checks cut to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn.codes.code import Code
from tdn.planar.shape import Shape
from tdn.planar.standard import centring_shifts, check_terms
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse, set_bits


def depths(code: Code, shape: Shape, qubits: Ints) -> Ints:
    """Return an array whose entry (…, s) is how many lattice lines the qubit (q, i, j) lies inside
    side s.
    """
    sides = np.array(shape.sides)
    shifts = np.column_stack([centring_shifts(code, side[:2]) for side in shape.sides])
    return np.asarray(qubits[..., 1:3] @ sides[:, :2].T + shifts[qubits[..., 0]] - sides[:, 2])


def box_qubits(per_cell: int, box: Any) -> Ints:
    """Return rows (q, i, j) of all qubits in a box, which is its lowest site and its two sides."""
    i, j, width, height = box
    return np.asarray(np.indices((per_cell, width, height)).reshape(3, -1).T + np.array([0, i, j]))


def translates(terms: Ints, steps: Ints) -> Ints:
    """Return rows (q, i, j, z), once for each row of steps."""
    return np.asarray(terms + np.pad(steps, ((0, 0), (1, 1)))[:, None])


class Layout:
    """Numbers the `qubits`, which are rows (q, i, j), for operators that are held as integers."""

    def __init__(self, qubits: Ints) -> None:
        self.qubits = qubits
        self._low = qubits.min(axis=0, initial=qubits.max(initial=0))
        self._sides = qubits.max(axis=0, initial=qubits.min(initial=0)) - self._low + 1
        keys = self._keys(qubits)
        self._order = np.append(np.argsort(keys), -1)
        self._sorted = np.append(np.sort(keys), -2)

    def _keys(self, terms: Ints) -> Ints:
        places = terms[..., :3] - self._low
        is_near = ((places >= 0) & (places < self._sides)).all(axis=-1)
        q, i, j = np.moveaxis(places, -1, 0)
        return np.where(is_near, (q * self._sides[1] + i) * self._sides[2] + j, -1)

    def numbers(self, terms: Ints) -> Ints:
        """Return the qubits' numbers of rows that start with (q, i, j).

        It is −1 for a qubit that is not here.
        """
        keys = self._keys(terms)
        places = np.searchsorted(self._sorted[:-1], keys)
        return np.where(self._sorted[places] == keys, self._order[places], -1)

    def operators(self, terms: Ints) -> list[int]:
        """Return the part on these qubits of each list of rows (q, i, j, z)."""
        bits = 2 * self.numbers(terms) + terms[..., 3]
        return [sum(1 << bit for bit in own if bit >= 0) for own in bits.tolist()]

    def plane_checks(self, code: Code) -> Iterator[tuple[int, Ints, Ints]]:
        """Yield, for each check of the cell, its row, the sites where it meets a qubit, and its
        terms.
        """
        for row, terms in enumerate(check_terms(code)):
            found = [self.qubits[self.qubits[:, 0] == q, 1:] - (i, j) for q, i, j, _ in terms]
            if len(terms) and len(sites := np.vstack(found)):
                low, height = sites.min(axis=0), int(np.ptp(sites[:, 1])) + 1
                sites = low + np.column_stack(
                    np.divmod(np.unique((sites - low) @ (height, 1)), height)
                )
                yield row, sites, translates(terms, sites)


def as_matrix(operators: list[int], n: int) -> Sparse:
    """Return rows [X | Z]."""
    entries = [(row, bit) for row, own in enumerate(operators) for bit in set_bits(own)]
    rows, bits = np.array(entries, np.int64).reshape(-1, 2).T
    return gf2.sparse(rows, bits // 2 + bits % 2 * n, (len(operators), 2 * n))


def as_operators(matrix: Sparse) -> list[int]:
    """Return the operators of rows [X | Z], which undoes `as_matrix`."""
    return gf2.to_ints(matrix[:, np.arange(matrix.shape[1]).reshape(2, -1).T.ravel()])
