"""A place for each qubit of a code and each ancilla, for stim's diagrams and Crumble."""

import math
from collections.abc import Iterator
from itertools import count, permutations

import numpy as np

from tdn.codes import weights
from tdn.codes.block import CodeBlock
from tdn.ring.gf2 import Floats, Ints, Sparse

Point = tuple[float, ...]
# The places in a cell are permuted for the shortest couplers if it has at most so many.
_MOST_PERMUTED = 6


def coordinates_of(block: CodeBlock) -> list[Point]:
    """Return a different point for each qubit, and then for the ancilla of each check.

    On a lattice, each cell is a small square of points. Without one, the qubits fill a square in
    their order, and each ancilla takes the free point nearest to the middle of its check.
    """
    has_sites = hasattr(block, "qubit_sites")
    return points_for(
        weights.supports(block), (block.qubit_sites, block.check_sites) if has_sites else None
    )


def points_for(supports: Sparse, sites: tuple[Ints, Ints] | None) -> list[Point]:
    """Return those of checks by qubits, which may have the `sites` of the qubits and the checks."""
    if sites:
        return without_clashes(_on_lattice(supports, *sites), 0.5)
    n = supports.shape[1]
    side, joins = math.ceil(math.sqrt(n)), supports.astype(bool).astype(float)
    qubits = 2.0 * np.column_stack(divmod(np.arange(n), side))[:, ::-1]
    checks = joins @ qubits / np.maximum(joins.getnnz(axis=1), 1)[:, None]
    # Checks that reach far would all crowd the middle, so they are spread in the order they have.
    if (len(checks) and (np.ptp(checks, axis=0) < np.ptp(qubits, axis=0) / 2).any()) or n > 2000:
        checks = _spread(checks, side)
    return without_clashes(np.vstack([qubits, checks]), 1)


def _spread(points: Floats, side: int) -> Floats:
    """Return points between those of the qubits, in rows by their y and within a row by their x."""
    rows = np.argsort(np.argsort(points[:, 1], kind="stable")) // side
    columns = np.argsort(np.lexsort([points[:, 0], rows])) % side
    return 2.0 * np.column_stack([columns, rows]) + 1


def _on_lattice(supports: Sparse, qubits: Ints, checks: Ints) -> Floats:
    """What a merge has added has a negative number, and gets the middle of its cell."""
    sites, is_check = (
        np.vstack([qubits, checks]),
        np.arange(len(qubits) + len(checks)) >= len(qubits),
    )
    is_added = sites[:, 0] < 0
    kinds = np.unique(np.where(is_added, 0, 2 * sites[:, 0] + is_check), return_inverse=True)[1]
    side = math.ceil(math.sqrt(kinds.max() + 1))
    places = np.column_stack(divmod(np.arange(side**2), side))
    corners = side * (sites[:, 1:] - sites[:, 1:].min(axis=0))
    if side**2 <= _MOST_PERMUTED:
        places = _shortest(supports, corners, kinds, places)
    return np.asarray(corners + np.where(is_added[:, None], (side - 1) / 2, places[kinds]))


def _shortest(supports: Sparse, corners: Ints, kinds: Ints, places: Ints) -> Ints:
    """Return the order of a cell's places with the least squared length of the couplers."""
    checks, qubits = supports.nonzero()
    checks = checks + supports.shape[1]
    steps = corners[checks] - corners[qubits]
    # A coupler that goes around the torus is long in any order.
    is_plain = (2 * abs(steps) <= np.ptp(corners, axis=0)).all(axis=1)
    ends, steps = (kinds[checks[is_plain]], kinds[qubits[is_plain]]), steps[is_plain]
    orders = map(np.array, permutations(places))
    return min(orders, key=lambda own: np.square(steps + own[ends[0]] - own[ends[1]]).sum())


def without_clashes(wishes: Floats, spacing: float) -> list[Point]:
    """Return for each point in turn the nearest free one of a grid."""
    taken: dict[tuple[int, int], None] = {}
    for x, y in np.rint(wishes / spacing).astype(int).tolist():
        taken[next(p for dx, dy in _outwards() if (p := (x + dx, y + dy)) not in taken)] = None
    return [(x * spacing, y * spacing) for x, y in taken]


def _outwards() -> Iterator[tuple[int, int]]:
    yield 0, 0
    for radius in count(1):
        for along in sorted(range(-radius, radius), key=abs):
            yield from ((along, radius), (radius, -along), (-along, -radius), (-radius, along))
