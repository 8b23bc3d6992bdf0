"""The small problem on which symmetry graphs are chosen, and where it sits in an error model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import vstack

import tdn
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse


@dataclass(frozen=True, eq=False)
class Sector:
    """The checks of one basis in one round, or the matchable detectors of a circuit.

    With `priors` (circuits), parallel edges merge by probability. Without (codes), all faults
    count alike, as in the paper. `lattice` is the code's own sector, where a circuit has one.
    """

    checks: Sparse
    observables: Bits
    symmetries: Bits
    seams: tuple[Sparse, ...] = ()
    torus: tdn.Torus | None = None
    priors: Floats | None = None
    lattice: tuple[Sector, Ints] | None = None

    @property
    def vertical_logicals(self) -> Bits:
        """The sums of observables that the vertical cylinder trick cuts from the symmetries."""
        if not self.torus:
            return np.zeros((0, len(self.observables)), np.uint8)
        rows = vstack([gf2.mod2(self.observables), self.checks])
        sums = gf2.solve_left(rows, gf2.matmul(self.symmetries, self.seams[0]))
        assert sums is not None
        return sums[:, : len(self.observables)]

    @classmethod
    def of_code(cls, block: tdn.CodeBlock, basis: str | None) -> Sector:
        errors = block.single_errors(basis)
        return cls(
            gf2.mod2(block.detector_matrix(basis) @ errors),
            gf2.matmul(block.observables(basis), errors),
            block.matching_symmetries(basis),
            tuple(gf2.mod2(seam @ errors) for seam in block.seams(basis)),
            block.torus if isinstance(block, tdn.FiniteCode) else None,
        )


@dataclass(frozen=True, eq=False)
class Placement:
    """A sector repeated in layers of time within a model.

    `detectors[t, c]` is check c in layer t, and `observables` are the model's rows for the
    sector's. Row t·n + f of `faults` marks the model's faults that look like the sector's fault f
    in layer t. Row t·m + c of `links` marks those that flip check c in layers t and t + 1.
    """

    name: str
    sector: Sector
    detectors: Ints
    observables: Ints
    faults: Sparse
    links: Sparse = None


def merged_faults(matrix: Sparse, priors: Floats) -> tuple[Ints, Floats, Sparse]:
    """Equal nonzero columns as one: a column for each, its probability, and who joined it."""
    groups: dict[int, list[int]] = {}
    for fault, column in enumerate(gf2.to_ints(matrix.T)):
        if column:
            groups.setdefault(column, []).append(fault)
    joined = [fault for group in groups.values() for fault in group]
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups.values()])
    members = gf2.sparse(owners, joined, (len(groups), matrix.shape[1]))
    firsts = np.array([group[0] for group in groups.values()], np.int64)
    return firsts, odd_probability(members, priors), members


def odd_probability(members: Sparse, priors: Floats) -> Floats:
    """For each row, the chance that an odd number of its independent faults happen."""
    bias = np.maximum(np.abs(1 - 2 * priors), 1e-300)
    logarithm = members @ np.where(
        priors < 0.25, np.log1p(-2 * np.minimum(priors, 0.25)), np.log(bias)
    )
    below_half = -np.expm1(logarithm) / 2
    flipped = members @ (priors > 0.5).astype(np.int64) % 2
    return np.asarray(np.where(flipped, 1 - below_half, below_half))
