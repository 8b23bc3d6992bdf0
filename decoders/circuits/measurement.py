"""`measurement_circuit`."""

from typing import Any

import stim

import tdn
from decoders.model.probabilities import given_rate
from decoders.names import DEFAULT_CIRCUIT_NOISE
from tdn.interface import (
    as_schedule,
    choose,
    hardware_of,
    instance,
    measurement_experiment,
    parts_of,
    whole,
)


def measurement_circuit(
    measurement: tdn.Measurement,
    p: float | None = None,
    rounds: int | None = None,
    basis: str = "Z",
    *,
    code_rounds: int = 2,
    noise: Any = DEFAULT_CIRCUIT_NOISE,
    schedule: Any = "best",
    gates: str | None = None,
) -> stim.Circuit:
    """Return a `stim.Circuit` of a whole logical measurement, as `tdn.measure_logical` planned it.

    It prepares the code in a basis, and has `code_rounds` of its checks. Then come the merge,
    `rounds` of the merged code (by default d), the split, `code_rounds` again, and the readout.

    Observable 0 is the outcome, and the others are the `survivors` of that basis. An X logical of a
    CSS code has a random outcome in the basis Z, and a Z logical in the basis X. Such a circuit has
    the survivors alone. Any other operator or code is prepared and read out without noise.

    `p`, `noise` and `gates` are as for `memory_circuit`. `schedule` is one of the merged code, its
    file, or "best" for a short search that starts from the code's own.

    >>> import tdn
    >>> from decoders import measurement_circuit
    >>> measurement = tdn.measure_logical(tdn.named("toric").on(3, 3), "X0")
    >>> [measurement_circuit(measurement, 0.001, basis=b).num_observables for b in "XZ"]
    [2, 1]
    """
    measurement = instance(measurement, tdn.Measurement, "the measurement")
    hardware, basis = hardware_of(noise, given_rate(p), gates), choose(basis, "XZ", "basis")
    (_, distance), _ = parts_of(measurement)
    rounds = whole(distance if rounds is None else rounds, "the number of rounds", 1)
    code_rounds = whole(code_rounds, "code_rounds", 1)
    timetable = as_schedule(schedule, measurement.code, "a logical measurement")._timetable
    return measurement_experiment(measurement, timetable, hardware, rounds, code_rounds, basis)
