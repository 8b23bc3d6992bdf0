"""The noise channels of a circuit whose outcomes exclude each other, and their heralds.

A detector error model takes all its errors for independent. Two erasures of one qubit would then
cancel each other's herald, and leave an error that the circuit cannot make.
"""

import re
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np
import stim

from tdn.faults.stim_models import instruction_text
from tdn.ring.gf2 import Ints
from tdn.support.clock import heeding

HERALDED = "HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1"
DISJOINT = *HERALDED, "PAULI_CHANNEL_1", "PAULI_CHANNEL_2"
_CHAINED = "E", "ELSE_CORRELATED_ERROR"
_ERROR_LINE = re.compile(r"^error(?:\[channel (\d+);)?", re.MULTILINE)
_TAG = re.compile(r"(?:channel (\d+))?;(.*)", re.DOTALL)


def tagged(
    circuit: stim.Circuit, is_disjoint: Callable[[str, tuple[float, ...]], bool]
) -> stim.Circuit:
    """Return the circuit written out, with a number in the tag of each disjoint channel.

    stim merges no errors with different tags. Every other instruction gets an empty number.
    """
    lines, numbers, chain = list[str](), count(), 0
    for step in heeding(circuit.flattened()):
        arguments = tuple(step.gate_args_copy())
        parts = [(step.targets_copy(), "")]
        if step.name in _CHAINED:
            chain = next(numbers) if step.name == "E" else chain
            parts = [(step.targets_copy(), f"channel {chain}")]
        elif is_disjoint(step.name, arguments):
            parts = [(targets, f"channel {next(numbers)}") for targets in step.target_groups()]
        for targets, number in parts:
            own = stim.CircuitInstruction(step.name, targets, arguments, tag=f"{number};{step.tag}")
            lines.append(instruction_text(own))
    return stim.Circuit("\n".join(lines))


def split_tag(tag: str) -> tuple[int, str]:
    """Return the channel in a tag that `tagged` wrote, or −1, and the tag that was there before."""
    match = _TAG.fullmatch(tag)
    return (int(match[1] or -1), match[2]) if match else (-1, tag)


def channels_of(dem: stim.DetectorErrorModel) -> Ints:
    """Return the channel of each error line of a `tagged` circuit, or −1 if it is independent."""
    return np.array([int(number or -1) for number in _ERROR_LINE.findall(str(dem))], np.int64)


def with_plain_outcomes(circuit: stim.Circuit) -> stim.Circuit:
    """Return a `tagged` circuit in which stim takes each disjoint channel outcome by outcome.

    It would first try to write one on a single qubit as independent errors. Rounding then adds an
    outcome of probability 10⁻¹⁷ that cannot happen, or drops one that can.
    """
    return stim.Circuit("\n".join(_plain_lines(circuit)))


def _plain_lines(circuit: stim.Circuit) -> Iterator[str]:
    spare = circuit.num_qubits
    for step in heeding(circuit):
        rates = step.gate_args_copy()
        if step.name in (*HERALDED, *_CHAINED, "PAULI_CHANNEL_2") or split_tag(step.tag)[0] < 0:
            yield instruction_text(step)
            continue
        targets = step.targets_copy()
        if step.name == "DEPOLARIZE2":
            rates = [rates[0] / 15] * 15
        else:
            # The outcomes IX, IY and IZ of a pair whose first qubit is a spare one.
            rates = (rates if len(rates) == 3 else [rates[0] / 3] * 3) + [0.0] * 12
            targets = [each for target in targets for each in (spare, target)]
        pair = stim.CircuitInstruction("PAULI_CHANNEL_2", targets, rates, tag=step.tag)
        yield instruction_text(pair)


def herald_detectors(circuit: stim.Circuit) -> Ints:
    """Return the detectors that read nothing but the heralds of noise channels."""
    is_herald, marks = list[bool](), list[bool]()
    for step in heeding(circuit.flattened()):
        if step.name == "DETECTOR":
            read = [is_herald[target.value] for target in step.targets_copy()]
            marks.append(bool(read) and all(read))
        is_herald += [step.name in HERALDED] * step.num_measurements
    return np.flatnonzero(marks)
