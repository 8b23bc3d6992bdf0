"""From a stim circuit to its detector error model, within the limits."""

from contextlib import suppress
from typing import Any

import stim

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.support.apart import run_apart
from tdn.support.arguments import shorten
from tdn.support.clock import time_left, time_limit
from tdn.support.notices import notify

# With less than so many characters times detectors, stim ends within about a second.
_QUICK_WORK = 3e7
# Reading a model has steps that cannot be interrupted. Together they go at about this pace.
_CHARACTERS_PER_SECOND = 2e7
# A model that takes more than this share of the time left could not be read in the rest.
_ANALYSIS_SHARE = 0.75


def unrolled(block: Any) -> int:
    """Return the steps to write out the repeat blocks of a model or circuit, empty ones too."""
    return sum(
        part.repeat_count * max(unrolled(part.body_copy()), 1)
        if hasattr(part, "repeat_count")
        else 1
        for part in block
    )


def instruction_text(step: stim.CircuitInstruction) -> str:
    """Return an instruction with all the digits of its arguments."""
    if not (arguments := step.gate_args_copy()):
        return str(step)
    head, _, rest = str(step).rpartition("(")
    written = ", ".join(repr(number).removesuffix(".0") for number in arguments)
    return f"{head}({written}){rest.partition(')')[2]}"


def exact_text(circuit: stim.Circuit) -> str:
    """Return a circuit's text. stim's own has six digits, which may be another circuit."""
    if stim.Circuit(text := str(circuit)) == circuit:
        return text
    lines = []
    for step in circuit:
        if isinstance(step, stim.CircuitRepeatBlock):
            lines += [f"REPEAT {step.repeat_count} {{", exact_text(step.body_copy()), "}"]
        else:
            lines.append(instruction_text(step))
    return "\n".join(lines)


def _characters(circuit: stim.Circuit) -> int:
    """Return the length of its text, with the repeat blocks written out."""
    total, turns = 0, [1]
    for line in str(circuit).splitlines():
        if line.endswith("{"):
            turns.append(turns[-1] * int(line.split()[-2]))
        elif line.strip() == "}":
            turns.pop()
        total += turns[-1] * len(line)
    return total


def may_be_slow(circuit: stim.Circuit) -> bool:
    """Return whether stim might take long on it: each error may flip most of the detectors."""
    return bool(_characters(circuit) * circuit.num_detectors > _QUICK_WORK)


def _analysis(circuit: stim.Circuit, allows_gauges: bool) -> stim.DetectorErrorModel:
    try:
        return circuit.detector_error_model(
            approximate_disjoint_errors=True, allow_gauge_detectors=allows_gauges
        )
    except (ValueError, IndexError) as error:
        raise InputError(
            f"the circuit has no detector error model: {str(error).splitlines()[0]}"
        ) from None


def _analysis_of_text(text: str, allows_gauges: bool) -> str:
    return str(_analysis(stim.Circuit(text), allows_gauges))


def analyzed(circuit: stim.Circuit, allows_gauges: bool = False) -> stim.DetectorErrorModel:
    """Return stim's model of a circuit. The time limit and Ctrl-C hold meanwhile."""
    if not may_be_slow(circuit):
        return _analysis(circuit, allows_gauges)
    with time_limit(_ANALYSIS_SHARE * time_left()):
        text = run_apart(_analysis_of_text, exact_text(circuit), allows_gauges)
    if len(text) > _CHARACTERS_PER_SECOND * time_left():
        raise TimeoutError
    return stim.DetectorErrorModel(text)


def error_model(circuit: stim.Circuit) -> tuple[stim.DetectorErrorModel, bool]:
    """Return stim's model of a circuit, and whether it has gauges. A warning tells of those."""
    with suppress(InputError):
        return analyzed(circuit), False
    dem = analyzed(circuit, allows_gauges=True)
    notify(
        "some detectors of the circuit are random even without noise; they were taken for gauges, "
        "as stim's allow_gauge_detectors does"
    )
    return dem, True


def check_size(source: stim.Circuit | stim.DetectorErrorModel) -> None:
    """Refuse a model that is too large, before it is written out for a distance."""
    targets, most = source.num_detectors + source.num_observables, limits.MAX_ERROR_LINES
    lines = getattr(source, "num_errors", 0)
    has_loops = isinstance(source, stim.Circuit) or "repeat" in str(source)
    if targets > limits.MAX_DETECTORS or lines > most or (has_loops and unrolled(source) > most):
        raise LimitError(
            f"a distance is found for up to {limits.MAX_DETECTORS:,} detectors and {most:,} "
            "lines; take fewer rounds, as a logical of d faults spans only about d of them"
        )


def parsed(text: str, kind: Any, complaint: str) -> Any:
    """Return a user's text as a `stim.Circuit` or a model. An error begins with the complaint."""
    try:
        # Without a final line feed, stim never returns from an unclosed tag.
        return kind(text + "\n")
    except (ValueError, IndexError) as error:
        raise InputError(f"{complaint}: {shorten(str(error).splitlines()[0], 200)}") from None
