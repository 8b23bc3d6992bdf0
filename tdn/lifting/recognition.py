"""Find the translations hidden in a check matrix.

They are automorphisms of its Tanner graph that commute and fix no qubit or check. So one is drawn
at random, and a second among those that commute with it. The largest group of translations wins.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import gcd

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.codes.torus import Torus
from tdn.lifting.isomorphisms import Graph
from tdn.lifting.pattern import Pattern
from tdn.lifting.two_block import blocks_of
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.ring.laurent import Laurent
from tdn.ring.matrix import LaurentMatrix

# So many first translations are drawn, or fewer if that would be over this many nodes in all.
_DRAWS, _DRAWN_NODES, _PARTNERS = 400, 400_000, 6
_LARGEST_TRIED, _SMALLER_TRIED = 6, 4


def patterns_of(stabilizers: Sparse) -> Iterator[list[Pattern]]:
    """Ways to write the checks on a torus of more than one site, largest first.

    Those of one list differ only in how the equal pieces of a disconnected code are interleaved.
    """
    draw, n = np.random.default_rng(0), stabilizers.shape[1] // 2
    kinds = (stabilizers[:, :n] + 2 * stabilizers[:, n:])[stabilizers.getnnz(axis=1) > 0].tocsr()
    count, labels = connected_components(_adjacency(_tanner(kinds)), directed=False)
    qubits = [np.flatnonzero(labels[:n] == piece) for piece in range(count)]
    pieces = [kinds[labels[n:] == piece][:, own] for piece, own in enumerate(qubits)]
    first, copies = _tanner(pieces[0]), [qubits[0]]
    for piece, own in zip(pieces[1:], qubits[1:], strict=True):
        images = first.map_onto(_tanner(piece), draw)
        if images is None:
            whole = _connected_patterns(kinds, draw)
            yield from ([pattern] for pattern in whole if pattern.torus.sites > 1)
            return
        copies.append(own[images[: len(own)]])
    for pattern in _connected_patterns(pieces[0], draw):
        if pattern.torus.sites * count > 1:
            sides = (side for side in range(1, count + 1) if count % side == 0)
            yield [_interleaved(pattern, np.array(copies), side, count // side) for side in sides]


def _tanner(kinds: Sparse) -> Graph:
    """Qubits and then checks. An edge is of the kind 1 for X, 2 for Z and 3 for Y."""
    entries, (height, n) = kinds.tocoo(), kinds.shape
    qubits, checks = entries.col.astype(np.int64), n + entries.row.astype(np.int64)
    ends = np.concatenate([qubits, checks]), np.concatenate([checks, qubits])
    return Graph(np.repeat([0, 1], [n, height]), *ends, np.tile(entries.data.astype(np.int64), 2))


def _adjacency(graph: Graph) -> Sparse:
    return gf2.sparse(graph.tails, graph.heads, (len(graph.colours),) * 2)


def _connected_patterns(kinds: Sparse, draw: np.random.Generator) -> Iterator[Pattern]:
    graph = _tanner(kinds)
    bound = gcd(*graph.class_sizes.tolist())
    smaller, largest = dict[Torus, Ints](), list[Pattern]()
    for torus, orbits in _groups(graph, draw, bound):
        if torus.sites < bound:
            smaller.setdefault(torus, orbits)
            continue
        pattern = _pattern(kinds, torus, orbits)
        # A very symmetric code has many tori. One that shows two blocks is sure to have a lift.
        if blocks_of(pattern):
            yield pattern
        largest.append(pattern)
        if len(largest) == _LARGEST_TRIED and pattern.matrix.shape != (2, 4):
            break
    yield from largest[:_LARGEST_TRIED]
    for torus in islice(sorted(smaller, key=lambda torus: -torus.sites), _SMALLER_TRIED):
        yield _pattern(kinds, torus, smaller[torus])


def _groups(graph: Graph, draw: np.random.Generator, bound: int) -> Iterator[tuple[Torus, Ints]]:
    """Tori, each with a row for each of its orbits of nodes, in the order of its sites."""
    identity, seen = np.arange(len(graph.colours)), set[bytes]()
    yield Torus(1, 1), identity[:, None]
    for _ in range(min(_DRAWS, _DRAWN_NODES // len(identity) + 20) if bound > 1 else 0):
        x = graph.map_onto(graph, draw)
        if x is None or x.tobytes() in seen or not _as_torus(x, identity):
            continue
        seen.add(x.tobytes())
        commuting = graph.with_arrows(x)
        partners = (commuting.map_onto(commuting, draw) for _ in range(_PARTNERS))
        found = filter(None, (_as_torus(x, y) for y in [identity, *partners] if y is not None))
        yield max(found, key=lambda group: group[0].sites)


def _as_torus(x: Ints, y: Ints) -> tuple[Torus, Ints] | None:
    """The group of two commuting permutations, if no member but 1 fixes a node."""
    nodes, ring = np.arange(len(x)), [0]
    while x[ring[-1]]:
        ring.append(int(x[ring[-1]]))
    place, node, height = {node: i for i, node in enumerate(ring)}, y[0], 1
    while node not in place:
        node, height = y[node], height + 1
    torus = Torus(len(ring), height, -place[node])
    moves = gf2.sparse(
        np.append(nodes, nodes), np.append(x, np.where(x == y, nodes, y)), (len(x),) * 2
    )
    _, firsts = np.unique(connected_components(moves, directed=False)[1], return_index=True)
    if len(firsts) * torus.sites != len(x):
        return None
    orbits = np.empty((len(firsts), torus.M + 1, torus.N + 1), np.int64)
    orbits[:, 0, 0] = firsts
    for i in range(torus.M):
        orbits[:, i + 1, 0] = x[orbits[:, i, 0]]
    for j in range(torus.N):
        orbits[:, :, j + 1] = y[orbits[:, :, j]]
    closed = (orbits[:, -1, 0] == firsts) & (orbits[:, torus.twist, -1] == firsts)
    return (torus, orbits[:, :-1, :-1].reshape(len(firsts), -1)) if closed.all() else None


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
    """Equal pieces on a lattice that is finer by across × up. `copies` has their qubits."""
    old = pattern.torus
    torus = Torus(across * old.M, up * old.N, across * old.twist)
    i, j = np.divmod(np.arange(torus.sites), torus.N)
    qubits = copies[i % across * up + j % up, pattern.qubits[:, old.index(i // across, j // up)]]
    rows = tuple(tuple(e.substitute((across, 0), (0, up)) for e in row) for row in pattern.matrix)
    return Pattern(torus, LaurentMatrix(rows, pattern.matrix.width), qubits)
