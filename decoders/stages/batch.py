"""A batch of shots on its way through the stages, with the best correction so far for each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from decoders.model.part import Part
from tdn.interface import Bits, Ints, lean_kernel

STAGES = ("bp", "search", "relay", "matching", "solve", "left-right", "bposd", "walk", "windows")
BP, SEARCH, RELAY, MATCHING, SOLVE, LEFT_RIGHT, BPOSD, WALK, WINDOWS = range(len(STAGES))
UNSOLVED = 1 << 60


class Candidates(NamedTuple):
    """A row per shot. `cost` is that of `faults`, or UNSOLVED. None costs less than `floor`."""

    faults: Bits
    cost: Ints
    floor: Ints
    stage: Bits


@lean_kernel
def _keep_cheaper(held: Candidates, shots: Ints, offered: Bits, costs: Ints, stage: int) -> None:
    for place in range(len(shots)):
        shot, faults, total = shots[place], offered[place], 0
        for fault in range(len(costs)):
            total += costs[fault] & -np.int64(faults[fault])
        if total < held.cost[shot]:
            held.cost[shot] = total
            held.stage[shot] = stage
            kept = held.faults[shot]
            for fault in range(len(costs)):
                kept[fault] = faults[fault]


class Batch:
    """The shots of one part.

    doubtful: the shots on which the last BP was slow, or failed.
    beliefs: what the last BP believes of each fault in each shot, if a later stage wants that.
    owed_flips: if only observable flips are wanted, a stage that knows those of its correction
        may add them here and leave its faults unwritten. Else None.
    """

    def __init__(self, part: Part, syndromes: Bits, flips_only: bool = False) -> None:
        count, self.syndromes, self._costs = len(syndromes), syndromes, part.costs
        self.held = Candidates(
            faults=np.zeros((count, part.fault_count), np.uint8),
            cost=np.full(count, UNSOLVED, np.int64),
            floor=np.zeros(count, np.int64),
            stage=np.zeros(count, np.uint8),
        )
        self.doubtful = np.ones(count, bool)
        self.beliefs: Ints | None = None
        self.owed_flips = np.zeros((count, part.observable_count), np.uint8) if flips_only else None

    def offer(self, shots: Ints, faults: Ints, stage: int) -> None:
        """Keep those of the corrections, one row per shot, that are cheaper than the ones held."""
        _keep_cheaper(self.held, shots, np.ascontiguousarray(faults, np.uint8), self._costs, stage)

    def hold(self, shots: Ints, marks: Bits, fault_of: Ints, stage: int) -> None:
        """The first corrections of these shots. Column i of the sparse `marks` is `fault_of[i]`."""
        places, columns = np.divmod(np.flatnonzero(marks.view(bool)), marks.shape[1])
        owners, faults = shots[places], fault_of[columns]
        self.held.faults[owners, faults] = 1
        self.held.cost[shots] = 0
        np.add.at(self.held.cost, owners, self._costs[faults])
        self.held.stage[shots] = stage

    def replace(self, shots: Ints, faults: Ints, stage: int) -> None:
        """Keep these corrections, even if they are dearer than the ones held."""
        self.held.cost[shots] = UNSOLVED
        self.offer(shots, faults, stage)

    def keep_beliefs(self, shots: Ints, beliefs: Ints) -> None:
        if len(shots) == len(self.syndromes):
            self.beliefs = beliefs
        else:
            self.beliefs = np.empty(self.held.faults.shape, beliefs.dtype)
            self.beliefs[shots] = beliefs

    def syndromes_of(self, shots: Ints) -> Bits:
        return self.syndromes if len(shots) == len(self.syndromes) else self.syndromes[shots]

    def unsolved(self, shots: Ints) -> Ints:
        return np.asarray(shots[self.held.cost[shots] == UNSOLVED])

    def unproved(self, shots: Ints) -> Ints:
        return np.asarray(shots[self.held.cost[shots] > self.held.floor[shots]])


# A stage takes the batch and its open shots, in rising order, and returns those still open.
Stage = Callable[[Batch, Ints], Ints]


def run_stages(stages: Sequence[Stage], batch: Batch) -> Batch:
    shots = np.arange(len(batch.syndromes))
    for stage in stages:
        if len(shots):
            shots = stage(batch, shots)
    return batch


def keep_doubtful(batch: Batch, shots: Ints) -> Ints:
    """The stage that accepts what BP found with ease."""
    return np.asarray(shots[batch.doubtful[shots]])
