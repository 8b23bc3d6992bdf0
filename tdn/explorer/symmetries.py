"""The symmetries that the page offers, each with its matching graph and its logicals."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite_checks import FiniteChecks
from tdn.codes.given import as_finite
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.symmetry.cylinder import DIRECTIONS, cut_symmetry
from tdn.symmetry.edges import BOUNDARY
from tdn.symmetry.graph import GraphMaker, SymmetryGraph, double_cover
from tdn.symmetry.search import find_symmetries, light_symmetries
from tdn.tuning import EXPLORER


def symmetry_tables(block: FiniteChecks) -> Iterator[dict[str, Any]]:
    """Yield each symmetry. An edge is two checks, or one and −1, and the entry of its error."""
    for basis in block.sectors:
        maker = GraphMaker(block.detector_matrix(basis), block.observables(basis))
        for row in _chosen(block.matching_symmetries(basis)):
            graph = maker.graph(row)
            checks = block.check_indices(basis)[graph.checks]
            ends = np.where(graph.ends == BOUNDARY, BOUNDARY, checks[graph.ends])
            yield {
                "basis": basis,
                "checks": checks.tolist(),
                "edges": np.column_stack([ends, block.error_indices(basis)[graph.faults]]).tolist(),
                "logicals": [*_decided(block, basis, graph), *_cuts(block, basis, row)],
            }


def _chosen(basis: Bits) -> Bits:
    """One of each of the least weights, and light ones that span the rest."""
    rows, half = light_symmetries(basis), EXPLORER.symmetries // 2
    firsts = np.unique(rows.sum(axis=1), return_index=True)[1].tolist()
    return rows[sorted({*firsts[:half], *gf2.independent_rows(rows)[:half]})]


def _entries(block: FiniteChecks, basis: str | None, operator: Bits) -> list[int]:
    """Return the entries of an operator that is laid out as a row of `block.logicals(basis)`."""
    return list(block.error_indices(opposite(basis))[operator == 1].tolist())


def _cuts(block: FiniteChecks, basis: str | None, row: Bits) -> Iterator[dict[str, Any]]:
    for direction in DIRECTIONS if block.geometry.torus and isinstance(block, CodeBlock) else ():
        operator = cut_symmetry(as_finite(block), row, direction, basis=basis)
        yield {"cut": direction, "entries": _entries(block, basis, operator)}


def _decided(
    block: FiniteChecks, basis: str | None, graph: SymmetryGraph
) -> Iterator[dict[str, Any]]:
    for length, logical in _decidable(graph)[: EXPLORER.decided_logicals]:
        yield _logical_table(block, basis, graph, length, logical)


def _decidable(graph: SymmetryGraph) -> list[tuple[float, int]]:
    """Return the logicals that matching decides, because no loop of one edge crosses them."""
    return [(length, logical) for length, logical in graph.logicals if length > 1]


def _logical_table(
    block: FiniteChecks, basis: str | None, graph: SymmetryGraph, length: float, logical: int
) -> dict[str, Any]:
    observables, checks = block.observables(basis), block.detector_matrix(basis)
    chosen = gf2.from_ints([logical], len(observables))[0]
    crossed = gf2.matmul(chosen, observables) ^ gf2.matmul(chosen, graph.frame.T, checks)
    return {
        "loop": None if math.isinf(length) else length,
        "entries": _entries(block, basis, crossed if basis else conjugate(crossed)),
        "edges": np.flatnonzero(gf2.matmul(graph.crossings, chosen)).tolist(),
    }


def deciding_tables(block: FiniteChecks) -> Iterator[dict[str, Any]]:
    """Yield graphs whose logicals are independent, with the longest d_Σ that is found for each.

    An edge is two nodes. On a double cover, two nodes have the same one of the `checks`.
    """
    for basis in block.sectors:
        graphs, span = list(_candidates(block, basis)), gf2.Span()
        offers = [(n, *pair) for n, graph in enumerate(graphs) for pair in _decidable(graph)]
        taken = [each for each in sorted(offers, key=lambda each: -each[1]) if span.add(each[2])]
        for number, graph in enumerate(graphs):
            if own := [(length, logical) for owner, length, logical in taken if owner == number]:
                yield {
                    "onCover": graph.on_cover,
                    "checks": block.check_indices(basis)[graph.checks].tolist(),
                    "edges": graph.ends.tolist(),
                    "logicals": [_logical_table(block, basis, graph, *pair) for pair in own],
                }


def _candidates(block: FiniteChecks, basis: str | None) -> Iterator[SymmetryGraph]:
    """Yield the graphs of light symmetries of the code, and then of its double covers."""
    checks, observables = block.detector_matrix(basis), block.observables(basis)
    most, seams = EXPLORER.compared_qubits // block.n, block.seams(basis)
    for seam in (None, *seams) if block.k else ():
        rows = (
            block.matching_symmetries(basis)
            if seam is None
            else find_symmetries(double_cover(checks, seam))
        )
        maker, light = GraphMaker(checks, observables, seam), light_symmetries(rows)
        spanning = gf2.independent_rows(light)[:most]
        yield from map(maker.graph, light[sorted({*spanning, *range(min(most, len(light)))})])
