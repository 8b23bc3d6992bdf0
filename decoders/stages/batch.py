"""A batch of shots on its way through the stages, with the best correction so far for each."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from decoders.model.part import Part
from decoders.tuning import PAUSES
from tdn.interface import Bits, Ints, heed_limit, inlined, lean_kernel

STAGES = ("bp", "search", "relay", "matching", "solve", "left-right", "bposd", "walk", "windows")
BP, SEARCH, RELAY, MATCHING, SOLVE, LEFT_RIGHT, BPOSD, WALK, WINDOWS = range(len(STAGES))
UNSOLVED = 1 << 60


class Candidates(NamedTuple):
    """A row per shot: the `cost` of its `faults`, or UNSOLVED, and a `lower_bound` on any cost."""

    faults: Bits
    cost: Ints
    lower_bound: Ints
    stage: Bits

    @classmethod
    def none(cls, shots: int, fault_count: int, stays_empty: bool = False) -> "Candidates":
        """Return empty rows, which take no memory while they stay so.

        Clearing them would cost a tenth of matching.
        """
        row, cost = np.zeros(fault_count, np.uint8), np.full(shots, UNSOLVED, np.int64)
        shape = shots, fault_count
        faults = np.broadcast_to(row, shape) if stays_empty else np.zeros(shape, np.uint8)
        return cls(faults, cost, np.zeros(shots, np.int64), np.zeros(shots, np.uint8))


@inlined
def forget(best: Candidates, shot: int) -> None:
    """Clear the rows of the solved shots only: the others are zero, and in a circuit
    slow to touch.
    """
    if best.cost[shot] < UNSOLVED:
        best.faults[shot] = 0


@lean_kernel
def _keep_cheaper(best: Candidates, shots: Ints, offered: Bits, costs: Ints, stage: int) -> None:
    for place in range(len(shots)):
        shot, faults, total = shots[place], offered[place], 0
        for fault in range(len(costs)):
            total += costs[fault] & -np.int64(faults[fault])
        if total < best.cost[shot]:
            best.cost[shot] = total
            best.stage[shot] = stage
            kept = best.faults[shot]
            for fault in range(len(costs)):
                kept[fault] = faults[fault]


class Batch:
    """The shots of one part.

    doubtful: the shots on which the last BP was slow, or failed.
    beliefs: the last BP's posterior log odds for each shot, if a later stage wants that.
    known_flips: if only observable flips are wanted, a stage that knows those of its correction
        may add them here and leave its faults unwritten. Else None.
    """

    def __init__(
        self, part: Part, syndromes: Bits, flips_only: bool = False, stays_empty: bool = False
    ) -> None:
        count, self.syndromes, self._costs = len(syndromes), syndromes, part.costs
        self.best = Candidates.none(count, part.fault_count, stays_empty)
        self.doubtful = np.ones(count, bool)
        self.beliefs: Ints | None = None
        self.known_flips = (
            np.zeros((count, part.observable_count), np.uint8) if flips_only else None
        )

    def offer(self, shots: Ints, faults: Ints, stage: int) -> None:
        """Keep those of the corrections, a row per shot, that are cheaper than the best so far."""
        _keep_cheaper(self.best, shots, np.ascontiguousarray(faults, np.uint8), self._costs, stage)

    def replace(self, shots: Ints, faults: Ints, stage: int) -> None:
        """Keep these corrections, even if they are dearer than the best so far."""
        self.best.cost[shots] = UNSOLVED
        self.offer(shots, faults, stage)

    def keep_beliefs(self, shots: Ints, beliefs: Ints) -> None:
        if len(shots) == len(self.syndromes):
            self.beliefs = beliefs
        else:
            self.beliefs = np.empty(self.best.faults.shape, beliefs.dtype)
            self.beliefs[shots] = beliefs

    def syndromes_of(self, shots: Ints) -> Bits:
        return self.syndromes if len(shots) == len(self.syndromes) else self.syndromes[shots]

    def unsolved(self, shots: Ints) -> Ints:
        return np.asarray(shots[self.best.cost[shots] == UNSOLVED])

    def unproved(self, shots: Ints) -> Ints:
        return np.asarray(shots[self.best.cost[shots] > self.best.lower_bound[shots]])


# A stage takes the batch and its open shots, in rising order, and returns those still open.
Stage = Callable[[Batch, Ints], Ints]


def slices(count: int, work: float) -> Iterator[slice]:
    """Yield slices of shots that each take at most so much `work`.

    Ctrl-C acts between two calls of a kernel.
    """
    size = max(int(PAUSES.work / max(work, 1)), PAUSES.fewest_shots)
    for start in range(0, count, size):
        heed_limit()
        yield slice(start, start + size)


def run_stages(stages: Sequence[Stage], batch: Batch) -> Batch:
    shots = np.arange(len(batch.syndromes))
    for stage in stages:
        if len(shots):
            shots = stage(batch, shots)
    return batch


def keep_doubtful(batch: Batch, shots: Ints) -> Ints:
    """Return the stage that accepts what BP found with ease."""
    return np.asarray(shots[batch.doubtful[shots]])
