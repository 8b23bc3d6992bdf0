"""The instructions of a stim circuit as plain values, which every pass reads and writes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import stim

from tdn.errors import InputError
from tdn.support.arguments import described
from tdn.support.clock import heeding

# No noise model touches an operation with this tag.
NOISELESS = "noiseless"
GATE, PAIR_GATE, ROTATION, MEASUREMENT, PRODUCT, RESET = range(6)
IDLE, FEEDBACK, CHANNEL, PADDING, ANNOTATION = range(6, 11)
_HEAD = re.compile(r"\w+(?:\[([^\]]*)\])?(?:\([^)]*\))?")
_PAIR_MEASUREMENTS = "MXX", "MYY", "MZZ"
_NUMBER = re.compile(r"\d+")


class Record(NamedTuple):
    """A target that is a measurement of a piece, by its `number` there."""

    number: int


class Operation(NamedTuple):
    """One instruction. A target is a qubit, a `Record`, or a word such as "!3" or "X0*Z1".

    is_added: whether a pass brought its results in, so that no other instruction counts them yet.
    """

    name: str
    targets: Sequence[Any] = ()
    arguments: tuple[float, ...] = ()
    tag: str = ""
    is_added: bool = False

    @property
    def kind(self) -> int:
        """One of the constants above. A controlled Pauli is feedback if a bit controls it."""
        kind = _kind_of(self.name)
        if kind == PAIR_GATE and self.targets and not _are_qubits(self.targets[:2]):
            return FEEDBACK
        return kind

    @property
    def groups(self) -> list[Sequence[Any]]:
        """The targets of each single use of the instruction."""
        if not _takes_pairs(self.name):
            return [(target,) for target in self.targets]
        return list(zip(self.targets[::2], self.targets[1::2], strict=True))

    @property
    def qubits(self) -> list[int]:
        """Those that it names, in their order."""
        return [] if self.kind == PADDING else qubits_in(self.targets)

    @property
    def results(self) -> int:
        """How many bits it adds to the record."""
        return len(self.targets) // (1 + _takes_pairs(self.name)) if _measures(self.name) else 0

    @property
    def basis(self) -> str:
        """The letter in which it measures or resets."""
        return self.name[-1] if self.name[-1] in "XY" else "Z"

    def on(self, groups: Iterable[Sequence[Any]]) -> Operation:
        """Return the same instruction on other groups of targets."""
        return self._replace(targets=[target for group in groups for target in group])

    def __str__(self) -> str:
        tag = f"[{self.tag}]" if self.tag else ""
        arguments = f"({', '.join(map(repr, self.arguments))})" if self.arguments else ""
        return " ".join([self.name + tag + arguments, *map(str, self.targets)])


class Repeat(NamedTuple):
    """A `body` that runs so many `times`."""

    body: Any
    times: int
    tag: str = ""


Operations = list[Operation | Repeat]
TICK = Operation("TICK")


def on_qubits(name: str, qubits: Any, tag: str = "") -> list[Operation]:
    """Return the instruction on an array of qubits, or nothing if that is empty."""
    targets = np.ravel(qubits).tolist()
    return [Operation(name, targets, tag=tag)] if targets else []


def in_basis(name: str, letter: str) -> str:
    """Return stim's name for "M", "R" or "MR" in a basis."""
    return name if letter == "Z" else name + letter


def qubits_in(targets: Sequence[Any]) -> list[int]:
    """Return the qubits that some targets name. A record or a sweep bit names none."""
    if _are_qubits(targets):
        return list(targets)
    words = (str(each) for each in targets if not isinstance(each, Record))
    return [int(number) for word in words if "[" not in word for number in _NUMBER.findall(word)]


def factors_of(name: str, group: Sequence[Any]) -> tuple[list[tuple[str, int]], bool]:
    """Return each factor of a measured operator as (letter, qubit), and whether it is negated."""
    words = str(group[0]).split("*") if len(group) == 1 else list(map(str, group))
    is_negated = sum(word.startswith("!") for word in words) % 2 == 1
    words = [word.lstrip("!") for word in words]
    if words[0][0].isdigit():
        return [(Operation(name).basis, int(word)) for word in words], is_negated
    return [(word[0], int(word[1:])) for word in words], is_negated


def feedback_of(name: str, pair: Sequence[Any]) -> tuple[Any, str, int | None]:
    """Return the bit of a controlled Pauli, its letter, and its qubit unless that is a bit too."""
    if isinstance(pair[0], int):
        return pair[1], {"XCZ": "X", "YCZ": "Y"}.get(name, "Z"), pair[0]
    return pair[0], name[-1], pair[1] if isinstance(pair[1], int) else None


def _are_qubits(targets: Sequence[Any]) -> bool:
    return set(map(type, targets)) <= {int}


@cache
def _takes_pairs(name: str) -> bool:
    return bool(stim.gate_data(name).is_two_qubit_gate)


@cache
def _measures(name: str) -> bool:
    return bool(stim.gate_data(name).produces_measurements)


