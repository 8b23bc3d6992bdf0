"""The period of a subsystem code: rounds of gauge checks whose outcomes give every stabilizer.

A CSS code measures its X checks and then its Z checks. In any other, the order matters: the factors
of a stabilizer so far must commute with each next round. A stabilizer that no
order gives is measured whole, in a last round.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

import numpy as np

from tdn.codes.centre import clashes_of
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.dynamics.period import Detectors, Period
from tdn.dynamics.tracking import Logicals
from tdn.dynamics.tuning import GAUGE_ROUNDS
from tdn.paulis import letter_numbers
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.schedules.rounds import check_sites
from tdn.support.clock import heeding

# The outcomes whose product is a stabilizer, each as a round from the first on and a gauge check.
Outcomes = list[tuple[int, int]]


def gauge_period(block: SubsystemBlock) -> Period:
    """Return the rounds, with a detector for each stabilizer and its value one period before."""
    gauges, stabilizers = block.gauges, block.stabilizers
    groups, is_by_kind = _commuting_groups(block)
    finder, rows = _Finder(gauges), gf2.to_ints(stabilizers)
    groups = _best_order(groups, finder, rows)
    found = [finder.outcomes_for(row, groups) for row in heeding(rows)]
    whole = [number for number, outcomes in enumerate(found) if outcomes is None]
    rounds = [gauges[group] for group in groups] + ([stabilizers[whole]] if whole else [])
    places = np.argsort(np.concatenate(groups))
    members = []
    for number, outcomes in enumerate(found):
        if outcomes is None:
            once = {(0, len(places) + whole.index(number))}
        else:
            once = {(turn // len(groups), int(places[check])) for turn, check in outcomes}
        members.append(once ^ {(period + 1, check) for period, check in once})
    count, basis = len(places) + len(whole), block.logicals()
    logicals = Logicals(basis, np.zeros((len(basis), count), np.uint8), basis)
    tori = [
        block.geometry.torus if is_by_kind and n < len(groups) else None for n in range(len(rounds))
    ]
    detectors = Detectors.of(members, check_sites(block), count)
    return Period(rounds, np.arange(block.n), detectors, logicals, tori)


def factored_stabilizers(gauges: Sparse) -> list[list[int]]:
    """Return the gauge checks whose product is each light stabilizer of a CSS code."""
    block, finder = SubsystemBlock(gauges), _Finder(gauges)
    groups, _ = _commuting_groups(block)
    found = (finder.outcomes_for(row, groups) for row in heeding(gf2.to_ints(block.stabilizers)))
    return [[check for _, check in outcomes or ()] for outcomes in found]


def _commuting_groups(block: SubsystemBlock) -> tuple[list[Ints], bool]:
    """Return the checks of each round, and whether each has all translates of its checks."""
    import networkx

    gauges, sites = block.gauges, block.geometry.translations.sites
    kinds = np.arange(gauges.shape[0]) // sites
    if block.is_css:
        has_z = np.bincount(kinds, gauges[:, block.n :].getnnz(axis=1))[kinds] > 0
        return [np.flatnonzero(has_z == value) for value in np.unique(has_z)], True
    first, second = clashes_of(gauges, gauges).nonzero()
    if not (is_by_kind := not (kinds[first] == kinds[second]).any()):
        kinds = np.arange(gauges.shape[0])
    graph = networkx.empty_graph(int(kinds.max()) + 1)
    graph.add_edges_from(zip(kinds[first].tolist(), kinds[second].tolist(), strict=True))
    strategies = ["largest_first", *(["DSATUR"] if len(graph) <= GAUGE_ROUNDS.saturated else [])]
    colourings = [_by_letters(gauges, kinds, first, second)]
    for strategy in strategies:
        colours = networkx.greedy_color(graph, strategy)
        colourings.append(np.array([colours[kind] for kind in kinds.tolist()]))
    best = min(
        (each for each in colourings if each is not None), key=lambda c: len(set(c.tolist()))
    )
    return [np.flatnonzero(best == colour) for colour in np.unique(best)], is_by_kind


def _by_letters(gauges: Sparse, kinds: Ints, first: Ints, second: Ints) -> Ints | None:
    """Return which letters each check has, unless two checks with the same ones clash."""
    letters = letter_numbers(gauges).max(axis=1).toarray().ravel()
    is_alike = (letters == letters[np.searchsorted(kinds, kinds)]).all()
    return letters if is_alike and (letters[first] != letters[second]).all() else None


def _best_order(groups: list[Ints], finder: "_Finder", stabilizers: list[int]) -> list[Ints]:
    sample = stabilizers[:: -(-len(stabilizers) // GAUGE_ROUNDS.sampled_stabilizers) or 1]

    def cost(order: list[Ints]) -> tuple[int, int]:
        found = [finder.outcomes_for(row, order) for row in sample]
        return found.count(None), sum(map(len, filter(None, found)))

    orders = islice(permutations(groups[1:]), GAUGE_ROUNDS.round_orders)
    return min(([groups[0], *rest] for rest in orders), key=cost) if groups[2:] else groups


class _Finder:
    """Rows [X | Z] and sets of checks are integers here."""

    def __init__(self, gauges: Sparse) -> None:
        self._n, self._rows = gauges.shape[1] // 2, gf2.to_ints(gauges)
        self._clashes = gf2.to_ints(clashes_of(gauges, gauges))
        self._on_qubit = gf2.column_lists(gauges[:, : self._n].maximum(gauges[:, self._n :]))

    def _near(self, stabilizer: int) -> set[int]:
        """Return the checks ever further around it, until it is a product of them."""
        near, reached, span = set[int](), stabilizer, gf2.Span()
        while stabilizer not in span:
            qubits = {column % self._n for column in gf2.set_bits(reached)}
            for check in {check for qubit in qubits for check in self._on_qubit[qubit]} - near:
                near.add(check)
                span.add(self._rows[check])
                reached |= self._rows[check]
        return near

    def outcomes_for(self, stabilizer: int, groups: Sequence[Ints]) -> Outcomes | None:
        """Return few outcomes that give a stabilizer, within the fewest rounds. None if none do."""
        near = self._near(stabilizer)
        chosen = [sorted(near.intersection(group.tolist())) for group in groups]
        for turns in _windows(len(groups)):
            unknowns = [(turn, check) for turn in turns for check in chosen[turn % len(groups)]]
            vectors = (self._conditions(turn, check, turns, groups) for turn, check in unknowns)
            span, relations = gf2.relations(vectors)
            rest, solution = span.reduce(stabilizer)
            if not rest:
                return [
                    unknowns[number] for number in gf2.set_bits(gf2.lightened(solution, relations))
                ]
        return None

    def _conditions(self, turn: int, check: int, turns: range, groups: Sequence[Ints]) -> int:
        """Return a check's row, and above it its clashes with each later round."""
        vector, clashing = self._rows[check], list(gf2.set_bits(self._clashes[check]))
        for later in range(turn + 1, turns.stop):
            group = groups[later % len(groups)]
            places = np.searchsorted(group, clashing).clip(max=len(group) - 1)
            for other in group[places][group[places] == clashing].tolist():
                vector |= 1 << 2 * self._n + (later - turns.start) * len(self._rows) + other
        return vector


def _windows(rounds: int) -> Iterator[range]:
    for length in range(1, 2 * rounds + 1):
        yield from (range(start, start + length) for start in range(rounds))
