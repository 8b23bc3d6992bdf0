"""The errors that spoil a merge unseen, as a fault system (arXiv:1810.10037).

A merge is a subsystem code. The first results of its vertex checks are random, so only the old
checks and the loops detect an error that was there before. Such an error does harm if it flips the
outcome or a surviving logical. The fewest that do so are the *dressed distance*, which can be far
less than the distance of the merged code.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.distance.sector import Sector
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.surgery.graph import Graph


@dataclass(frozen=True, eq=False, kw_only=True)
class DressedSystem(FaultSystem):
    """Its faults are those of a `sector` of the block, and then a flip of each edge.

    The other Pauli on an edge is that of its first state, and does nothing.
    `errors` has a row [X | Z] on the qubits of the merged code for each fault.
    """

    sector: Sector
    errors: Sparse

    def reduced(self, faults: Ints) -> Ints:
        """Return the product of these faults, which has at most one on each qubit."""
        is_edge = faults >= self.sector.fault_count
        flipped = np.flatnonzero(np.bincount(faults[is_edge]) % 2)
        return np.append(self.sector.reduced(faults[~is_edge]), flipped)

    def edges_of(self, faults: Ints) -> int:
        """Return the set of edges that these faults flip, as `Graph` writes such sets."""
        edges = self.reduced(faults) - self.sector.fault_count
        return sum(1 << edge for edge in edges.tolist() if edge >= 0)

    def operator(self, faults: Ints) -> Bits:
        """Return the product of these faults as a row [X | Z]."""
        return np.asarray(self.errors[faults].getnnz(axis=0) % 2, np.uint8)


def sector_of(block: CodeBlock, letter: str | None) -> Sector:
    """Return the errors of one letter on a block, or for None all of them."""
    return Sector.of(block, opposite(letter))


def dressed_system(graph: Graph, sector: Sector) -> DressedSystem:
    """Return the system of a graph. In a CSS code, only errors of the operator's type use edges."""
    support, merged = graph.support, graph.stabilizers()
    block, total = support.block, merged.shape[1] // 2
    has_edges = sector.logical_basis == support.letter
    edges = np.arange(block.n, total if has_edges else block.n)
    flips = gf2.sparse(range(len(edges)), edges + total * support.is_of_z, (len(edges), 2 * total))
    errors = gf2.mod2(sparse.vstack([_placed(_errors_of(sector), total), flips]))
    is_vertex = np.zeros(merged.shape[0], bool)
    is_vertex[block.stabilizers.shape[0] :][: len(support)] = True
    vertices = merged[is_vertex] if has_edges else merged[:0]
    return DressedSystem(
        checks=gf2.mod2(paulis.conjugate(merged[~is_vertex]) @ errors.T),
        observables=gf2.mod2(paulis.conjugate(_bare_logicals(graph, total)) @ errors.T),
        costs=np.ones(errors.shape[0], np.int64),
        stabilizers=_gauges(sector, vertices, errors),
        sector=sector,
        errors=errors,
    )


def _errors_of(sector: Sector) -> Sparse:
    block = sector.block
    columns = block.error_indices(sector.basis)
    spread = gf2.sparse(range(len(columns)), columns, (len(columns), 2 * block.n))
    return block.single_errors(sector.basis).T @ spread


def _placed(rows: Bits | Sparse, total: int) -> Sparse:
    """Rows on the block, as rows on so many qubits."""
    blank = sparse.csr_matrix((0, 2 * total - rows.shape[1]), dtype=np.uint8)
    return paulis.side_by_side([rows, blank])


def _bare_logicals(graph: Graph, total: int) -> Sparse:
    """The operator and the survivors. These take on edges, to commute with the vertex checks."""
    support = graph.support
    paths = gf2.from_ints([graph.paths[0][v] for v in range(len(support))], len(graph.edges))
    on_edges = gf2.matmul(support.commuting_clashes, paths)
    padded = np.pad(on_edges, ((0, 0), (support.block.n, 0)))
    dressing = paulis.of_type(padded, "X" if support.is_of_z else "Z")
    return gf2.mod2(_placed(support.commuting, total) + gf2.mod2(dressing))


def _gauges(sector: Sector, vertices: Sparse, errors: Sparse) -> Sparse:
    """Sets of faults that flip nothing: old checks, vertex checks, and X·Y·Z on one qubit."""
    n, count = sector.block.n, errors.shape[0]
    # A fault is in a vertex check if that has just its Pauli on its qubit.
    own, theirs = (paulis.letter_numbers(rows) for rows in (errors, vertices))
    stars = sum((theirs == letter).astype(np.uint8) @ (own == letter).T for letter in (1, 2, 3))
    triples = sparse.hstack([sparse.eye(n)] * sector.kinds).tocsr()[: n * (sector.kinds > 1)]
    on_block = gf2.mod2(sparse.vstack([sector.stabilizers, triples]))
    on_block.resize(on_block.shape[0], count)
    return gf2.mod2(sparse.vstack([on_block, stars]))
