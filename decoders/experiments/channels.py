"""The outcomes of a circuit's disjoint noise channels, as the faults of an error model."""

import re
from functools import cache
from typing import NamedTuple

import stim

from decoders.model.dem import circuit_dem
from decoders.model.error_model import ErrorModel
from tdn.interface import Ints, channels, gf2, read_dem


class Outcomes(NamedTuple):
    """A `model` with a fault for each outcome, and its `channels`: −1 if it is independent."""

    model: ErrorModel
    channels: Ints


def disjoint_outcomes(circuit: stim.Circuit) -> Outcomes | None:
    """Return the circuit's disjoint outcomes, or None if its own detector error model is exact."""
    if not re.search("|".join([*channels.DISJOINT, "ELSE_CORRELATED_ERROR"]), str(circuit)):
        return None
    dem = circuit_dem(channels.tagged(circuit, _is_disjoint))
    numbers = channels.channels_of(dem)
    if (numbers < 0).all():
        return None
    read = read_dem(dem)
    faults, lines = read.members[: read.system.fault_count].nonzero()
    checks, observables = (
        gf2.mod2(m[:, faults]) for m in (read.system.checks, read.system.observables)
    )
    return Outcomes(ErrorModel(checks, read.line_priors[lines], observables), numbers[lines])


@cache
def _is_disjoint(name: str, arguments: tuple[float, ...]) -> bool:
    """Return whether it is a channel that stim cannot write as independent errors."""
    if name not in channels.DISJOINT:
        return False
    (circuit := stim.Circuit()).append(name, [0, 1], arguments)
    try:
        circuit.detector_error_model()
    except ValueError:
        return True
    return False
