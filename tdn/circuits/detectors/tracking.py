"""Candidates for detectors, from following the open regions through a circuit (arXiv:2304.05943).

The open regions generate the stabilizers, and any product of them that is the identity is a
detector. Plain elimination would keep them independent. It would then give up one of the checks
whose product is 1, and find that check's next detector as a product of all others. So a region
that depends on many others is kept for a few rounds, in which it may close by itself.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tdn.circuits.detectors.events import (
    COLLAPSE,
    CONTROL,
    DISCARD,
    MOVE,
    Event,
    Events,
    Holders,
    clashing,
    moved,
)
from tdn.circuits.detectors.tuning import DETECTORS
from tdn.circuits.pieces import Columns
from tdn.ring import gf2
from tdn.support.clock import heeding

Variables = frozenset[int]


def candidates(circuit: Events) -> list[Variables]:
    """Return regions that span all detectors. Those at each end are best found going towards it."""
    found: dict[Variables, None] = {}
    for is_backwards in False, True:
        tracker = _Tracker(circuit.width, is_backwards)
        for event in heeding(circuit.events[::-1] if is_backwards else circuit.events):
            tracker.follow(event)
        tracker.eliminate(is_last=True)
        found |= dict.fromkeys(tracker.closed)
    return list(found)


@dataclass(slots=True)
class _Region:
    """It began in this `layer`, and has been dependent `since` so many collapses."""

    columns: set[int]
    variables: set[int]
    layer: int
    since: int | None = None


def _is_renewed(region: _Region, members: list[_Region]) -> bool:
    """Return whether a region is the product of its twin, or of a few that are all newer."""
    is_oldest = all(other.layer > region.layer for other in members if other is not region)
    return len(members) <= (DETECTORS.few_regions if is_oldest else 2)


class _Tracker:
    def __init__(self, width: int, is_backwards: bool) -> None:
        self.closed, self._is_backwards = list[Variables](), is_backwards
        self._open: dict[int, _Region] = {}
        self._holders: Holders = defaultdict(set)
        self._patience = DETECTORS.patience * width
        self._layer = self._collapses = self._eliminated = 0
        self._collapsed, self._random = set[int](), random.Random(0)

    def follow(self, event: Event) -> None:
        if event.kind == MOVE:
            self._end_layer()
            for qubits in event.targets[::-1] if self._is_backwards else event.targets:
                for column, numbers in moved(self._holders, event.name, qubits, self._is_backwards):
                    for number in numbers:
                        self._open[number].columns ^= {column}
        elif event.kind == COLLAPSE:
            self._collapse(event.targets, event.variable)
        elif event.kind == DISCARD:
            self._collapsed.discard(event.targets)
            for column in 2 * event.targets, 2 * event.targets + 1:
                self._give_way(set(self._holders[column]))
        elif event.kind == CONTROL:
            for number in clashing(self._holders, event.targets):
                self._open[number].variables.add(event.variable)

    def _end_layer(self) -> None:
        if self._collapsed:
            self._layer, self._collapsed = self._layer + 1, set()
            if self._collapses - self._eliminated >= DETECTORS.eliminated_share * len(self._open):
                self.eliminate()

    def _collapse(self, operator: Columns, variable: int) -> None:
        if not self._collapsed.isdisjoint(qubits := {column >> 1 for column in operator}):
            self._end_layer()
        self._collapsed |= qubits
        self._collapses += 1
        self._give_way(clashing(self._holders, operator))
        new = _Region(set(operator), {variable}, self._layer)
        # What is measured on one qubit is taken out of the older regions.
        for number in list(self._holders[min(operator)]) if len(qubits) == 1 else ():
            self._multiply(number, new)
        self._open[variable] = new
        for column in operator:
            self._holders[column].add(variable)

    def _age(self, number: int) -> tuple[int, int, int]:
        region = self._open[number]
        return -region.layer, len(region.columns), number

    def _give_way(self, numbers: set[int]) -> None:
        """The newest of these regions ends, and mends all others."""
        if numbers:
            pivot = min(numbers, key=self._age)
            ended = self._remove(pivot)
            for number in numbers - {pivot}:
                self._multiply(number, ended)

    def _multiply(self, number: int, factor: _Region) -> None:
        region = self._open[number]
        region.columns ^= factor.columns
        region.variables ^= factor.variables
        for column in factor.columns:
            self._holders[column] ^= {number}
        if not region.columns:
            self.closed.append(frozenset(self._remove(number).variables))

    def _remove(self, number: int) -> _Region:
        region = self._open.pop(number)
        for column in region.columns:
            self._holders[column].remove(number)
        return region

    def eliminate(self, is_last: bool = False) -> None:
        """Find the regions that are products of newer ones.

        Where the newer ones are dependent too, some orders give a far longer product than others.
        """
        self._eliminated, renewed = self._collapses, dict[int, list[_Region]]()
        order, idle, shortest = sorted(self._open, key=self._age), 0, dict[int, list[_Region]]()
        while idle < DETECTORS.idle_orders:
            products, idle = dict(self._products(order)), idle + 1
            for number, members in products.items():
                best = renewed if _is_renewed(self._open[number], members) else shortest
                if number not in best or len(members) < len(best[number]):
                    best[number] = members
                    idle = 0 if best is renewed else idle
            if products.keys() <= renewed.keys():
                break
            order = self._shuffled()
        for number, members in renewed.items():
            self._close(members, number)
        for number in products.keys() - renewed.keys():
            region, is_new = self._open[number], self._open[number].since is None
            region.since = self._collapses if region.since is None else region.since
            if is_new:
                self._close(shortest[number], None)
            if is_last or self._collapses - region.since > self._patience:
                self._close(products[number], number)

    def _shuffled(self) -> list[int]:
        """Return the open regions from the newest layer on. Twins keep their order."""
        keys = defaultdict[Columns, float](self._random.random)
        places = {n: (-own.layer, keys[frozenset(own.columns)]) for n, own in self._open.items()}
        return sorted(places, key=lambda number: (places[number], number))

    def _products(self, order: list[int]) -> Iterator[tuple[int, list[_Region]]]:
        """Yield each region that depends on those before it, with all whose product is 1."""
        regions, span, twins = [self._open[n] for n in order], gf2.Span(), dict[int, int]()
        for place, region in enumerate(regions):
            bits = sum(1 << column for column in region.columns)
            if bits in twins:
                rest, members = 0, 1 << place | 1 << twins[bits]
            else:
                rest, members = span.insert(bits, 1 << place)
            twins[bits] = place
            if not rest:
                yield order[place], [regions[member] for member in gf2.set_bits(members)]

    def _close(self, members: list[_Region], ending: int | None) -> None:
        variables = set[int]()
        for member in members:
            variables ^= member.variables
        self.closed.append(frozenset(variables))
        if ending is not None:
            self._remove(ending)
