"""Write each fault as its X and its Z projection, as GARI does (arXiv:2510.14060).

The detectors of a CSS experiment fall into two bases, and a fault's detectors in one basis are its
*projection* there. There are far fewer projections than faults. BP on them has half the edges and
none of the short cycles that Y errors make, and loses nothing: a projection is there just if an odd
number of its faults are.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from decoders.model.error_model import ErrorModel
from tdn.interface import Bits, Ints, Sparse, first_basis, gf2


@dataclass(frozen=True, eq=False)
class Projections:
    """The basis that decides the observables comes first, if one does.

    detectors: the model's, basis by basis. The first basis has `first_detectors` of them.
    checks: those detectors by projections. The first basis has `first_count` of the `count`.
    of_faults: for each basis a row with the projection of each fault, or `count` if it has none.
    """

    model: ErrorModel
    detectors: Ints
    first_detectors: int
    first_count: int
    checks: Sparse
    of_faults: Ints

    @classmethod
    def of(cls, model: ErrorModel) -> Projections:
        """Return the projections of a model, in which each fault is one of the first basis if there
        are no two.
        """
        basis = _first_basis(model)
        ways = (cls.across(model, basis), cls.across(model, ~basis))
        if 0 < ways[0].count < model.fault_count and 0 < basis.sum() < len(basis):
            return min(ways, key=lambda way: way._flipping[way.first_count :].sum())
        count = model.fault_count
        projections = np.array([np.arange(count), np.full(count, count)])
        return cls(model, np.arange(len(basis)), len(basis), count, model.checks, projections)

    @classmethod
    def across(cls, model: ErrorModel, first: Ints) -> Projections:
        """Return the projections with the detectors that `first` marks for the first basis."""
        blocks, projections = list[Sparse](), np.full((2, model.fault_count), -1)
        for row, basis in zip(projections, (first, ~first), strict=True):
            firsts, members = gf2.equal_columns(model.checks[basis])
            owners, faults = members.nonzero()
            row[faults] = owners + sum(block.shape[1] for block in blocks)
            blocks.append(model.checks[basis][:, firsts])
        checks = gf2.mod2(sparse.block_diag(blocks))
        projections[projections < 0] = checks.shape[1]
        height, width = blocks[0].shape
        return cls(model, np.argsort(~first, kind="stable"), height, width, checks, projections)

    @property
    def has_two_bases(self) -> bool:
        return self.first_count < self.count

    @property
    def bases(self) -> Bits:
        """0 or 1 for each of the model's detectors."""
        return np.asarray(np.argsort(self.detectors) >= self.first_detectors, np.uint8)

    @property
    def count(self) -> int:
        return int(self.checks.shape[1])

    @cached_property
    def joint(self) -> Ints:
        """The faults with two projections, in the order of their first."""
        faults = np.flatnonzero((self.of_faults < self.count).all(axis=0))
        return faults[np.argsort(self.of_faults[0, faults], kind="stable")]

    @cached_property
    def pure(self) -> Sparse:
        """A row for each projection marks the faults that are just that projection."""
        faults = np.flatnonzero((self.of_faults < self.count).sum(axis=0) == 1)
        shape = self.count, self.model.fault_count
        return gf2.sparse(self.of_faults[:, faults].min(axis=0), faults, shape)

    @cached_property
    def merging(self) -> Sparse:
        """The rows of `pure`, and then one for each `joint` fault."""
        unit = sparse.eye(self.model.fault_count, dtype=np.uint8, format="csr")
        return gf2.mod2(sparse.vstack([self.pure, unit[self.joint]]))

    @cached_property
    def observables(self) -> Sparse:
        """What each projection flips: as its own fault does, else as its share of a joint one."""
        own = _first_of_each_row(self.pure)
        members, is_own = self.members, np.diff(own.indptr) > 0
        others_own = members.T @ is_own.astype(int) == 1
        borrowed = _first_of_each_row(members.multiply(~is_own[:, None]).multiply(others_own))
        return gf2.mod2(self.model.observables @ (own + borrowed + borrowed @ members.T @ own).T)

    @cached_property
    def deciding(self) -> tuple[int, int] | None:
        """How many of the first detectors and projections settle a shot's class.

        None if some projections with a possible syndrome do not tell the class of any faults.
        """
        if gf2.mod2(self.observables @ self.members + self.model.observables).nnz:
            return None
        is_own = np.diff(self.pure.indptr) > 0
        whole = sparse.vstack([self.checks, self.observables], format="csr")
        if not is_own.all() and gf2.rank(whole[:, is_own]) < gf2.rank(whole):
            return None
        if self._flipping[self.first_count :].any():
            return len(self.detectors), self.count
        return self.first_detectors, self.first_count

    @cached_property
    def members(self) -> Sparse:
        """Projections by faults."""
        bases, faults = np.nonzero(self.of_faults < self.count)
        return gf2.sparse(self.of_faults[bases, faults], faults, self.pure.shape)

    @cached_property
    def are_all_faults(self) -> bool:
        """Whether each projection is a fault too, and both bases together decide the class."""
        is_whole = self.deciding == (len(self.detectors), self.count)
        return bool(is_whole and self.pure.getnnz(axis=1).all())

    def faults_for(self, chosen: Bits) -> Bits:
        """Return faults with these rows of projections, if those `are_all_faults`."""
        own, joint = _first_of_each_row(self.pure).indices, self._separate_joints
        faults = np.zeros((len(chosen), self.model.fault_count), np.uint8)
        faults[:, own] = chosen
        ones, others = own[self.of_faults[:, joint]]
        faults[:, joint] = are_joined = faults[:, ones] & faults[:, others]
        faults[:, ones] ^= are_joined
        faults[:, others] ^= are_joined
        return faults

    @cached_property
    def _separate_joints(self) -> Ints:
        """Joint faults that are likelier than their two projections, and share none."""
        weights, joint = self.model.weights, self.joint
        apart = weights[_first_of_each_row(self.pure).indices][self.of_faults[:, joint]].sum(axis=0)
        joint = joint[weights[joint] < apart]
        for basis in self.of_faults:
            joint = joint[np.argsort(weights[joint], kind="stable")]
            joint = joint[np.unique(basis[joint], return_index=True)[1]]
        return np.asarray(joint)

    @property
    def _flipping(self) -> Ints:
        return np.asarray(self.observables.getnnz(axis=0) > 0)


def _first_of_each_row(matrix: Sparse) -> Sparse:
    matrix = gf2.mod2(matrix)
    rows = np.flatnonzero(np.diff(matrix.indptr))
    return gf2.sparse(rows, matrix.indices[matrix.indptr[rows]], matrix.shape)


def _first_basis(model: ErrorModel) -> Ints:
    """Return True for the detectors of one basis. A code's model knows its own."""
    if model.detector_groups.any():
        return np.asarray(model.detector_groups == 0)
    return first_basis(model.checks)
