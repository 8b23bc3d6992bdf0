"""Facts read off a stim circuit, and its text to the last digit."""

import hashlib
import re
from collections import Counter

import stim

from tdn import InputError
from tdn.interface import OUTCOME_TAG, exact_text

_WITH_NUMBERS = re.compile(
    r"^(?P<head> *(?P<name>\w+)(\[[^\]]*\])?)\((?P<numbers>[^)]+)\)", re.MULTILINE
)
_RATE_IN_NAME = re.compile(r"[ ,_-]?(?<![a-z])p[=_-]?(\d*\.\d+(?:e-?\d+)?|\d+e-\d+)", re.IGNORECASE)
# These write a bit to the record without measuring a qubit.
_NO_MEASUREMENT = ("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1", "MPAD")


def with_noise_scaled(circuit: stim.Circuit, factor: float) -> stim.Circuit:
    def scaled(match: re.Match[str]) -> str:
        if not stim.gate_data(match["name"]).is_noisy_gate:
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
    """The same for circuits that differ only in their noise."""
    return digest(circuit.without_noise())[:16]


def has_outcome(circuit: stim.Circuit) -> bool:
    """Whether its observable 0 is marked as the outcome of a logical measurement."""
    return f"OBSERVABLE_INCLUDE[{OUTCOME_TAG}](0)" in str(circuit)


def count_rounds(circuit: stim.Circuit) -> int:
    """The most times that one qubit, or one product of qubits, is measured."""
    measured = Counter(
        tuple(sorted((target.value, target.pauli_type) for target in group))
        for step in circuit.flattened()
        if stim.gate_data(step.name).produces_measurements and step.name not in _NO_MEASUREMENT
        for group in step.target_groups()
    )
    return max(measured.values(), default=1)


def typical_rate(circuit: stim.Circuit) -> float | None:
    """The commonest error rate of a two-qubit gate, or else of any noisy step."""
    uses = Counter[tuple[bool, float]]()
    for step in circuit.flattened():
        gate, rate = stim.gate_data(step.name), sum(step.gate_args_copy())
        if gate.is_noisy_gate and rate:
            uses[gate.is_two_qubit_gate, rate] += len(step.targets_copy())
    return max(uses, key=lambda kind: (kind[0], uses[kind]))[1] if uses else None


def split_name(name: str) -> tuple[str, float | None]:
    """ "d5_p0.001.stim" as ("d5", 0.001): the name of its family of circuits, and its rate."""
    stem = re.sub(r"\.stim$", "", name, flags=re.IGNORECASE)
    match = _RATE_IN_NAME.search(stem)
    if not match or not 0 < float(match[1]) < 1:
        return stem, None
    family = stem[: match.start()] + stem[match.end() :]
    return family.strip(" ,_-") or "circuit", float(match[1])
