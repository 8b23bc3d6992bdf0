"""A graph on the qubits of a logical operator, and the merged code that it makes.

Each edge is a new qubit. Each vertex gets a check on its own qubit and its edges. An old check that
anticommutes with some vertices gains the edges of paths that pair them up. Loops become checks too.
"""

from collections import defaultdict
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.weights import supports
from tdn.logical.members import pure_type
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse, set_bits
from tdn.symmetry.edges import Edge, pairings

# With more ends than this, the nearest are paired first, as all pairings would be too many.
_FEW_ENDS = 6


class Limits(NamedTuple):
    """The most qubits of any check and of an old one, and the most checks on a qubit."""

    weight: int
    old_weight: int
    degree: int


class Merge(NamedTuple):
    """What a graph makes of a `block`: `ends` has two places among the `vertices` for each edge."""

    block: CodeBlock
    operator: Bits
    vertices: Ints
    ends: Ints
    stabilizers: Sparse


def survivors_of(basis: Bits, operator: Bits) -> Bits:
    """Return the pairs of a basis, less the first qubit that the operator acts on.

    The others take on a factor of that qubit where they would anticommute with the operator.
    """
    k, clashes = len(basis) // 2, paulis.symplectic_product(basis, operator)
    pivot = min(np.flatnonzero(clashes).tolist(), key=lambda row: row % k)
    rows = basis ^ np.outer(clashes, basis[pivot])
    return np.delete(rows, [pivot % k, k + pivot % k], axis=0)


