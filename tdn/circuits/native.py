"""`to_gates`, the pass that compiles a clean circuit to the gates of some hardware."""

from collections.abc import Sequence
from typing import Any

import stim

from tdn.circuits.composer import written
from tdn.circuits.frames import NATIVE_COUNTS, compiled, inverse, seen_through, then, turning
from tdn.circuits.layers import Moment, Turn, in_layers
from tdn.circuits.operations import (
    FEEDBACK,
    GATE,
    IDLE,
    MEASUREMENT,
    PAIR_GATE,
    PRODUCT,
    RESET,
    TICK,
    Operation,
    Operations,
    Repeat,
    Step,
    clean_operations,
    ends_closed,
    factors_of,
    feedback_of,
    in_basis,
    qubits_in,
    steps_of,
    without_rotations,
)
from tdn.support.arguments import choose
from tdn.support.clock import heed_limit

# So many turns of a block are compiled, in the hope that their frames come round again.
_MOST_TURNS = 8
_FROM_Z = {"X": "H", "Y": "H_YZ", "Z": "I"}


def to_gates(circuit: stim.Circuit, gate: str, *, bases: str | None = None) -> stim.Circuit:
    """Return a clean circuit with "CZ", "CX" or "ISWAP" as its only two-qubit gate.

    It has the same results, detectors and flows, signs included, and uses the same couplers.
    One-qubit gates are merged, and get a step of their own only where their qubit is never idle.
    Measurements of products, such as `MPP`, stay such.

    Args:
        bases: in which the hardware resets and measures: "Z", "XZ" or "XYZ". The default is "XZ"
            for CX, and else "Z".

    >>> import stim
    >>> from tdn import to_gates
    >>> circuit = to_gates(stim.Circuit("RX 0\\nR 1\\nTICK\\nCX 0 1\\nTICK\\nM 0 1"), "CZ")
    >>> print(str(circuit).replace("\\nTICK\\n", "; "))
    R 0 1; H 0 1; CZ 0 1; H 1; M 0 1
    """
    aliases = {"CNOT": "CX", **{name: name for name in NATIVE_COUNTS}}
    gate = aliases[choose(gate, aliases, "native gate")]
    usual = "XZ" if gate == "CX" else "Z"
    bases = choose(usual if bases is None else bases, ("Z", "XZ", "XYZ"), "set of bases")
    given = clean_operations(
        circuit, "compile circuit.without_noise(), and add the noise afterwards"
    )
    found = _Compiler(gate, bases).compile(without_rotations(given), False, pays=True)
    if found and found[-1] == TICK and not ends_closed(given):
        found.pop()
    return written(found)


class _Compiler:
    """`_frames` leaves out those that are "I". A `_Stretch` takes what lies between two blocks."""

    def __init__(self, gate: str, bases: str) -> None:
        self._gate, self._bases, self._frames = gate, bases, dict[int, str]()

    def compile(self, operations: Operations, is_closed: bool, pays: bool = False) -> Operations:
        """Return the native operations. If it `pays`, no frame is left after them."""
        found: Operations = []
        stretch = _Stretch(self._gate, self._bases, self._frames)
        for step in steps_of(operations, is_closed):
            heed_limit()
            if isinstance(step, Repeat):
                found += stretch.finished(pays=False)
                found += self._loop(step)
                stretch = _Stretch(self._gate, self._bases, self._frames)
            else:
                stretch.add(step)
        return [*found, *stretch.finished(pays)]

    def _loop(self, block: Repeat) -> Operations:
        """The first turns are written out, until the frames are as before some turn."""
        states, turns = [dict(self._frames)], list[Operations]()
        while len(turns) < min(block.times, _MOST_TURNS):
            turns.append(self.compile(block.body, ends_closed(block.body)))
            if self._frames in states:
                start = states.index(self._frames)
                times, rest = divmod(block.times - start, len(turns) - start)
                self._frames = states[start + rest]
                cycle = Repeat(_joined(turns[start:]), times, block.tag)
                return [*_joined(turns[:start]), cycle, *_joined(turns[start : start + rest])]
            states.append(dict(self._frames))
        if len(turns) == block.times:
            return _joined(turns)
        self._frames = states[0]
        payment = self.compile([], False, pays=True)
        body = self.compile(block.body, ends_closed(block.body), pays=True)
        return [*payment, block._replace(body=body)]


def _joined(turns: list[Operations]) -> Operations:
    return [operation for turn in turns for operation in turn]


