"""Runs of BP for the open shots, one in each lane, and the keys that a run gives the faults."""

from __future__ import annotations

import numpy as np

from decoders.lanes import LANES
from decoders.ranking import sum_product as bp
from decoders.ranking.job import FREE, Queue, Rules, State, View, noise_for
from tdn.interface import Bits, Floats, inlined, lowest, subkernel, without_lowest

# What a piece outside the hint has added to its key.
_UNHINTED = 12.0


@subkernel
def fill_lanes(rules: Rules, queue: Queue, state: State, opened: int) -> tuple[int, int]:
    """Returns how many shots have been opened by now, and how many lanes are busy."""
    for slot in state.slots:
        if slot.shot == FREE and opened < len(queue.syndromes):
            slot.shot = opened
            slot.started = 0
            slot.used = 0
            slot.calm = 0
            slot.lead = -np.inf
            opened += 1
    busy = 0
    for _ in range(LANES):
        for number, slot in enumerate(state.slots):
            if slot.shot != FREE and slot.started < rules.runs and busy < LANES:
                state.lanes[busy].slot = number
                state.lanes[busy].run = slot.started
                slot.started += 1
                busy += 1
    return opened, busy


@subkernel
def _start_run(view: View, queue: Queue, state: State, lane: int) -> None:
    beliefs, run = state.beliefs, state.lanes[lane].run
    shot = state.slots[state.lanes[lane].slot].shot
    syndrome = queue.syndromes[shot]
    for check in range(min(len(beliefs.signs), len(syndrome))):
        beliefs.signs[check, lane] = 1 - 2 * np.float32(syndrome[check])
    nudges = noise_for(view.nudges, run)
    for piece in range(len(beliefs.odds) if run else 0):
        beliefs.odds[piece, lane] = nudges[piece]
    if len(queue.odds):
        state.odds[:, lane] = 0
        for fault, row in enumerate(view.pooling):
            state.odds[row, lane] += queue.odds[shot, fault]


@subkernel
def _accept(queue: Queue, state: State, lanes: int) -> None:
    """Takes what these lanes believe for the answer to their shots."""
    for piece in range(queue.chosen.shape[1]):
        bits = np.uint64(bp.believers(state.beliefs, piece) & lanes)
        while bits:
            queue.chosen[state.slots[state.lanes[lowest(bits)].slot].shot, piece] = 1
            bits = without_lowest(bits)
    for lane in range(LANES):
        if lanes >> lane & 1:
            slot = state.slots[state.lanes[lane].slot]
            queue.outcomes[slot.shot].solved = True
            queue.outcomes[slot.shot].margin = np.inf
            slot.shot = FREE


@inlined
def propagate(view: View, rules: Rules, queue: Queue, state: State, busy: int) -> None:
    graph, beliefs, odds = view.graph, state.beliefs, state.odds
    bp.reset(graph, beliefs, graph.first)
    if not rules.alone:
        bp.reset(graph, beliefs, graph.second)
    first_runs = accepted = 0
    for lane in range(busy):
        _start_run(view, queue, state, lane)
        first_runs |= (state.lanes[lane].run == 0) << lane
    for iteration in range(rules.iterations):
        bp.iterate(graph, odds, beliefs, iteration == 0, not rules.alone)
        if iteration < rules.trusted:
            solved = bp.satisfied(graph, beliefs, view.columns.height, first_runs ^ accepted)
            if solved:
                _accept(queue, state, solved)
            accepted |= solved
            if accepted == (1 << busy) - 1:
                return
        if rules.solves:
            bp.note_doubts(beliefs)
    if rules.solves:
        bp.take_logarithms(beliefs.priors)


@subkernel
def read_keys(view: View, rules: Rules, state: State, lane: int, costs: Floats, hint: Bits) -> None:
    """A piece's key is midway between the least doubt that BP had of it and the mean."""
    beliefs, keys = state.beliefs, state.sorting.keys
    doubts = keys if view.of_pieces else state.lifts[:-1]
    of_least, of_total = np.float32(0.5), np.float32(0.5 / rules.iterations)
    for piece in range(len(doubts)):
        least, total = beliefs.least_doubt[piece, lane], beliefs.total_doubt[piece, lane]
        doubts[piece] = of_least * least + of_total * total
    if view.of_pieces:
        return
    for piece in range(len(hint)):
        doubts[piece] = 0 if hint[piece] else doubts[piece] + _UNHINTED
    for piece in range(len(doubts)):
        state.lifts[piece] += beliefs.priors[piece, lane]
    first, second = view.pieces[0], view.pieces[1]
    for fault in range(len(keys)):
        keys[fault] = costs[fault] + state.lifts[first[fault]] + state.lifts[second[fault]]
