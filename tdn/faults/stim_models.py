"""From a stim circuit to its detector error model, within the limits."""

from typing import Any

import stim

from tdn import limits
from tdn.errors import InputError, LimitError


def unrolled(block: Any) -> int:
    """The steps to write out the repeat blocks of a model or circuit, empty ones too."""
    return sum(
        part.repeat_count * max(unrolled(part.body_copy()), 1)
        if hasattr(part, "repeat_count")
        else 1
        for part in block
    )


def analyzed(circuit: stim.Circuit, allows_gauges: bool = False) -> stim.DetectorErrorModel:
    try:
        return circuit.detector_error_model(
            approximate_disjoint_errors=True, allow_gauge_detectors=allows_gauges
        )
    except (ValueError, IndexError) as error:
        raise InputError(
            f"the circuit has no detector error model: {str(error).splitlines()[0]}"
        ) from None


def check_size(source: stim.Circuit | stim.DetectorErrorModel) -> None:
    """Before it is written out for a distance."""
    targets, most = source.num_detectors + source.num_observables, limits.MAX_ERROR_LINES
    lines = getattr(source, "num_errors", 0)
    has_loops = isinstance(source, stim.Circuit) or "repeat" in str(source)
    if targets > limits.MAX_DETECTORS or lines > most or (has_loops and unrolled(source) > most):
        raise LimitError(
            f"a distance is found for up to {limits.MAX_DETECTORS:,} detectors and {most:,} "
            "lines; take fewer rounds, as a logical of d faults spans only about d of them"
        )
