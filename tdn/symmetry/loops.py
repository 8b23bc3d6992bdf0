"""Kernel: choose the crossings of a graph's edges so that its short loops are harmless.

Each edge has a label: a linear form, in packed words, in the unknowns that define a logical.
A loop is harmless when the labels along it sum to zero. Taking loops shortest first, each one
either fixes an unknown, or rules out half of the logical classes that are left; those classes
then have that loop's length as their d_Σ. A 64-bit linear hash of each label steers the search.
"""

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.support.jit import kernel

_FAR = 1 << 30


@kernel
def _roots(starts: Ints, across: Ints, edge_of: Ints, hashes: Ints) -> Ints:
    """Marks nodes such that every loop with a nonzero sum passes through one of them."""
    nodes = len(starts) - 1
    marks, seen = np.zeros(nodes, np.uint8), np.zeros(nodes, np.uint8)
    potential, queue = np.zeros(nodes, np.uint64), np.zeros(nodes, np.int64)
    head = tail = 0
    for seed in range(nodes):
        if not seen[seed]:
            seen[seed], queue[tail] = 1, seed
            tail += 1
        while head < tail:
            u = queue[head]
            head += 1
            for slot in range(starts[u], starts[u + 1]):
                v, reached = across[slot], potential[u] ^ hashes[edge_of[slot]]
                if not seen[v]:
                    seen[v], potential[v], queue[tail] = 1, reached, v
                    tail += 1
                elif potential[v] != reached and not marks[v]:
                    marks[u] = 1
    return marks


@kernel
def _substitute(labels: Ints, hashes: Ints, loop: Ints, digest: np.uint64, width: int) -> bool:
    """Impose loop = 0 on its last unknown. Returns whether that was a logical class.

    The first `width` words of a label are its true crossings. The next `width` are the same
    modulo the classes ruled out so far, and only those take part when a class is ruled out.
    """
    word = len(loop) - 1
    while loop[word] == 0:
        word -= 1
    pivot = loop[word] & (~loop[word] + np.uint64(1))
    is_class = word < 2 * width
    for row in range(len(labels)):
        if labels[row, word] & pivot:
            hashes[row] ^= digest
            for w in range(width if is_class else 0, word + 1):
                labels[row, w] ^= loop[w]
    return is_class


@kernel
def settle_loops(
    starts: Ints, across: Ints, edge_of: Ints, labels: Ints, keys: Ints, width: int, found: Ints
) -> int:
    """Rewrites `labels`, fills `found` with rows (length, class words) and returns their count."""
    nodes, words, count = len(starts) - 1, labels.shape[1], 0
    hashes = np.zeros(len(labels), np.uint64)
    for row in range(len(labels)):
        for word in range(width, words):
            rest, bit = labels[row, word], 64 * word
            while rest:
                if rest & np.uint64(1):
                    hashes[row] ^= keys[bit]
                rest, bit = rest >> np.uint64(1), bit + 1
    depth, queue = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    parent, via = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    potential, loop = np.zeros(nodes, np.uint64), np.zeros(words, np.uint64)
    length = 1
    while length < _FAR:
        longer, marks = _FAR, _roots(starts, across, edge_of, hashes)
        for root in range(nodes):
            if not marks[root]:
                continue
            queue[0], depth[root], potential[root], head, tail = root, 1, 0, 0, 1
            while head < tail and 2 * depth[queue[head]] - 1 < longer:
                u = queue[head]
                head += 1
                for slot in range(starts[u], starts[u + 1]):
                    v, edge = across[slot], edge_of[slot]
                    reached = potential[u] ^ hashes[edge]
                    if not depth[v]:
                        depth[v], parent[v], via[v] = depth[u] + 1, u, edge
                        potential[v], queue[tail] = reached, v
                        tail += 1
                    elif reached != potential[v] and depth[u] + depth[v] - 1 > length:
                        longer = min(longer, depth[u] + depth[v] - 1)
                    elif reached != potential[v]:
                        for w in range(words):
                            loop[w] = labels[edge, w]
                        for end in (u, v):
                            while end != root:
                                for w in range(words):
                                    loop[w] ^= labels[via[end], w]
                                end = parent[end]
                        if _substitute(labels, hashes, loop, reached ^ potential[v], width):
                            found[count, 0] = length
                            for w in range(width):
                                found[count, 1 + w] = loop[width + w]
                            count += 1
                        for i in range(1, tail):
                            potential[queue[i]] = (
                                potential[parent[queue[i]]] ^ hashes[via[queue[i]]]
                            )
            for i in range(tail):
                depth[queue[i]] = 0
        length = longer
    return count