class _Stretch:
    """Steps without a block among them. It changes the `frames` as it goes.

    Operations on different qubits form a *batch*, which takes as many moments as its longest gate
    has stages. All but its gates wait in `_rest` for the last of those.
    """

    def __init__(self, gate: str, bases: str, frames: dict[int, str]) -> None:
        self._gate, self._bases, self._frames = gate, bases, frames
        self._moments, self._turns, self._last_uses = list[Moment](), list[Turn](), dict[int, int]()
        self._start, self._rest, self._batch, self._resting = 0, Moment(), set[int](), set[int]()

    def add(self, step: Step) -> None:
        """Take in one step, which falls into several batches if it uses a qubit twice."""
        for operation in step.operations:
            if operation.kind == GATE:
                for qubit in operation.targets:
                    self._set(qubit, then(self._frame(qubit), operation.name))
            elif operation.kind == FEEDBACK:
                self._feedback(operation)
            elif operation.kind in (PAIR_GATE, MEASUREMENT, PRODUCT, RESET):
                for group in operation.groups:
                    self._add_group(operation, group)
            elif operation.kind != IDLE or operation.tag:
                self._annotation(operation)
        is_wait = step.takes_time and all(each.kind != GATE for each in step.operations)
        self._rest.takes_time |= is_wait
        self._end_batch()

    def finished(self, pays: bool) -> list[Operation]:
        """Return the native operations of all steps."""
        for qubit, frame in list(self._frames.items()) if pays else ():
            self._turn(qubit, frame, len(self._moments), "")
            self._set(qubit, "I")
        return in_layers(self._moments, self._turns)

    def _frame(self, qubit: int) -> str:
        return self._frames.get(qubit, "I")

    def _set(self, qubit: int, frame: str) -> None:
        self._frames[qubit] = frame
        if frame == "I":
            del self._frames[qubit]

    def _turn(self, qubit: int, gate: str, before: int, tag: str) -> None:
        if gate != "I":
            self._turns.append(Turn(gate, qubit, self._last_uses.get(qubit, -1), before, tag))

    def _end_batch(self) -> None:
        if len(self._moments) == self._start:
            self._moments.append(self._rest)
        else:
            self._moments[-1].operations += self._rest.operations
        self._last_uses |= dict.fromkeys(self._resting, len(self._moments) - 1)
        self._start, self._rest, self._batch, self._resting = (
            len(self._moments),
            Moment(),
            set(),
            set(),
        )

    def _rests(self, qubits: Sequence[int]) -> None:
        self._batch.update(qubits)
        self._resting.update(qubits)

    def _add_group(self, operation: Operation, group: Sequence[Any]) -> None:
        if not self._batch.isdisjoint(qubits := qubits_in(group)):
            self._end_batch()
        if operation.kind == PAIR_GATE:
            self._pair_gate(operation, *qubits)
            return
        self._rests(qubits)
        self._rest.takes_time = True
        if operation.kind == RESET:
            self._rest.add(
                in_basis("R", self._prepare(qubits[0], operation.basis)), qubits, operation.tag
            )
        else:
            self._measure(operation, group)

    def _pair_gate(self, operation: Operation, a: int, b: int) -> None:
        stages, frames = compiled(operation.name, (self._frame(a), self._frame(b)), self._gate)
        for number, stage in enumerate(stages, start=self._start):
            if number == len(self._moments):
                self._moments.append(Moment(takes_time=True))
            for qubit, gate in zip((a, b), stage.gates, strict=True):
                self._turn(qubit, gate, number, operation.tag)
                self._last_uses[qubit] = number
            self._moments[number].add(
                self._gate, [b, a] if stage.is_reversed else [a, b], operation.tag
            )
        self._batch.update((a, b))
        self._set(a, frames[0])
        self._set(b, frames[1])

    def _prepare(self, qubit: int, letter: str, native: str | None = None) -> str:
        """Return the basis of a native reset, and set the frame that makes it one in this basis."""
        native = native or (letter if letter in self._bases else "Z")
        self._set(qubit, "I" if native == letter else then(_FROM_Z[native], _FROM_Z[letter]))
        return native

    def _measure(self, operation: Operation, group: Sequence[Any]) -> None:
        factors, is_negated = factors_of(operation.name, group)
        if len(factors) == 1:
            letter, qubit = factors[0]
            gate = turning(self._frame(qubit), letter, self._bases)
            self._turn(qubit, gate, self._start, operation.tag)
            self._set(qubit, then(inverse(gate), self._frame(qubit)))
        seen = [seen_through(self._frame(qubit), letter) for letter, qubit in factors]
        sign = "!" if is_negated ^ (sum(is_minus for _, is_minus in seen) % 2) else ""
        if len(factors) > 1:
            word = "*".join(f"{new}{q}" for (new, _), (_, q) in zip(seen, factors, strict=True))
            self._rest.add("MPP", [sign + word], operation.tag)
            return
        name = "MR" if operation.name.startswith("MR") else "M"
        self._rest.add(in_basis(name, seen[0][0]), [f"{sign}{qubit}"], operation.tag)
        if name == "MR":
            self._prepare(qubit, letter, seen[0][0])

    def _feedback(self, operation: Operation) -> None:
        for pair in operation.groups:
            bit, letter, qubit = feedback_of(operation.name, pair)
            if qubit is not None:
                self._rests([qubit])
                self._rest.add(
                    f"C{seen_through(self._frame(qubit), letter)[0]}", [bit, qubit], operation.tag
                )

    def _annotation(self, operation: Operation) -> None:
        """It stays as it is, but for the Paulis of an observable."""
        if operation.name != "QUBIT_COORDS":
            self._rests(operation.qubits)
        targets = list(operation.targets)
        for place, target in enumerate(targets if operation.name == "OBSERVABLE_INCLUDE" else ()):
            if qubits_in([target]):
                ((letter, qubit),), _ = factors_of("MPP", [target])
                targets[place] = f"{seen_through(self._frame(qubit), letter)[0]}{qubit}"
        self._rest.operations.append(operation._replace(targets=tuple(targets)))
