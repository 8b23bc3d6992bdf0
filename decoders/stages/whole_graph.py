"""Ordinary matching, for a part that is one graph or nearly one."""

from functools import cached_property
from typing import Any

import numpy as np

from decoders.graphs.matcher import correlated_matcher, matcher
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.model.splitting import Splitting
from decoders.stages.batch import MATCHING, Batch
from decoders.stages.osd import Osd
from tdn import find_symmetries
from tdn.interface import Bits, Ints, gf2

# PyMatching rounds each weight to 2^-24 of the largest. Within this ratio that is next to nothing.
_MAX_EXACT_RATIO = 1_000
# Few shots have more hyperedges than this, in a model that counts as graph-like.
_MOST_ASSUMED = 6


class MatchGraph:
    """The stage for faults that are all edges. If it is `exact`, no correction is likelier."""

    def __init__(self, part: Part) -> None:
        self._part, weights = part, part.own_weights
        self.exact = bool(weights.max() <= _MAX_EXACT_RATIO * weights.min())

    @cached_property
    def _matching(self) -> Any:
        return matcher(self._part.checks, self._part.own_weights)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        batch.offer(shots, self._matching.decode_batch(batch.syndromes_of(shots)), MATCHING)
        if self.exact:
            batch.best.lower_bound[shots] = batch.best.cost[shots]
        return batch.unproved(shots)


class MatchSplitFaults:
    """A first stage for faults that are sums of edges, such as Y errors: correlated matching.

    A hyperedge is in no graph. Where most of its detectors fire, the shot is matched again with
    that fault assumed. Only the shots that get no correction at all become doubtful.
    """

    def __init__(self, part: Part, split: Splitting) -> None:
        self._part, self._split = part, split
        self._virtual = np.flatnonzero(split.edge_faults < 0)
        self._hyperedge_checks = gf2.mod2(part.checks[:, split.hyperedges].T)
        real = np.flatnonzero(split.edge_faults >= 0)
        shape = part.fault_count, len(split.edge_faults)
        self._real_faults = Parity(gf2.sparse(split.edge_faults[real], real, shape))
        self.solves_all = not len(split.hyperedges) and not len(self._virtual)

    @cached_property
    def _matching(self) -> Any:
        return correlated_matcher(self._split.edges, self._split.edges_of, self._part.priors)

    @cached_property
    def _unmatchable(self) -> Parity:
        return Parity(find_symmetries(self._split.edges))

    @cached_property
    def _osd(self) -> Osd:
        return Osd(self._part)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        edges, possible = self._match(syndromes)
        real = possible & ~edges[:, self._virtual].any(axis=1)
        batch.set_first(
            shots[real], edges if real.all() else edges[real], self._split.edge_faults, MATCHING
        )
        if (partial := possible & ~real).any():
            faults, solved = self._faults(syndromes[partial], edges[partial])
            batch.offer(shots[partial][solved], faults[solved], MATCHING)
        if len(self._split.hyperedges):
            self._try_hyperedges(batch, shots, syndromes)
        batch.doubtful[shots] = False
        batch.doubtful[batch.unsolved(shots)] = True
        return batch.unproved(shots)

    def _try_hyperedges(self, batch: Batch, shots: Ints, syndromes: Bits) -> None:
        """Assumes each shot's candidates in turn, best fitting first, and keeps those that help."""
        shares = syndromes @ self._hyperedge_checks.T / np.diff(self._hyperedge_checks.indptr)
        ranked = np.argsort(-shares, axis=1, kind="stable")[:, :_MOST_ASSUMED]
        assumed = np.zeros(shares.shape, np.uint8)
        for candidates in ranked.T:
            places = np.flatnonzero(shares[np.arange(len(shots)), candidates] > 0.5)
            if not len(places):
                return
            trial, before = assumed[places], batch.best.cost[shots[places]]
            trial[np.arange(len(places)), candidates[places]] = 1
            rest = syndromes[places] ^ gf2.matmul(trial, self._hyperedge_checks)
            edges, possible = self._match(rest)
            faults, solved = self._faults(rest, edges)
            faults[:, self._split.hyperedges] = trial
            batch.offer(shots[places][possible & solved], faults[possible & solved], MATCHING)
            helped = batch.best.cost[shots[places]] < before
            assumed[places[helped]] = trial[helped]

    def _match(self, syndromes: Bits) -> tuple[Bits, Ints]:
        """The matched edges, and which shots the edges alone can explain."""
        possible: Ints = np.ones(len(syndromes), bool)
        if len(self._split.hyperedges):
            possible &= ~self._unmatchable(syndromes).any(axis=1)
            syndromes = syndromes * possible[:, None]
        return self._matching.decode_batch(syndromes, enable_correlations=True), possible

    def _faults(self, syndromes: Bits, edges: Bits) -> tuple[Bits, Ints]:
        """The faults behind matched edges, and for which shots they were found.

        An edge that is no fault calls for OSD, with the faults all of whose edges were matched.
        """
        faults, solved = self._real_faults(edges), np.ones(len(edges), bool)
        if (partial := edges[:, self._virtual].any(axis=1)).any():
            sizes = self._split.edges_of.getnnz(axis=0)
            covered = (edges[partial] @ self._split.edges_of == sizes) & (sizes > 0)
            faults[partial], solved[partial] = self._osd.within(syndromes[partial], covered)
        return faults, solved
