"""Write each fault as an X piece and a Z piece, as GARI does (arXiv:2510.14060).

The detectors of a CSS experiment fall into two sides, and a fault's detectors on one side are
called a piece. There are far fewer pieces than faults. BP on the pieces has half the edges and
none of the short cycles that Y errors make, and loses nothing: a piece is there just if an odd
number of its faults are.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decoders.model.error_model import ErrorModel
from tdn.interface import Ints, Sparse, gf2

# Wider faults are nearly all sums of narrower ones, and have too many subsets to try.
_WIDEST_LINK = 4


@dataclass(frozen=True, eq=False)
class Factors:
    """The side that decides the observables comes first, if one does.

    detectors: the model's detectors, side by side. The first side has `first_detectors` of them.
    checks: those detectors by pieces. The first side has `first_pieces` pieces.
    pieces: for each side a row with the piece of each fault, or `piece_count` if it has none.
    """

    model: ErrorModel
    detectors: Ints
    first_detectors: int
    first_pieces: int
    checks: Sparse
    pieces: Ints

    @classmethod
    def of(cls, model: ErrorModel) -> Factors:
        """If the model has no two sides, each fault is a piece of the first."""
        side = _sides(model)
        ways = (cls.across(model, side), cls.across(model, ~side))
        if 0 < ways[0].piece_count < model.fault_count and 0 < side.sum() < len(side):
            return min(ways, key=lambda way: way._flipping[way.first_pieces :].sum())
        count = model.fault_count
        pieces = np.array([np.arange(count), np.full(count, count)])
        return cls(model, np.arange(len(side)), len(side), count, model.checks, pieces)

    @classmethod
    def across(cls, model: ErrorModel, first: Ints) -> Factors:
        """With the detectors that `first` marks for the first side."""
        blocks, pieces = list[Sparse](), np.full((2, model.fault_count), -1)
        for row, side in zip(pieces, (first, ~first), strict=True):
            firsts, members = gf2.equal_columns(model.checks[side])
            owners, faults = members.nonzero()
            row[faults] = owners + sum(block.shape[1] for block in blocks)
            blocks.append(model.checks[side][:, firsts])
        checks = gf2.mod2(sparse.block_diag(blocks))
        pieces[pieces < 0] = checks.shape[1]
        height, width = blocks[0].shape
        return cls(model, np.argsort(~first, kind="stable"), height, width, checks, pieces)

    @property
    def has_two_sides(self) -> bool:
        return self.first_pieces < self.piece_count

    @property
    def piece_count(self) -> int:
        return int(self.checks.shape[1])

    @cached_property
    def joint(self) -> Ints:
        """The faults with two pieces, in the order of their first."""
        faults = np.flatnonzero((self.pieces < self.piece_count).all(axis=0))
        return faults[np.argsort(self.pieces[0, faults], kind="stable")]

    @cached_property
    def alone(self) -> Sparse:
        """A row for each piece marks the faults that are just that piece."""
        faults = np.flatnonzero((self.pieces < self.piece_count).sum(axis=0) == 1)
        shape = self.piece_count, self.model.fault_count
        return gf2.sparse(self.pieces[:, faults].min(axis=0), faults, shape)

    @cached_property
    def pooling(self) -> Sparse:
        """The rows of `alone`, and then one for each `joint` fault."""
        unit = sparse.eye(self.model.fault_count, dtype=np.uint8, format="csr")
        return gf2.mod2(sparse.vstack([self.alone, unit[self.joint]]))

    @cached_property
    def observables(self) -> Sparse:
        """What each piece flips: as its own fault does, else as its share of a joint one."""
        own = _first_of_each_row(self.alone)
        members, is_own = self.members, np.diff(own.indptr) > 0
        others_own = members.T @ is_own.astype(int) == 1
        borrowed = _first_of_each_row(members.multiply(~is_own[:, None]).multiply(others_own))
        return gf2.mod2(self.model.observables @ (own + borrowed + borrowed @ members.T @ own).T)

    @cached_property
    def deciding(self) -> tuple[int, int] | None:
        """How many of the first detectors and pieces settle a shot's class.

        None if some pieces with a possible syndrome do not tell the class of any faults.
        """
        if gf2.mod2(self.observables @ self.members + self.model.observables).nnz:
            return None
        is_own = np.diff(self.alone.indptr) > 0
        whole = sparse.vstack([self.checks, self.observables], format="csr")
        if not is_own.all() and gf2.rank(whole[:, is_own]) < gf2.rank(whole):
            return None
        if self._flipping[self.first_pieces :].any():
            return len(self.detectors), self.piece_count
        return self.first_detectors, self.first_pieces

    @cached_property
    def members(self) -> Sparse:
        """Pieces by faults."""
        sides, faults = np.nonzero(self.pieces < self.piece_count)
        return gf2.sparse(self.pieces[sides, faults], faults, self.alone.shape)

    @property
    def _flipping(self) -> Ints:
        return np.asarray(self.observables.getnnz(axis=0) > 0)


def _first_of_each_row(matrix: Sparse) -> Sparse:
    matrix = gf2.mod2(matrix)
    rows = np.flatnonzero(np.diff(matrix.indptr))
    return gf2.sparse(rows, matrix.indices[matrix.indptr[rows]], matrix.shape)


def _sides(model: ErrorModel) -> Ints:
    """True for the detectors of one side.

    Largest first, each group of linked detectors joins the side with which it shares the fewest
    faults. The X and Z checks of one patch share all its Y errors.
    """
    if model.detector_groups.any():
        return np.asarray(model.detector_groups == 0)
    count, group = connected_components(_links(model), directed=False)
    members = gf2.sparse(group, np.arange(len(group)), (count, len(group)))
    faults = (members.astype(np.int64) @ model.checks).tocsr()
    first, taken = np.zeros(count, bool), np.zeros((2, model.fault_count), bool)
    for number in np.argsort(-np.bincount(group), kind="stable"):
        own = faults.indices[faults.indptr[number] : faults.indptr[number + 1]]
        side = taken[:, own].sum(axis=1).argmin()
        taken[side, own] = True
        first[number] = side == 0
    return np.asarray(first[group])


def _links(model: ErrorModel) -> Sparse:
    """Joins the detectors of each narrow fault that is not two other faults side by side."""
    narrow = model.checks[:, model.checks.getnnz(axis=0) <= _WIDEST_LINK]
    columns = set(map(tuple, gf2.column_lists(narrow)))

    def splits(column: tuple[int, ...]) -> bool:
        halves = (half for size in (1, 2) for half in combinations(column, size))
        rests = (tuple(d for d in column if d not in half) for half in halves if half in columns)
        return any(rest and rest in columns for rest in rests)

    pairs = [(c[0], other) for c in columns if not splits(c) for other in c[1:]]
    ends = np.array(pairs, np.int64).reshape(-1, 2).T
    return sparse.coo_matrix((np.ones(len(pairs)), ends), (model.detector_count,) * 2)
