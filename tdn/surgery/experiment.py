"""A logical measurement in stim: rounds of the code, the merge, the split, and rounds again."""

import numpy as np
import stim

from tdn.circuits.hardware import Hardware
from tdn.circuits.operations import NOISELESS, TICK, Operation
from tdn.circuits.pieces import Flow, Piece, Port, as_word, columns_of
from tdn.codes.finite import off_lattice
from tdn.logical.members import pure_type
from tdn.paulis import symplectic_product
from tdn.schedules.ends import IDEAL, Ends
from tdn.schedules.gates import Timetable
from tdn.schedules.memory import chip_of, observed
from tdn.schedules.rounds import Chip, Rounds
from tdn.surgery.measurement import Measurement
from tdn.surgery.pieces import Surgery, without_new_gates

# It marks the observable that is the outcome of a logical measurement.
OUTCOME_TAG = "outcome"


def measurement_experiment(
    measurement: Measurement,
    timetable: Timetable,
    hardware: Hardware,
    rounds: int,
    code_rounds: int,
    basis: str,
) -> stim.Circuit:
    """Return the whole experiment. `timetable` is the merged code's."""
    plain, merged = _rounds_of(measurement, timetable, hardware)
    surgery = Surgery(plain, merged, len(measurement.vertices), measurement.edge_basis)
    kind = pure_type(measurement.block, measurement.operator)
    # The outcome can be checked only if the experiment has prepared an eigenstate.
    outcome = []
    if kind in (None, basis):
        outcome.append(Port("outcome", *columns_of(measurement.operator[None])))
    survivors = observed(measurement.survivors, basis, bool(kind), first=len(outcome))
    rows = np.split(measurement.survivors, 2)["XZ".index(basis)]
    dressed = list(
        map(surgery.dressed, survivors, symplectic_product(rows, measurement.corrections))
    )
    ends = Ends(plain, *[basis if kind else IDEAL] * 2)
    if kind:
        start = ends.start({**survivors, **dict.fromkeys(outcome)})
    else:
        start = ends.start(survivors, [_measured_ideally(outcome[0], measurement.sign)])
    ways = list(zip(survivors.items(), dressed, strict=True))
    return hardware.circuit(
        [
            *start,
            *plain.pieces(code_rounds, [*survivors, *outcome], has_past=not kind),
            surgery.merge([Flow((bare,), (), port) for (bare, _), port in ways]),
            *merged.pieces(rounds, [*dressed, *outcome], has_past=True),
            Piece(
                [], [Flow((o, *surgery.vertices), observable=0, tag=OUTCOME_TAG) for o in outcome]
            ),
            surgery.split([Flow((port,), (), bare, observable=i) for (bare, i), port in ways]),
            *plain.pieces(code_rounds, list(survivors), has_past=True),
            *ends.finish(survivors),
        ]
    )


def _measured_ideally(port: Port, sign: int) -> Piece:
    word = ("!" if sign < 0 else "") + as_word(port.operator)
    return Piece(
        [TICK, Operation("MPP", [word], tag=NOISELESS)], [Flow((), [0], port, observable=0)]
    )


def _rounds_of(
    measurement: Measurement, table: Timetable, hardware: Hardware
) -> tuple[Rounds, Rounds]:
    """Return the code's rounds, which leave out the new gates, and the merged code's.

    The block's qubits come first, then the edges, and then an ancilla for each merged check.
    """
    block, chip = measurement.block, chip_of(measurement.code, hardware)
    old = block.stabilizers.shape[0]
    if not hasattr(measurement.code, "check_sites"):
        added = off_lattice(len(chip.ancillas) - old)
        chip = chip._replace(sites=np.vstack([chip.sites[:old], added]))
    own_chip = Chip.of(block, chip.coordinates)._replace(ancillas=chip.ancillas[:old])
    inverted = old if measurement.sign < 0 else None
    # The detectors are in whole rounds, which the prover and the windows rely on.
    plain = Rounds(own_chip, without_new_gates(block, table), waits_for_late=True)
    return plain, Rounds(chip, table, inverted, waits_for_late=True)
