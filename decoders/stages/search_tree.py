"""The tree of the exact search for a cheaper correction of at most `radius` faults.

Some fault of any violated check is in the error, so the search branches over those. A fault
clears only a few checks, which prunes nearly every branch and bounds the cost from below. In a
circuit that is not enough, and a `Lookahead` prunes too. For a code it is None, and compiled out.
"""

from typing import Any, NamedTuple

import numpy as np

from decoders.stages.batch import SEARCH, Candidates, forget
from decoders.stages.lookahead import (
    CheckSets,
    Lookahead,
    add_projection,
    append_check,
    can_clear,
    fewest_faults,
)
from tdn.interface import (
    Bits,
    Ints,
    by_reference,
    has,
    inlined,
    lean_kernel,
    lowest,
    pack,
    subkernel,
    toggle,
    variable,
)

# One level of the tree. `fault` led to it; it has violated checks of each basis, and has `spent`
# that cost. It tries the faults of one check of this `basis`, whose slots run from `first` to
# before `stop`.
_FIELDS = "fault", "violated", "other_violated", "spent", "basis", "first", "next", "stop"
FRAME = np.dtype([(name, np.int64) for name in _FIELDS])


@by_reference
class Graph(NamedTuple):
    """The check matrix by rows and by columns, and for each check its basis, 0 or 1.

    With a lookahead, a check lists its faults by projection and then by cost. Those of one
    projection end at their `run_ends`.
    """

    check_starts: Ints
    check_faults: Ints
    fault_starts: Ints
    fault_checks: Ints
    run_ends: Ints
    bases: Bits
    costs: Ints


@by_reference
class Bounds(NamedTuple):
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


@by_reference
class Tree(NamedTuple):
    """`violated` has a bit per check. `banned` is the level, from 1, that has tried a fault."""

    frames: Any
    violated: Ints
    banned: Ints


@inlined
def _flip_checks(graph: Graph, violated: Ints, fault: int) -> None:
    for slot in range(graph.fault_starts[fault], graph.fault_starts[fault + 1]):
        toggle(violated, graph.fault_checks[slot])


@inlined
def _branch_on_first_violated(graph: Graph, violated: Ints, frame: Any) -> None:
    word = 0
    while not violated[word]:
        word += 1
    _branch_on(graph, 64 * word + lowest(violated[word]), frame)


@subkernel
def _branch_on_the_tighter_basis(
    graph: Graph, lookahead: Lookahead, sets: CheckSets, depth: int, frame: Any
) -> None:
    """That which needs more faults leaves fewer choices."""
    tighter = most = 0
    for row in range(2 * depth, 2 * depth + 2):
        needs = fewest_faults(lookahead, sets, row) * sets.checks.shape[1] + sets.sizes[row]
        if needs > most:
            tighter, most = row, needs
    _branch_on(graph, sets.checks[tighter, 0], frame)


@inlined
def _branch_on(graph: Graph, check: int, frame: Any) -> None:
    frame.basis = graph.bases[check]
    frame.first = graph.check_starts[check]
    frame.next = frame.first
    frame.stop = graph.check_starts[check + 1]


@inlined
def _lift_bans(graph: Graph, banned: Ints, frame: Any, level: int) -> None:
    for slot in range(frame.first, frame.stop):
        if banned[graph.check_faults[slot]] == level:
            banned[graph.check_faults[slot]] = 0


