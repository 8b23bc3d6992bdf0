"""BP with restarts that keep a memory: the legs of Relay-BP (arXiv:2506.01779).

Each leg begins from the last one's beliefs and mixes them into the priors with its own random
strengths. A lane takes the next shot as soon as its own is done.
"""

from typing import Any, NamedTuple

import numpy as np

from decoders.lanes import ALL_LANES, LANES, load, negatives
from decoders.model.part import Part
from decoders.stages.batch import UNSOLVED, Batch, Candidates
from decoders.stages.min_sum import (
    Lanes,
    Tanner,
    average,
    integer_priors,
    prepare,
    satisfied,
    sweep,
)
from decoders.tuning import PAUSES, Schedule
from tdn.interface import Bits, Ints, heed_limit, inlined, lean_kernel

# Later legs reuse these rows of random strengths, rotated.
_STRENGTH_ROWS = 32
# What a lane has done on its shot. `agreeing` counts the solutions that share the lowest cost.
_PROGRESS = np.dtype(
    [(name, np.int64) for name in ("place", "leg", "iteration", "solutions", "agreeing")]
)


class _KernelSchedule(NamedTuple):
    """A schedule for the kernel. Each row of `strengths` is written twice, so that it rotates.

    It pauses after so many `sweeps`.
    """

    iterations: int
    legs: int
    solutions: int
    agreement: int
    shrink: int
    stage: int
    sweeps: int
    strengths: Ints
    costs: Ints


class _Queue(NamedTuple):
    """The `shots` to run, and a row for each: the iterations `spent`, and `beliefs` if wanted."""

    syndromes: Bits
    shots: Ints
    spent: Ints
    beliefs: Ints


@inlined
def _start_shot(lanes: Lanes, lane: int, progress: Any, syndrome: Bits) -> None:
    progress.leg = 0
    progress.iteration = 0
    progress.solutions = 0
    lanes.same_leg[0, lane] = 0
    lanes.same_shot[0, lane] = 0
    for check in range(len(syndrome)):
        lanes.signs[check, lane] = -np.int16(syndrome[check])


