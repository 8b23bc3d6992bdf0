"""Layered min-sum BP in int16, on 16 shots at once, with restarts that keep a memory.

The restarts are the legs of Relay-BP (arXiv:2506.01779): each begins from the last one's beliefs
and mixes them into the priors with its own random strengths. A lane takes the next shot as soon
as its own is done. Lanes never mix, so a result depends only on its syndrome and the seed.
"""

from typing import NamedTuple

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import UNSOLVED, Candidates
from decoders.stages.lanes import (
    LANES,
    add,
    both,
    equal,
    high_product,
    larger,
    load,
    magnitude,
    negatives,
    smaller,
    splat,
    store,
    subtract,
    with_sign,
    xor,
)
from tdn.ring.gf2 import Bits, Ints
from tdn.support.jit import kernel

_MAX_MESSAGE = 3000
_STRENGTH_ROWS = 32


class Schedule(NamedTuple):
    """A shot stops after `legs` legs or `solutions` solutions, or once `agreement` of them share
    the lowest cost. The first leg has the memory `first_strength`, the others a random one."""

    iterations: int
    legs: int = 1
    solutions: int = 1
    agreement: int = 1
    scale: float = 0.9
    first_strength: float = 0.0
    weakest: float = -0.24
    strongest: float = 0.66


@kernel
def _sweep(
    starts: Ints, faults: Ints, signs: Ints, beliefs: Ints, messages: Ints, keep: Ints, shrink: int
) -> None:
    """Update each check in turn. A lane with `keep` zero forgets its old messages."""
    kept, loss, most = load(keep, 0), splat(shrink), splat(_MAX_MESSAGE)
    for check in range(len(starts) - 1):
        sign, least, second = load(signs, check), most, most
        for slot in range(starts[check], starts[check + 1]):
            incoming = subtract(load(beliefs, faults[slot]), both(load(messages, slot), kept))
            store(messages, slot, incoming)
            size, sign = magnitude(incoming), xor(sign, incoming)
            second, least = smaller(second, larger(least, size)), smaller(least, size)
        usual = subtract(least, high_product(least, loss))
        other = xor(usual, subtract(second, high_product(second, loss)))
        for slot in range(starts[check], starts[check + 1]):
            incoming = load(messages, slot)
            size = xor(usual, both(other, equal(magnitude(incoming), least)))
            outgoing = with_sign(size, xor(sign, incoming))
            store(messages, slot, outgoing)
            store(beliefs, faults[slot], add(incoming, outgoing))


@kernel
def _prepare(
    costs: Ints, beliefs: Ints, biases: Ints, strengths: Ints, keep: Ints, memory: bool
) -> None:
    """Row 0 of `keep` is zero in lanes that start a leg, row 1 in those that start a shot."""
    same_leg, same_shot = load(keep, 0), load(keep, 1)
    for fault in range(len(costs)):
        prior = splat(costs[fault])
        belief = xor(prior, both(xor(prior, load(beliefs, fault)), same_shot))
        if memory:
            half = high_product(subtract(belief, prior), load(strengths, fault))
            bias = add(prior, add(half, half))
            belief = add(bias, both(subtract(belief, load(biases, fault)), same_leg))
            store(biases, fault, bias)
        store(beliefs, fault, belief)


@kernel
def _remember(beliefs: Ints, averages: Ints, keep: Ints) -> None:
    """A running mean over about eight iterations: unconverged beliefs oscillate."""
    same_shot, eighth = load(keep, 1), splat(8192)
    for fault in range(len(beliefs)):
        average = both(load(averages, fault), same_shot)
        step = high_product(subtract(load(beliefs, fault), average), eighth)
        store(averages, fault, add(average, step))


@kernel
def _unsatisfied(starts: Ints, faults: Ints, signs: Ints, beliefs: Ints, idle: int) -> int:
    """A bit for each lane whose negative beliefs do not make its syndrome."""
    lanes = idle
    for check in range(len(starts) - 1):
        sign = load(signs, check)
        for slot in range(starts[check], starts[check + 1]):
            sign = xor(sign, load(beliefs, faults[slot]))
        lanes |= negatives(sign)
        if lanes == (1 << LANES) - 1:
            break
    return lanes


