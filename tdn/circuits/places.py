"""Where in a circuit the faults of a witness happen."""

from typing import Any

import numpy as np
import stim

from tdn.faults.dem import error_lines
from tdn.ring.gf2 import Bits


def places_of(
    witness: Bits, dem: stim.DetectorErrorModel, circuit: stim.Circuit | None
) -> list[str]:
    numbers, lines = np.flatnonzero(witness).tolist(), error_lines(dem)
    texts = [f"error({float(lines[number][0]):.6g}){lines[number][1]}" for number in numbers]
    if circuit is None:
        return [f"error line {n}: {text}" for n, text in zip(numbers, texts, strict=True)]
    explained = circuit.explain_detector_error_model_errors(
        dem_filter=stim.DetectorErrorModel("\n".join(texts)),
        reduce_to_one_representative_error=True,
    )
    explained.sort(key=lambda error: error.circuit_error_locations[0].tick_offset)
    return list(map(_place, explained))


def _place(error: Any) -> str:
    where = error.circuit_error_locations[0]
    step = where.instruction_targets
    qubits = [each.gate_target.qubit_value for each in step.targets_in_range]
    paulis = [each.gate_target for each in where.flipped_pauli_product]
    effects = [f"{pauli.pauli_type}{pauli.value}" for pauli in paulis]
    effects += ["a wrong result"] * (where.flipped_measurement is not None)
    channel = " ".join([step.gate, *(str(qubit) for qubit in qubits if qubit is not None)])
    flips = " ".join(str(term.dem_target) for term in error.dem_error_terms)
    return f"after tick {where.tick_offset}, {channel} makes {' '.join(effects)} and flips {flips}"
