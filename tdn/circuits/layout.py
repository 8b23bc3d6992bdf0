"""Where the qubits of a chip lie: on a square grid, such that the couplers are short.

A code's polynomials fix neither the axes of its lattice nor which qubits share a cell, so both are
chosen here.
"""

import math
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np

from tdn.circuits.coordinates import Point, without_clashes
from tdn.codes.torus import shortest_basis
from tdn.ring.gf2 import Floats, Ints

# A new axis has coefficients up to this in the old ones.
_REACH = 12
# The places in a cell are permuted if it has at most so many.
_MOST_PERMUTED = 4


class Layout(NamedTuple):
    """A point for each qubit. On a torus they repeat with the two rows of `periods`.

    is_placed: whether the distances mean anything, as they do not without a lattice.
    """

    points: list[Point]
    periods: Ints | None = None
    is_placed: bool = True


def in_rows(count: int) -> list[Point]:
    """Return so many points that fill a square."""
    side = math.isqrt(max(count - 1, 0)) + 1
    return [(float(number % side), float(number // side)) for number in range(count)]


def layout_of(block: Any, couplers: Any, has_ancillas: bool = False) -> Layout:
    """Return that of a block's qubits, which the ancillas of its checks may follow."""
    if not hasattr(block, "qubit_sites"):
        return Layout(in_rows(block.n + has_ancillas * block.stabilizers.shape[0]), None, False)
    sites = np.vstack(
        [block.qubit_sites, block.check_sites] if has_ancillas else [block.qubit_sites]
    )
    is_own = sites[:, 0] >= 0
    names = np.where(is_own, 2 * sites[:, 0] + (np.arange(len(sites)) >= block.n), 0)
    kinds = np.unique(names, return_inverse=True)[1]
    ends = np.reshape(sorted(couplers), (-1, 2)).astype(np.int64)
    plain = ends[is_own[ends].all(axis=1)]
    periods = block.geometry.torus and np.array(block.geometry.torus.periods)
    steps = the_short_way(sites[plain[:, 0], 1:] - sites[plain[:, 1], 1:], periods)
    scale, offsets = _lattice(steps, kinds[plain], int(kinds.max()) + 1)
    points = (sites[:, 1:] @ scale + offsets[kinds]).astype(float)
    if periods is not None:
        periods = np.array(shortest_basis(*map(tuple, (periods @ scale).tolist())))
        points -= np.floor(points @ np.linalg.inv(periods) + 1e-9) @ periods
    return Layout(_with_added(points - points[is_own].min(axis=0), is_own, ends), periods)


def the_short_way(steps: Any, periods: Ints | None) -> Any:
    """Return the shortest steps between the same points of a torus."""
    if periods is None:
        return steps
    basis = np.array(shortest_basis(*map(tuple, periods.tolist())))
    steps = steps - np.rint(steps @ np.linalg.inv(basis)).astype(np.int64) @ basis
    images = steps[:, None] + np.array(list(product((0, -1, 1), repeat=2))) @ basis
    return images[np.arange(len(steps)), np.square(images).sum(axis=2).argmin(axis=1)]


def _lattice(steps: Ints, kinds: Ints, count: int) -> tuple[Ints, Ints]:
    """Return the matrix that takes a site to its point, and the offset of each kind of qubit."""
    differences = np.identity(count)[kinds[:, 0]] - np.identity(count)[kinds[:, 1]]
    wishes = np.linalg.lstsq(differences, -steps, rcond=None)[0]
    side = math.isqrt(count - 1) + 1
    scale = side * _shortest_axes(steps + differences @ wishes)
    wishes = (wishes - wishes[0]) @ scale
    # Two kinds take the black squares of a chessboard, which are a square grid too.
    places = [(0, 0), (1, 1)] if count == 2 else list(product(range(side), repeat=2))

    def offsets_of(order: Any) -> Ints:
        own = np.array(order[:count]) - order[0]
        return np.asarray(own + side * np.rint((wishes - own) / side).astype(np.int64))

    def cost(offsets: Ints) -> tuple[float, float]:
        squares = np.square(steps @ scale + differences @ offsets).sum(axis=1)
        return squares.max(initial=0), squares.sum()

    orders = permutations(places) if len(places) <= _MOST_PERMUTED else [places]
    return scale, min(map(offsets_of, orders), key=cost)


def _shortest_axes(steps: Floats) -> Ints:
    """Return the change of axes after which these steps have the least sum of squares."""
    axes = np.array(list(product(range(-_REACH, _REACH + 1), repeat=2)))
    axes = axes[np.gcd(*axes.T) == 1]
    spreads = np.round(np.einsum("ai,ij,aj->a", axes, steps.T @ steps, axes), 6)
    axes = axes[np.lexsort([-axes[:, 1], -axes[:, 0], abs(axes).sum(axis=1), spreads])]
    second = axes[abs(axes @ (axes[0, 1], -axes[0, 0])) == 1][0]
    return np.column_stack(sorted([axes[0].tolist(), second.tolist()], reverse=True))


def _with_added(points: Floats, is_own: Any, ends: Ints) -> list[Point]:
    """What is no part of the lattice takes the free point nearest to the middle of its partners."""
    both = np.vstack([ends, ends[:, ::-1]])
    added, partners = both[~is_own[both[:, 0]]].T
    counts = np.bincount(added, minlength=len(points))
    points[~is_own] = points[is_own].mean(axis=0)
    # Some have only added partners, so the middles are taken again and again.
    for _ in range(_REACH if len(added) else 0):
        sums = np.zeros_like(points)
        np.add.at(sums, added, points[partners])
        points[counts > 0] = sums[counts > 0] / counts[counts > 0, None]
    order = np.lexsort([-counts, ~is_own])
    placed = without_clashes(points[order], 1.0)
    return [placed[place] for place in np.argsort(order)]


def folded(points: Floats, periods: Ints) -> Floats:
    """Return the points of a torus that is folded flat along both periods, and stretched by two.

    Each fold lays the rows of one half between those of the other, so no coupler crosses a seam.
    """
    shares = np.round(points @ np.linalg.inv(periods), 9) % 1
    for along in shares.T:
        rows = np.unique(along)
        along += np.diff([*rows, rows[0] + 1]).min() / 4 - rows[0]
    return np.asarray((1 - abs(2 * shares - 1)) @ periods)
