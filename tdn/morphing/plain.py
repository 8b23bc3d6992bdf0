"""A circuit that needs no search: each check is contracted along a tree that it has to itself."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, count, pairwise
from random import Random

import networkx
from scipy.cluster.hierarchy import DisjointSet

from tdn.morphing.checks import Checks
from tdn.morphing.rounds import Gate, Operator, Round, Rounds, compacted, layer_of, neighbours_of
from tdn.morphing.rules import Rules
from tdn.support.clock import heeding


def plain_rounds(checks: Checks, rules: Rules, random: Random) -> Rounds:
    """Return rounds that measure these checks. All X gauge checks come before the Z ones."""
    rules = rules._replace(reach=0, bridges=True)
    used, gates, measured = list[set[int]](), list[list[Gate]](), list[set[int]]()
    first_z = 0

    def turn(check: int) -> tuple[bool, str]:
        return check not in checks.gauges, checks.operators[check].basis

    for check in heeding(sorted(range(len(checks)), key=turn)):
        tree = rules.window(checks.operators[check].qubits, random)
        times = count(first_z if turn(check) == (False, "Z") else 0)
        r = next(r for r in times if r == len(used) or used[r].isdisjoint(tree))
        if r == len(used):
            used, gates, measured = [*used, set()], [*gates, []], [*measured, set()]
        used[r] |= tree
        gates[r] += _contraction(checks.operators[check], tree, rules)
        measured[r].add(check)
        if turn(check) == (False, "X"):
            first_z = max(first_z, r + 1)
    layers = ([layer_of([gate]) for gate in own] for own in gates)
    return compacted(list(map(Round, layers, map(frozenset, measured))))


def _contraction(operator: Operator, tree: set[int], rules: Rules) -> Iterator[Gate]:
    """Yield gates that spread an operator over a connected set, and then peel that to one qubit."""
    swaps, live = rules.swaps[0], set(operator.qubits)
    graph = networkx.Graph({qubit: tree.intersection(rules.neighbours[qubit]) for qubit in tree})

    def spreading(source: int, sink: int) -> Gate:
        return Gate(*Gate(source, sink).ends(operator.basis), swaps)

    for parent, child in networkx.bfs_edges(graph, min(live)):
        if child not in live:
            yield spreading(parent, child)
    while len(graph) > 1:
        busy = set[int]()
        for parent, child in reversed(list(networkx.dfs_edges(graph, min(graph)))):
            rest = graph.subgraph(graph.nodes - {child})
            if busy.isdisjoint((parent, child)) and networkx.is_connected(rest):
                yield spreading(child, parent) if swaps else spreading(parent, child)
                busy |= {parent, child}
                graph.remove_node(child)


def sparse_chip(checks: Checks, degree: int) -> list[set[int]]:
    """Return the neighbours on a connected chip of a degree of two or more.

    It takes the couplers that most checks share: first a forest, which it joins up, and then more.
    """
    shared = Counter(p for each in checks.operators for p in combinations(sorted(each.qubits), 2))
    neighbours, trees = neighbours_of((), checks.n), DisjointSet(range(checks.n))

    def join(one: int, other: int) -> None:
        if max(len(neighbours[one]), len(neighbours[other])) < degree:
            neighbours[one].add(other)
            neighbours[other].add(one)
            trees.merge(one, other)

    for pair, _ in shared.most_common():
        if not trees.connected(*pair):
            join(*pair)
    for ends in pairwise(trees.subsets()):
        join(*(min(own, key=lambda qubit: len(neighbours[qubit])) for own in ends))
    for pair, _ in shared.most_common():
        join(*pair)
    return neighbours
