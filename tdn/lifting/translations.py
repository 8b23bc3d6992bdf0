"""A small group of translations of any 0/1 matrix, such as the checks of a circuit.

They are permutations of the rows that keep the set of columns, and fix no row or column. Only the
graph of overlapping rows is searched, which is far smaller than the Tanner graph.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import gcd

import numpy as np
from scipy import sparse

from tdn.lifting.isomorphisms import Graph
from tdn.ring.gf2 import Ints, Sparse

# The search ends after so many random automorphisms in a row that gained nothing.
_PATIENCE, _FALSE_ALARM = 16, 1 / 16
_LONGEST_CYCLE = 1024


class _Overlaps(Graph):
    """It has many edges, so their sums are left to a sparse product."""

    @cached_property
    def _weights(self) -> Sparse:
        odd = self._keys | np.uint64(1)
        return sparse.csr_matrix((odd, (self.tails, self.heads)), (len(self.colours),) * 2)

    def _neighbour_sums(self, hashes: Ints) -> Ints:
        return np.asarray(self._weights @ hashes)


class _Columns:
    """Finds where a permutation of the rows takes the columns, by their 64-bit hashes."""

    def __init__(self, matrix: Sparse) -> None:
        self._columns = matrix.tocsc()
        self._keys = np.random.default_rng(0).integers(0, 1 << 64, matrix.shape[0], np.uint64)
        own = self._hashes(self._keys)
        self._order, self._sorted = np.argsort(own), np.sort(own)

    def _hashes(self, keys: Ints) -> Ints:
        return np.bitwise_xor.reduceat(keys[self._columns.indices], self._columns.indptr[:-1])

    def images(self, rows: Ints) -> Ints | None:
        """None unless each becomes another column."""
        moved = self._hashes(self._keys[rows])
        order = np.argsort(moved)
        if not np.array_equal(moved[order], self._sorted):
            return None
        images = np.empty_like(order)
        images[order] = self._order
        return images


def translations_of(matrix: Sparse, colours: Ints, most: int) -> Ints:
    """The largest group of at most `most` members that a seeded search finds, the identity first.

    A member is a row of images: of the matrix's rows, and then of its columns, which are numbered
    after them. The columns must be distinct and nonzero. A row goes only to one of its colour.
    """
    height = matrix.shape[0]
    counts = matrix.astype(np.int32)
    shared = (counts @ counts.T).tocoo()
    graph = _Overlaps(colours, shared.row.astype(int), shared.col.astype(int), shared.data)
    common = gcd(*graph.class_sizes.tolist())
    bound = max(size for size in range(1, most + 1) if common % size == 0)
    best, seen, idle = np.arange(sum(matrix.shape))[None], dict[bytes, Ints](), 0.0
    draw, columns = np.random.default_rng(0), _Columns(matrix)
    while len(best) < bound and idle < _PATIENCE:
        rows = graph.map_onto(graph, draw)
        images = None if rows is None else columns.images(rows)
        # The overlaps may have many more automorphisms than the matrix.
        idle += _FALSE_ALARM if rows is not None and images is None else 1
        if rows is None or images is None:
            continue
        for first in _short_powers(np.concatenate([rows, height + images]), bound):
            if seen.setdefault(first[:height].tobytes(), first) is not first:
                continue
            for second in seen.values():
                size = len(_generated([first[:height], second[:height]], bound))
                if size > len(best) and _is_free(group := _generated([first, second], bound)):
                    best, idle = group, 0
    return best


def _short_powers(member: Ints, longest: int) -> Iterator[Ints]:
    """One power for each order up to `longest` that has one."""
    length, node = 1, member[0]
    while node and length <= _LONGEST_CYCLE:
        length += 1
        node = member[node]
    power = member
    for exponent in range(1, 0 if node else length // 2 + 1):
        if length % exponent == 0 and length // exponent <= longest:
            yield power
        power = member[power]


def _generated(generators: list[Ints], most: int) -> Ints:
    """The group, if it has at most `most` members and only the identity fixes node 0. Else none."""
    members = [np.arange(len(generators[0]))]
    by_image = {0: members[0]}
    for member in members:
        for generator in generators:
            product = generator[member]
            known = by_image.setdefault(int(product[0]), product)
            if known is product:
                members.append(product)
            if len(members) > most or not np.array_equal(known, product):
                return np.zeros((0, 0), int)
    return np.array(members)


def _is_free(group: Ints) -> bool:
    return bool(len(group) and (group[1:] != group[0]).all())
