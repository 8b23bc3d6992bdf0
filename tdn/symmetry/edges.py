"""The edges that faults make among the checks of a symmetry, with a label on each."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import reduce
from itertools import combinations, islice
from operator import xor

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.symmetry.loops import Adjacency

BOUNDARY = -1
Edge = tuple[int, int]
_MAX_PAIRED_NODES = 10
_MAX_PAIRINGS = 30


def pairings(nodes: Sequence[int], edges: Container[Edge]) -> Iterator[list[Edge]]:
    """Yield the ways to cover ascending nodes once each by known edges, or the boundary."""
    if not nodes:
        yield []
    elif len(nodes) <= _MAX_PAIRED_NODES:
        first, *others = nodes
        for partner in (*others, BOUNDARY):
            if (first, partner) in edges:
                for rest in pairings([u for u in others if u != partner], edges):
                    yield [(first, partner), *rest]


class Edges:
    """Collects labelled edges, such that the `counted` ones of each fault sum to its label.

    A label has a bit for each of the `unknowns`. If those are None, all labels stay zero. `load`
    has the most edges that each fault takes.
    """

    def __init__(self, unknowns: int | None) -> None:
        self.unknowns = unknowns
        self.ends: list[Edge] = []
        self.faults: list[int] = []
        self.labels: list[int] = []
        self.counted: list[bool] = []
        self.load = Counter[int]()
        self._wide: list[tuple[int, list[int], int]] = []

    def _fresh(self) -> int:
        if self.unknowns is None:
            return 0
        self.unknowns += 1
        return 1 << self.unknowns - 1

    def add(self, ends: Edge, fault: int, label: int, is_counted: bool = True) -> None:
        """Add one edge."""
        self.ends.append(ends)
        self.faults.append(fault)
        self.labels.append(label)
        self.counted.append(is_counted)

    def add_fault(self, fault: int, sheets: list[list[int]], label: int) -> None:
        """Add a fault that flips these nodes on each sheet that sees it."""
        if not sheets and label:
            # A fault that the symmetry does not see is a loop of length one.
            self.add((BOUNDARY, BOUNDARY), fault, label)
        for index, nodes in enumerate(sheets, start=1):
            share = label if index == len(sheets) else self._fresh()
            label ^= share
            self.load[fault] += (len(nodes) + 1) // 2
            if len(nodes) > 2:
                self._wide.append((fault, nodes, share))
            else:
                self.add((nodes[0], nodes[1] if len(nodes) == 2 else BOUNDARY), fault, share)

    def split_wide_faults(self) -> None:
        """Split along the edges of other faults if possible, else join every pair of checks."""
        known = dict(zip(self.ends[::-1], self.labels[::-1], strict=True))
        for fault, nodes, label in self._wide:
            options = [
                (reduce(xor, (known[edge] for edge in pairing), label), pairing)
                for pairing in islice(pairings(nodes, known), _MAX_PAIRINGS)
            ]
            if options:
                excess, pairing = min(options, key=lambda option: option[0] != 0)
                self.load[fault] += len(pairing) - (len(nodes) + 1) // 2
                for edge in pairing:
                    self.add(edge, fault, known[edge] ^ excess)
                    excess = 0
                continue
            nodes = nodes + [BOUNDARY] * (len(nodes) % 2)
            halves = [self._fresh() for _ in nodes[2:]]
            halves += [0, reduce(xor, halves, label)]
            for u, v in combinations(range(len(nodes)), 2):
                self.add((nodes[u], nodes[v]), fault, halves[u] ^ halves[v], u // 2 == v // 2)

    def as_arrays(self, nodes: int) -> tuple[Ints, Adjacency]:
        """Return the ends, and the adjacency in which the boundary follows so many nodes."""
        ends = np.array(self.ends, np.int64).reshape(-1, 2)
        slots = (ends % (nodes + 1)).ravel()
        order = np.argsort(slots, kind="stable")
        starts = np.searchsorted(slots[order], np.arange(nodes + 2))
        return ends, Adjacency(starts, across=slots[order ^ 1], edge_of=order // 2)
