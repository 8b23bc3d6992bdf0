"""A logical circuit as its user gives it, and what it must not have."""

import re
from typing import Any

import stim

from tdn import limits
from tdn.circuits.operations import (
    ANNOTATION,
    Operation,
    clean_operations,
    each_operation,
    unrolled,
    without_rotations,
)
from tdn.errors import InputError, LimitError
from tdn.faults import stim_models
from tdn.support.arguments import shorten

_NOT_CLIFFORD = re.compile(
    r"(T|T_?DA?G|CC[XZ]|CCNOT|TOFFOLI|FREDKIN|CSWAP|CS|CS_DAG|CH|SQRT_SWAP|R_[XYZ]|U3|TPP)\b", re.I
)
_GATE_NAME = re.compile(r"^[ \t]*(\w+)", re.M)


def _refusal(name: str) -> InputError:
    return InputError(f"{name} is not a Clifford gate, and only those can be tracked in software")


def logical_operations(circuit: Any, qubits: int) -> list[Operation]:
    """Return the instructions of a circuit, or of its text, as often as they run."""
    circuit = _parsed(circuit) if isinstance(circuit, str) else circuit
    operations = clean_operations(circuit, "add the noise to the encoded circuit instead")
    for operation in each_operation(operations):
        _require_supported(operation, qubits)
    if circuit.num_measurements > limits.MAX_LOGICAL_RESULTS:
        raise LimitError(f"a logical circuit may have {limits.MAX_LOGICAL_RESULTS:,} results")
    if stim_models.unrolled(circuit) > limits.MAX_LOGICAL_GATES:
        raise LimitError(f"a logical circuit may have {limits.MAX_LOGICAL_GATES:,} instructions")
    return list(unrolled(without_rotations(operations)))


def _parsed(text: str) -> stim.Circuit:
    if not text.strip():
        raise InputError("the logical circuit is empty")
    for name in _GATE_NAME.findall(text):
        if _NOT_CLIFFORD.fullmatch(name):
            raise _refusal(name)
    complaint = "the logical circuit is not in stim's language"
    circuit: stim.Circuit = stim_models.parsed(text, stim.Circuit, complaint)
    return circuit


def _require_supported(operation: Operation, qubits: int) -> None:
    # Simulators that extend stim write such a gate as a tag, as in S[T] or I[R_Z(theta=0.1*pi)].
    if operation.kind != ANNOTATION and (tagged := _NOT_CLIFFORD.match(operation.tag)):
        raise _refusal(f"{tagged[1]}, which is written {operation.name}[{shorten(operation.tag)}],")
    if any(str(target).startswith("sweep") for target in operation.targets):
        raise InputError(f"{shorten(operation)} needs a sweep bit, which has no value here")
    if operation.name == "OBSERVABLE_INCLUDE" and operation.qubits:
        raise InputError(f"{shorten(operation)} names a Pauli; measure it, and name that result")
    if operation.kind != ANNOTATION and max(operation.qubits, default=0) >= qubits:
        raise InputError(
            f"{shorten(operation)} needs logical qubit {max(operation.qubits)}, but the blocks "
            f"have k = {qubits} in all, numbered from 0; give a further block"
        )
