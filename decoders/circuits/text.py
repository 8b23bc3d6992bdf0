"""Facts read off a stim circuit, and its text to the last digit."""

import hashlib
import re
from collections import Counter
from itertools import accumulate
from typing import Any

import stim

from tdn import InputError
from tdn.interface import OUTCOME_TAG, exact_text

_WITH_NUMBERS = re.compile(
    r"^(?P<head> *(?P<name>\w+)(\[[^\]]*\])?)\((?P<numbers>[^)]+)\)", re.MULTILINE
)
_RATE_IN_NAME = re.compile(r"[ ,_-]?(?<![a-z])p[=_-]?(\d*\.\d+(?:e-?\d+)?|\d+e-\d+)", re.IGNORECASE)
# These write a bit to the record without measuring a qubit.
_NO_MEASUREMENT = ("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1", "MPAD")


def _is_noisy(name: str) -> bool:
    """Return whether its arguments are probabilities. stim does not say so of MPAD."""
    gate = stim.gate_data(name)
    return bool(gate.is_noisy_gate or gate.produces_measurements)


def with_noise_scaled(circuit: stim.Circuit, factor: float) -> stim.Circuit:
    def scaled(match: re.Match[str]) -> str:
        if not _is_noisy(match["name"]):
            return match[0]
        numbers = (repr(float(number) * factor) for number in match["numbers"].split(","))
        return f"{match['head']}({', '.join(numbers)})"

    try:
        return stim.Circuit(_WITH_NUMBERS.sub(scaled, exact_text(circuit)))
    except ValueError:
        raise InputError(f"{factor:g} times the circuit's noise is no probability") from None


def digest(circuit: stim.Circuit) -> str:
    return hashlib.sha256(exact_text(circuit).encode()).hexdigest()


def layout_digest(circuit: stim.Circuit) -> str:
    """Return a digest that is the same for circuits that differ only in their noise."""
    return digest(circuit.without_noise())[:16]


def has_outcome(circuit: stim.Circuit) -> bool:
    """Return whether its observable 0 is marked as the outcome of a logical measurement."""
    return f"OBSERVABLE_INCLUDE[{OUTCOME_TAG}](0)" in str(circuit)


def count_rounds(circuit: stim.Circuit) -> int:
    """Return the most times that one qubit, or one product of qubits, is measured.

    A measurement counts only if there was noise since its last, so that the ideal ones at the start
    are no round. In a circuit without noise they all count.
    """
    steps = list(circuit.flattened())
    noisy = [_is_noisy(step.name) and bool(step.gate_args_copy()) for step in steps]
    stretches = list(accumulate(noisy)) if any(noisy) else [0] * len(steps)
    last, measured = dict[Any, int](), Counter[Any]()
    for step, is_noisy, stretch in zip(steps, noisy, stretches, strict=True):
        if stim.gate_data(step.name).produces_measurements and step.name not in _NO_MEASUREMENT:
            for group in step.target_groups():
                product = tuple(sorted((target.value, target.pauli_type) for target in group))
                measured[product] += is_noisy or not stretches[-1] or stretch > last.get(product, 0)
                last[product] = stretch
    return max([1, *measured.values()])


def typical_rate(circuit: stim.Circuit) -> float | None:
    """Return the commonest error rate of a two-qubit gate, or else of any noisy step."""
    uses = Counter[tuple[bool, float]]()
    for step in circuit.flattened():
        gate, rate = stim.gate_data(step.name), sum(step.gate_args_copy())
        if _is_noisy(step.name) and rate:
            uses[gate.is_two_qubit_gate, rate] += len(step.targets_copy())
    return max(uses, key=lambda kind: (kind[0], uses[kind]))[1] if uses else None


def split_name(name: str) -> tuple[str, float | None]:
    """Return "d5_p0.001.stim" as ("d5", 0.001): the name of its family of circuits,
    and its rate.
    """
    stem = re.sub(r"\.stim$", "", name, flags=re.IGNORECASE)
    match = _RATE_IN_NAME.search(stem)
    if not match or not 0 < float(match[1]) < 1:
        return stem, None
    family = stem[: match.start()] + stem[match.end() :]
    return family.strip(" ,_-") or "circuit", float(match[1])
