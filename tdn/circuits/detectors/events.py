"""A circuit as a list of events that can be read forwards or backwards.

A detector is a *region*: a Pauli operator that resets and measurements bring in, that gates move,
and that other resets and measurements take out again (arXiv:2302.02192). Each of those is a
*variable*, and a region is known by the set of its variables.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import stim

from tdn.circuits.composer import lookback_of
from tdn.circuits.operations import (
    ANNOTATION,
    CHANNEL,
    FEEDBACK,
    GATE,
    MEASUREMENT,
    NOISELESS,
    PAIR_GATE,
    PRODUCT,
    RESET,
    Operation,
    factors_of,
    feedback_of,
    has_noise,
    qubits_in,
)
from tdn.circuits.pieces import Columns, product
from tdn.paulis import LETTERS
from tdn.support.clock import heeding

MOVE, COLLAPSE, DISCARD, CONTROL = range(4)
Holders = defaultdict[int, set[int]]


class Event(NamedTuple):
    """One of four kinds.

    MOVE: the gates `name` on these `targets`.
    COLLAPSE: the state becomes an eigenstate of the operator `targets`, as the `variable` says.
    DISCARD: the qubit `targets` is cut off from its past, so no region may pass.
    CONTROL: feedback applies the operator `targets`. A region that it flips has the `variable`.
    """

    kind: int
    targets: Any
    variable: int = -1
    name: str = ""
    can_fail: bool = True


class Events:
    """The `events` of a circuit, and what it declares already, in the numbers of its results.

    records: for each variable its result, or None if it is a reset.
    times: for each variable the number of its instruction.
    qubits: for each result a qubit that it is of, if any.
    heralds: the results that tell of noise.
    """

    def __init__(self, operations: Sequence[Operation]) -> None:
        self.events, self.records = list[Event](), list[int | None]()
        self.qubits, self.heralds = list[int | None](), list[int]()
        self.detectors, self.observables = list[set[int]](), defaultdict[int, set[int]](set)
        self.times, self._time, self._with_paulis = list[int](), 0, set[int]()
        used = sorted({qubit for each in operations for qubit in each.qubits})
        self.width = len(used)
        for qubit in used:
            self._collapse([("Z", qubit)], None, False)
        # What lies before the first noise or after the last is a perfect start or end.
        noisy = [number for number, each in enumerate(operations) if has_noise(each)]
        span = range(noisy[0] - 1, noisy[-1] + 2) if noisy else range(len(operations))
        for number, operation in enumerate(heeding(operations)):
            self._add(operation, number in span and operation.tag != NOISELESS)
        for index in self._with_paulis:
            del self.observables[index]

    def records_of(self, variables: Iterable[int]) -> set[int]:
        """Return the results whose parity a region fixes."""
        records = set[int]()
        for variable in variables:
            if (record := self.records[variable]) is not None:
                records ^= {record}
        return records

    def _variable(self, record: int | None) -> int:
        self.records.append(record)
        self.times.append(self._time)
        return len(self.records) - 1

    def _collapse(self, factors: list[tuple[str, int]], record: int | None, can_fail: bool) -> None:
        self.events.append(
            Event(COLLAPSE, _operator(factors), self._variable(record), "", can_fail)
        )

    def _named(self, targets: Iterable[Any]) -> set[int]:
        records = set[int]()
        for back in filter(None, map(lookback_of, targets)):
            records ^= {len(self.qubits) - back}
        return records

    def _add(self, operation: Operation, can_fail: bool) -> None:
        kind, name = operation.kind, operation.name
        self._time += kind not in (CHANNEL, ANNOTATION)
        if kind in (GATE, PAIR_GATE):
            self.events.append(Event(MOVE, operation.groups, -1, name, can_fail))
        elif kind in (MEASUREMENT, PRODUCT, RESET):
            for group in operation.groups:
                factors = factors_of(name, group)[0]
                if kind != RESET:
                    self._collapse(factors, len(self.qubits), can_fail)
                    self.qubits.append(factors[0][1])
                if "R" in name:
                    self.events.append(Event(DISCARD, factors[0][1]))
                    self._collapse(factors, None, can_fail)
        elif kind == FEEDBACK:
            bit, letter, qubit = feedback_of(name, operation.targets)
            for record in self._named([bit]) if qubit is not None else ():
                self.events.append(
                    Event(CONTROL, _operator([(letter, qubit)]), self._variable(record))
                )
        elif name == "DETECTOR":
            self.detectors.append(self._named(operation.targets))
        elif name == "OBSERVABLE_INCLUDE":
            self.observables[index := int(operation.arguments[0])] ^= self._named(operation.targets)
            if qubits_in(operation.targets):
                self._with_paulis.add(index)
        elif kind == CHANNEL and operation.results:
            self.heralds += range(len(self.qubits), len(self.qubits) + operation.results)
            self.qubits += operation.targets
        else:
            self.qubits += [None] * operation.results


def _operator(factors: Iterable[tuple[str, Any]]) -> Columns:
    numbers = ((LETTERS.index(letter), qubit) for letter, qubit in factors)
    return product(frozenset(2 * q + bit for bit in (0, 1) if n >> bit & 1) for n, q in numbers)


@cache
def _changes(name: str, is_backwards: bool) -> list[tuple[int, list[int]]]:
    """Return each column of a gate's qubits that changes, with those that are added to it."""
    gate = stim.Tableau.from_named_gate(name)
    x2x, x2z, z2x, z2z, _, _ = (gate.inverse() if is_backwards else gate).to_numpy()
    size = 2 * len(gate)
    images = np.array([[x2x, x2z], [z2x, z2z]]).transpose(2, 0, 3, 1).reshape(size, size)
    added = (images ^ np.eye(size, dtype=bool)).T
    return [(column, np.flatnonzero(own).tolist()) for column, own in enumerate(added) if own.any()]


def moved(
    holders: Holders, name: str, qubits: Sequence[int], is_backwards: bool
) -> Iterator[tuple[int, set[int]]]:
    """Apply one gate to the regions that hold each column. Yield each change as it is made."""
    columns, changes = [2 * qubit + bit for qubit in qubits for bit in (0, 1)], []
    for column, sources in _changes(name, is_backwards):
        regions = set[int]()
        for source in sources:
            regions ^= holders[columns[source]]
        changes.append((columns[column], regions))
    for column, regions in changes:
        holders[column] ^= regions
        yield column, regions


def clashing(holders: Holders, operator: Columns) -> set[int]:
    """Return the regions that anticommute with an operator."""
    regions = set[int]()
    for column in operator:
        regions ^= holders[column ^ 1]
    return regions
