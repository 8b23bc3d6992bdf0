"""The paper's decoder: matching on symmetries gives a logical class, and a solve a correction."""

from functools import cached_property

import numpy as np
from scipy.special import expit

from decoders.graphs.ensemble import Ensemble
from decoders.model.part import Part
from decoders.ranking.ranker import Ranker
from decoders.ranking.regional_pass import RegionalPass
from decoders.stages.batch import MATCHING, Batch
from decoders.stages.flooding import FloodingBP
from decoders.stages.osd import Osd
from decoders.tuning import REGIONS
from tdn.interface import Bits, Floats, Ints, gf2

_HINT_ITERATIONS = 30
# The edges of all graphs are many times the faults, so they are held for a few shots at a time.
_EDGE_ENTRIES = 1 << 22


class MatchSymmetries:
    """The last stage of the paper's family. Beliefs from a stage before it weight the edges.

    The solve also settles the logicals that no graph decides. With an `epsilon`, the shots on
    which the graphs disagree are matched again, as in the paper's correlated matching.
    """

    def __init__(self, part: Part, ensemble: Ensemble, epsilon: float | None = None) -> None:
        self._part, self._ensemble, self._epsilon = part, ensemble, epsilon

    @cached_property
    def _solver(self) -> Osd:
        return Osd(self._part, self._ensemble.decided)

    @cached_property
    def _class_is_final(self) -> bool:
        """Whether the solve can reach every class, and so flips just what the vote says."""
        return bool(len(self._solver.free) == self._part.observable_count)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        # On a graph the matched edges are the correction, so they must also set the class.
        by_edges = batch.beliefs is not None or self._epsilon is not None or self._part.is_graph
        known = batch.known_flips if self._class_is_final else None
        size = len(shots)
        if by_edges or known is None:
            size = max(1, _EDGE_ENTRIES // (self._ensemble.members.shape[0] + 1))
        for some in np.array_split(shots, -(-len(shots) // size)):
            syndromes = batch.syndromes_of(some)
            beliefs = None if batch.beliefs is None else batch.beliefs[some]
            edges = self._edges(syndromes, beliefs) if by_edges else None
            votes = (
                self._ensemble.vote(syndromes)
                if edges is None
                else self._ensemble.votes_of(edges, syndromes)
            )
            classes = self._ensemble.outer_code.decide(votes)
            if known is not None:
                known[some] = gf2.matmul(classes, gf2.inverse(self._ensemble.decided).T)
                continue
            left = self._left_by_regions(batch, some, classes)
            if len(left):
                beliefs = None if beliefs is None else beliefs[left]
                edges = None if edges is None else edges[left]
                for keys in self._orders(syndromes[left], beliefs, edges):
                    faults = self._solver(syndromes[left], keys, classes[left])
                    batch.offer(some[left], faults, MATCHING)
        return shots[:0]

    @cached_property
    def _regional(self) -> RegionalPass | None:
        part = self._part
        if part.fault_count <= REGIONS.large_part or part.is_graph:
            return None
        if not part.projections.has_two_bases:
            return RegionalPass.of(Ranker.of_faults(part.projections, 0), part.is_circuit)
        if part.projections.are_all_faults:
            return RegionalPass.of(Ranker.of_projections(part.projections, 0), part.is_circuit)
        return None

    def _left_by_regions(self, batch: Batch, shots: Ints, classes: Bits) -> Ints:
        """A large shot needs OSD as a whole only if its regions do not give the voted class."""
        if not self._regional:
            return np.arange(len(shots))
        (faults, outcomes), part = self._regional(batch.syndromes_of(shots)), self._part
        if part.projections.has_two_bases:
            faults = part.projections.faults_for(faults)
        own = gf2.matmul(part.flips_of(faults), self._ensemble.decided.T)
        agrees = outcomes["solved"] & (own == classes).all(axis=1)
        batch.offer(shots[agrees], faults[agrees], MATCHING)
        return np.flatnonzero(~agrees)

    def _edges(self, syndromes: Bits, beliefs: Floats | None) -> Bits:
        ensemble = self._ensemble
        if beliefs is None:
            edges = ensemble.matched_edges(syndromes)
            return (
                edges if self._epsilon is None else self._correlate(syndromes, edges, self._epsilon)
            )
        edges = np.zeros((len(syndromes), ensemble.members.shape[0]), np.uint8)
        factors = np.concatenate([[], *(graph.factors for graph in ensemble.graphs)])
        for shot, belief in enumerate(beliefs):
            probabilities = np.maximum(ensemble.members @ expit(-belief), 1e-300)
            edges[shot] = ensemble.rematch(syndromes[shot], -np.log(probabilities) * factors)
        return edges

    def _correlate(self, syndromes: Bits, edges: Bits, epsilon: float) -> Bits:
        """Lower each edge by ε for every other graph that matched its fault, and match again."""
        ensemble = self._ensemble
        weights = np.concatenate([[], *(graph.weights for graph in ensemble.graphs)])
        sharing = np.maximum(np.diff(ensemble.members.indptr), 1)
        for shot in ensemble.outer_code.plain(ensemble.votes_of(edges, syndromes))[1]:
            support = ensemble.members @ (ensemble.members.T @ edges[shot]) / sharing - edges[shot]
            edges[shot] = ensemble.rematch(syndromes[shot], weights * (1 - epsilon * support))
        return edges

    def _orders(self, syndromes: Bits, beliefs: Floats | None, edges: Bits | None) -> list[Floats]:
        """Faults on matched edges come first, and among equals those that clear the most checks."""
        part, ensemble = self._part, self._ensemble
        edges = ensemble.matched_edges(syndromes) if edges is None else edges
        gain = (2 * syndromes.astype(np.float32) - 1) @ part.checks
        merits = 1024 * (edges @ ensemble.members) + gain
        orders = [part.weights / 1024 - np.asarray(merits, np.float32, order="C")]
        if ensemble.undecided or not ensemble.graphs:
            if beliefs is None:
                beliefs, _ = FloodingBP(part.checks, part.weights, _HINT_ITERATIONS)(syndromes)
            orders += [beliefs, -gain]
        return orders
