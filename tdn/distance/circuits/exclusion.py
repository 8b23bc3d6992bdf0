"""The distance where the prover's witness takes two outcomes of one channel, and cannot happen.

The prover's lower bound still holds. From there on, all logical sets of each weight are listed.
"""

import math
from contextlib import suppress

import numpy as np

from tdn.distance.circuits.counting import circuit_logicals
from tdn.distance.circuits.model import CircuitFaults
from tdn.distance.circuits.possible import PossibleFaults
from tdn.errors import LimitError
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.tuning import WITNESS


def possible_bounds(
    possible: PossibleFaults,
    faults: CircuitFaults,
    lower: int,
    witness: Ints,
    clock: Clock,
    threads: int,
) -> tuple[int, Ints | None]:
    """Return a lower bound and a witness that can happen, or None if no logical set can.

    TimeoutError if neither is known in time.
    """
    if possible.can_happen(witness[None])[0]:
        return lower, witness
    best = _found_nearby(possible, witness, lower)
    # A set that has no undetected part is at most one larger than the rank.
    most = min(faults.whole.fault_count, faults.whole.checks.shape[0] + 1)
    with suppress(TimeoutError, LimitError):
        while lower < (most + 1 if best is None else len(best)):
            rows = circuit_logicals(faults, lower, clock, threads)
            for row in rows[possible.can_happen(rows)][:1]:
                return lower, row[row >= 0]
            lower += 1
        return lower, best
    if best is None:
        raise TimeoutError
    return lower, best


def _found_nearby(possible: PossibleFaults, witness: Ints, enough: int) -> Ints | None:
    """Return a witness found by information sets, from which one fault of each conflict is struck
    out.
    """
    search, clock, best = WitnessSearch(possible.system, 0), Clock(math.inf), None
    for _ in range(WITNESS.conflict_orders):
        order = np.argsort(search.around(witness))[: WITNESS.eliminated_faults]
        below = len(order) + 1 if best is None else len(best)
        while clock.left > 0 and below > enough:
            if (found := search.lighter(order, below)) is None:
                break
            if not len(conflict := possible.in_conflict(found)):
                best = found
                break
            order = order[order != search.random.choice(conflict)]
    return best
