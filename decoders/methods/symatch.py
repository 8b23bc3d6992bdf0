"""The paper's family: matching on symmetries, with any of its added stages."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import expit

from decoders.decoder import Decoder
from decoders.graphs.panel import Panel
from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import BP, LEFT_RIGHT, MATCHING, Candidates, integer_costs
from decoders.stages.flooding import FloodingBP
from decoders.stages.left_right import LeftRight
from decoders.stages.ordered_solve import OrderedSolver
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints

_HINT_ITERATIONS = 30


class Symatch(Decoder):
    """L/R (`lr-`), then BP (`bp-`), then matching and the vote on whatever is left.

    Matching gives a logical class. The correction is a low-weight solve within that class,
    which also settles the `undecided` logicals that no graph can.
    """

    def __init__(
        self, model: ErrorModel, method: str, threads: int, settings: dict[str, Any]
    ) -> None:
        super().__init__(model, method, threads, settings)
        iterations = settings.get("iterations", 0)
        self.left_right = (
            LeftRight(model, iterations, settings["distance"]) if "lr-" in method else None
        )
        self.bp = FloodingBP(model.checks, model.weights, iterations) if "bp-" in method else None
        self.panel = Panel(model, settings.get("max_graphs", 0))
        self.undecided = self.panel.undecided

    def graphs(self) -> list[Any]:
        """The matching graphs as networkx MultiGraphs."""
        return [graph.to_networkx() for graph in self.panel.graphs]

    @cached_property
    def _solver(self) -> OrderedSolver:
        return OrderedSolver(self.model, self.panel.decided)

    @cached_property
    def _costs(self) -> Ints:
        return integer_costs(self.model)

    def _before_matching(self, syndromes: Bits) -> tuple[Candidates, Ints, Floats | None]:
        """What L/R and BP settle, the shots that are left, and BP's beliefs about those."""
        held, left = (
            Candidates.empty(len(syndromes), self.model.fault_count),
            np.arange(len(syndromes)),
        )
        beliefs = None
        if self.left_right:
            solved = self.left_right(syndromes, held.faults)
            held.stage[solved], left = LEFT_RIGHT, left[~solved]
        if self.bp:
            beliefs, converged = self.bp(syndromes[left])
            held.faults[left[converged]], held.stage[left[converged]] = (
                (beliefs <= 0)[converged],
                BP,
            )
            left, beliefs = left[~converged], beliefs[~converged]
        return held, left, beliefs

    def _edges(self, syndromes: Bits, beliefs: Floats | None) -> Bits:
        panel = self.panel
        if beliefs is None:
            edges = panel.matched_edges(syndromes)
            return self._correlate(syndromes, edges) if self.method == "correlated" else edges
        edges = np.zeros((len(syndromes), panel.members.shape[0]), np.uint8)
        for shot, belief in enumerate(beliefs):
            chances = np.maximum(panel.members @ expit(-belief), 1e-300)
            edges[shot] = panel.rematch(syndromes[shot], -np.log(chances))
        return edges

    def _correlate(self, syndromes: Bits, edges: Bits) -> Bits:
        """Lower each edge by ε for every other graph that matched its fault, and match again."""
        panel = self.panel
        weights = np.concatenate([[], *(graph.weights for graph in panel.graphs)])
        epsilon = self.settings["epsilon"] or 1 / max(len(panel.graphs), 1)
        sharing = np.maximum(np.diff(panel.members.indptr), 1)
        for shot in panel.outer_code.plain(panel.votes_of(edges, syndromes))[1]:
            support = panel.members @ (panel.members.T @ edges[shot]) / sharing - edges[shot]
            edges[shot] = panel.rematch(syndromes[shot], weights * (1 - epsilon * support))
        return edges

    def _predict(self, syndromes: Bits) -> Bits:
        if self.undecided:
            return super()._predict(syndromes)
        held, left, beliefs = self._before_matching(syndromes)
        flips, rest = self.model.flips_of(held.faults), syndromes[left]
        if beliefs is None and self.method != "correlated":
            votes = self.panel.vote(rest)
        else:
            votes = self.panel.votes_of(self._edges(rest, beliefs), rest)
        flips[left] = gf2.matmul(
            self.panel.outer_code.decide(votes), gf2.inverse(self.panel.decided).T
        )
        return flips

    def _solve(self, syndromes: Bits) -> Candidates:
        held, left, beliefs = self._before_matching(syndromes)
        # The edges of all graphs are many times the faults, so they take smaller chunks.
        size = max(1, self._chunk_entries // (self.panel.members.shape[0] + 1))
        for start in range(0, len(left), size):
            part = slice(start, start + size)
            self._match(
                syndromes[left[part]], left[part], None if beliefs is None else beliefs[part], held
            )
        return held

    def _match(
        self, syndromes: Bits, shots: Ints, beliefs: Floats | None, held: Candidates
    ) -> None:
        model, edges = self.model, self._edges(syndromes, beliefs)
        classes = self.panel.outer_code.decide(self.panel.votes_of(edges, syndromes))
        # Faults on matched edges come first, and among equals those that clear the most checks.
        gain = (2 * syndromes.astype(np.float32) - 1) @ model.checks
        orders = [-1024 * (edges @ self.panel.members) - gain + model.weights / 1024]
        if self.undecided:
            hints = (
                beliefs
                if self.bp
                else FloodingBP(model.checks, model.weights, _HINT_ITERATIONS)(syndromes)[0]
            )
            orders += [hints, -gain]
        for keys in orders:
            held.offer(shots, self._solver(syndromes, keys, classes), self._costs, MATCHING)
