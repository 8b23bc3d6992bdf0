"""A symmetry graph laid into an error model: repeated in time, weighted, and ready to match."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from decoders.graphs.matcher import edge_weights, incidence, matcher
from decoders.graphs.voters import Voter
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.model.placement import Placement
from tdn import SymmetryGraph
from tdn.interface import Bits, Floats, gf2, odd_probability


class MatchingGraph:
    """One graph and the voters that read it.

    `members` marks the model's faults on each edge, `crossings` which voters an edge flips, and
    `frame` which voters a detector flips besides. `logicals` are the voters' sums of observables.
    The `weights` of a glued graph's edges include their `factors`.
    """

    def __init__(self, model: Part, placement: Placement, voters: list[Voter]) -> None:
        graph, (layers, checks) = voters[0].source.graph, placement.detectors.shape
        self.name, self.voters, self.on_cover = placement.name, voters, graph.on_cover
        self.part = model
        sums = gf2.from_ints([voter.logical for voter in voters], len(placement.observables))
        self.logicals = np.zeros((len(voters), model.observable_count), np.uint8)
        self.logicals[:, placement.observables] = sums
        self.frame = np.zeros((model.detector_count, len(voters)), np.uint8)
        self.frame[placement.detectors] = gf2.matmul(graph.frame, sums.T)
        self.detectors = placement.detectors[:, graph.checks].ravel()

        layer, size = np.arange(layers)[:, None], len(graph.checks)
        ends = np.where(graph.ends < 0, -1, graph.ends + size * layer[:, None]).reshape(-1, 2)
        crossings = np.tile(gf2.matmul(graph.crossings, sums.T), (layers, 1))
        faults_of = placement.faults[
            (graph.faults + placement.problem.checks.shape[1] * layer).ravel()
        ]
        factors = np.tile(
            np.ones(len(graph.ends)) if graph.weights is None else graph.weights, layers
        )
        if layers > 1:
            lower = np.arange(size * (layers - 1))
            ends = np.vstack([ends, np.column_stack([lower, lower + size])])
            factors = np.append(factors, np.tile(_link_factors(graph), layers - 1))
            crossings = np.pad(crossings, ((0, len(lower)), (0, 0)))
            faults_of = sparse.vstack(
                [faults_of, placement.links[(graph.checks + checks * layer[:-1]).ravel()]]
            )

        keys = np.column_stack([ends, np.packbits(crossings, axis=1)])
        _, first, edge_of = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        # Edges keep the survey's order, in which the graph passed its trial.
        edge_of, first = np.argsort(np.argsort(first))[edge_of.ravel()], np.sort(first)
        self.ends, self.crossings = ends[first], crossings[first]
        self.incidence = incidence(self.ends, len(self.detectors))
        self.members = gf2.mod2(
            gf2.sparse(edge_of, np.arange(len(ends)), (len(first), len(ends))) @ faults_of
        )
        if placement.problem.priors is None:
            priors = np.zeros(len(first))
            np.maximum.at(priors, edge_of, faults_of @ model.priors)
        else:
            priors = odd_probability(self.members, model.priors)
        self.factors: Floats = factors[first]
        self.weights: Floats = edge_weights(priors) * self.factors
        self._sheets = None if graph.sheets is None else np.tile(graph.sheets, layers)

    @cached_property
    def _voting(self) -> tuple[Any, Parity]:
        return matcher(self.incidence, self.weights, self.crossings), Parity(self.frame.T)

    @cached_property
    def _tracing(self) -> Any:
        return matcher(self.incidence, self.weights)

    def vote(self, syndromes: Bits) -> Bits:
        matching, frame = self._voting
        return np.asarray(
            matching.decode_batch(syndromes.take(self.detectors, axis=1)) ^ frame(syndromes)
        )

    def matched_edges(self, syndromes: Bits) -> Bits:
        return np.asarray(self._tracing.decode_batch(syndromes.take(self.detectors, axis=1)))

    def to_networkx(self) -> Any:
        """Return the graph as `Decoder.graphs` describes it, with the numbers of the
        whole model.
        """
        import networkx

        origin = self.part.origin
        graph = networkx.MultiGraph(
            logicals=self.part.spread_over_observables(self.logicals),
            on_cover=self.on_cover,
            checks=self.name,
            d_sigma=[voter.loop for voter in self.voters],
            corrects=[voter.corrects for voter in self.voters],
        )
        detectors = origin.detectors[self.detectors].tolist()
        graph.add_nodes_from((u, {"detector": d}) for u, d in enumerate(detectors))
        if self._sheets is not None:
            networkx.set_node_attributes(graph, dict(enumerate(self._sheets.tolist())), "sheet")
        faults = self.members.tolil().rows
        for edge, (u, v) in enumerate(self.ends.tolist()):
            data = {
                "weight": float(self.weights[edge]),
                "faults": origin.faults[faults[edge]].tolist(),
            }
            graph.add_edge(u, "boundary" if v < 0 else v, crossings=self.crossings[edge], **data)
        return graph


def _link_factors(graph: SymmetryGraph) -> Floats:
    """A faulty measurement weighs the same in all, however many glued sheets have its check."""
    if graph.sheets is None:
        return np.ones(len(graph.checks))
    return np.asarray((graph.sheets.max() + 1) / np.bincount(graph.checks)[graph.checks])
