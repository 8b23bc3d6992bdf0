"""Isomorphisms of coloured graphs, by colour refinement and backtracking.

The libraries for this are under the GPL, or too slow for graphs as regular as those of codes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints, Sparse
from tdn.support.clock import heed_limit
from tdn.tuning import TRANSLATIONS

_ODD = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)


def _mixed(values: Ints) -> Ints:
    values = (values ^ values >> np.uint64(29)) * _ODD[0] + np.uint64(1)
    return np.asarray((values ^ values >> np.uint64(32)) * _ODD[1])


class Level(NamedTuple):
    """The first node of this colour is singled out. So many rounds later, hashes have this sum."""

    before: Ints
    colour: int
    rounds: int
    total: int


@dataclass(frozen=True, eq=False)
class Graph:
    """Directed edges of some `kinds`, between nodes of some `colours`."""

    colours: Ints
    tails: Ints
    heads: Ints
    kinds: Ints

    def with_arrows(self, permutation: Ints) -> Graph:
        """Return a graph whose automorphisms are this graph's that commute with the permutation."""
        nodes, kind = np.arange(len(permutation)), self.kinds.max(initial=0) + 1
        return type(self)(
            self.colours,
            np.concatenate([self.tails, nodes, permutation]),
            np.concatenate([self.heads, permutation, nodes]),
            np.concatenate([self.kinds, np.repeat([kind, kind + 1], len(nodes))]),
        )

    @cached_property
    def _keys(self) -> Ints:
        return _mixed(self.kinds.astype(np.uint64))

    def _neighbour_sums(self, hashes: Ints) -> Ints:
        sums = np.zeros_like(hashes)
        np.add.at(sums, self.tails, _mixed(hashes[self.heads] + self._keys))
        return sums

    def _round(self, hashes: Ints) -> Ints:
        """Each node's hash takes in those of its neighbours."""
        heed_limit()
        return _mixed(hashes * _ODD[1] + self._neighbour_sums(hashes))

    def _refined(self, hashes: Ints) -> tuple[Ints, int]:
        """Refine the colours until no more nodes are told apart.

        Also gives the number of rounds.
        """
        rounds, classes = 0, 0
        while classes < (classes := len(np.unique(hashes))):
            hashes = self._round(hashes)
            rounds += 1
        return hashes, rounds

    @cached_property
    def _start(self) -> tuple[Ints, int]:
        return self._refined(_mixed(self.colours.astype(np.uint64)))

    @property
    def invariant(self) -> bytes:
        """Isomorphic graphs have the same."""
        return np.sort(self._start[0]).tobytes()

    @property
    def free_order_bound(self) -> int:
        """The order of a group of automorphisms that fix no node divides this."""
        return gcd(*np.unique(self._start[0], return_counts=True)[1].tolist())

    @cached_property
    def path(self) -> tuple[list[Level], Ints]:
        """Nodes to single out until all differ, and the hashes then."""
        hashes, levels = self._start[0], list[Level]()
        while True:
            colours, firsts, sizes = np.unique(hashes, return_index=True, return_counts=True)
            if sizes.max() == 1:
                return levels, hashes
            before = hashes
            hashes, rounds = self._refined(_singled_out(before, firsts[sizes.argmax()]))
            levels.append(Level(before, colours[sizes.argmax()], rounds, int(hashes.sum())))

    def _edges(self, numbers: Ints) -> Ints:
        places = numbers[self.tails] * len(numbers) + numbers[self.heads]
        return np.sort(places * (self.kinds.max(initial=0) + 1) + self.kinds)

    @cached_property
    def _own_edges(self) -> Ints:
        return self._edges(np.arange(len(self.colours)))

    def search(
        self,
        other: Graph,
        choose: Callable[[Ints, int], Iterable[int]],
        fixed: int = 0,
        on_dead_end: Callable[[int, int], None] = lambda node, depth: None,
    ) -> Ints | None:
        """Return the first isomorphism that backtracking meets, as the image of each node.

        `choose(nodes, depth)` gives those of the possible images of a level's node that are tried.
        An automorphism may be asked to keep the nodes of the first levels `fixed`.
        """
        if self.invariant != other.invariant:
            return None
        levels = self.path[0]

        def children(hashes: Ints, depth: int) -> Iterator[Ints]:
            for node in choose(np.flatnonzero(hashes == levels[depth].colour), depth):
                if (refined := other._step(hashes, node, levels[depth])) is None:
                    on_dead_end(node, depth)
                else:
                    yield refined

        stack: list[Iterator[Ints]] = [iter([levels[fixed].before if fixed else other._start[0]])]
        while stack:
            reached, depth = next(stack[-1], None), fixed + len(stack) - 1
            if reached is None:
                stack.pop()
            elif depth < len(levels):
                stack.append(children(reached, depth))
            elif (images := self._map_at(other, reached)) is not None:
                return images
        return None

    def _map_at(self, other: Graph, leaf: Ints) -> Ints | None:
        """The map that matches the last hashes of the path with these, if it keeps all edges."""
        images = np.argsort(leaf)[np.argsort(np.argsort(self.path[1]))]
        same = np.array_equal(self._edges(images), other._own_edges)
        return images if same and np.array_equal(self.colours, other.colours[images]) else None

    def _step(self, hashes: Ints, node: int, level: Level) -> Ints | None:
        """The hashes once this node is singled out, if they are like those of the level."""
        hashes = _singled_out(hashes, node)
        for _ in range(level.rounds):
            hashes = self._round(hashes)
        return hashes if int(hashes.sum()) == level.total else None

    @cached_property
    def _useless_firsts(self) -> set[tuple[int, int]]:
        """Nodes that failed at the first level, with its sum. Later searches skip them."""
        return set()

    def map_onto(self, other: Graph, draw: np.random.Generator) -> Ints | None:
        """Return a random isomorphism. None if there is none, or after too many dead ends."""
        levels, dead_ends = self.path[0], list[int]()

        def choose(nodes: Ints, depth: int) -> Iterator[int]:
            for node in reversed(draw.permutation(nodes).tolist()):
                if len(dead_ends) >= TRANSLATIONS.dead_ends:
                    return
                if depth or (node, levels[0].total) not in other._useless_firsts:
                    yield node

        def remember(node: int, depth: int) -> None:
            dead_ends.append(node)
            if not depth:
                other._useless_firsts.add((node, levels[0].total))

        return self.search(other, choose, on_dead_end=remember)


def tanner_graph(kinds: Sparse) -> Graph:
    """Return the Tanner graph, whose nodes are the qubits and then the checks.

    An edge is of the kind 1 for X, 2 for Z and 3 for Y.
    """
    entries, (height, n) = kinds.tocoo(), kinds.shape
    qubits, checks = entries.col.astype(np.int64), n + entries.row.astype(np.int64)
    ends = np.concatenate([qubits, checks]), np.concatenate([checks, qubits])
    return Graph(np.repeat([0, 1], [n, height]), *ends, np.tile(entries.data.astype(np.int64), 2))


def _singled_out(hashes: Ints, node: int) -> Ints:
    hashes = hashes.copy()
    hashes[node] = ~hashes[node]
    return hashes
