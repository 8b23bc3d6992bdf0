"""The instructions of a circuit that make an error, as stim explains them."""

import re
from typing import Any, NamedTuple

import stim

from tdn.faults.stim_models import exact_text, may_be_slow
from tdn.support.apart import run_apart

_PADDING = re.compile(r"^( *)MPAD(\[[^\]]*\])?(\([^)]*\))?(.*)$", re.MULTILINE)


class Location(NamedTuple):
    """After a `tick`, a `gate` on some `qubits`, each with its coordinates, has these `effects`."""

    tick: int
    gate: str
    tag: str
    qubits: list[tuple[int, list[float]]]
    effects: list[str]


def locations_of(
    circuit: stim.Circuit, errors: list[list[str]], has_all: bool
) -> list[list[Location]]:
    """Return for each list of targets all locations that flip just those, or the simplest."""
    arguments = exact_text(circuit), errors, has_all
    return run_apart(_locations, *arguments) if may_be_slow(circuit) else _locations(*arguments)


def _locations(text: str, errors: list[list[str]], has_all: bool) -> list[list[Location]]:
    spare = stim.Circuit(text).num_qubits

    def measured(padding: re.Match[str]) -> str:
        """stim has no location for MPAD, and blames its neighbour. So a spare qubit stands in."""
        targets = f" {spare}" * len(padding[4].split())
        return f"{padding[1]}M{padding[2] or ''}{padding[3] or ''}{targets}"

    wanted = "\n".join(f"error(0.5) {' '.join(targets)}" for targets in errors)
    explained = stim.Circuit(_PADDING.sub(measured, text)).explain_detector_error_model_errors(
        dem_filter=stim.DetectorErrorModel(wanted), reduce_to_one_representative_error=not has_all
    )
    found = {
        frozenset(str(term.dem_target) for term in error.dem_error_terms): error
        for error in explained
    }
    return [
        [_location(each, spare) for each in found[frozenset(targets)].circuit_error_locations]
        for targets in errors
    ]


def _location(where: Any, spare: int) -> Location:
    step = where.instruction_targets
    targets = [(each.gate_target.qubit_value, each.coords) for each in step.targets_in_range]
    qubits = [(qubit, coordinates) for qubit, coordinates in targets if qubit not in (None, spare)]
    paulis = [each.gate_target for each in where.flipped_pauli_product]
    effects = [f"{pauli.pauli_type}{pauli.value}" for pauli in paulis]
    if where.flipped_measurement is not None:
        effects.append("a wrong result")
    return Location(
        where.tick_offset, step.gate if qubits else "MPAD", where.noise_tag, qubits, effects
    )
