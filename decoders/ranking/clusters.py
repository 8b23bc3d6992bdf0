"""Lighter explanations for the heavy clusters of a solution.

A few neighbouring faults may cancel most of each other's detectors. BP then has no reason to
believe in them, and OSD explains what is left with many other faults. The sign is a connected
cluster that is heavy for the few detectors that it explains. Some true fault flips each of those,
so every candidate is assumed in turn. The right one uncovers the others for BP.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decoders.ranking.job import Options
from decoders.ranking.ranker import Ranker
from decoders.tuning import CLUSTERS
from tdn.interface import Bits, Floats, Ints, gf2, log_odds_against


class HeavyClusters:
    """Of solutions that are rows of the ranker's columns."""

    def __init__(self, ranker: Ranker, iterations: int) -> None:
        self._ranker, self._columns = ranker, gf2.mod2(ranker.checks.T).astype(np.int32)
        priors = ranker.column_priors
        self._weights = log_odds_against(priors.clip(1e-300))
        fired = priors @ self._columns.getnnz(axis=1)
        # What a detector costs to explain in an ordinary shot.
        self._usual = priors @ self._weights / (fired + 1e-300)
        crowding = max(fired / ranker.checks.shape[0] - CLUSTERS.sparse_share, 0)
        self._heavy = CLUSTERS.excess + CLUSTERS.excess_per_percent * 100 * crowding
        one_basis = ranker.checks.shape[0] == ranker.projections.first_detectors
        self._options = Options(iterations, iterations, loops_per_event=0, one_basis=one_basis)

    def lighter(self, syndromes: Bits, solutions: Bits) -> Bits:
        """Return each solution, or a lighter one with the same syndrome."""
        lighter = solutions.copy()
        for shot, checks in self.suspects(solutions).items():
            assumed = np.unique(self._ranker.checks[checks].indices)
            rests = np.repeat(syndromes[shot, None], len(assumed), axis=0)
            rows, flipped = self._columns[assumed].nonzero()
            rests[rows, self._ranker.projections.detectors[flipped]] ^= 1
            trials, outcomes = self._ranker(self._options, rests)
            trials[np.arange(len(assumed)), assumed] ^= 1
            trials = np.vstack([solutions[shot], trials[outcomes["solved"]]])
            weights = [self._weights[row].sum() for row in trials.view(bool)]
            lighter[shot] = trials[np.argmin(weights)]
        return lighter

    def suspects(self, solutions: Bits) -> dict[int, Ints]:
        """Return, for each shot with a heavy cluster, some of the checks that the heaviest one
        explains.
        """
        shots, faults = np.divmod(np.flatnonzero(solutions.view(bool)), solutions.shape[1])
        if not len(faults):
            return {}
        labels = self._labels(shots, faults)
        excesses = self._excesses(labels, faults)
        heavy = np.flatnonzero(excesses > self._heavy)
        members = (labels == label for label in heavy[np.argsort(excesses[heavy], kind="stable")])
        return {int(shots[own][0]): self._most_hidden(faults[own]) for own in members}

    def _labels(self, shots: Ints, faults: Ints) -> Ints:
        """Two faults of one shot are in one cluster if they share a check."""
        members, checks = self._columns[faults].nonzero()
        _, nodes = np.unique(shots[members] * self._columns.shape[1] + checks, return_inverse=True)
        shape = len(faults), len(nodes)
        touching = sparse.csr_matrix((np.ones(len(nodes), bool), (members, nodes)), shape)
        return np.asarray(connected_components(touching @ touching.T, directed=False)[1])

    def _excesses(self, labels: Ints, faults: Ints) -> Floats:
        """Return how much more than usual each cluster weighs.

        0 for those too small or too large.
        """
        clusters = gf2.sparse(labels, faults, (labels.max() + 1, len(self._weights)))
        fired = gf2.mod2(clusters @ self._columns).getnnz(axis=1)
        is_open = clusters.getnnz(axis=1) >= CLUSTERS.fewest_faults
        is_open &= (fired > 0) & (fired <= CLUSTERS.most_fired)
        return np.asarray(is_open * (clusters @ self._weights - self._usual * fired))

    def _most_hidden(self, faults: Ints) -> Ints:
        """The violated checks whose faults cancel each other the most."""
        columns = self._columns[faults]
        hits = columns.getnnz(axis=0)
        cancelled = columns.T @ (columns @ (hits % 2 == 0))
        violated = np.flatnonzero(hits % 2)
        return violated[np.argsort(-cancelled[violated], kind="stable")[: CLUSTERS.checks]]
