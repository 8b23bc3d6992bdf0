"""The memory circuit of a subsystem or a Floquet code, as its user asks for it."""

from functools import lru_cache
from typing import Any

import stim

from tdn.circuits.hardware import Hardware
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.dynamics.floquet_block import FloquetBlock, period_of
from tdn.dynamics.gauge_rounds import gauge_period
from tdn.dynamics.memory import periodic_memory
from tdn.dynamics.period import Period
from tdn.dynamics.timing import best_times, hook_bounds
from tdn.errors import InputError
from tdn.paulis import letter_numbers
from tdn.prover.proof import Proof
from tdn.schedules.gates import Gates
from tdn.support.arguments import choose, described
from tdn.support.clock import Clock

WAYS = "ancillas", "native", "best"


@lru_cache(maxsize=8)
def _period(block: SubsystemBlock | FloquetBlock) -> Period:
    return period_of(block) if isinstance(block, FloquetBlock) else gauge_period(block)


def way_to_measure(block: SubsystemBlock | FloquetBlock, schedule: Any, hardware: Hardware) -> str:
    """Return "ancillas" or "native". Pairs are native by default if the noise has their rate."""
    if not isinstance(schedule, str | None) or (schedule and schedule.lower() == "ibm"):
        raise InputError(
            f'the schedule of a subsystem or Floquet code is "ancillas" or "native", not '
            f"{described(schedule)}, as its checks must take turns"
        )
    if (way := choose(schedule or "best", WAYS, "schedule of such a code")) != "best":
        return way
    are_pairs = letter_numbers(_period(block).checks).getnnz(axis=1).max(initial=0) <= 2
    return "native" if are_pairs and hardware.noise and hardware.noise.pair_measure else "ancillas"


def gauge_memory(
    block: SubsystemBlock | FloquetBlock,
    schedule: Any,
    hardware: Hardware,
    periods: int,
    basis: str,
) -> stim.Circuit:
    """Return the circuit that keeps the logicals of a basis for so many periods."""
    has_ancillas = way_to_measure(block, schedule, hardware) == "ancillas"
    return periodic_memory(block, _period(block), hardware, periods, basis, has_ancillas)


def hook_distance(block: SubsystemBlock, enough: int, clock: Clock, threads: int) -> int | None:
    """Return the distance of a CSS code's circuit with ancillas, if it is proved above `enough`."""
    period, distances = _period(block), []
    for rows, torus in zip(period.rounds, period.tori, strict=True):
        gates = Gates(MatrixCode(rows))
        bounds = hook_bounds(block, gates, best_times(block, gates, torus))
        Proof(bounds, clock, threads).run(enough)
        if bounds.lower < bounds.upper or bounds.upper <= enough:
            return None
        distances.append(bounds.upper)
    return min(distances)
