"""Kernel: choose the crossings of a graph's edges so that its short loops flip no logical.

Each edge has a label: a linear form, in packed words, in the unknowns that define a logical.
A loop flips none when the labels along it sum to zero. Taking loops shortest first, each one
either fixes an unknown, or rules out half of the logical classes that are left; those classes
then have that loop's length as their d_Σ. A 64-bit linear hash of each label steers the search.
"""

from typing import NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.support.bits import bit, lowest, without_lowest
from tdn.support.jit import kernel

_FAR = 1 << 30


class Adjacency(NamedTuple):
    """Node u has the slots from starts[u] to starts[u + 1]: the node `across`, and the edge."""

    starts: Ints
    across: Ints
    edge_of: Ints


class _Tree(NamedTuple):
    """A breadth-first tree. `depth` is 1 at its root and 0 outside it.

    A node hangs from its `parent` by the edge `via`. `potential` sums the hashes up to the root.
    """

    queue: Ints
    depth: Ints
    parent: Ints
    via: Ints
    potential: Ints


@kernel
def _roots(graph: Adjacency, hashes: Ints) -> Ints:
    """Mark nodes such that every loop with a nonzero sum passes through one of them."""
    nodes = len(graph.starts) - 1
    marks, seen = np.zeros(nodes, np.uint8), np.zeros(nodes, np.uint8)
    potential, queue = np.zeros(nodes, np.uint64), np.zeros(nodes, np.int64)
    head = tail = 0
    for seed in range(nodes):
        if not seen[seed]:
            seen[seed] = 1
            queue[tail] = seed
            tail += 1
        while head < tail:
            u = queue[head]
            head += 1
            for slot in range(graph.starts[u], graph.starts[u + 1]):
                v = graph.across[slot]
                reached = potential[u] ^ hashes[graph.edge_of[slot]]
                if not seen[v]:
                    seen[v] = 1
                    potential[v] = reached
                    queue[tail] = v
                    tail += 1
                elif potential[v] != reached and not marks[v]:
                    marks[u] = 1
    return marks


@kernel
def _hashes_of(labels: Ints, keys: Ints, width: int) -> Ints:
    hashes = np.zeros(len(labels), np.uint64)
    for row in range(len(labels)):
        for word in range(width, labels.shape[1]):
            rest = labels[row, word]
            while rest:
                hashes[row] ^= keys[64 * word + lowest(rest)]
                rest = without_lowest(rest)
    return hashes


@kernel
def _substitute(labels: Ints, hashes: Ints, loop: Ints, digest: np.uint64, width: int) -> bool:
    """Impose loop = 0 on its last unknown. Returns whether that was a logical class.

    The first `width` words of a label are its true crossings. The next `width` are the same
    modulo the classes ruled out so far, and only those take part when a class is ruled out.
    """
    word = len(loop) - 1
    while loop[word] == 0:
        word -= 1
    pivot = bit(lowest(loop[word]))
    is_class = word < 2 * width
    for row in range(len(labels)):
        if labels[row, word] & pivot:
            hashes[row] ^= digest
            for w in range(width if is_class else 0, word + 1):
                labels[row, w] ^= loop[w]
    return is_class


@kernel
def _sum_loop(tree: _Tree, labels: Ints, edge: int, ends: tuple[int, int], loop: Ints) -> None:
    """The label of an edge and of the paths from both its ends up to the root."""
    for word in range(len(loop)):
        loop[word] = labels[edge, word]
    for node in ends:
        while tree.depth[node] > 1:
            for word in range(len(loop)):
                loop[word] ^= labels[tree.via[node], word]
            node = tree.parent[node]


@kernel
def settle_loops(
    graph: Adjacency, labels: Ints, keys: Ints, width: int, lengths: Ints, classes: Ints
) -> int:
    """Rewrite `labels`, and return how many classes it ruled out.

    Each gets the length of its loop in `lengths`, and its words in a row of `classes`.
    """
    nodes, hashes = len(graph.starts) - 1, _hashes_of(labels, keys, width)
    tree = _Tree(
        queue=np.zeros(nodes, np.int64),
        depth=np.zeros(nodes, np.int64),
        parent=np.zeros(nodes, np.int64),
        via=np.zeros(nodes, np.int64),
        potential=np.zeros(nodes, np.uint64),
    )
    queue, depth, potential = tree.queue, tree.depth, tree.potential
    loop = np.zeros(labels.shape[1], np.uint64)
    count, length = 0, 1
    while length < _FAR:
        longer = _FAR
        for root in np.flatnonzero(_roots(graph, hashes)):
            queue[0] = root
            depth[root] = 1
            potential[root] = 0
            head, tail = 0, 1
            while head < tail and 2 * depth[queue[head]] - 1 < longer:
                u = queue[head]
                head += 1
                for slot in range(graph.starts[u], graph.starts[u + 1]):
                    v, edge = graph.across[slot], graph.edge_of[slot]
                    reached = potential[u] ^ hashes[edge]
                    if not depth[v]:
                        depth[v] = depth[u] + 1
                        tree.parent[v] = u
                        tree.via[v] = edge
                        potential[v] = reached
                        queue[tail] = v
                        tail += 1
                    elif reached != potential[v] and depth[u] + depth[v] - 1 > length:
                        longer = min(longer, depth[u] + depth[v] - 1)
                    elif reached != potential[v]:
                        _sum_loop(tree, labels, edge, (u, v), loop)
                        if _substitute(labels, hashes, loop, reached ^ potential[v], width):
                            lengths[count] = length
                            for word in range(width):
                                classes[count, word] = loop[width + word]
                            count += 1
                        for node in queue[1:tail]:
                            potential[node] = potential[tree.parent[node]] ^ hashes[tree.via[node]]
            for node in queue[:tail]:
                depth[node] = 0
        length = longer
    return count
