"""The small problem on which symmetry graphs are chosen, and where it sits in an error model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import vstack

import tdn
from decoders.model.splitting import Splitting
from tdn.interface import Bits, FiniteChecks, Floats, Ints, Sparse, gf2, odd_probability


@dataclass(frozen=True, eq=False)
class MatchingProblem:
    """The checks of one basis in one round, or the matchable detectors of a circuit.

    With `priors` (circuits), parallel edges merge by probability. Without (codes), all faults
    count alike, as in the paper. `lattice` is the code's own problem, where a circuit has one.
    `glued` has the sets of a patch's symmetries whose graphs are glued, and `finite` the code on
    a torus, with the basis of these checks.
    """

    checks: Sparse
    observables: Bits
    symmetries: Bits
    seams: tuple[Sparse, ...] = ()
    torus: tdn.Torus | None = None
    priors: Floats | None = None
    lattice: tuple[MatchingProblem, Ints] | None = None
    glued: Sequence[Bits] = ()
    finite: tuple[tdn.FiniteCode, str | None] | None = None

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
    def of_code(cls, block: FiniteChecks, basis: str | None) -> MatchingProblem:
        errors, seams = block.single_errors(basis), block.seams(basis)
        return cls(
            gf2.mod2(block.detector_matrix(basis) @ errors),
            gf2.matmul(block.observables(basis), errors),
            block.matching_symmetries(basis),
            tuple(gf2.mod2(seam @ errors) for seam in seams),
            block.geometry.torus if seams else None,
            glued=block.glued_symmetries(basis),
            finite=(block, basis) if isinstance(block, tdn.FiniteCode) else None,
        )

    def restricted(
        self, checks: Ints, faults: Ints, observables: Ints, priors: Floats
    ) -> MatchingProblem:
        """Return some of the checks with their faults. Translations act only on the whole."""
        symmetries = self.symmetries[:, checks]
        whole = (len(checks), len(faults)) == self.checks.shape
        whole = whole and len(observables) == len(self.observables)
        return MatchingProblem(
            self.checks[checks][:, faults],
            self.observables[observables][:, faults],
            symmetries[gf2.independent_rows(symmetries)],
            tuple(seam[checks][:, faults] for seam in self.seams),
            self.torus if whole else None,
            None if self.priors is None else priors,
            self.lattice and (self.lattice[0], self.lattice[1][checks]),
            [rows[:, checks] for rows in self.glued],
            self.finite if whole else None,
        )


@dataclass(frozen=True, eq=False)
class Placement:
    """A problem repeated in layers of time within a model.

    `detectors[t, c]` is check c in layer t, and `observables` are the model's rows for the
    problem's. Row t·n + f of `faults` marks the model's faults that look like the problem's fault f
    in layer t. Row t·m + c of `links` marks those that flip check c in layers t and t + 1.
    """

    name: str
    problem: MatchingProblem
    detectors: Ints
    observables: Ints
    faults: Sparse
    links: Sparse = None

    def renumbered(self, problem: MatchingProblem, checks: Ints, faults: Ints) -> Placement:
        """Return the same with a problem whose check c and fault f are this one's checks[c] and
        faults[f].
        """
        layers = np.arange(len(self.detectors))[:, None]
        return replace(
            self,
            problem=replace(problem, observables=self.problem.observables[:, faults]),
            detectors=self.detectors[:, checks],
            faults=self.faults[(layers * len(faults) + faults).ravel()],
            links=self.links[(layers[:-1] * len(checks) + checks).ravel()],
        )

    def restricted(
        self, detectors: Ints, faults: Ints, observables: Ints, priors: Floats
    ) -> Placement | None:
        """Return the same within a part that has these of the model's detectors, faults and
        observables.

        None if the part does not have the same checks in each of a run of layers.
        """
        inside = np.isin(self.detectors, detectors)
        layers, checks = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
        if inside.sum() != (np.ptp(layers) + 1) * len(checks):
            return None
        check_count, fault_count = self.problem.checks.shape
        members = self.faults[:, faults]
        rows = layers[:, None] * fault_count + np.arange(fault_count)
        present = np.flatnonzero(np.diff(members.indptr)[rows].any(axis=0))
        if not len(present):
            return None
        members, links = members[rows[:, present].ravel()], None
        if len(layers) > 1:
            links = self.links[(layers[:-1, None] * check_count + checks).ravel()][:, faults]
        seen = np.flatnonzero(np.isin(self.observables, observables))
        return Placement(
            self.name,
            self.problem.restricted(checks, present, seen, odd_probability(members, priors)),
            np.searchsorted(detectors, self.detectors[np.ix_(layers, checks)]),
            np.searchsorted(observables, self.observables[seen]),
            members,
            links,
        )


def on_edges(checks: Sparse, observables: Sparse, priors: Floats, split: Splitting) -> Placement:
    """Return a graph-like model as one symmetry, which it is with its boundary.

    Hyperedges stay whole.
    """
    detectors = np.flatnonzero(np.diff(checks.indptr))
    hyperedges = gf2.sparse(
        np.arange(len(split.hyperedges)), split.hyperedges, (len(split.hyperedges), len(priors))
    )
    members = vstack([split.edges_of, hyperedges], format="csr")
    faults = np.append(split.edge_faults, split.hyperedges)
    everything = np.ones((1, len(detectors)), np.uint8)
    return _placement(checks, observables, priors, detectors, faults, members, everything)


def on_symmetries(
    checks: Sparse, observables: Sparse, priors: Floats, symmetries: Bits
) -> list[Placement]:
    """Return the detectors that are in some symmetry, with faults merged that look the same to
    them.
    """
    detectors = np.flatnonzero((np.diff(checks.indptr) > 0) & symmetries.any(axis=0))
    if not len(detectors):
        return []
    faults, members = gf2.equal_columns(vstack([checks[detectors], observables]))
    symmetries = symmetries[:, detectors]
    symmetries = symmetries[gf2.independent_rows(symmetries)]
    return [_placement(checks, observables, priors, detectors, faults, members, symmetries)]


def _placement(
    checks: Sparse,
    observables: Sparse,
    priors: Floats,
    detectors: Ints,
    faults: Ints,
    members: Sparse,
    symmetries: Bits,
) -> Placement:
    merged = odd_probability(members, priors)
    # The likeliest of two faults with the same detectors comes first, and sets their edge.
    order = np.lexsort((faults, -merged))
    seen, flipped = checks[detectors][:, faults[order]], observables[:, faults[order]]
    problem = MatchingProblem(gf2.mod2(seen), flipped.toarray(), symmetries, priors=merged[order])
    return Placement(
        "detectors", problem, detectors[None], np.arange(flipped.shape[0]), members[order]
    )
