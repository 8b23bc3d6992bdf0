"""An exact search for a cheaper correction of at most `radius` faults.

Some fault of any violated check is in the error, so the search branches over those. A fault
clears only a few checks, which prunes nearly every branch and bounds the cost from below.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from decoders.stages.batch import SEARCH, Batch, Candidates, slices
from tdn.interface import (
    Bits,
    FaultSystem,
    Ints,
    has,
    inlined,
    lean_kernel,
    lowest,
    pack,
    toggle,
)

# The guarantee: a tree of at most this many leaves is searched to its end. The two-gross has 6^8.
_COMPLETE_TREE = 3_000_000
NO_BUDGET = 1 << 62
# One level of the tree. `fault` led to it; it has violated checks of each basis, and has `spent`
# that cost. It tries the faults of one check, whose slots run from `first` to before `stop`.
_FRAME = np.dtype(
    [
        (name, np.int64)
        for name in ("fault", "violated", "other_violated", "spent", "first", "next", "stop")
    ]
)


class _Graph(NamedTuple):
    """The check matrix by rows and by columns, and for each check its basis, 0 or 1."""

    check_starts: Ints
    check_faults: Ints
    fault_starts: Ints
    fault_checks: Ints
    bases: Bits
    costs: Ints


class _Bounds(NamedTuple):
    """A fault clears at most `degree` checks of basis 0, and `other_degree` of basis 1.

    With `all_odd` every fault flips an odd number of checks, so that the syndrome fixes the parity
    of the weight. A `complete` search has a radius that no cheapest correction exceeds.
    """

    radius: int
    budget: int
    cheapest: int
    degree: int
    other_degree: int
    all_odd: int
    complete: bool


class _Tree(NamedTuple):
    """`violated` has a bit per check. `banned` is the level, from 1, that has tried a fault."""

    frames: Any
    violated: Ints
    banned: Ints


@inlined
def _flip_checks(graph: _Graph, violated: Ints, fault: int) -> None:
    for slot in range(graph.fault_starts[fault], graph.fault_starts[fault + 1]):
        toggle(violated, graph.fault_checks[slot])


@inlined
def _branch_on_first_violated(graph: _Graph, violated: Ints, frame: Any) -> None:
    word = 0
    while not violated[word]:
        word += 1
    check = 64 * word + lowest(violated[word])
    frame.first = graph.check_starts[check]
    frame.next = frame.first
    frame.stop = graph.check_starts[check + 1]


@inlined
def _lift_bans(graph: _Graph, banned: Ints, frame: Any, level: int) -> None:
    for slot in range(frame.first, frame.stop):
        if banned[graph.check_faults[slot]] == level:
            banned[graph.check_faults[slot]] = 0


@inlined
def _add_fault(graph: _Graph, violated: Ints, fault: int, frame: Any, child: Any) -> None:
    """Fills in the level below, without flipping any check yet."""
    first, second = frame.violated, frame.other_violated
    for slot in range(graph.fault_starts[fault], graph.fault_starts[fault + 1]):
        check = graph.fault_checks[slot]
        change = 1 - 2 * np.int64(has(violated, check))
        first += change * (1 - graph.bases[check])
        second += change * graph.bases[check]
    child.fault = fault
    child.violated = first
    child.other_violated = second
    child.spent = frame.spent + graph.costs[fault]


@inlined
def _most_faults(bounds: _Bounds, cost: int, checks: int) -> int:
    """How many faults a correction can have that is cheaper than `cost`."""
    most = min(bounds.radius, (cost - 1) // bounds.cheapest)
    return most - ((most + checks) & bounds.all_odd)


@lean_kernel
def _search_tree(graph: _Graph, bounds: _Bounds, tree: _Tree, best: Candidates, shot: int) -> bool:
    """Searches below the root frame, and says whether the budget lasted to the end."""
    frames, violated, banned = tree
    checks = frames[0].violated + frames[0].other_violated
    most = _most_faults(bounds, best.cost[shot], checks)
    _branch_on_first_violated(graph, violated, frames[0])
    depth = nodes = 0
    while True:
        frame, child = frames[depth], frames[depth + 1]
        if frame.next == frame.stop or nodes > bounds.budget:
            _lift_bans(graph, banned, frame, depth + 1)
            if depth == 0:
                return nodes <= bounds.budget
            _flip_checks(graph, violated, frame.fault)
            depth -= 1
            continue
        fault = graph.check_faults[frame.next]
        frame.next += 1
        if banned[fault]:
            continue
        # Sets with this fault are all met below it, so its later siblings skip it.
        banned[fault] = depth + 1
        nodes += 1
        _add_fault(graph, violated, fault, frame, child)
        left = most - depth - 1
        if (
            child.violated > left * bounds.degree
            or child.other_violated > left * bounds.other_degree
        ):
            continue
        if child.spent >= best.cost[shot]:
            continue
        if child.violated + child.other_violated:
            _flip_checks(graph, violated, fault)
            _branch_on_first_violated(graph, violated, child)
            depth += 1
            continue
        best.faults[shot] = 0
        for level in range(1, depth + 2):
            best.faults[shot, frames[level].fault] = 1
        best.cost[shot] = child.spent
        best.stage[shot] = SEARCH
        most = _most_faults(bounds, child.spent, checks)


@lean_kernel
def _search(
    graph: _Graph, bounds: _Bounds, tree: _Tree, syndromes: Bits, shots: Ints, best: Candidates
) -> None:
    root = tree.frames[0]
    for shot in shots:
        syndrome = syndromes[shot]
        checks = others = np.int32(0)
        for check in range(len(syndrome)):
            checks = np.int32(checks + syndrome[check])
            others = np.int32(others + (syndrome[check] & graph.bases[check]))
        if not checks:
            best.faults[shot] = 0
            best.cost[shot] = 0
            continue
        fewest = max(-((others - checks) // bounds.degree), -(-others // bounds.other_degree))
        fewest += (fewest + checks) & bounds.all_odd
        best.lower_bound[shot] = max(best.lower_bound[shot], fewest * bounds.cheapest)
        if fewest <= _most_faults(bounds, best.cost[shot], int(checks)):
            pack(syndrome, tree.violated)
            root.violated = checks - others
            root.other_violated = others
            if not _search_tree(graph, bounds, tree, best, shot):
                continue
        unseen = _most_faults(bounds, best.cost[shot], int(checks)) + 1 + bounds.all_odd
        proved = best.cost[shot] if bounds.complete else unseen * bounds.cheapest
        best.lower_bound[shot] = max(best.lower_bound[shot], min(best.cost[shot], proved))


def sure_radius(system: FaultSystem, radius: int) -> int:
    """The part of `radius` whose whole tree is small enough to search for every shot."""
    return min(radius, depth_within(system, _COMPLETE_TREE))


def depth_within(system: FaultSystem, leaves: int) -> int:
    return int(math.log(leaves, max(system.checks.getnnz(axis=1).max(), 2)))


class ExactSearch:
    """The stage that improves the candidates and raises their lower bounds.

    Without a `budget` of nodes, no correction of at most `radius` faults is cheaper than the
    one it leaves.
    """

    def __init__(self, system: FaultSystem, radius: int, budget: int = NO_BUDGET) -> None:
        self.system, rows, columns = system, system.checks, system.checks.tocsc()
        bases = np.zeros(rows.shape[0]) if system.bases is None else system.bases
        arrays = rows.indptr, rows.indices, columns.indptr, columns.indices
        starts_and_lists = (array.astype(np.int64) for array in arrays)
        self._graph = _Graph._make([*starts_and_lists, bases.astype(np.uint8), system.costs])
        degree, other = (int((rows.T @ (bases == b).astype(int)).max(initial=1)) for b in (0, 1))
        # The faults of a cheapest correction are independent: a sum to zero could be dropped.
        most = min(rows.shape)
        self._bounds = _Bounds(
            radius=min(radius, most),
            budget=budget,
            cheapest=int(system.costs.min()),
            degree=degree,
            other_degree=other,
            all_odd=int((np.diff(columns.indptr) % 2).all()),
            complete=radius >= most,
        )
        self._most_nodes = min(budget, int(np.diff(rows.indptr).max(initial=1)) ** min(radius, 20))

    def improve(self, syndromes: Bits, shots: Ints, best: Candidates) -> None:
        tree = _Tree(
            frames=np.zeros(self._bounds.radius + 2, _FRAME),
            violated=np.zeros(len(self._graph.bases) // 64 + 1, np.uint64),
            banned=np.zeros(len(self._graph.costs), np.int32),
        )
        for some in slices(len(shots), self._most_nodes):
            _search(self._graph, self._bounds, tree, syndromes, shots[some], best)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        self.improve(batch.syndromes, shots, batch.best)
        return batch.unproved(shots)
