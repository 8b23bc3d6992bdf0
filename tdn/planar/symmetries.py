"""The plane's symmetries on a patch, whose checks near the sides are not the plane's."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints

# A plane check that shares so many qubits with another kind of check may be a factor of it.
_SHARED_QUBITS = 2
# All sums of so many relations are offered, as some have better graphs than a basis has.
_FEW_RELATIONS = 3


class CutSymmetries:
    """`sides` has the anyons that end on each side, and `depths` the qubits' distances from them.

    A symmetry counts the anyons that braid with one type. It can be even at a side only if it
    counts none of that side's anyons, and is *open* there otherwise.
    """

    def __init__(
        self, patch: CodeBlock, basis: str | None, sides: list[Bits], depths: Ints
    ) -> None:
        self._patch, self._sides, self._depths = patch, sides, depths
        self._sites, copies = patch.check_sites[patch.check_indices(basis)], len(sides[0])
        self._checks, self._is_plane = patch.detector_matrix(basis), self._sites[:, 0] >= 0
        own = {None: np.s_[:], "Z": np.s_[:copies], "X": np.s_[copies:]}[basis]
        self._counted = counted = gf2.identity(2 * copies)[own]
        self._even = [
            gf2.matmul(gf2.left_null_space(gf2.matmul(counted, side.T)), counted) for side in sides
        ]

    def basis(self) -> Bits:
        """Return a basis, taken first from those that are even on some side."""
        if not self._is_plane.any():
            return np.zeros((0, len(self._sites)), np.uint8)
        counts = np.vstack([*self._even, self._counted])
        rows = self._rows(counts[gf2.independent_rows(counts)])
        return rows[gf2.independent_rows(rows)]

    def glued(self) -> list[Bits]:
        """Return sets of three or more symmetries that sum to zero, each even on one side.

        Every qubit is odd in an even number of them, so their graphs can be glued along the sides.
        """
        relations = list(self._relations()) if self._is_plane.any() else []
        if not relations:
            return []
        ends = np.cumsum([len(counts) for counts in relations])
        sets = np.split(self._rows(np.vstack(relations)), ends[:-1])
        return [self._balanced(*each) for each in zip(sets, relations, strict=True)]

    def _relations(self) -> Iterator[Bits]:
        """Those among three sides come first, as they join each qubit's two sheets in one way."""
        seen, every = set[frozenset[int]](), tuple(range(len(self._even)))
        for sides in (*combinations(every, 3), every):
            even = [self._even[side] for side in sides]
            vanishing = gf2.left_null_space(np.vstack(even))
            if 1 < len(vanishing) <= _FEW_RELATIONS:
                vanishing = gf2.all_sums(vanishing)
            parts = np.split(vanishing, np.cumsum([len(own) for own in even])[:-1], axis=1)
            for counts in zip(*map(gf2.to_ints, map(gf2.matmul, parts, even)), strict=True):
                # Two equal sheets would only mirror each other.
                own = frozenset(count for count in counts if count and counts.count(count) % 2)
                if own and own not in seen:
                    seen.add(own)
                    yield gf2.from_ints(sorted(own), self._counted.shape[1])

    def _is_open(self, counts: Bits) -> Ints:
        return np.column_stack([gf2.matmul(counts, side.T).any(axis=1) for side in self._sides])

    def _rows(self, counts: Bits) -> Bits:
        """The symmetry that counts by each of these rows."""
        plane, depths = self._sites[self._is_plane], self._depths
        low = plane[:, 1:].min(axis=0)
        i, j = (plane[:, 1:] - low).T
        window = self._patch.code.anyons().symmetries(i.max() + 1, j.max() + 1, origin=low)
        rows = np.zeros((len(counts), len(self._sites)), np.uint8)
        rows[:, self._is_plane] = gf2.matmul(counts, window[:, plane[:, 0], i, j])
        is_open = self._is_open(counts)
        for kind in np.unique(is_open, axis=0):
            own = (is_open == kind).all(axis=1)
            inward = depths[:, kind].min(axis=1, initial=depths.max())
            rows[own] = _evened(rows[own], self._checks, self._is_plane, inward)
        return rows

    def _balanced(self, rows: Bits, counts: Bits) -> Bits:
        """A check that is left of their sum goes to the one that is even furthest from it."""
        clearances = [
            self._depths[:, ~is_open].min(axis=1, initial=self._depths.max())
            for is_open in self._is_open(counts)
        ]
        for check in np.flatnonzero(rows.sum(axis=0) % 2):
            qubits = self._checks[check].indices % self._patch.n
            rows[np.argmax([own[qubits].min(initial=own.max()) for own in clearances]), check] ^= 1
        return rows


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