@inlined
def _add_fault(graph: Graph, violated: Ints, fault: int, frame: Any, child: Any) -> None:
    """Fill in the level below, without flipping any check yet."""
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
def _most_faults(bounds: Bounds, radius: int, cost: int, checks: int) -> int:
    """Return how many faults a correction can have that is cheaper than `cost`."""
    most = min(radius, (cost - 1) // bounds.cheapest)
    return most - ((most + checks) & bounds.all_odd)


@inlined
def _leads_on(
    lookahead: Lookahead, sets: CheckSets, depth: int, basis: int, fault: int, left: int
) -> bool:
    """Return whether, after this fault, so many more may clear the basis."""
    projection = variable(lookahead.of_faults[basis, fault])
    return can_clear(lookahead, sets, 2 * depth + basis, projection, left)


@inlined
def _list_child(lookahead: Lookahead, sets: CheckSets, depth: int, fault: int) -> None:
    for basis in range(2):
        row, projection = 2 * depth + basis, variable(lookahead.of_faults[basis, fault])
        add_projection(lookahead, sets, row, projection, row + 2)


@subkernel
def _search_tree(
    graph: Graph,
    bounds: Bounds,
    tree: Tree,
    lookahead: Lookahead | None,
    sets: Any,
    best: Candidates,
    shot: int,
    radius: int,
) -> bool:
    """Search below the root frame, and say whether the budget lasted to the end."""
    frames, violated, banned = tree.frames, tree.violated, tree.banned
    checks = frames[0].violated + frames[0].other_violated
    most = _most_faults(bounds, radius, best.cost[shot], checks)
    if lookahead is None:
        _branch_on_first_violated(graph, violated, frames[0])
    else:
        _branch_on_the_tighter_basis(graph, lookahead, sets, 0, frames[0])
    depth = nodes = 0
    while True:
        frame, child, left = frames[depth], frames[depth + 1], most - depth - 1
        if lookahead is not None:
            nodes = bounds.budget - sets.steps[0]
        if frame.next == frame.stop or nodes > bounds.budget:
            _lift_bans(graph, banned, frame, depth + 1)
            if depth == 0:
                return nodes <= bounds.budget
            _flip_checks(graph, violated, frame.fault)
            depth -= 1
            continue
        slot = frame.next
        fault = graph.check_faults[slot]
        frame.next += 1
        if lookahead is not None:
            spent = frame.spent + graph.costs[fault]
            while left > 0 and spent + left * bounds.cheapest >= best.cost[shot]:
                left -= 1
            begins_run = slot == frame.first or graph.run_ends[slot - 1] == slot
            if begins_run and not _leads_on(lookahead, sets, depth, frame.basis, fault, left):
                frame.next = graph.run_ends[slot]
                continue
        if banned[fault]:
            continue
        # Sets with this fault are all met below it, so its later siblings skip it.
        banned[fault] = depth + 1
        nodes += 1
        _add_fault(graph, violated, fault, frame, child)
        if (
            child.violated > left * bounds.degree
            or child.other_violated > left * bounds.other_degree
        ):
            continue
        if child.spent >= best.cost[shot]:
            continue
        if lookahead is not None:
            if not _leads_on(lookahead, sets, depth, 1 - frame.basis, fault, left):
                continue
            _list_child(lookahead, sets, depth, fault)
        if child.violated + child.other_violated:
            _flip_checks(graph, violated, fault)
            depth += 1
            if lookahead is None:
                _branch_on_first_violated(graph, violated, child)
            else:
                _branch_on_the_tighter_basis(graph, lookahead, sets, depth, child)
            continue
        forget(best, shot)
        for level in range(1, depth + 2):
            best.faults[shot, frames[level].fault] = 1
        best.cost[shot] = child.spent
        best.stage[shot] = SEARCH
        most = _most_faults(bounds, radius, child.spent, checks)


@inlined
def _list_root(graph: Graph, lookahead: Lookahead, sets: CheckSets, syndrome: Bits) -> int:
    """Return a lower bound on the number of faults."""
    sets.sizes[:2] = 0
    sets.hashes[:2] = 0
    for check in range(len(syndrome)):
        if syndrome[check]:
            append_check(lookahead, sets, graph.bases[check], check)
    fewest = 0
    for basis in range(2):
        fewest = max(fewest, fewest_faults(lookahead, sets, basis))
    return fewest


@lean_kernel
def search(
    graph: Graph,
    bounds: Bounds,
    tree: Tree,
    lookahead: Lookahead | None,
    sets: Any,
    syndromes: Bits,
    shots: Ints,
    best: Candidates,
) -> None:
    """With a lookahead the radius grows step by step, as a first correction prunes the rest."""
    root = tree.frames[0]
    for shot in shots:
        syndrome = syndromes[shot]
        checks = others = np.int32(0)
        for check in range(len(syndrome)):
            checks = np.int32(checks + syndrome[check])
            others = np.int32(others + (syndrome[check] & graph.bases[check]))
        if not checks:
            forget(best, shot)
            best.cost[shot] = 0
            continue
        fewest: Any = max(-((others - checks) // bounds.degree), -(-others // bounds.other_degree))
        radius, is_finished = bounds.radius, True
        if lookahead is not None and fewest <= radius:
            radius = fewest = _list_root(graph, lookahead, sets, syndrome)
            sets.steps[0] = bounds.budget
        fewest += (fewest + checks) & bounds.all_odd
        best.lower_bound[shot] = max(best.lower_bound[shot], fewest * bounds.cheapest)
        most = _most_faults(bounds, bounds.radius, best.cost[shot], int(checks))
        while fewest <= most and is_finished:
            pack(syndrome, tree.violated)
            root.violated = checks - others
            root.other_violated = others
            is_finished = _search_tree(graph, bounds, tree, lookahead, sets, best, shot, radius)
            most = _most_faults(bounds, bounds.radius, best.cost[shot], int(checks))
            radius = fewest = radius + 1
        if is_finished:
            unseen = most + 1 + bounds.all_odd
            proved = best.cost[shot] if bounds.complete else unseen * bounds.cheapest
            best.lower_bound[shot] = max(best.lower_bound[shot], min(best.cost[shot], proved))
