"""The kernel that ranks classes: runs of BP, each followed by OSD and local search.

Up to 16 shots are open at a time, each in a slot. If there are fewer, they get several lanes for
their next runs. A shot's runs are used in order and only until it has enough, so its result does
not depend on the others.
"""

from typing import Any

import numpy as np

from decoders.ranking import pool as pools
from decoders.ranking.degeneracy import CHEAP, LoopStore, clear_loops, log_multiplicity
from decoders.ranking.iterated_search import Shot, search_around_osd
from decoders.ranking.job import FREE, Options, Problem, Queue, State, loops_for, noise_for
from decoders.ranking.local_search import COST_UNIT, rounded_cost
from decoders.ranking.order import Sorting, sort
from decoders.ranking.pool import ENTRIES, NEW, Pool
from decoders.ranking.runs import fill_lanes, propagate, read_keys
from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Bits, copy_into, lean_kernel, subkernel, variable

_WIDEST_GAP = LOCAL_SEARCH.widest_gap


@subkernel
def _open(
    problem: Problem, options: Options, queue: Queue, state: State, lane: int, shot: Shot
) -> None:
    """Prepare the work before a shot's first elimination."""
    number = state.slots[state.lanes[lane].slot].shot
    pools.clear(shot.pool)
    clear_loops(shot.store)
    takes_costs = problem.of_projections and not options.skips_bp
    for projection in range(len(shot.costs) if takes_costs else 0):
        shot.costs[projection] = rounded_cost(state.beliefs.priors[projection, lane])
    if queue.has_initial[number]:
        size = variable(0)
        for fault, is_there in enumerate(queue.initial[number]):
            if is_there:
                shot.pool.faults[NEW, size] = fault
                size += 1
        pools.offer(problem.columns, shot.pool, state.space.comparison, size, shot.costs)


@subkernel
def _reorder(
    problem: Problem, sorting: Sorting, shot: Shot, turn: int, place: int, count: int
) -> None:
    """Add noise to the order, and favour the solution that is in this place by its cost."""
    favoured = pools.ranked(shot.pool, place)
    for fault in pools.faults_of(shot.pool, favoured):
        sorting.keys[fault] -= LOCAL_SEARCH.incumbent_bonus
    head = min(count, 3 * (shot.loops + problem.columns.height))
    noise = noise_for(problem.order_noise, turn)
    sort(sorting, sorting.plain[:head], noise, LOCAL_SEARCH.order_noise, sorting.noisy)
    copy_into(sorting.plain[head:count], sorting.noisy[head:])
    for fault in pools.faults_of(shot.pool, favoured):
        sorting.keys[fault] += LOCAL_SEARCH.incumbent_bonus


@subkernel
def _sort_by_posteriors(
    problem: Problem,
    options: Options,
    queue: Queue,
    state: State,
    lane: int,
    shot: Shot,
    hint: Bits,
) -> int:
    """Return how many faults are possible."""
    number, sorting = state.slots[state.lanes[lane].slot].shot, state.sorting
    if options.skips_bp:
        copy_into(queue.keys[number], sorting.keys)
    else:
        read_keys(problem, options, state, lane, shot.costs, queue.scales[number], hint)
        if len(queue.keys):
            copy_into(sorting.keys, queue.keys[number])
    return sort(sorting, sorting.every, problem.order_noise, 0.0, sorting.plain)


@subkernel
def _search(
    problem: Problem, options: Options, queue: Queue, state: State, lane: int, shot: Shot
) -> bool:
    """The eliminations of one run. The first is in BP's own order, and so gives the run's vote."""
    slot, sorting, count = state.slots[state.lanes[lane].slot], state.sorting, 0
    for turn in range(options.eliminations):
        is_hinted = slot.used == 0 and turn == options.eliminations - 1
        hint, order = queue.hints[slot.shot, : queue.hints.shape[1] * is_hinted], sorting.plain
        if turn == 0 or len(hint):
            count = _sort_by_posteriors(problem, options, queue, state, lane, shot, hint)
        else:
            # A rival is searched as hard as the leader, or its class would seem less likely.
            turns = slot.used * options.eliminations + turn
            place = (turns - slot.used) % LOCAL_SEARCH.favoured_solutions
            _reorder(problem, sorting, shot, turns, place, variable(count))
            order = sorting.noisy
        if not search_around_osd(problem.columns, state.space, shot, order[:count]):
            return False
        if turn == 0:
            pools.vote(shot.pool, state.space.base.totals[0].flipped)
    return True