@inlined
def _start_leg(lanes: Lanes, lane: int, leg: int, table: Ints) -> None:
    """Legs past the table reuse its rows, rotated."""
    count, rows = len(lanes.strengths), len(table) - 1
    row = 0 if leg == 0 else 1 + leg % rows
    turn = np.uint64(leg // rows * 7 % count)
    for fault in range(count):
        lanes.strengths[fault, lane] = table[row, turn + np.uint64(fault)]


@inlined
def _hard_decisions(lanes: Lanes, marks: Ints) -> None:
    """Set for each fault a bit for each lane in which it is likelier there than not."""
    for fault in range(len(marks)):
        marks[fault] = negatives(load(lanes.beliefs, fault))


@inlined
def _offer(best: Candidates, shot: int, schedule: _KernelSchedule, lane: int, marks: Ints) -> int:
    """Keep a lane's solution if it is the cheapest so far. Returns by how much it is dearer."""
    bit, total = np.uint16(1 << lane), 0
    for fault in range(len(marks)):
        total += schedule.costs[fault] & -np.int64(marks[fault] & bit != 0)
    excess: int = total - best.cost[shot]
    if excess < 0:
        faults = best.faults[shot]
        for fault in range(len(marks)):
            faults[fault] = marks[fault] & bit != 0
        best.cost[shot] = total
        best.stage[shot] = schedule.stage
    return excess


@lean_kernel
def _relay(
    tanner: Tanner,
    schedule: _KernelSchedule,
    queue: _Queue,
    best: Candidates,
    lanes: Lanes,
    progresses: Any,
    marks: Ints,
    idle: int,
    started: int,
) -> tuple[int, int]:
    """Go on until its next pause. Gives the `idle` lanes and the shots `started`, or −1."""
    memory, averaging = len(schedule.strengths) > 0, len(queue.beliefs) > 0
    for _ in range(schedule.sweeps):
        for lane in range(LANES):
            progress: Any = progresses[lane]
            if idle >> lane & 1 and started < len(queue.shots):
                shot = queue.shots[started]
                _start_shot(lanes, lane, progress, queue.syndromes[shot])
                progress.place = started
                progress.agreeing = best.cost[shot] < UNSOLVED
                idle ^= 1 << lane
                started += 1
            if memory and not lanes.same_leg[0, lane]:
                _start_leg(lanes, lane, progress.leg, schedule.strengths)
        if idle == ALL_LANES:
            return idle, -1

        prepare(tanner.priors, lanes, memory)
        sweep(tanner, lanes, schedule.shrink)
        if averaging:
            average(lanes)
        lanes.same_leg[:] = -1
        lanes.same_shot[:] = -1
        solved = satisfied(tanner, lanes, idle)
        if solved:
            _hard_decisions(lanes, marks)

        for lane in range(LANES):
            if idle >> lane & 1:
                continue
            progress = progresses[lane]
            shot = queue.shots[progress.place]
            progress.iteration += 1
            queue.spent[progress.place] += 1
            if solved >> lane & 1:
                excess = _offer(best, shot, schedule, lane, marks)
                progress.solutions += 1
                progress.agreeing = 1 if excess < 0 else progress.agreeing + (excess == 0)
            elif progress.iteration < schedule.iterations:
                continue
            progress.leg += 1
            progress.iteration = 0
            enough = (
                progress.solutions >= schedule.solutions or progress.agreeing >= schedule.agreement
            )
            if (
                progress.leg < schedule.legs
                and not enough
                and best.cost[shot] > best.lower_bound[shot]
            ):
                lanes.same_leg[0, lane] = 0
                continue
            idle |= 1 << lane
            for fault in range(len(tanner.priors) if averaging else 0):
                queue.beliefs[progress.place, fault] = lanes.averages[fault, lane]
    return idle, started


class Relay:
    """The stage that runs one schedule, and keeps each solution that beats the candidate.

    A shot becomes doubtful if it takes more than `patience` iterations, or stays unsolved.
    """

    def __init__(
        self,
        part: Part,
        schedule: Schedule,
        seed: int,
        stage: int,
        patience: int = 0,
        keep_beliefs: bool = False,
    ) -> None:
        remembers = schedule.legs > 1 or schedule.first_strength
        shape = min(schedule.legs, _STRENGTH_ROWS) + 1 if remembers else 0, part.fault_count
        strengths = np.random.default_rng(seed).uniform(schedule.weakest, schedule.strongest, shape)
        strengths[:1] = schedule.first_strength
        self._tanner = Tanner.of(part.checks, integer_priors(part))
        self._schedule = _KernelSchedule(
            iterations=schedule.iterations,
            legs=schedule.legs,
            solutions=schedule.solutions,
            agreement=schedule.agreement,
            shrink=round((1 - schedule.scale) * 65536),
            stage=stage,
            sweeps=int(PAUSES.work / part.checks.nnz) + 1,
            strengths=np.tile(np.rint(strengths * 32767).astype(np.int16), 2),
            costs=part.costs,
        )
        self.stage, self._patience, self._keep_beliefs = stage, patience, keep_beliefs

    def run(self, batch: Batch, shots: Ints, with_beliefs: bool = False) -> tuple[Ints, Ints]:
        """Return the iterations spent on each shot and, if asked for, its last mean beliefs
        (int16).
        """
        beliefs = np.empty((len(shots) * with_beliefs, len(self._tanner.priors)), np.int16)
        queue = _Queue(batch.syndromes, shots, np.zeros(len(shots), np.int64), beliefs)
        progresses, marks = np.zeros(LANES, _PROGRESS), np.empty(beliefs.shape[1], np.uint16)
        scratch, idle, started = (Lanes.of(self._tanner), progresses, marks), ALL_LANES, 0
        while started >= 0:
            heed_limit()
            problem = self._tanner, self._schedule, queue, batch.best
            idle, started = _relay(*problem, *scratch, idle, started)
        return queue.spent, beliefs

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        spent, beliefs = self.run(batch, shots, self._keep_beliefs)
        batch.doubtful[shots] = (spent > self._patience) | (batch.best.cost[shots] == UNSOLVED)
        if self._keep_beliefs:
            batch.keep_beliefs(shots, beliefs)
        return batch.unproved(shots)
