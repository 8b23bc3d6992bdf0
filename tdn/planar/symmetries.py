"""The plane's symmetries on a patch, whose checks near the sides are not the plane's."""

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints

# A plane check that shares so many qubits with another kind of check may be a factor of it.
_SHARED_QUBITS = 2


def cut_symmetries(patch: CodeBlock, basis: str | None, sides: list[Bits], depths: Ints) -> Bits:
    """`sides` has the anyons that end on each side, and `depths` the qubits' distances from them.

    A symmetry counts the anyons that braid with one type. It can be even at a side only if it
    counts none of that side's anyons. So the basis is taken from those that are even on some side.
    """
    sites, copies = patch.check_sites[patch.check_indices(basis)], len(sides[0])
    if not (is_plane := sites[:, 0] >= 0).any():
        return np.zeros((0, len(sites)), np.uint8)
    counted = gf2.identity(2 * copies)[
        {None: np.s_[:], "Z": np.s_[:copies], "X": np.s_[copies:]}[basis]
    ]
    even = [gf2.matmul(gf2.left_null_space(gf2.matmul(counted, s.T)), counted) for s in sides]
    counts = np.vstack([*even, counted])
    counts = counts[gf2.independent_rows(counts)]
    low = sites[is_plane, 1:].min(axis=0)
    i, j = (sites[is_plane, 1:] - low).T
    window = patch.code.anyons().symmetries(i.max() + 1, j.max() + 1, origin=low)
    rows = np.zeros((len(counts), len(sites)), np.uint8)
    rows[:, is_plane] = gf2.matmul(counts, window[:, sites[is_plane, 0], i, j])
    is_open = np.column_stack([gf2.matmul(counts, side.T).any(axis=1) for side in sides])
    for kind in np.unique(is_open, axis=0):
        own = (is_open == kind).all(axis=1)
        inward = depths[:, kind].min(axis=1, initial=depths.max())
        rows[own] = _evened(rows[own], patch.detector_matrix(basis), is_plane, inward)
    return rows[gf2.independent_rows(rows)]


def _evened(rows: Bits, checks: gf2.Sparse, is_plane: Ints, inward: Ints) -> Bits:
    """Other checks join or leave, to bring the odd qubits as near the open sides as can be."""
    shared = checks.astype(np.int32) @ checks[~is_plane].T.astype(np.int32)
    is_factor = (shared >= _SHARED_QUBITS).getnnz(axis=1) > 0
    free = np.flatnonzero(~is_plane | is_factor)
    ordered = checks[:, np.argsort(np.resize(inward, checks.shape[1]), kind="stable")]
    span = gf2.relations(gf2.to_ints(ordered[free]))[0]
    changes = [span.remainder(odd)[1] for odd in gf2.to_ints(gf2.matmul(rows, ordered))]
    rows[:, free] ^= gf2.from_ints(changes, len(free))
    return rows