@subkernel
def _has_enough(options: Options, pool: Pool, slot: Any) -> bool:
    gap = min(pools.gap_of(pool), _WIDEST_GAP)
    slot.stable = slot.stable + 1 if abs(gap - slot.gap) < LOCAL_SEARCH.gap_tolerance else 0
    slot.gap = gap
    is_clear = slot.stable + 1 >= options.stable * 2.0 ** -np.floor(gap / options.halving_gap)
    is_agreed = pool.entries[pools.best_class(pool)].votes >= options.agreement
    return bool(slot.used == options.runs or (is_clear and is_agreed))


@subkernel
def _close(state: State, shot: Shot, chosen: Bits, outcome: Any) -> None:
    """Sums the close classes over their cheap loops, and writes down the best one."""
    pool, marks = shot.pool, state.space.comparison.marks
    if shot.counts_degeneracy and (pools.gap_of(pool) < 2 * CHEAP or shot.seeks_rivals):
        for place in range(ENTRIES):
            if pool.entries[place].cost < np.inf:
                solution = pools.faults_of(pool, place)
                gain = log_multiplicity(shot.store, solution, shot.costs, marks, state.crowding)
                # Rounded, so that the last bit of a logarithm never breaks a tie.
                pool.entries[place].cost -= np.rint(gain / COST_UNIT) * COST_UNIT
    outcome.solved = True
    outcome.gap = pools.gap_to_all(pool) if shot.seeks_rivals else pools.gap_of(pool)
    outcome.margin = min(outcome.gap, _WIDEST_GAP)
    for fault in pools.faults_of(pool, pools.best_class(pool)):
        chosen[fault] = 1
        outcome.margin -= max(state.sorting.keys[fault] - LOCAL_SEARCH.usual_surprisal, 0)


@subkernel
def _shot_in(problem: Problem, options: Options, queue: Queue, state: State, slot: int) -> Shot:
    number, all_pools, every = state.slots[slot].shot, state.pools, state.stores
    syndrome, fired = queue.syndromes[number], 0
    for check in range(problem.columns.height):
        fired += syndrome[check]
    row = slot if problem.of_projections else 0
    if len(queue.keys) or (len(queue.odds) and not problem.of_projections):
        row = number
    return Shot(
        syndrome,
        queue.costs[row],
        Pool(all_pools.faults[slot], all_pools.entries[slot]),
        LoopStore(every.loops[slot], every.starts[slot], every.faults[slot], every.labels[slot]),
        loops_for(options, fired, state.slots[slot].used),
        options.counts_degeneracy,
        options.seeks_rivals,
    )


@subkernel
def _use_run(problem: Problem, options: Options, queue: Queue, state: State, lane: int) -> None:
    slot = state.slots[state.lanes[lane].slot]
    number, shot = slot.shot, _shot_in(problem, options, queue, state, state.lanes[lane].slot)
    if slot.used == 0:
        _open(problem, options, queue, state, lane, shot)
    is_possible = _search(problem, options, queue, state, lane, shot)
    slot.used += 1
    if not is_possible:
        slot.shot = FREE
    elif _has_enough(options, shot.pool, slot):
        _close(state, shot, queue.chosen[number], queue.outcomes[number])
        slot.shot = FREE


@lean_kernel
def rank(
    problem: Problem, options: Options, queue: Queue, state: State, opened: int, turns: int
) -> int:
    """Fill the lanes so many times. Gives how many shots are `opened` then, or −1 at the end."""
    for _ in range(turns):
        opened, busy = fill_lanes(options, queue, state, opened)
        if not busy:
            return -1
        if not options.skips_bp:
            propagate(problem, options, queue, state, busy)
        for lane in range(busy):
            slot = state.slots[state.lanes[lane].slot]
            if not options.eliminations:
                slot.shot = FREE
            if slot.shot != FREE:
                _use_run(problem, options, queue, state, lane)
    return opened
