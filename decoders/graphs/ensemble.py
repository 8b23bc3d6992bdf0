"""The graphs that a decoder matches on, and how their votes become a logical class."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from decoders.graphs.larger_covers import with_larger_covers
from decoders.graphs.matcher import MAX_WEIGHT, matcher
from decoders.graphs.matching_graph import MatchingGraph
from decoders.graphs.survey import best_basis, survey
from decoders.graphs.vote import MAX_BLOCK, Vote
from decoders.graphs.voters import Source, Voter
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.model.placement import Placement
from tdn.interface import Bits, Floats, Sparse, gf2

# Voters beyond these are too unreliable to change a vote.
_MAX_VOTERS = 1_000


class Ensemble:
    """`decided` holds the sums of observables that matching settles, one per basis voter.

    With `max_graphs`, further graphs vote on sums of those, as in the simplex decoder. If it
    `insists`, larger covers are searched for the logicals that are left.
    """

    def __init__(self, model: Part, max_graphs: int = 0, insists: bool = False) -> None:
        self.model, self.graphs, self.basis = model, list[MatchingGraph](), list[Voter]()
        blocks = []
        for placement, ranked in (_surveyed(model, own, insists) for own in model.placements):
            basis, first = best_basis(ranked), len(self.basis)
            self.basis += basis
            ends = [*range(first, len(self.basis), MAX_BLOCK), len(self.basis)]
            blocks += list(map(range, ends, ends[1:]))
            room = min(max_graphs, 2 * (2 ** len(placement.problem.symmetries) - 1))
            for voters in _voters_by_graph(basis, ranked, room).values():
                self.graphs.append(MatchingGraph(model, placement, voters))
        self.voters = [voter for graph in self.graphs for voter in graph.voters]
        none = np.zeros((0, model.observable_count), np.uint8)
        logicals = np.vstack([none, *(graph.logicals for graph in self.graphs)])
        self.decided = logicals[[self.voters.index(voter) for voter in self.basis]]
        sums = gf2.solve_left(self.decided, logicals)
        assert sums is not None
        trust = [max(math.log((1 - v.failure) / v.failure), 0.0) for v in self.voters]
        self.outer_code = Vote(sums, np.array(trust), blocks)

    @property
    def undecided(self) -> int:
        """How many independent logicals no graph can decide."""
        return int(self.model.observable_count - len(self.decided))

    def vote(self, syndromes: Bits) -> Bits:
        """Return every voter's bit for each shot, by the priors."""
        return np.hstack([syndromes[:, :0], *(graph.vote(syndromes) for graph in self.graphs)])

    def matched_edges(self, syndromes: Bits) -> Bits:
        return np.hstack([syndromes[:, :0], *(g.matched_edges(syndromes) for g in self.graphs)])

    def _stacked(self, name: str) -> Sparse:
        return gf2.mod2(
            sparse.block_diag([gf2.mod2(getattr(graph, name)) for graph in self.graphs])
        )

    @cached_property
    def members(self) -> Sparse:
        """The faults on each edge of all graphs in turn."""
        none = sparse.csr_matrix((0, self.model.fault_count), dtype=np.float32)
        return sparse.vstack(
            [none, *(g.members for g in self.graphs)], format="csr", dtype=np.float32
        )

    @cached_property
    def _union(self) -> tuple[Sparse, Parity, Parity]:
        frame = np.hstack([graph.frame for graph in self.graphs])
        return (
            self._stacked("incidence").tocsc(),
            Parity(self._stacked("crossings").T),
            Parity(frame.T),
        )

    def votes_of(self, edges: Bits, syndromes: Bits) -> Bits:
        if not self.graphs:
            return syndromes[:, :0]
        _, crossings, frame = self._union
        return crossings(edges) ^ frame(syndromes)

    def rematch(self, syndrome: Bits, weights: Floats) -> Bits:
        """Return the matched edges under one shot's own weights.

        PyMatching takes weights only when it is built, so all graphs share one build.
        """
        if not self.graphs:
            return syndrome[:0]
        events = np.concatenate([syndrome[graph.detectors] for graph in self.graphs])
        return np.asarray(
            matcher(self._union[0], np.clip(weights, 1e-3, MAX_WEIGHT)).decode(events)
        )


def _surveyed(model: Part, own: Placement, insists: bool) -> tuple[Placement, list[Voter]]:
    """A lift has other covers. They are used if they decide more, or with a longer d_Σ."""

    def quality(option: tuple[Placement, list[Voter]]) -> tuple[int, list[float]]:
        basis = best_basis(option[1])
        return len(basis), sorted(voter.distance for voter in basis)

    ranked = survey(own.problem)
    lifted = model.on_the_lift(own, len(best_basis(ranked)) < len(own.observables))
    options = [(own, ranked), *((each, survey(each.problem)) for each in lifted)]
    options.sort(key=quality, reverse=True)
    for place, (placement, voters) in enumerate(options if insists else []):
        options[place] = placement, with_larger_covers(placement.problem, voters)
        if quality(options[place])[0] == len(own.observables):
            break
    return max(options, key=lambda option: quality(option)[0])


def _voters_by_graph(
    basis: list[Voter], ranked: list[Voter], room: int
) -> dict[Source, list[Voter]]:
    """The basis by graph; then, while there is room, the most reliable other voters."""
    by_graph: dict[Source, list[Voter]] = {}
    for voter in basis:
        by_graph.setdefault(voter.source, []).append(voter)
    chosen = set(basis)
    others = sorted((v for v in ranked if v not in chosen), key=lambda v: (v.failure, -v.distance))
    for voter in others[: _MAX_VOTERS if room else 0]:
        if voter.source in by_graph or len(by_graph) < room:
            by_graph.setdefault(voter.source, []).append(voter)
    return by_graph
