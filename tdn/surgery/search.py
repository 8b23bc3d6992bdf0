"""The graph with the fewest added qubits whose merge keeps the distance.

A light error that spoils a merge flips the edges across a *cut* of the graph, and is one heavier
for each edge there. So each one that turns up says how many edges its cut needs, in any graph on
these vertices.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints, set_bits
from tdn.support.clock import Clock, heed_limit, heeding
from tdn.surgery.dressed import DressedSystem, dressed_system, sector_of
from tdn.surgery.graph import Graph, Limits, Support
from tdn.symmetry.edges import Edge
from tdn.tuning import SURGERY


class Rank(NamedTuple):
    """The least is the best. `lack` is how far the distance is known to fall short."""

    excess: int
    lack: int
    added_qubits: int
    heaviest_check: int


class GraphSearch:
    """`best` is the best graph in which a quick search found no error below the `distance`.

    Row c of `_sides` marks the vertices on one side of a cut, which has to have `_needs[c]` edges.
    `sector` has the errors that can get lighter. In a CSS code, only those of the operator's
    letter can.
    """

    def __init__(
        self, support: Support, limits: Limits, distance: int, seed: list[int], may_widen: bool
    ) -> None:
        self.support, self.limits, self.distance = support, limits, distance
        self.sector, self._may_widen = sector_of(support.block, support.letter), may_widen
        self._random = np.random.default_rng(seed)
        self._sides, self._needs = np.zeros((0, len(support)), bool), np.zeros(0, np.int64)
        self.best = self._repaired(self._paired())
        self._is_sifted = False

    def _graph(self, edges: list[Edge]) -> Graph:
        heed_limit()
        return Graph(self.support, edges, self.limits)

    def _paired(self) -> list[Edge]:
        """An edge for each pair of a check's ends. Given a choice, old edges serve again."""
        edges = set[Edge]()
        for ends in sorted(self.support.ends, key=len):
            rest = self._random.permutation(ends).tolist()
            while rest:
                pairs = [(min(pair), max(pair)) for pair in combinations(rest, 2)]
                edges.add(pair := next((each for each in pairs if each in edges), pairs[0]))
                rest = [end for end in rest if end not in pair]
        return sorted(edges)

    def _lacks(self, edges: list[Edge]) -> Ints:
        """Return, for each cut, the edges that it lacks."""
        u, v = np.array(edges, np.int64).reshape(-1, 2).T
        return np.asarray(self._needs - (self._sides[:, u] != self._sides[:, v]).sum(axis=1))

    def rank(self, graph: Graph) -> Rank:
        """Return how good a graph is, as far as the cuts so far tell."""
        heaviest = max(max(weights, default=0) for weights in graph.weights)
        lack = int(self._lacks(graph.edges).max(initial=0))
        return Rank(graph.excess, lack, graph.added_qubits, heaviest)

    def _require(self, side: Ints, edges: int) -> None:
        self._sides, self._needs = np.vstack([self._sides, side]), np.append(self._needs, edges)

    def _next_edge(self, edges: list[Edge]) -> Edge | None:
        """One that crosses the most cuts that lack edges. None if no cut does, or none can be."""
        lacks = self._lacks(edges)
        sides, lacks = self._sides[lacks > 0].astype(float), lacks[lacks > 0]
        gains = (sides.T * lacks) @ (1 - sides)
        degrees = np.bincount(np.array(edges, np.int64).ravel(), minlength=len(self.support))
        has_room = degrees + 1 < self.limits.weight
        gains = np.triu(gains + gains.T) * np.outer(has_room, has_room)
        # Vertices of a low degree are preferred, so that the checks stay light.
        gains *= (1 + SURGERY.noise * self._random.random(gains.shape)) / (
            1 + np.add.outer(degrees, degrees) * SURGERY.crowding
        )
        u, v = np.unravel_index(gains.argmax(), gains.shape)
        return (int(u), int(v)) if gains[u, v] else None

    def _chords(self, graph: Graph) -> Iterator[Edge]:
        """Edges that may shorten a long route or loop, or relieve a crowded edge."""
        support, limits = self.support, self.limits
        for ends, weight in zip(support.ends, graph.weights[0], strict=True):
            yield from graph.pairing(ends) if weight > limits.old_weight else ()
        for loop in graph.loops:
            edges = list(set_bits(loop))
            if len(edges) > limits.weight or any(graph.loads[e] > limits.degree for e in edges):
                yield from combinations(sorted({end for e in edges for end in graph.edges[e]}), 2)
        yield from (
            e for e, load in zip(graph.edges, graph.loads, strict=True) if load > limits.degree
        )

    def _repaired(self, edges: list[Edge]) -> Graph:
        """Return the graph with further edges, until the cuts have enough and the limits hold, if
        that can be.
        """
        while True:
            while edge := self._next_edge(edges):
                edges = [*edges, edge]
            if (graph := self._graph(edges)).is_connected:
                break
            joined = np.isin(range(len(self.support)), list(graph.paths[0]))
            self._require(joined, 1)
            edges = [*edges, self._next_edge(edges) or (0, int(np.argmin(joined)))]
        while graph.excess:
            chords = list(self._chords(graph))
            tried = self._random.permutation(len(chords))[: SURGERY.chords]
            options = (self._graph([*graph.edges, chords[number]]) for number in tried)
            if (
                best := min(options, key=lambda each: each.excess, default=graph)
            ).excess >= graph.excess:
                break
            graph = best
        return graph

    def _pruned(self, graph: Graph) -> Graph:
        """Return the graph without the edges that it can spare."""
        rank = self.rank(graph)
        for number in self._random.permutation(len(graph.edges)).tolist():
            edges = graph.edges[:number] + graph.edges[number + 1 :]
            if number < len(graph.edges) and self._lacks(edges).max(initial=0) <= rank.lack:
                smaller = self._graph(edges)
                if smaller.is_connected and self.rank(smaller) < rank:
                    graph, rank = smaller, self.rank(smaller)
        return graph

    def learn(self, graph: Graph, system: DressedSystem, faults: Ints) -> None:
        """Learn from an error that spoils the graph's merge, and is lighter than the distance."""
        weight, crossed = len(system.reduced(faults)), system.edges_of(faults)
        if not crossed:
            # It is a logical of the code itself, whose distance was only a bound.
            self._needs -= self.distance - weight
            self.distance = weight
            return
        side = [(graph.paths[0][v] & crossed).bit_count() & 1 for v in range(len(self.support))]
        self._require(np.array(side, bool), self.distance - weight + crossed.bit_count())

    def _is_refuted(self, graph: Graph) -> bool:
        """Return whether a quick search finds errors that the cuts so far do not explain."""
        if not self.support.is_at_risk:
            return False
        system, before = dressed_system(graph, self.sector), self.rank(graph).lack
        search = WitnessSearch(system, self._random.integers(1 << 63))
        for _ in heeding(range(SURGERY.samples)):
            order = search.some_order()[: SURGERY.sampled_faults]
            found = search.lighter(order, self.distance - before, SURGERY.tries)
            if found is not None:
                self.learn(graph, system, found)
        return self.rank(graph).lack > before

    def _sifted(self, graph: Graph, rank: Rank | None, clock: Clock) -> Graph | None:
        """The graph, mended until a quick search passes it. None once it does not beat `rank`."""
        while rank is None or self.rank(graph) < rank:
            if clock.left < 0:
                return None if rank else graph
            if not self._is_refuted(graph):
                return graph
            graph = self._pruned(self._repaired(graph.edges))
        return None

    def improve(self, patience: int, clock: Clock) -> None:
        """Take edges out and mend the graph, until so many tries in a row gain nothing."""
        if not self._is_sifted or self.rank(self.best).lack:
            start = self._pruned(self._repaired(self.best.edges))
            self.best, self._is_sifted = self._sifted(start, None, clock) or start, True
        current, idle = self.best, 0
        while idle < patience and clock.left > 0:
            idle += 1
            dropped = self._random.permutation(len(current.edges))[: self._random.integers(1, 4)]
            kept = [edge for number, edge in enumerate(current.edges) if number not in dropped]
            trial = self._pruned(self._repaired(kept if idle % SURGERY.restart else self._paired()))
            if better := self._sifted(trial, self.rank(self.best), clock):
                self.best, current, idle = better, better, 0
            elif self.rank(trial)[:3] <= self.rank(current)[:3]:
                current = trial

    def make_room(self, clock: Clock) -> None:
        """Allow heavier checks, if it may, for as long as a cut lacks edges for want of room."""
        while self._may_widen and self.rank(self.best).lack and clock.left > 0:
            self.limits = self.limits._replace(weight=self.limits.weight + 1)
            self.improve(SURGERY.trial_patience, Clock(clock.left * SURGERY.search_share))
