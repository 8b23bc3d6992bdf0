"""The matching graph of a symmetry, and the logicals that matching on it can decide."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, islice
from operator import xor
from typing import Any

import numpy as np

from tdn.codes.block import DEFAULT_BASIS, CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.arguments import whole
from tdn.support.values import ByValue
from tdn.symmetry.loops import Adjacency, settle_loops
from tdn.symmetry.rows import symmetry_rows

BOUNDARY = -1
Edge = tuple[int, int]
_MAX_PAIRED_NODES = 10
_MAX_PAIRINGS = 30


@dataclass(frozen=True, eq=False, repr=False)
class SymmetryGraph(ByValue):
    """Nodes are the checks of a symmetry; a fault that violates two of them is an edge.

    `checks[u]` is the check at node u (on a double cover a check can be at two), `ends[e]` the
    nodes of edge e (−1 is the boundary), and `faults[e]` its fault. An error with syndrome s
    flips the observables by frameᵀ·s plus the `crossings` of its edges. That holds for every sum
    of observables with d_Σ > 1, and matching finds it for errors of fewer than d_Σ/2 edges.
    A fault takes at most `edges_per_fault` of them.
    """

    checks: Ints
    ends: Ints
    faults: Ints
    crossings: Bits
    frame: Bits
    loops: tuple[tuple[int, int], ...]
    on_cover: bool
    edges_per_fault: int

    def loop_length(self, logical: int) -> float:
        """d_Σ: the shortest loop that flips the sum of the observables at the bits of `logical`."""
        logical = whole(logical, "the logical, whose bits name observables,", 0)
        odd = (length for length, flips in self.loops if (flips & logical).bit_count() & 1)
        return next(odd, math.inf)

    @cached_property
    def logicals(self) -> list[tuple[float, int]]:
        """A basis of pairs (d_Σ, logical) with the longest d_Σ possible, best first."""
        rest, ranked = [1 << i for i in range(self.crossings.shape[1])], list[tuple[float, int]]()
        for length, flips in self.loops:
            odd = [v for v in rest if (v & flips).bit_count() & 1]
            ranked.append((length, odd[0]))
            rest = [v ^ odd[0] if v in odd else v for v in rest if v != odd[0]]
        return [(math.inf, v) for v in rest] + ranked[::-1]

    def to_networkx(self) -> Any:
        """A MultiGraph. Nodes have a `check`; edges have a `fault` and `crossings`."""
        import networkx

        graph = networkx.MultiGraph()
        graph.add_nodes_from((u, {"check": check}) for u, check in enumerate(self.checks.tolist()))
        for ends, fault, crossings in zip(
            self.ends.tolist(), self.faults, self.crossings, strict=True
        ):
            nodes = ("boundary" if u == BOUNDARY else u for u in ends)
            graph.add_edge(*nodes, fault=int(fault), crossings=crossings)
        return graph

    def __repr__(self) -> str:
        lengths = ", ".join(f"{length:g}" for length, _ in self.logicals).replace("inf", "∞")
        sizes = f"{len(self.checks)} checks, {len(self.ends)} edges"
        return f"symmetry graph{' on a cover' * self.on_cover}: {sizes}, d_Σ = {lengths or '-'}"


def double_cover(checks: Sparse, seam: Sparse) -> Sparse:
    """The sparse check matrix on two sheets: twice the rows and twice the columns of `checks`.

    The entries that `seam` marks, in a matrix of the same shape, lead to the other sheet.
    """
    from scipy.sparse import bmat

    checks, seam = gf2.as_sparse(checks, "the checks"), gf2.as_sparse(seam, "the seam")
    if seam.shape != checks.shape:
        raise InputError(f"the seam must have the shape of the checks, {checks.shape}")
    return gf2.mod2(bmat([[checks + seam, seam], [seam, checks + seam]]))


def pairings(nodes: Sequence[int], edges: Container[Edge]) -> Iterator[list[Edge]]:
    """The ways to cover ascending nodes once each by known edges, which may end on the boundary."""
    if not nodes:
        yield []
    elif len(nodes) <= _MAX_PAIRED_NODES:
        first, *others = nodes
        for partner in (*others, BOUNDARY):
            if (first, partner) in edges:
                for rest in pairings([u for u in others if u != partner], edges):
                    yield [(first, partner), *rest]


class GraphMaker:
    """Makes the graphs of many symmetries of one check matrix, or of one double cover of it.

    `checks` and `observables` have one column per fault. A `seam`, such as one of
    `finite.seams(basis)`, asks for the graphs of `double_cover(checks, seam)`.

    A logical is λ·observables + y·checks. The unknowns are λ, y, and how a fault's part in the
    logical is shared among its edges when it has several.
    """

    def __init__(self, checks: Sparse, observables: Bits | Sparse, seam: Sparse = None) -> None:
        checks, observables = gf2.over_one_set_of_faults(checks, observables)
        (self.check_count, self.fault_count), self.k = checks.shape, observables.shape[0]
        self.on_cover = seam is not None
        self.width = max(1, (self.k + 63) // 64)
        self._classes = [v | v << 64 * self.width for v in gf2.to_ints(observables.T)]
        self._columns = gf2.column_lists(checks)
        self._lifted = (
            gf2.column_lists(double_cover(checks, seam)) if self.on_cover else self._columns
        )

    def graph(self, symmetry: Bits) -> SymmetryGraph:
        """The `SymmetryGraph` of a 0/1 row over the checks; on a cover, over both its sheets."""
        symmetry, nodes = gf2.as_bits(symmetry, "the symmetry"), self.check_count << self.on_cover
        if symmetry.shape != (nodes,):
            raise InputError(f"a symmetry has one entry for each of the {nodes} checks")
        members = np.flatnonzero(symmetry)
        # A check that is in the symmetry on every sheet only moves the cut, so it is no unknown.
        free = np.flatnonzero(~symmetry.reshape(-1, self.check_count).all(axis=0))
        unknown = [0] * self.check_count
        for place, check in enumerate(free.tolist()):
            unknown[check] = 1 << 128 * self.width + place
        edges = _Edges(128 * self.width + len(free))
        node_of = np.where(symmetry, np.cumsum(symmetry, dtype=int) - 1, BOUNDARY).tolist()
        for fault, (label, column) in enumerate(zip(self._classes, self._columns, strict=True)):
            for check in column:
                label ^= unknown[check]
            sheets = self._lifted[fault :: self.fault_count]
            seen = [[node_of[c] for c in sheet if node_of[c] != BOUNDARY] for sheet in sheets]
            edges.add_fault(fault, [nodes for nodes in seen if nodes], label)
        edges.split_wide_faults()
        return self._settled(members % self.check_count, edges, unknown)

    def __repr__(self) -> str:
        sizes = f"{self.check_count} checks, {self.fault_count} faults and {self.k} observables"
        return f"graph maker for {'a cover of ' * self.on_cover}{sizes}"

    def _settled(self, checks: Ints, edges: _Edges, unknown: list[int]) -> SymmetryGraph:
        size, count = 8 * (edges.unknowns // 64 + 1), len(edges.ends)
        data = bytearray().join(label.to_bytes(size, "little") for label in edges.labels + unknown)
        labels = np.frombuffer(data, np.uint64).reshape(-1, size // 8)
        ends = np.array(edges.ends, np.int64).reshape(-1, 2)
        slots = (ends % (len(checks) + 1)).ravel()
        order = np.argsort(slots, kind="stable")
        starts = np.searchsorted(slots[order], np.arange(len(checks) + 2))
        keys = np.random.default_rng(0).integers(0, 1 << 64, 8 * size, np.uint64)
        adjacency = Adjacency(starts, across=slots[order ^ 1], edge_of=order // 2)
        lengths, classes = np.zeros(self.k, np.int64), np.zeros((self.k, self.width), np.uint64)
        loops = settle_loops(adjacency, labels, keys, self.width, lengths, classes)
        flips = (int.from_bytes(words.tobytes(), "little") for words in classes[:loops])
        bits, real = gf2.from_words(labels[:, : self.width], self.k), ends[:, 0] != BOUNDARY
        return SymmetryGraph(
            checks,
            ends[real],
            np.array(edges.faults, np.int64)[real],
            bits[:count][real],
            bits[count:],
            tuple(zip(lengths[:loops].tolist(), flips, strict=True)),
            self.on_cover,
            max(edges.load.values(), default=0),
        )


class _Edges:
    """Collects labelled edges, such that those of each fault sum to the fault's label."""

    def __init__(self, unknowns: int) -> None:
        self.unknowns = unknowns
        self.ends: list[Edge] = []
        self.faults: list[int] = []
        self.labels: list[int] = []
        self.load = Counter[int]()
        self._wide: list[tuple[int, list[int], int]] = []

    def _fresh(self) -> int:
        self.unknowns += 1
        return 1 << self.unknowns - 1

    def _add(self, ends: Edge, fault: int, label: int) -> None:
        self.ends.append(ends)
        self.faults.append(fault)
        self.labels.append(label)

    def add_fault(self, fault: int, sheets: list[list[int]], label: int) -> None:
        if not sheets and label:
            # A fault that the symmetry does not see is a loop of length one.
            self._add((BOUNDARY, BOUNDARY), fault, label)
        for index, nodes in enumerate(sheets, start=1):
            share = label if index == len(sheets) else self._fresh()
            label ^= share
            self.load[fault] += (len(nodes) + 1) // 2
            if len(nodes) > 2:
                self._wide.append((fault, nodes, share))
            else:
                self._add((nodes[0], nodes[1] if len(nodes) == 2 else BOUNDARY), fault, share)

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
                    self._add(edge, fault, known[edge] ^ excess)
                    excess = 0
                continue
            nodes = nodes + [BOUNDARY] * (len(nodes) % 2)
            halves = [self._fresh() for _ in nodes[2:]]
            halves += [0, reduce(xor, halves, label)]
            for (u, a), (v, b) in combinations(zip(nodes, halves, strict=True), 2):
                self._add((u, v), fault, a ^ b)


def symmetry_graph(
    block: CodeBlock, symmetry: Any, basis: str | None = DEFAULT_BASIS
) -> SymmetryGraph:
    """The `SymmetryGraph` of one symmetry, given as a 0/1 row or as polynomials.

    Its observables are the rows of `block.observables(basis)`. Unless it is given, the `basis` is
    the one that fits the symmetry.

    >>> import tdn
    >>> toric = tdn.named("toric")
    >>> [length for length, _ in symmetry_graph(toric, toric.symmetries("Z")[0]).logicals]
    [6, 6]
    """
    block = as_block(block)
    bits, basis = symmetry_rows(block, symmetry, basis)
    checks = block.detector_matrix(basis)
    if bits.shape != checks.shape[:1] or (
        not block.geometry.has_boundary and gf2.matmul(bits, checks).any()
    ):
        raise InputError(f"this is no symmetry of the code's {checks.shape[0]} checks")
    return GraphMaker(checks, block.observables(basis)).graph(bits)
