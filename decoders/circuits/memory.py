"""`memory_circuit`."""

import os
from typing import Any

import stim

import tdn
from decoders.circuits.plain_schedule import mention_a_better, plain_timetable
from decoders.model.code_noise import distance_bound
from decoders.model.probabilities import given_rate
from decoders.names import DEFAULT_CIRCUIT_NOISE
from tdn.interface import (
    any_schedule,
    block_of_any_kind,
    choose,
    experiment_of,
    gauge_memory,
    hardware_of,
    memory_experiment,
    whole,
)


def schedule_for(block: Any, schedule: Any) -> tdn.Schedule | tdn.Morphing | None:
    """Return None for the plain one of a CSS code on a torus, and for a gauge code's own ways."""
    if not isinstance(block, tdn.CodeBlock):
        is_file = isinstance(schedule, str | os.PathLike) and os.path.isfile(schedule)
        is_given = isinstance(block, tdn.SubsystemBlock) and (
            is_file or isinstance(schedule, tdn.Morphing)
        )
        return any_schedule(schedule, block) if is_given else None
    if schedule is None and isinstance(block, tdn.FiniteCode) and block.is_css:
        return None
    return any_schedule("best" if schedule is None else schedule, block)


def memory_circuit(
    finite: Any,
    p: float | None = None,
    *,
    rounds: int | None = None,
    basis: str = "Z",
    noise: Any = DEFAULT_CIRCUIT_NOISE,
    schedule: Any = None,
    gates: str | None = None,
) -> stim.Circuit:
    """Return a `stim.Circuit` that prepares a code in a basis, measures its checks and reads it
    out.

    The checks are measured `rounds` times, by default d. Observable i is logical i of that basis.
    A code that is not CSS is prepared and read out without noise.

    `noise` is "uniform", "si1000" or "em3" at the rate p, or a `tdn.NoiseModel` or its file. A
    model keeps its own rates, unless p scales them. With neither p nor noise, the circuit is clean.
    `gates` compiles it first, as `tdn.to_gates` does.

    On a lattice, detectors sit at (i, j, round, row of `code.matrix`). Every qubit has coordinates
    too, except under "uniform" and "si1000" without `gates`, whose text never changes.

    `schedule` is a `tdn.Schedule`, its file, "best" or "IBM". Without one, a CSS code on a torus
    gets a plain schedule that never changes, and a `tdn.ScheduleWarning` if "best" is likely to do
    better. Any other code gets "best".

    It may also be a `tdn.Morphing` or its file. The circuit then has no ancillas, and `rounds`
    counts its layers of measurements, of which the last reads out all qubits.

    For a subsystem or a Floquet code, `rounds` counts whole periods. Its `schedule` is "ancillas",
    with one for each check, or "native", which measures each check as one operation. The default is
    "native" if the checks are pairs and the noise has a rate for those, as "em3" has.

    >>> from decoders import memory_circuit
    >>> memory_circuit("IBM72", 0.003, schedule="best").num_detectors
    432
    """
    finite, basis = block_of_any_kind(finite), choose(basis, "XZ", "basis")
    hardware = hardware_of(noise, given_rate(p), gates)
    rounds = whole(distance_bound(finite) if rounds is None else rounds, "the number of rounds", 1)
    if isinstance(chosen := schedule_for(finite, schedule), tdn.Morphing):
        return experiment_of(chosen, hardware, rounds, basis)
    if not isinstance(finite, tdn.CodeBlock):
        return gauge_memory(finite, schedule, hardware, rounds, basis)
    if chosen:
        return memory_experiment(finite, chosen._timetable, hardware, rounds, basis)
    assert isinstance(finite, tdn.FiniteCode)
    mention_a_better(finite)
    return memory_experiment(finite, plain_timetable(finite), hardware, rounds, basis)