@cache
def _kind_of(name: str) -> int:
    gate = stim.gate_data(name)
    if name in ("I", "II"):
        return IDLE
    if gate.is_unitary and gate.takes_pauli_targets:
        return ROTATION
    if gate.is_unitary:
        return PAIR_GATE if gate.is_two_qubit_gate else GATE
    if name == "MPAD":
        return PADDING
    if name == "MPP" or name in _PAIR_MEASUREMENTS:
        return PRODUCT
    if gate.produces_measurements and not name.startswith("HERALDED"):
        return MEASUREMENT
    if gate.is_reset:
        return RESET
    return CHANNEL if gate.is_noisy_gate or name.endswith("_ERROR") else ANNOTATION


def operations_of(circuit: Any) -> Operations:
    """Return a circuit's instructions. Feedback is apart from the gates of the same name."""
    if not isinstance(circuit, stim.Circuit):
        raise InputError(f"the circuit must be a stim.Circuit, not {described(circuit)}")
    found: Operations = []
    for step in heeding(circuit):
        is_block = isinstance(step, stim.CircuitRepeatBlock)
        text = str(stim.CircuitInstruction("TICK", tag=step.tag) if is_block else step)
        head = _HEAD.match(text)
        assert head
        if is_block:
            found.append(Repeat(operations_of(step.body_copy()), step.repeat_count, head[1] or ""))
            continue
        targets = [int(word) if word.isdigit() else word for word in text[head.end() :].split()]
        whole = Operation(step.name, targets, tuple(step.gate_args_copy()), head[1] or "")
        is_mixed = _kind_of(step.name) == PAIR_GATE and not _are_qubits(targets)
        found += [whole.on([pair]) for pair in whole.groups] if is_mixed else [whole]
    return found


def each_operation(operations: Operations) -> Iterator[Operation]:
    """Yield every instruction once, whatever block it is in."""
    for each in operations:
        yield from each_operation(each.body) if isinstance(each, Repeat) else [each]


def unrolled(operations: Operations) -> Iterator[Operation]:
    """Yield the instructions as often as they run."""
    for each in operations:
        if isinstance(each, Repeat):
            for _ in range(each.times):
                yield from unrolled(each.body)
        else:
            yield each


def has_noise(operation: Operation) -> bool:
    """Return whether it can fail."""
    return operation.kind != ANNOTATION and any(operation.arguments)


def clean_operations(circuit: Any, advice: str) -> Operations:
    """Return those of a circuit that must have no noise. Channels of the rate 0 are left out."""

    def cleaned(operations: Operations) -> Iterator[Operation | Repeat]:
        for each in operations:
            if isinstance(each, Repeat):
                yield each._replace(body=list(cleaned(each.body)))
            elif has_noise(each):
                first = str(each._replace(targets=()))
                raise InputError(f"the circuit already has noise, such as {first}; {advice}")
            elif each.kind == ANNOTATION or each.name.startswith("HERALDED"):
                yield each
            elif each.kind != CHANNEL:
                yield each._replace(arguments=())

    return list(cleaned(operations_of(circuit)))


def without_rotations(operations: Operations) -> Operations:
    """Return them with each rotation about a product of Paulis as gates on one and two qubits."""
    found: Operations = []
    for each in operations:
        if isinstance(each, Repeat):
            found.append(each._replace(body=without_rotations(each.body)))
        elif each.kind == ROTATION:
            found += operations_of(stim.Circuit(str(each)).decomposed())
        else:
            found.append(each)
    return found


def disjoint_runs(operation: Operation) -> Iterator[Operation]:
    """Yield an instruction in parts, none of which uses a qubit twice."""
    if len(set(qubits := operation.qubits)) == len(qubits):
        yield operation
        return
    run, used = list[Sequence[Any]](), set[int]()
    for group in operation.groups:
        if not used.isdisjoint(qubits := qubits_in(group)):
            yield operation.on(run)
            run, used = [], set()
        run.append(group)
        used.update(qubits)
    yield operation.on(run)


class Step(NamedTuple):
    """The `operations` up to a `tick`, or up to the end of a block.

    takes_time: false if it has only annotations, and is not a whole step of waiting either.
    """

    operations: list[Operation]
    tick: Operation | None
    takes_time: bool


def steps_of(operations: Operations, is_closed: bool = False) -> Iterator[Step | Repeat]:
    """Yield the steps and blocks. It `is_closed` if a TICK has ended the step before them."""
    own: list[Operation] = []
    for each in [*operations, None]:
        if isinstance(each, Operation) and each.name != "TICK":
            own.append(each)
            continue
        tick, acts = each if isinstance(each, Operation) else None, any(map(_takes_time, own))
        if own or tick:
            is_wait = is_closed and tick is not None and not any(o.kind == FEEDBACK for o in own)
            yield Step(own, tick, acts or is_wait)
        own, is_closed = [], tick is not None
        if isinstance(each, Repeat):
            yield each
            is_closed = ends_closed(each.body)


def ends_closed(operations: Operations) -> bool:
    """Return whether a TICK follows the last operation that takes time."""
    for each in reversed(operations):
        if isinstance(each, Repeat):
            return ends_closed(each.body)
        if each.name == "TICK" or _takes_time(each):
            return bool(each.name == "TICK")
    return False


def _takes_time(operation: Operation) -> bool:
    return operation.kind not in (ANNOTATION, PADDING, FEEDBACK, CHANNEL)
