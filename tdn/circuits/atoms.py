"""The life of each atom of a circuit, and the Pauli errors that its loss can look like.

A lost atom skips its gates until its qubit is reset. A controlled gate does nothing either if the
atom is in one eigenstate. So a loss is a reset to that state, which is repeated wherever the next
gate needs another. Each such reset is a random Pauli error or does less (arXiv:2603.04156).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import stim

from tdn import limits
from tdn.circuits.loss import is_loss_mark
from tdn.circuits.noise_model import checked_rate
from tdn.circuits.operations import (
    FEEDBACK,
    GATE,
    MEASUREMENT,
    PAIR_GATE,
    PRODUCT,
    RESET,
    ROTATION,
    Operation,
    disjoint_runs,
    operations_of,
    qubits_in,
    unrolled,
)
from tdn.errors import InputError, LimitError
from tdn.faults import stim_models
from tdn.support.clock import heeding

# A Pauli on one qubit, as stim writes it with its sign.
Axis = str


class Use(NamedTuple):
    """A `group` of targets of the instruction that is this `step` of the circuit."""

    step: int
    group: int


class Spot(NamedTuple):
    """A `qubit` just before a `step`."""

    step: int
    qubit: int


@dataclass
class Life:
    """One atom on a `qubit`, up to a reset. All lists are in the order of time.

    marks: the step and the rate of each chance to lose it.
    uses: the operations that it takes part in, other than gates on it alone.
    results: the step and the number of each of its measurements.
    spots: where random Pauli errors stand for its absence, if it was lost before.
    """

    qubit: int
    marks: list[tuple[int, float]] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    results: list[tuple[int, int]] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)


class Atoms:
    """The `steps` of a circuit, in none of which a qubit is used twice, and the `lives` in it."""

    def __init__(self, circuit: stim.Circuit) -> None:
        operations = operations_of(circuit)
        if stim_models.unrolled(circuit) * circuit.num_qubits > limits.MAX_LOSSY_VOLUME:
            raise LimitError(
                f"atom loss is followed for up to {limits.MAX_LOSSY_VOLUME:,} instructions times "
                "qubits, with repeat blocks written out; take fewer rounds"
            )
        self.steps = [run for each in unrolled(operations) for run in _runs(each)]
        self.result_count, self.lives = 0, list[Life]()
        self._living, self._axes = dict[int, Life](), dict[int, Axis]()
        for step, operation in heeding(enumerate(self.steps)):
            self._follow(step, operation)
            self.result_count += operation.results

    def _follow(self, step: int, operation: Operation) -> None:
        if is_loss_mark(operation):
            rate = checked_rate(sum(operation.arguments), "the rate of a loss")
            for qubit in operation.qubits if rate else ():
                self._life_on(qubit).marks.append((step, rate))
        elif operation.kind == GATE:
            for qubit in self._axes.keys() & operation.qubits:
                self._axes[qubit] = _turned(self._axes[qubit], operation.name)
        elif operation.kind == FEEDBACK:
            for qubit in operation.qubits:
                self._axes.pop(qubit, None)
        elif operation.kind in (PAIR_GATE, ROTATION, MEASUREMENT, PRODUCT):
            for number, group in enumerate(operation.groups):
                self._use(operation, Use(step, number), list(dict.fromkeys(qubits_in(group))))
        if operation.kind == RESET or operation.name.startswith("MR"):
            for qubit in operation.qubits:
                self._living.pop(qubit, None)
                self._axes.pop(qubit, None)

    def _life_on(self, qubit: int) -> Life:
        """Only an atom that may be lost is followed."""
        if qubit not in self._living:
            self._living[qubit] = Life(qubit)
            self.lives.append(self._living[qubit])
        return self._living[qubit]

    def _use(self, operation: Operation, use: Use, qubits: list[int]) -> None:
        is_measured = operation.kind in (MEASUREMENT, PRODUCT)
        axes = _idle_axes(operation.name) if operation.kind == PAIR_GATE else None
        for place, qubit in enumerate(qubits):
            if (life := self._living.get(qubit)) is None:
                continue
            life.uses.append(use)
            if is_measured:
                life.results.append((use.step, self.result_count + use.group))
            before = self._axes.pop(qubit, None)
            if axes:
                self._axes[qubit] = axes[place]
            if not axes or before != axes[place]:
                # Without such an eigenstate, a skipped gate is an error on all its qubits.
                spoiled = [qubit] if axes or is_measured else qubits
                life.spots += [Spot(use.step, each) for each in spoiled]


def _runs(operation: Operation) -> Iterator[Operation]:
    if operation.name == "OBSERVABLE_INCLUDE" and operation.qubits:
        raise InputError("under atom loss an observable must be made of results, not of Paulis")
    is_active = operation.kind in (GATE, PAIR_GATE, ROTATION, MEASUREMENT, PRODUCT)
    return disjoint_runs(operation) if is_active else iter([operation])


@cache
def _turned(axis: Axis, gate: str) -> Axis:
    return str(stim.Tableau.from_named_gate(gate)(stim.PauliString(axis)))


@cache
def _idle_axes(gate: str) -> tuple[Axis, Axis] | None:
    """Return for each qubit of a controlled gate the Pauli whose state +1 switches the gate off."""
    tableau = stim.Tableau.from_named_gate(gate)
    for first in "XYZ":
        for second in "XYZ":
            if tableau == stim.Tableau.from_named_gate(f"{first}C{second}"):
                return f"+{first}", f"+{second}"
    return None
