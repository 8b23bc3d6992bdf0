"""The outcomes of a circuit's disjoint noise channels, which exclude each other.

A detector error model takes them for independent faults. Two erasures of one qubit would then
cancel each other's herald, and leave an error that the circuit cannot make.
"""

import re
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np
import stim

from decoders.model.dem import circuit_dem
from decoders.model.error_model import ErrorModel
from tdn.interface import Ints, gf2, heed_limit, read_dem

_DISJOINT = "HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1", "PAULI_CHANNEL_1", "PAULI_CHANNEL_2"
_ERROR_LINE = re.compile(r"^error(?:\[channel (\d+)\])?", re.MULTILINE)


class Outcomes(NamedTuple):
    """A `model` with a fault for each outcome, and its `channels`: −1 if it is independent."""

    model: ErrorModel
    channels: Ints


def disjoint_outcomes(circuit: stim.Circuit) -> Outcomes | None:
    """None if the circuit's own detector error model is exact."""
    if not re.search("|".join([*_DISJOINT, "ELSE_CORRELATED_ERROR"]), str(circuit)):
        return None
    # stim merges no errors with different tags.
    dem = circuit_dem(_tagged(circuit))
    channels = np.array([int(number or -1) for number in _ERROR_LINE.findall(str(dem))])
    if (channels < 0).all():
        return None
    read = read_dem(dem)
    faults, lines = read.members[: read.system.fault_count].nonzero()
    checks, observables = (
        gf2.mod2(m[:, faults]) for m in (read.system.checks, read.system.observables)
    )
    return Outcomes(ErrorModel(checks, read.line_priors[lines], observables), channels[lines])


def _tagged(circuit: stim.Circuit) -> stim.Circuit:
    """With a tag of its own on each disjoint channel, and none on the rest."""
    tagged, numbers, chain = stim.Circuit(), count(), 0
    for step in circuit.flattened():
        heed_limit()
        arguments, parts = tuple(step.gate_args_copy()), [(step.targets_copy(), "")]
        if step.name in ("E", "ELSE_CORRELATED_ERROR"):
            chain = next(numbers) if step.name == "E" else chain
            parts = [(step.targets_copy(), f"channel {chain}")]
        elif step.name in _DISJOINT and not _is_exact(step.name, arguments):
            parts = [(targets, f"channel {next(numbers)}") for targets in step.target_groups()]
        for targets, tag in parts:
            tagged.append(stim.CircuitInstruction(step.name, targets, arguments, tag=tag))
    return tagged


@cache
def _is_exact(name: str, arguments: tuple[float, ...]) -> bool:
    """Whether stim can write the channel as independent errors."""
    (circuit := stim.Circuit()).append(name, [0, 1], arguments)
    try:
        circuit.detector_error_model()
    except ValueError:
        return False
    return True
