"""The symmetries that the page offers, each with its matching graph and its logicals."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.given import as_finite
from tdn.paulis import conjugate
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.symmetry.cylinder import DIRECTIONS, cut_symmetry
from tdn.symmetry.edges import BOUNDARY
from tdn.symmetry.graph import GraphMaker, SymmetryGraph
from tdn.symmetry.search import light_symmetries
from tdn.tuning import EXPLORER


def symmetry_tables(block: CodeBlock) -> Iterator[dict[str, Any]]:
    """An edge is two checks, or one and −1 for the boundary, and the entry of its error."""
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


def _entries(block: CodeBlock, basis: str | None, operator: Bits) -> list[int]:
    """Of an operator that is laid out as a row of `block.logicals(basis)`."""
    return list(block.error_indices(opposite(basis))[operator == 1].tolist())


def _cuts(block: CodeBlock, basis: str | None, row: Bits) -> Iterator[dict[str, Any]]:
    for direction in DIRECTIONS if block.geometry.torus else ():
        operator = cut_symmetry(as_finite(block), row, direction, basis=basis)
        yield {"cut": direction, "entries": _entries(block, basis, operator)}


def _decided(block: CodeBlock, basis: str | None, graph: SymmetryGraph) -> Iterator[dict[str, Any]]:
    """Matching decides a logical if no loop of one edge crosses it."""
    observables, checks = block.observables(basis), block.detector_matrix(basis)
    for length, logical in graph.logicals[: EXPLORER.decided_logicals]:
        if length <= 1:
            return
        chosen = gf2.from_ints([logical], len(observables))[0]
        crossed = gf2.matmul(chosen, observables) ^ gf2.matmul(chosen, graph.frame.T, checks)
        operator = crossed if basis else conjugate(crossed)
        yield {
            "loop": None if math.isinf(length) else length,
            "entries": _entries(block, basis, operator),
            "edges": np.flatnonzero(gf2.matmul(graph.crossings, chosen)).tolist(),
        }
