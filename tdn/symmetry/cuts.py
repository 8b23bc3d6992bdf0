"""The labels of a large graph's edges, from its few cuts and not from an unknown for each check.

A *cut* is a set of edges that every short loop crosses evenly, such as a seam of a torus. The
faults that cross a cut are an operator. If that is a sum of observables and checks, the cut decides
this sum. All but one elimination, which the graphs of a code share, takes linear time.
"""

from functools import cached_property

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.jit import kernel
from tdn.symmetry.edges import BOUNDARY, Edges
from tdn.symmetry.loops import Adjacency

# Loops count as short up to each of these lengths in turn, until the cuts fit in one word.
_SHORT_LOOPS = 4, 6, 8, 12, 16
# Where loops are too short to fill the faces, the search ends after so many steps for each edge.
_STEPS_PER_EDGE = 2_000


@kernel
def _beside_a_tree(graph: Adjacency, is_known: Ints) -> Ints:
    """Mark the edges of a breadth-first forest as known. Returns the others, from its roots on."""
    nodes = len(graph.starts) - 1
    queue, is_seen = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_)
    others, is_listed = np.empty(len(is_known), np.int64), np.zeros(len(is_known), np.bool_)
    head = tail = count = 0
    for root in range(nodes):
        if not is_seen[root]:
            is_seen[root], queue[tail] = True, root
            tail += 1
        while head < tail:
            for slot in range(graph.starts[queue[head]], graph.starts[queue[head] + 1]):
                node, edge = graph.across[slot], graph.edge_of[slot]
                if not is_seen[node]:
                    is_seen[node], is_known[edge], queue[tail] = True, True, node
                    tail += 1
                elif not (is_known[edge] or is_listed[edge]):
                    is_listed[edge], others[count] = True, edge
                    count += 1
            head += 1
    return others[:count]


@kernel
def _find_cuts(graph: Adjacency, ends: Ints, short: int, cuts: Ints) -> bool:
    """Give each edge a bit for each cut that it is in. False if there are too many.

    An edge that closes a short loop with known edges has their sum. If none does, a cut begins.
    """
    nodes, is_known = len(graph.starts) - 1, np.zeros(len(ends), np.bool_)
    depth, sums = np.zeros(nodes, np.int64), np.zeros(nodes, np.uint64)
    queue, waiting = np.empty(nodes, np.int64), _beside_a_tree(graph, is_known)
    count, steps = 0, _STEPS_PER_EDGE * len(ends)
    while len(waiting):
        left = 0
        for edge in waiting:
            start, goal = ends[edge, 0], ends[edge, 1]
            queue[0], depth[start], sums[start] = start, 1, 0
            head, tail = 0, 1
            while head < tail and not depth[goal] and depth[queue[head]] < short:
                node = queue[head]
                head += 1
                steps -= graph.starts[node + 1] - graph.starts[node]
                for slot in range(graph.starts[node], graph.starts[node + 1]):
                    other, via = graph.across[slot], graph.edge_of[slot]
                    if is_known[via] and not depth[other]:
                        depth[other], sums[other] = depth[node] + 1, sums[node] ^ cuts[via]
                        queue[tail] = other
                        tail += 1
            if depth[goal]:
                is_known[edge], cuts[edge] = True, sums[goal]
            else:
                waiting[left] = edge
                left += 1
            for node in queue[:tail]:
                depth[node] = 0
        if steps < 0 or (left == len(waiting) and count == 64):
            return False
        if left == len(waiting):
            is_known[waiting[0]], cuts[waiting[0]] = True, np.uint64(1) << np.uint64(count)
            count += 1
            waiting = waiting[1:]
        else:
            waiting = waiting[:left]
    return True


class CutLabels:
    """Labels the graphs of one check matrix. `classes` has the label of each observable."""

    def __init__(self, checks: Sparse, observables: Sparse, classes: list[int]) -> None:
        self._checks, self._observables, self._classes = checks, observables, classes

    @cached_property
    def _rows(self) -> gf2.Span:
        return gf2.relations(gf2.to_ints(self._checks) + gf2.to_ints(self._observables))[0]

    def __call__(self, edges: Edges, nodes: int, first_unknown: int) -> list[int] | None:
        """Label the edges, and return the label of each check. None if the cuts are too many.

        Each logical that no cut decides gets a loop of length one.
        """
        ends, adjacency = edges.as_arrays(nodes)
        cuts = np.zeros(len(ends), np.uint64)
        for short in _SHORT_LOOPS:
            cuts.fill(0)
            if _find_cuts(adjacency, ends % (nodes + 1), short, cuts):
                break
        else:
            return None
        decided, idle = self._sums_of_rows(edges, cuts)
        leading = [1 << length - 1 for length in decided.pivots]
        reduced = [decided.remainder(bit) for bit in leading]
        labels = [self._label(bit) for bit in leading]
        labels += [1 << first_unknown + number for number in range(len(idle))]
        tags = gf2.from_ints([tag for _, tag in reduced] + idle, 64 + self._checks.shape[0])
        edges.labels = _sums(gf2.matmul(gf2.from_words(cuts[:, None], 64), tags[:, :64].T), labels)
        edges.unknowns = first_unknown + len(idle)
        logicals = [bit | rest for bit, (rest, _) in zip(leading, reduced, strict=True)]
        for flips in gf2.left_null_space(gf2.from_ints(logicals, len(self._classes)).T):
            edges.add((BOUNDARY, BOUNDARY), 0, self._label(gf2.to_ints(flips[None])[0]))
        return _sums(tags[:, 64:].T, labels)

    def _label(self, logical: int) -> int:
        return sum(self._classes[observable] for observable in gf2.set_bits(logical))

    def _sums_of_rows(self, edges: Edges, cuts: Ints) -> tuple[gf2.Span, list[int]]:
        """The span of the logicals that cuts decide, and the tags of those that decide none.

        A tag has a bit for each of the 64 cuts, and then one for each check.
        """
        count, faults = self._checks.shape
        crossed, is_counted = np.zeros(faults, np.uint64), np.array(edges.counted, bool)
        np.bitwise_xor.at(crossed, np.array(edges.faults, int)[is_counted], cuts[is_counted])
        rests, decided, idle = gf2.Span(), gf2.Span(), []
        for cut, operator in enumerate(gf2.to_ints(gf2.from_words(crossed[:, None], 64).T)):
            rest, rows = self._rows.remainder(operator)
            rest, tag = rests.insert(rest, rows << 64 | 1 << cut)
            if rest or not (cuts >> np.uint64(cut)).any():
                continue
            logical, tag = decided.insert(*divmod(tag, 1 << 64 + count))
            if not logical:
                idle.append(tag)
        return decided, idle


def _sums(rows: gf2.Bits, labels: list[int]) -> list[int]:
    """Return, for each 0/1 row, the sum of the labels that it marks. Few rows differ."""
    marks = gf2.to_ints(rows)
    sums = {own: sum(labels[place] for place in gf2.set_bits(own)) for own in set(marks)}
    return [sums[own] for own in marks]
