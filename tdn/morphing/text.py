"""A round of a morphing circuit as a stim circuit, and back."""

from collections.abc import Sequence
from typing import Any

import stim

from tdn.circuits.composer import written
from tdn.circuits.operations import ANNOTATION, Operation, clean_operations
from tdn.errors import InputError
from tdn.faults.stim_models import parsed
from tdn.morphing.memory import GATE_NAMES, in_bases, operations_of_layers
from tdn.morphing.rounds import Gate, Layer, layer_of
from tdn.support.arguments import shorten

_SWAPS = {name: swaps for swaps, name in GATE_NAMES.items()}


def as_circuit(layers: Sequence[Layer], roots: dict[int, str]) -> stim.Circuit:
    """Return the layers with a TICK after each, and then the measurements."""
    return written([*operations_of_layers(layers), *in_bases("M", roots)])


def read_round(given: Any, working: frozenset[int]) -> tuple[list[Layer], dict[int, str]]:
    """Return the layers and the bases of the roots of such a circuit, or of its text."""
    circuit = (
        parsed(given, stim.Circuit, "it is not in stim's language")
        if isinstance(given, str)
        else given
    )
    steps, roots = [list[Gate]()], dict[int, str]()
    for operation in clean_operations(circuit, "the noise is added to the whole experiment"):
        if not isinstance(operation, Operation):
            raise InputError("it has a REPEAT block; write each layer once")
        if operation.name == "TICK":
            steps.append([])
        elif operation.kind != ANNOTATION:
            _require_plain(operation, working)
            _take(operation, steps[-1], roots)
    if not roots:
        raise InputError("it measures nothing; end it with M or MX on the roots of its checks")
    return [layer_of(gates) for gates in steps if gates], roots


def _require_plain(operation: Operation, working: frozenset[int]) -> None:
    is_known = operation.name in (*_SWAPS, "SWAPCX", "M", "MX")
    if not is_known or list(operation.targets) != operation.qubits:
        raise InputError(
            f"it has {shorten(str(operation))}, but may have only CX, CXSWAP, M and MX"
        )
    if strays := sorted(set(operation.qubits) - working):
        raise InputError(
            f"it uses the qubit {strays[0]}, which is dead or is not one of the code's"
        )


def _take(operation: Operation, layer: list[Gate], roots: dict[int, str]) -> None:
    used, is_gate = set(layer_of(layer)), operation.name not in ("M", "MX")
    for group in operation.groups:
        if measured := roots.keys() & group:
            raise InputError(f"it uses the qubit {min(measured)} again after measuring it")
        if not is_gate:
            roots[group[0]] = operation.basis
            continue
        if twice := used.intersection(group):
            raise InputError(
                f"one layer has two gates on the qubit {min(twice)}; put a TICK between"
            )
        used.update(group)
        gate = Gate(group[0], group[1], _SWAPS.get(operation.name, True))
        layer.append(gate.inverse if operation.name == "SWAPCX" else gate)
