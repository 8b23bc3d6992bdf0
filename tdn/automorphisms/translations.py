"""Translations: automorphisms that commute, and fix no node.

One is drawn at random, and a second among those that commute with it. The two make a torus.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain

import numpy as np
from scipy import sparse

from tdn.automorphisms.graph import Graph
from tdn.automorphisms.group import closure
from tdn.codes.geometry import Geometry
from tdn.codes.torus import Torus, tori_with
from tdn.faults.system import orbit_labels
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.ring.laurent import Site
from tdn.support.clock import time_limit
from tdn.tuning import TRANSLATIONS

# A torus, with a row for each of its orbits of nodes, in the order of its sites.
Action = tuple[Torus, Ints]


def tori_of(graph: Graph, draw: np.random.Generator, draws: int) -> Iterator[Iterator[Action]]:
    """Yield, for each first translation, the tori that it makes with second ones."""
    identity, seen = np.arange(len(graph.colours)), set[bytes]()
    yield iter([(Torus(1, 1), identity[:, None])])
    for _ in range(draws if graph.free_order_bound > 1 else 0):
        x = graph.map_onto(graph, draw)
        if x is None or x.tobytes() in seen or not _as_torus(x, identity):
            continue
        seen.add(x.tobytes())
        commuting = graph.with_arrows(x)
        partners = (commuting.map_onto(commuting, draw) for _ in range(TRANSLATIONS.partners))
        yield filter(None, (_as_torus(x, y) for y in chain([identity], partners) if y is not None))


def largest_action(graph: Graph, seconds: float) -> Action:
    """Return the one with the most sites that a seeded search finds in the time."""
    best = Torus(1, 1), np.arange(len(graph.colours))[:, None]
    with suppress(TimeoutError), time_limit(seconds):
        tori = tori_of(graph, np.random.default_rng(0), TRANSLATIONS.draws)
        for action in chain.from_iterable(tori):
            best = max(best, action, key=lambda each: each[0].sites)
            if best[0].sites == graph.free_order_bound:
                break
    return best


def _as_torus(x: Ints, y: Ints) -> Action | None:
    """The group of two commuting permutations, if no member but 1 fixes a node."""
    ring = [0]
    while x[ring[-1]]:
        ring.append(int(x[ring[-1]]))
    place, node, height = {node: i for i, node in enumerate(ring)}, y[0], 1
    while node not in place:
        node, height = y[node], height + 1
    torus = Torus(len(ring), height, -place[node])
    _, firsts = np.unique(orbit_labels([x, y], len(x)), return_index=True)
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


class _Overlaps(Graph):
    """It has many edges, so their sums are left to a sparse product."""

    @cached_property
    def _weights(self) -> Sparse:
        odd = self._keys | np.uint64(1)
        return sparse.csr_matrix((odd, (self.tails, self.heads)), (len(self.colours),) * 2)

    def _neighbour_sums(self, hashes: Ints) -> Ints:
        return np.asarray(self._weights @ hashes)


def overlap_graph(matrix: Sparse, colours: Ints) -> Graph:
    """Return the graph in which rows that overlap are joined.

    An edge's kind is the number of columns that two share.
    """
    counts = matrix.astype(np.int32)
    shared = (counts @ counts.T).tocoo()
    return _Overlaps(colours, shared.row.astype(int), shared.col.astype(int), shared.data)


def on_columns(matrix: Sparse, rows: Ints) -> Ints | None:
    """Return the permutation of the distinct columns that goes with one of the rows, if there is
    one.
    """
    keys = gf2.random_words(matrix.shape[0])
    hashes, moved = gf2.column_hashes(matrix, keys), gf2.column_hashes(matrix, keys[rows])
    columns = np.empty(len(moved), np.int64)
    columns[np.argsort(moved)] = np.argsort(hashes)
    return columns if np.array_equal(hashes[columns], moved) else None


def translations_of(matrix: Sparse, colours: Ints, most: int) -> Ints:
    """Return the largest group of at most `most` translations that a seeded search finds in any
    matrix.

    A member is a row of images: of the matrix's rows, and then of its columns, which are numbered
    after them. The identity comes first. The columns must be distinct and nonzero, and a row goes
    only to one of its colour. The graph of overlapping rows is searched, as it is far smaller than
    the Tanner graph.
    """
    graph = overlap_graph(matrix, colours)
    sizes = [size for size in range(most, 0, -1) if graph.free_order_bound % size == 0]
    best = np.arange(sum(matrix.shape))[None]
    tori = tori_of(graph, np.random.default_rng(0), TRANSLATIONS.draws)
    for torus, orbits in chain.from_iterable(tori):
        wanted = [size for size in sizes if size > len(best) and torus.sites % size == 0]
        # A subgroup is the periods of a smaller torus.
        smaller = (each for size in wanted for each in tori_with(torus.sites // size))
        groups = (_generated(matrix, torus, orbits, s.periods) for s in smaller if torus.covers(s))
        best = next((group for group in groups if group is not None), best)
        if len(best) == sizes[0]:
            break
    return best


def _generated(matrix: Sparse, torus: Torus, orbits: Ints, steps: Iterable[Site]) -> Ints | None:
    """The group of these steps. None unless each member but 1 takes every column to another."""
    places, generators = np.argsort(orbits.ravel()), []
    for step in steps:
        rows = orbits.ravel()[Geometry(torus=torus).shifted(places, *step)]
        if (columns := on_columns(matrix, rows)) is None:
            return None
        generators.append(np.append(rows, len(rows) + columns))
    group = np.array(closure(np.arange(sum(matrix.shape)), [g.__getitem__ for g in generators]))
    return group if (group[1:] != group[0]).all() else None