class Support:
    """The `qubits` of an operator, which are the vertices in this order.

    checks, ends, weights: the old checks that anticommute with some vertices, those vertices, and
        the checks' weights.
    symmetries: for each product of old checks that is 1, which of those checks it has. None
        count if it is to have `all_loops`.
    letter: X or Z if the code is CSS and the operator has no other, and else None.
    commuting: the operator and its survivors, with their `commuting_clashes` on each vertex.
    is_of_z: whether the edges exchange X and Z, which keeps the merged code of a Z logical CSS.
    """

    def __init__(self, block: CodeBlock, operator: Bits, all_loops: bool) -> None:
        self.block, self.operator = block, operator
        self.qubits = paulis.support(operator)
        self.letter = pure_type(block, operator)
        self.is_of_z = self.letter == "Z"
        (entries,), count = operator.nonzero(), len(self.qubits)
        vertices = np.searchsorted(self.qubits, entries % block.n)
        self.factors = gf2.sparse(vertices, entries, (count, 2 * block.n))
        self.commuting = np.vstack([operator, survivors_of(block.logicals(), operator)])
        self.commuting_clashes = paulis.symplectic_product(self.commuting, self.factors)
        clashes = gf2.mod2(block.detector_matrix() @ self.factors.T)
        self.checks = np.flatnonzero(clashes.getnnz(axis=1))
        self.ends: list[list[int]] = list(clashes[self.checks].tolil().rows)
        self.weights: list[int] = supports(block)[self.checks].getnnz(axis=1).tolist()
        symmetries = [] if all_loops else gf2.to_ints(block.symmetries()[:, self.checks])
        self.symmetries = [list(set_bits(row)) for row in symmetries]

    def __len__(self) -> int:
        return len(self.qubits)

    @property
    def is_at_risk(self) -> bool:
        """Whether a graph can lose distance. One X or Z logical is all of its letter if k = 1."""
        return self.block.k > 1 or self.letter is None

    @property
    def least_old_weight(self) -> int:
        """Of the heaviest old check, if each pair of its ends has an edge of its own."""
        return max(
            (w + len(ends) // 2 for w, ends in zip(self.weights, self.ends, strict=True)), default=0
        )


class Graph:
    """A connected graph with these `edges`, of which several may join two vertices.

    Sets of edges are integers. `paths[u][v]` is a shortest path, `routes` has the edges that each
    old check gains, and `loops` the new checks that the code's symmetries do not supply already.
    """

    def __init__(self, support: Support, edges: list[Edge], limits: Limits) -> None:
        self.support, self.edges, self.limits = support, edges, limits
        self.neighbours: list[list[tuple[int, int]]] = [[] for _ in range(len(support))]
        self._between = defaultdict[Edge, list[int]](list)
        for number, (u, v) in enumerate(edges):
            self.neighbours[u].append((v, 1 << number))
            self.neighbours[v].append((u, 1 << number))
            self._between[min(u, v), max(u, v)].append(number)
        self.paths = list(map(self._paths_from, range(len(support))))
        # The checks on each edge, which start with those of its two vertices.
        self.loads = [2] * len(edges)

    @property
    def is_connected(self) -> bool:
        return len(self.paths[0]) == len(self.support)

    def _paths_from(self, root: int) -> dict[int, int]:
        paths, queue = {root: 0}, [root]
        for vertex in queue:
            for other, edge in self.neighbours[vertex]:
                if other not in paths:
                    paths[other] = paths[vertex] | edge
                    queue.append(other)
        return paths

    def length(self, pair: Edge) -> int:
        return self.paths[pair[0]][pair[1]].bit_count()

    def pairing(self, ends: list[int]) -> list[Edge]:
        if len(ends) <= _FEW_ENDS:
            choices = pairings(ends, set(combinations(ends, 2)))
            return min(choices, key=lambda pairs: sum(map(self.length, pairs)))
        pair = min(combinations(ends, 2), key=self.length)
        return [pair, *self.pairing([end for end in ends if end not in pair])]

    def _loaded(self, edges: int) -> int:
        for number in set_bits(edges):
            self.loads[number] += 1
        return edges

    def _route(self, ends: list[int]) -> int:
        route = 0
        for u, v in self.pairing(ends):
            direct = self._between.get((u, v))
            route ^= 1 << min(direct, key=self.loads.__getitem__) if direct else self.paths[u][v]
        return self._loaded(route)

    @cached_property
    def routes(self) -> list[int]:
        return list(map(self._route, self.support.ends))

    @cached_property
    def loops(self) -> list[int]:
        """The shortest that will do. Horton's candidates hold a shortest basis."""
        span, chosen, routes = gf2.Span(), list[int](), self.routes
        for symmetry in self.support.symmetries:
            supplied = 0
            for check in symmetry:
                supplied ^= routes[check]
            span.add(supplied)
        candidates = {
            paths[u] ^ paths[v] ^ 1 << number
            for paths in self.paths
            for number, (u, v) in enumerate(self.edges)
        }
        ordered, rank = (
            sorted(candidates, key=int.bit_count),
            len(self.edges) - len(self.support) + 1,
        )
        for may_exceed in False, True:
            for loop in ordered:
                if len(span) == rank:
                    return chosen
                if (may_exceed or self._fits(loop)) and span.add(loop):
                    chosen.append(self._loaded(loop))
        return chosen

    def _fits(self, loop: int) -> bool:
        is_short = loop.bit_count() <= self.limits.weight
        return is_short and all(self.loads[e] < self.limits.degree for e in set_bits(loop))

    @property
    def added_qubits(self) -> int:
        return len(self.edges) + len(self.support) + len(self.loops)

    @cached_property
    def weights(self) -> tuple[list[int], list[int]]:
        """Of the old checks that changed, and of the new ones."""
        old = [w + r.bit_count() for w, r in zip(self.support.weights, self.routes, strict=True)]
        return old, [*(1 + len(own) for own in self.neighbours), *map(int.bit_count, self.loops)]

    @cached_property
    def excess(self) -> int:
        """How far its checks and its edges are over the limits, in all."""
        (old, new), limits = self.weights, self.limits
        groups = (old, limits.old_weight), (new, limits.weight), (self.loads, limits.degree)
        return sum(max(size - limit, 0) for sizes, limit in groups for size in sizes)

    def stabilizers(self) -> Sparse:
        """Return the old checks, the vertices' and the loops', on the old qubits and then the
        edges.
        """
        support, count = self.support, len(self.edges)
        old, n = support.block.stabilizers, support.block.n
        stars = [sum(edge for _, edge in own) for own in self.neighbours]
        changed = gf2.sparse(
            support.checks, range(len(support.checks)), (old.shape[0], len(support.checks))
        )
        routes = changed @ gf2.mod2(gf2.from_ints(self.routes, count))
        on_old = sparse.vstack(
            [old, support.factors, sparse.csr_matrix((len(self.loops), 2 * n))]
        ).tocsr()
        x = gf2.mod2(gf2.from_ints([0] * old.shape[0] + stars + [0] * len(self.loops), count))
        z = sparse.vstack([routes, gf2.mod2(gf2.from_ints([0] * len(stars) + self.loops, count))])
        x, z = (z, x) if support.is_of_z else (x, z)
        return gf2.mod2(sparse.hstack([on_old[:, :n], x, on_old[:, n:], z]))

    def merge(self) -> Merge:
        """Return all that a measurement needs of it."""
        support, ends = self.support, np.array(self.edges, np.int64)
        return Merge(support.block, support.operator, support.qubits, ends, self.stabilizers())
