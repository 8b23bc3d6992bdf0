"""Write a check matrix as polynomials, on the largest torus of translations that it has."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.automorphisms.graph import Graph, tanner_graph
from tdn.automorphisms.translations import tori_of
from tdn.codes.torus import Torus
from tdn.lifting.pattern import Pattern
from tdn.lifting.two_block import blocks_of
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.ring.laurent import Laurent
from tdn.ring.matrix import LaurentMatrix
from tdn.tuning import LIFT


def patterns_of(stabilizers: Sparse) -> Iterator[list[Pattern]]:
    """Yield ways to write the checks on a torus of more than one site, largest first.

    Those of one list differ only in how a disconnected code's equal components are interleaved.
    """
    draw, n = np.random.default_rng(0), stabilizers.shape[1] // 2
    kinds = (stabilizers[:, :n] + 2 * stabilizers[:, n:])[stabilizers.getnnz(axis=1) > 0].tocsr()
    count, labels = connected_components(_adjacency(tanner_graph(kinds)), directed=False)
    qubits = [np.flatnonzero(labels[:n] == component) for component in range(count)]
    components = [kinds[labels[n:] == component][:, own] for component, own in enumerate(qubits)]
    first, copies = tanner_graph(components[0]), [qubits[0]]
    for component, own in zip(components[1:], qubits[1:], strict=True):
        images = first.map_onto(tanner_graph(component), draw)
        if images is None:
            whole = _connected_patterns(kinds, draw)
            yield from ([pattern] for pattern in whole if pattern.torus.sites > 1)
            return
        copies.append(own[images[: len(own)]])
    for pattern in _connected_patterns(components[0], draw):
        if pattern.torus.sites * count > 1:
            sides = (side for side in range(1, count + 1) if count % side == 0)
            yield [_interleaved(pattern, np.array(copies), side, count // side) for side in sides]


def _adjacency(graph: Graph) -> Sparse:
    return gf2.sparse(graph.tails, graph.heads, (len(graph.colours),) * 2)


def _connected_patterns(kinds: Sparse, draw: np.random.Generator) -> Iterator[Pattern]:
    graph = tanner_graph(kinds)
    bound = graph.free_order_bound
    smaller, largest = dict[Torus, Ints](), list[Pattern]()
    draws = min(LIFT.draws, LIFT.drawn_nodes // len(graph.colours) + 20)
    for tori in tori_of(graph, draw, draws):
        torus, orbits = max(tori, key=lambda action: action[0].sites)
        if torus.sites < bound:
            smaller.setdefault(torus, orbits)
            continue
        pattern = _pattern(kinds, torus, orbits)
        # A very symmetric code has many tori. One that shows two blocks is sure to have a lift.
        if blocks_of(pattern):
            yield pattern
        largest.append(pattern)
        if len(largest) == LIFT.largest_tori and pattern.matrix.shape != (2, 4):
            break
    yield from largest[: LIFT.largest_tori]
    for torus in islice(sorted(smaller, key=lambda torus: -torus.sites), LIFT.smaller_tori):
        yield _pattern(kinds, torus, smaller[torus])


def _pattern(kinds: Sparse, torus: Torus, orbits: Ints) -> Pattern:
    n = kinds.shape[1]
    qubits, checks = orbits[orbits[:, 0] < n], orbits[orbits[:, 0] >= n, 0] - n
    own, site = np.divmod(np.argsort(qubits.ravel()), torus.sites)
    rows = []
    for check in map(kinds.getrow, checks.tolist()):
        terms: list[list[tuple[int, int]]] = [[] for _ in range(2 * len(qubits))]
        for qubit, kind in zip(check.indices.tolist(), check.data.tolist(), strict=True):
            for half in (half for half in (0, 1) if kind >> half & 1):
                terms[half * len(qubits) + own[qubit]].append(divmod(site[qubit], torus.N))
        rows.append(tuple(map(Laurent, terms)))
    return Pattern(torus, LaurentMatrix(tuple(rows), 2 * len(qubits)), qubits)


def _interleaved(pattern: Pattern, copies: Ints, across: int, up: int) -> Pattern:
    """Equal components on a lattice that is finer by across × up. `copies` has their qubits."""
    old = pattern.torus
    torus = Torus(across * old.M, up * old.N, across * old.twist)
    i, j = np.divmod(np.arange(torus.sites), torus.N)
    qubits = copies[i % across * up + j % up, pattern.qubits[:, old.index(i // across, j // up)]]
    rows = tuple(tuple(e.substitute((across, 0), (0, up)) for e in row) for row in pattern.matrix)
    return Pattern(torus, LaurentMatrix(rows, pattern.matrix.width), qubits)
