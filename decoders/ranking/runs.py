"""Runs of BP for the open shots, one in each lane, and the keys that a run gives the faults."""

import numpy as np

from decoders.lanes import LANES, below, floats
from decoders.ranking import sum_product as bp
from decoders.ranking.job import FREE, Options, Problem, Queue, State, noise_for
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, Floats, lowest, subkernel, without_lowest

_UNSCALED = LOCAL_SEARCH.unscaled_weight


@subkernel
def fill_lanes(options: Options, queue: Queue, state: State, opened: int) -> tuple[int, int]:
    """Return how many shots have been opened by now, and how many lanes are busy."""
    for slot in state.slots:
        if slot.shot == FREE and opened < len(queue.syndromes):
            slot.shot = opened
            slot.started = 0
            slot.used = 0
            slot.stable = 0
            slot.gap = -np.inf
            opened += 1
    busy = 0
    for _ in range(LANES):
        for number, slot in enumerate(state.slots):
            if slot.shot != FREE and slot.started < options.runs and busy < LANES:
                state.lanes[busy].slot = number
                state.lanes[busy].run = slot.started
                slot.started += 1
                busy += 1
    return opened, busy


@subkernel
def _start_run(problem: Problem, queue: Queue, state: State, lane: int) -> None:
    beliefs, run = state.beliefs, state.lanes[lane].run
    shot = state.slots[state.lanes[lane].slot].shot
    syndrome = queue.syndromes[shot]
    for check in range(min(len(beliefs.signs), len(syndrome))):
        beliefs.signs[check, lane] = 1 - 2 * np.float32(syndrome[check])
    prior_noise = noise_for(problem.prior_noise, run)
    for projection in range(len(beliefs.odds) if run else 0):
        beliefs.odds[projection, lane] = prior_noise[projection]
    # BP would come back to the solution that is known, unless its faults are shaken harder.
    for projection in range(queue.hints.shape[1] if run else 0):
        if queue.hints[shot, projection]:
            beliefs.odds[projection, lane] = prior_noise[projection] ** LOCAL_SEARCH.hint_noise
    if len(queue.odds):
        state.odds[:, lane] = 0
        for fault, row in enumerate(problem.merging):
            state.odds[row, lane] += queue.odds[shot, fault]


@subkernel
def _accept(queue: Queue, state: State, lanes: int) -> None:
    """Take the hard decisions of these lanes as the answers to their shots."""
    for projection in range(queue.chosen.shape[1]):
        bits = np.uint64(bp.hard_decisions(state.beliefs, projection) & lanes)
        while bits:
            queue.chosen[state.slots[state.lanes[lowest(bits)].slot].shot, projection] = 1
            bits = without_lowest(bits)
    for lane in range(LANES):
        if lanes >> lane & 1:
            slot = state.slots[state.lanes[lane].slot]
            queue.outcomes[slot.shot].solved = True
            queue.outcomes[slot.shot].margin = np.inf
            slot.shot = FREE


@subkernel
def propagate(problem: Problem, options: Options, queue: Queue, state: State, busy: int) -> None:
    graph, beliefs, odds = problem.graph, state.beliefs, state.odds
    bp.reset(graph, beliefs, graph.first)
    if not options.one_basis:
        bp.reset(graph, beliefs, graph.second)
    count = queue.chosen.shape[1] if problem.of_projections else len(beliefs.odds)
    first_runs = accepted = 0
    for lane in range(busy):
        _start_run(problem, queue, state, lane)
        first_runs |= (state.lanes[lane].run == 0) << lane
    for iteration in range(options.iterations):
        bp.iterate(graph, odds, beliefs, iteration == 0, not options.one_basis)
        if iteration < options.trusted:
            solved = bp.satisfied(graph, beliefs, problem.columns.height, first_runs ^ accepted)
            if solved and options.doubt < np.inf:
                solved &= below(bp.doubt(beliefs, queue.chosen.shape[1]), floats(options.doubt))
            if solved:
                _accept(queue, state, solved)
            accepted |= solved
            if accepted == (1 << busy) - 1:
                return
        if options.eliminations:
            bp.add_up_surprisals(beliefs, count)
    if options.eliminations:
        bp.take_logarithms(beliefs.priors[:count])


@subkernel
def read_keys(
    problem: Problem,
    options: Options,
    state: State,
    lane: int,
    costs: Floats,
    scale: float,
    hint: Bits,
) -> None:
    """Set each projection's key, midway between its least surprisal in any iteration
    and its mean.
    """
    beliefs, keys = state.beliefs, state.sorting.keys
    surprisals = keys if problem.of_projections else state.offsets[:-1]
    of_least, of_total = np.float32(0.5), np.float32(0.5 / options.iterations)
    for projection in range(len(surprisals)):
        least = beliefs.least_surprisal[projection, lane]
        total = beliefs.total_surprisal[projection, lane]
        surprisals[projection] = of_least * least + of_total * total
    if problem.of_projections:
        return
    for projection in range(len(hint)):
        if hint[projection]:
            surprisals[projection] = -LOCAL_SEARCH.hint_bonus
    for projection in range(len(surprisals)):
        state.offsets[projection] += beliefs.priors[projection, lane]
    first, second = problem.projections[0], problem.projections[1]
    for fault in range(len(keys)):
        cost = max(scale * costs[fault], min(costs[fault], np.float32(_UNSCALED)))
        keys[fault] = cost + state.offsets[first[fault]] + state.offsets[second[fault]]
