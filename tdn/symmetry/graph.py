"""The matching graph of a symmetry, and the logicals that matching on it can decide."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.block import DEFAULT_BASIS, CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
from tdn.support.arguments import whole
from tdn.support.values import ByValue
from tdn.symmetry.cuts import CutLabels
from tdn.symmetry.edges import BOUNDARY, Edges
from tdn.symmetry.loops import settle_loops
from tdn.symmetry.rows import symmetry_rows

# Beyond so many faults, a code's graph is labelled by its cuts. A circuit's has too short loops.
_MANY_FAULTS, _MOST_FAULTS_ON_A_CHECK = 2_500, 30
# A glued edge stands for two, yet with the weight 2 matching fails 5% more often on a triangle.
_GLUED_WEIGHT = 1.5


@dataclass(frozen=True, eq=False, repr=False)
class SymmetryGraph(ByValue):
    """Nodes are the checks of a symmetry; a fault that violates two of them is an edge.

    `checks[u]` is the check at node u (on a double cover a check can be at two), `ends[e]` the
    nodes of edge e (−1 is the boundary), and `faults[e]` its fault. An error with syndrome s
    flips the observables by frameᵀ·s plus the `crossings` of its edges. That holds for every sum
    of observables with d_Σ > 1, and matching finds it for errors of fewer than d_Σ/2 edges.
    A fault takes at most `edges_per_fault` of them.

    A glued graph has the symmetry of each node in `sheets`, and its edges count by their `weights`.
    Both are None for other graphs.
    """

    checks: Ints
    ends: Ints
    faults: Ints
    crossings: Bits
    frame: Bits
    loops: tuple[tuple[int, int], ...]
    on_cover: bool
    edges_per_fault: int
    sheets: Ints | None = None
    weights: Floats | None = None

    def loop_length(self, logical: int) -> float:
        """Return d_Σ: the shortest loop that flips the sum of the observables at the bits of
        `logical`.
        """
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
        """Return the graph as a networkx MultiGraph.

        Nodes have a `check`; edges have a `fault` and `crossings`.
        """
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
        kind = "symmetry graph" if self.sheets is None else "glued graph"
        return f"{kind}{' on a cover' * self.on_cover}: {sizes}, d_Σ = {lengths or '-'}"


def double_cover(checks: Sparse, seam: Sparse) -> Sparse:
    """Return the sparse check matrix on two sheets: twice the rows and twice the columns of
    `checks`.

    The entries that `seam` marks, in a matrix of the same shape, lead to the other sheet.
    """
    from scipy.sparse import bmat

    checks, seam = gf2.as_sparse(checks, "the checks"), gf2.as_sparse(seam, "the seam")
    if seam.shape != checks.shape:
        raise InputError(f"the seam must have the shape of the checks, {checks.shape}")
    return gf2.mod2(bmat([[checks + seam, seam], [seam, checks + seam]]))


class GraphMaker:
    """Makes the graphs of many symmetries of one check matrix, or of one cover of it.

    `checks` and `observables` have one column per fault. A `seam`, such as one of
    `finite.seams(basis)`, asks for the graphs of `double_cover(checks, seam)`. Any other `cover`
    is a check matrix with all the rows and columns of one sheet after those of another.

    A logical is λ·observables + y·checks. The unknowns are λ, y, and how a fault's part in the
    logical is shared among its edges when it has several.
    """

    def __init__(
        self,
        checks: Sparse,
        observables: Bits | Sparse,
        seam: Sparse = None,
        *,
        cover: Sparse = None,
    ) -> None:
        checks, observables = gf2.over_one_set_of_faults(checks, observables)
        (self.check_count, self.fault_count), self.k = checks.shape, observables.shape[0]
        cover = cover if seam is None else double_cover(checks, seam)
        self.on_cover, self._columns = cover is not None, gf2.column_lists(checks)
        self._sheets, self._lifted = 1, self._columns
        if self.on_cover:
            self._sheets, self._lifted = _sheets_of(gf2.as_sparse(cover, "the cover"), checks)
        self.width = max(1, (self.k + 63) // 64)
        self._classes = [v | v << 64 * self.width for v in gf2.to_ints(observables.T)]
        units = [(1 | 1 << 64 * self.width) << row for row in range(self.k)]
        is_code = checks.getnnz(axis=1).max(initial=0) <= _MOST_FAULTS_ON_A_CHECK
        is_large = is_code and self.fault_count > _MANY_FAULTS
        self._by_cuts = CutLabels(checks, observables, units) if is_large else None

    def graph(self, symmetry: Bits) -> SymmetryGraph:
        """Return the `SymmetryGraph` of a 0/1 row over the checks; on a cover, over all its sheets.

        Several rows of a patch give their graphs glued together, each as one sheet.
        """
        symmetry, nodes = gf2.as_bits(symmetry, "the symmetry"), self.check_count * self._sheets
        is_glued = symmetry.ndim == 2 and not self.on_cover
        if symmetry.shape[is_glued:] != (nodes,):
            raise InputError(f"a symmetry has one entry for each of the {nodes} checks")
        rows = symmetry.reshape(-1, self.check_count)
        sheets, checks = np.nonzero(rows)
        node_of = np.where(rows, np.cumsum(rows, dtype=int).reshape(rows.shape) - 1, BOUNDARY)
        parts = (self._glued_parts if is_glued else self._parts)(node_of)
        edges, unknown = self._labelled(rows, parts)
        graph = self._settled(checks, edges, unknown)
        return self._weighted(graph, sheets, edges, node_of) if is_glued else graph

    def __repr__(self) -> str:
        sizes = f"{self.check_count} checks, {self.fault_count} faults and {self.k} observables"
        return f"graph maker for {'a cover of ' * self.on_cover}{sizes}"

    def _parts(self, node_of: Ints) -> list[list[list[int]]]:
        """Return, for each fault, the nodes that it flips on each sheet that sees it."""
        seen = _seen(self._lifted, node_of.ravel().tolist())
        count = self.fault_count
        return [[nodes for nodes in seen[fault::count] if nodes] for fault in range(count)]

    def _glued_parts(self, node_of: Ints) -> list[list[list[int]]]:
        """The sheets in which a fault is odd would each end on the boundary, and are joined."""
        parts = []
        for sheets in zip(*(_seen(self._columns, row) for row in node_of.tolist()), strict=True):
            joined = [node for nodes in sheets if len(nodes) % 2 for node in nodes]
            even = [nodes for nodes in sheets if len(nodes) % 2 == 0]
            parts.append([nodes for nodes in (*even, joined) if nodes])
        return parts

    def _labelled(self, rows: Bits, parts: list[list[list[int]]]) -> tuple[Edges, list[int]]:
        """The edges, and the label of each check."""
        # A check that is in the symmetry on every sheet only moves the cut, so it is no unknown.
        free, first_unknown = np.flatnonzero(~rows.all(axis=0)), 128 * self.width
        if self._by_cuts:
            edges = _edges_of(parts, [0] * len(parts), None)
            if unknown := self._by_cuts(edges, int(rows.sum()), first_unknown):
                return edges, unknown
        unknown = [0] * self.check_count
        for place, check in enumerate(free.tolist()):
            unknown[check] = 1 << first_unknown + place
        labels = list(self._classes)
        for fault, column in enumerate(self._columns):
            for check in column:
                labels[fault] ^= unknown[check]
        return _edges_of(parts, labels, first_unknown + len(free)), unknown

    def _settled(self, checks: Ints, edges: Edges, unknown: list[int]) -> SymmetryGraph:
        assert edges.unknowns
        size, count = 8 * (edges.unknowns // 64 + 1), len(edges.ends)
        data = bytearray().join(label.to_bytes(size, "little") for label in edges.labels + unknown)
        labels = np.frombuffer(data, np.uint64).reshape(-1, size // 8)
        ends, adjacency = edges.as_arrays(len(checks))
        keys = np.random.default_rng(0).integers(0, 1 << 64, 8 * size, np.uint64)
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

    def _weighted(
        self, graph: SymmetryGraph, sheets: Ints, edges: Edges, node_of: Ints
    ) -> SymmetryGraph:
        """A fault weighs about the same in all, however many sheets see it."""
        seeing = sum(np.array(list(map(bool, _seen(self._columns, r)))) for r in node_of.tolist())
        factors = len(node_of) / np.maximum(seeing, 1)
        is_glued = (graph.ends[:, 1] != BOUNDARY) & (np.ptp(sheets[graph.ends], axis=1) > 0)
        loads = np.array([edges.load[fault] for fault in range(self.fault_count)])
        loads += np.minimum(loads, np.bincount(graph.faults[is_glued], minlength=len(loads)))
        return replace(
            graph,
            edges_per_fault=math.ceil((loads * factors).max(initial=0) - 1e-9),
            sheets=sheets,
            weights=factors[graph.faults] * np.where(is_glued, _GLUED_WEIGHT, 1),
        )


def _sheets_of(cover: Sparse, checks: Sparse) -> tuple[int, list[list[int]]]:
    """The number of sheets, and the checks of each fault of the cover."""
    sheets = cover.shape[1] // max(checks.shape[1], 1)
    if cover.shape != (sheets * checks.shape[0], sheets * checks.shape[1]):
        raise InputError(f"the cover must have a multiple of the checks' shape, {checks.shape}")
    return sheets, gf2.column_lists(cover)


def _seen(columns: list[list[int]], node_of: list[int]) -> list[list[int]]:
    return [[node_of[c] for c in column if node_of[c] != BOUNDARY] for column in columns]


def _edges_of(parts: list[list[list[int]]], labels: list[int], unknowns: int | None) -> Edges:
    edges = Edges(unknowns)
    for fault, (sheets, label) in enumerate(zip(parts, labels, strict=True)):
        edges.add_fault(fault, sheets, label)
    edges.split_wide_faults()
    return edges


def symmetry_graph(
    block: CodeBlock, symmetry: Any, basis: str | None = DEFAULT_BASIS
) -> SymmetryGraph:
    """Return the `SymmetryGraph` of one symmetry, given as a 0/1 row or as polynomials.

    Its observables are the rows of `block.observables(basis)`. Unless it is given, the `basis` is
    the one that fits the symmetry. On a patch, several rows give their graphs glued together.

    >>> import tdn
    >>> from tdn import symmetry_graph
    >>> toric = tdn.named("toric")
    >>> [length for length, _ in symmetry_graph(toric, toric.symmetries("Z")[0]).logicals]
    [6, 6]
    """
    block = as_block(block)
    bits, basis = symmetry_rows(block, symmetry, basis)
    checks = block.detector_matrix(basis)
    is_glued = bits.ndim == 2 and block.geometry.has_boundary
    if bits.shape[is_glued:] != checks.shape[:1] or (
        not block.geometry.has_boundary and gf2.matmul(bits, checks).any()
    ):
        raise InputError(f"this is no symmetry of the code's {checks.shape[0]} checks")
    return GraphMaker(checks, block.observables(basis)).graph(bits)
