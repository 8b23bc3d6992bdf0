"""The best correction so far for each shot of a batch, which the stages of `auto` improve."""

from typing import NamedTuple

import numpy as np

from decoders.model.error_model import ErrorModel
from tdn.ring.gf2 import Bits, Ints

STAGES = ("bp", "search", "relay", "matching", "solve", "left-right", "bposd")
BP, SEARCH, RELAY, MATCHING, SOLVE, LEFT_RIGHT, BPOSD = range(len(STAGES))
UNSOLVED = 1 << 60
# The median fault costs this much: fine enough to rank corrections, and int16 has room for sums.
_TYPICAL_COST = 256


def integer_costs(model: ErrorModel) -> Ints:
    """The faults' weights as int16. Min-sum does not depend on their scale."""
    typical = np.median(np.abs(model.weights)) if model.fault_count else 1.0
    costs = np.rint(model.weights * _TYPICAL_COST / max(typical, 1e-9))
    return np.clip(np.where(costs == 0, 1, costs), -8192, 8192).astype(np.int16)


class Candidates(NamedTuple):
    """`cost` is that of `faults`, or UNSOLVED. No correction costs less than `floor`."""

    faults: Bits
    cost: Ints
    floor: Ints
    stage: Bits

    @classmethod
    def empty(cls, shots: int, faults: int) -> "Candidates":
        return cls(
            np.zeros((shots, faults), np.uint8),
            np.full(shots, UNSOLVED, np.int64),
            np.full(shots, -UNSOLVED, np.int64),
            np.zeros(shots, np.uint8),
        )

    def offer(self, shots: Ints, faults: Bits, costs: Ints, stage: int) -> None:
        """Keep the offered corrections that are cheaper than those held."""
        cost = np.einsum("sf,f->s", faults, costs, dtype=np.int64)
        better = cost < self.cost[shots]
        shots = shots[better]
        self.faults[shots], self.cost[shots], self.stage[shots] = (
            faults[better],
            cost[better],
            stage,
        )
