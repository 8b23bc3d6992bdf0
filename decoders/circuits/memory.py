"""`memory_circuit`."""

from typing import Any

import stim

import tdn
from decoders.circuits.plain_schedule import mention_a_better, plain_timetable
from decoders.model.code_noise import distance_bound
from decoders.model.probabilities import probabilities
from tdn.interface import as_block, as_schedule, choose, circuit_noise, memory_experiment, whole


def schedule_for(block: tdn.CodeBlock, schedule: Any) -> tdn.Schedule | None:
    """None stands for the plain one, which only a CSS code on a torus has."""
    if schedule is None and isinstance(block, tdn.FiniteCode) and block.is_css:
        return None
    return as_schedule("best" if schedule is None else schedule, block)


def memory_circuit(
    finite: tdn.CodeBlock | str,
    p: float,
    *,
    rounds: int | None = None,
    basis: str = "Z",
    noise: str = "uniform",
    schedule: Any = None,
) -> stim.Circuit:
    """A `stim.Circuit` that prepares a code in a basis, measures its checks and reads it out.

    The checks are measured `rounds` times, by default d. Observable i is logical i of that basis.
    A code that is not CSS is prepared and read out without noise.

    `noise` is "uniform" (every gate, idle qubit, reset and measurement fails with probability p)
    or "si1000". On a lattice, detectors sit at (i, j, round, row of `code.matrix`).

    `schedule` is a `tdn.Schedule`, its file, "best" or "IBM". Without one, a CSS code on a torus
    gets a plain schedule that never changes, and a `tdn.ScheduleWarning` if "best" is likely to do
    better. Any other code gets "best".

    >>> memory_circuit("IBM72", 0.003, schedule="best").num_detectors
    432
    """
    finite, basis = as_block(finite), choose(basis, "XZ", "basis")
    rates = circuit_noise(noise, float(probabilities(p, 1, "p")[0]))
    rounds = whole(distance_bound(finite) if rounds is None else rounds, "the number of rounds", 1)
    if chosen := schedule_for(finite, schedule):
        return memory_experiment(finite, chosen._timetable, rates, rounds, basis)
    assert isinstance(finite, tdn.FiniteCode)
    mention_a_better(finite)
    return memory_experiment(finite, plain_timetable(finite), rates, rounds, basis)