@kernel
def _relay(
    graph: tuple[Ints, Ints, Ints, Ints],
    limits: tuple[int, int, int, int, int, int],
    syndromes: Bits,
    shots: Ints,
    held: tuple[Bits, Ints, Ints, Bits],
    spent: Ints,
    doubts: Ints,
) -> None:
    starts, faults, costs, table = graph
    iterations, legs, solutions, agreement, shrink, stage = limits
    best, cost, floor, stages = held
    count, memory = len(costs), len(table) > 0
    beliefs, messages = np.zeros((count, LANES), np.int16), np.zeros((len(faults), LANES), np.int16)
    biases, strengths = np.zeros((count, LANES), np.int16), np.zeros((count, LANES), np.int16)
    signs, keep = np.zeros((len(starts), LANES), np.int16), np.zeros((2, LANES), np.int16)
    marks, averages = np.zeros(count, np.uint16), np.zeros((count, LANES), np.int16)
    # Per lane: its place in `shots`, leg, iteration, solutions found, and how many cost the least.
    state = np.zeros((LANES, 5), np.int64)
    idle, queued = (1 << LANES) - 1, 0
    while True:
        for lane in range(LANES):
            if idle >> lane & 1 and queued < len(shots):
                idle, keep[0, lane], keep[1, lane] = idle ^ 1 << lane, 0, 0
                state[lane, 0], state[lane, 1], state[lane, 2], state[lane, 3] = queued, 0, 0, 0
                state[lane, 4], syndrome = cost[shots[queued]] < UNSOLVED, syndromes[shots[queued]]
                for check in range(len(syndrome)):
                    signs[check, lane] = -np.int16(syndrome[check])
                queued += 1
            if memory and not keep[0, lane]:
                # Legs past the table reuse its rows, rotated.
                leg = state[lane, 1]
                row = table[0 if leg == 0 else 1 + leg % (len(table) - 1)]
                row = row[leg // (len(table) - 1) * 7 % count :]
                for fault in range(count):
                    strengths[fault, lane] = row[fault]
        if idle == (1 << LANES) - 1:
            return
        _prepare(costs, beliefs, biases, strengths, keep, memory)
        _sweep(starts, faults, signs, beliefs, messages, keep, shrink)
        if len(doubts):
            _remember(beliefs, averages, keep)
        keep[:] = -1
        unsatisfied = _unsatisfied(starts, faults, signs, beliefs, idle)
        if unsatisfied != (1 << LANES) - 1:
            for fault in range(count):
                marks[fault] = negatives(load(beliefs, fault))
        for lane in range(LANES):
            if idle >> lane & 1:
                continue
            place, bit = state[lane, 0], np.uint16(1 << lane)
            shot, solved = shots[place], not unsatisfied & bit
            state[lane, 2] += 1
            spent[place] += 1
            if solved:
                total = np.int32(0)
                for fault in range(count):
                    total = np.int32(total + np.int32(costs[fault] * (marks[fault] & bit != 0)))
                if total < cost[shot]:
                    cost[shot], stages[shot], state[lane, 4], row = total, stage, 0, best[shot]
                    for fault in range(count):
                        row[fault] = marks[fault] & bit != 0
                state[lane, 3] += 1
                state[lane, 4] += total == cost[shot]
            if solved or state[lane, 2] == iterations:
                state[lane, 1], state[lane, 2], keep[0, lane] = state[lane, 1] + 1, 0, 0
                enough = state[lane, 3] >= solutions or state[lane, 4] >= agreement
                if state[lane, 1] == legs or enough or cost[shot] <= floor[shot]:
                    idle, keep[0, lane] = idle | 1 << lane, -1
                    for fault in range(count if len(doubts) else 0):
                        doubts[place, fault] = averages[fault, lane]


class Relay:
    """Runs one schedule on chosen shots, and keeps each solution that beats the candidate."""

    def __init__(
        self, model: ErrorModel, costs: Ints, schedule: Schedule, seed: int, stage: int
    ) -> None:
        rows = (
            min(schedule.legs, _STRENGTH_ROWS) + 1
            if schedule.legs > 1 or schedule.first_strength
            else 0
        )
        strengths = np.random.default_rng(seed).uniform(
            schedule.weakest, schedule.strongest, (rows, len(costs))
        )
        strengths[:1] = schedule.first_strength
        table = np.tile(np.rint(strengths * 32767).astype(np.int16), 2)
        self._graph = (
            model.checks.indptr.astype(np.uint32),
            model.checks.indices.astype(np.uint32),
            costs,
            table,
        )
        self._limits = *schedule[:4], round((1 - schedule.scale) * 65536), stage

    def __call__(
        self, syndromes: Bits, shots: Ints, held: Candidates, beliefs: Ints | None = None
    ) -> Ints:
        """The iterations spent on each shot. `beliefs` (int16) gets its last running mean."""
        spent = np.zeros(len(shots), np.int64)
        if len(shots):
            doubts = np.empty((0, 0), np.int16) if beliefs is None else beliefs
            _relay(self._graph, self._limits, syndromes, shots, tuple(held), spent, doubts)  # type: ignore[arg-type]
        return spent
