"""Where faults are the edges of a graph, a lightest logical is a shortest cycle of its kind.

Such a cycle is an edge and two shortest paths from any of its nodes. So it is found by a
breadth-first search from one of them, which notes the observables that each path flips.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock, heeding
from tdn.support.jit import lean_kernel, subkernel

# Operations on words between two looks at the clock.
_PAUSE_WORK = 50_000_000


class _Graph(NamedTuple):
    """The edges at node v are `incident` from `starts[v]` on. The last node is the boundary."""

    starts: Ints
    incident: Ints
    ends: Ints
    flips: Ints


class _Paths(NamedTuple):
    """For each node, its shortest path from the root: the last edge, the length and the flips."""

    last_edges: Ints
    lengths: Ints
    flips: Ints
    queue: Ints

    @classmethod
    def of(cls, nodes: int, words: int) -> Self:
        last_edges, lengths, queue = np.zeros((3, nodes), np.int64)
        return cls(last_edges, lengths, np.zeros((nodes, words), np.uint64), queue)


@subkernel
def _search(graph: _Graph, paths: _Paths, root: int, below: int) -> tuple[int, int]:
    """The length of the shortest logical cycle through the root, if `below` this, and its edge."""
    paths.lengths.fill(-1)
    paths.flips[root].fill(0)
    paths.lengths[root], paths.queue[0] = 0, root
    head, tail, closing = 0, 1, -1
    while head < tail and 2 * paths.lengths[paths.queue[head]] + 1 < below:
        node = paths.queue[head]
        head += 1
        for edge in graph.incident[graph.starts[node] : graph.starts[node + 1]]:
            other = graph.ends[edge, 0] + graph.ends[edge, 1] - node
            if paths.lengths[other] < 0:
                paths.lengths[other], paths.last_edges[other] = paths.lengths[node] + 1, edge
                for word in range(graph.flips.shape[1]):
                    paths.flips[other, word] = paths.flips[node, word] ^ graph.flips[edge, word]
                paths.queue[tail] = other
                tail += 1
                continue
            length = paths.lengths[node] + paths.lengths[other] + 1
            for word in range(graph.flips.shape[1] if length < below else 0):
                if paths.flips[node, word] ^ paths.flips[other, word] != graph.flips[edge, word]:
                    below, closing = length, edge
    return below, closing


@lean_kernel
def _best_root(graph: _Graph, paths: _Paths, roots: Ints, below: int) -> tuple[int, int]:
    """The root with the shortest cycle `below` this length and that cycle's closing edge, or −1.

    The paths are left as they are for the last root.
    """
    best, best_edge = -1, -1
    for root in roots:
        below, edge = _search(graph, paths, root, below)
        if edge >= 0:
            best, best_edge = root, edge
    return best, best_edge


class Cycles:
    """The search of a system whose faults at each location are edges, or products of two.

    It `is_exact` unless one cycle can hold both edges of a location, and so be lighter than long.
    """

    def __init__(self, system: FaultSystem, faults: Ints) -> None:
        self.system, self._faults = system, faults
        columns, boundary = system.checks[:, faults].tocsc(), system.checks.shape[0]
        degrees, ends = np.diff(columns.indptr), np.full((len(faults), 2), boundary)
        for side in 0, 1:
            ends[degrees > side, side] = columns.indices[columns.indptr[:-1][degrees > side] + side]
        order = np.argsort(ends.ravel(), kind="stable")
        starts = np.searchsorted(ends.ravel()[order], np.arange(boundary + 2))
        flips = gf2.to_words(system.observables[:, faults].T)
        self._graph = _Graph(starts, order // 2, ends, flips)
        self._paths = _Paths.of(boundary + 1, flips.shape[1])
        # A cycle passes the boundary at most once, so it keeps to one component.
        _, labels = connected_components(columns.astype(int) @ columns.T, directed=False)
        components = np.append(labels, -1)[ends[:, 0]].reshape(-1, system.location_count)
        self.is_exact = len(components) == 1 or not (components[0] == components[1]).any()

    @classmethod
    def of(cls, system: FaultSystem) -> Self | None:
        degrees = system.checks.getnnz(axis=0).reshape(system.kinds, -1)
        kinds = np.argsort(degrees, axis=0, kind="stable")[:2]
        faults = (kinds * system.location_count + np.arange(system.location_count)).ravel()
        return cls(system, faults) if degrees.ravel()[faults].max(initial=0) <= 2 else None

    def _roots(self) -> Ints:
        """Every logical has an edge that flips an observable. One of each orbit is enough."""
        edges = np.flatnonzero(self._graph.flips.any(axis=1))
        if self.system.kinds == 1:
            edges = edges[np.unique(self.system.orbits[edges], return_index=True)[1]]
        return np.unique(self._graph.ends[edges, 0])

    def shortest(self, below: int, clock: Clock) -> Ints | None:
        """Return the faults of a shortest logical cycle, if it is `below` this.

        TimeoutError if late.
        """
        roots, found = self._roots(), None
        calls = len(roots) * self._graph.flips.size // _PAUSE_WORK + 1
        for some in np.array_split(roots, calls):
            if clock.left < 0:
                raise TimeoutError
            root, _ = _best_root(self._graph, self._paths, some, below)
            if root >= 0:
                _, edge = _best_root(self._graph, self._paths, np.array([root]), below)
                found = self._cycle(edge)
                below = len(found)
        return found

    def first(self) -> Ints:
        """Return the faults of some logical cycle. There must be one."""
        below = len(self._faults) + 1
        roots = heeding(self._roots()[:, None])
        edges = (_best_root(self._graph, self._paths, root, below)[1] for root in roots)
        return self._cycle(next(edge for edge in edges if edge >= 0))

    def _cycle(self, closing: int) -> Ints:
        """The edge with the paths to its ends, less what those share."""
        edges = {closing}
        for node in self._graph.ends[closing]:
            while self._paths.lengths[node]:
                edges ^= {edge := int(self._paths.last_edges[node])}
                node = self._graph.ends[edge].sum() - node
        return np.asarray(self._faults[sorted(edges)])
