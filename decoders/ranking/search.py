"""The kernel that ranks classes: runs of BP in the lanes, each followed by solves and walks.

Up to 16 shots are open at a time, each in a slot. If there are fewer, they get several lanes for
their next runs. A shot's runs are used in order and only until it has enough, so its result does
not depend on the others.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from decoders.ranking import pool as pools
from decoders.ranking.degeneracy import CHEAP, Library, forget, log_multiplicity
from decoders.ranking.explore import Shot, explore
from decoders.ranking.job import FREE, Queue, Rules, State, View, loops_for, noise_for
from decoders.ranking.order import Sorting, sort
from decoders.ranking.pool import CLASSES, NEW, Pool
from decoders.ranking.runs import fill_lanes, propagate, read_keys
from decoders.ranking.walk import COST_UNIT
from tdn.interface import Bits, Floats, inlined, lean_kernel, subkernel, variable

# A later solve adds this to the keys of a leading solution, and this much noise to all.
_INCUMBENT, _SHAKE = -4.0, 0.8
# Keys beyond this add to a solution's surprise. A large one means that BP was lost, and then the
# right class may never have been met.
_UNSURPRISING = 4.0
# Meeting no rival counts for no more than this gap.
_WIDEST_GAP = 30.0
# A run that moves the gap by less than this has left it standing.
_NO_CHANGE = 0.25


@inlined
def _open(view: View, rules: Rules, queue: Queue, state: State, lane: int, shot: Shot) -> None:
    """Before a shot's first solve."""
    number = state.slots[state.lanes[lane].slot].shot
    pools.clear(shot.pool)
    forget(shot.library)
    for piece in range(len(shot.costs) if view.of_pieces and not rules.replays else 0):
        units = np.rint(-state.beliefs.priors[piece, lane] / np.float32(COST_UNIT))
        shot.costs[piece] = max(units, 1) * np.float32(COST_UNIT)
    if queue.seeded[number]:
        size = variable(0)
        for fault, is_there in enumerate(queue.seeds[number]):
            if is_there:
                shot.pool.faults[NEW, size] = fault
                size += 1
        pools.offer(view.columns, shot.pool, state.space.comparison, size, shot.costs)


@inlined
def _shake(view: View, rules: Rules, sorting: Sorting, shot: Shot, turn: int, count: int) -> None:
    """Reorders the head of the faults, by turns in favour of the leader and of the runner-up."""
    favoured = pools.leader(shot.pool)
    if turn // 2 % 2:
        favoured = pools.cheapest_besides(shot.pool, favoured)
    for fault in pools.faults_of(shot.pool, favoured):
        sorting.keys[fault] += _INCUMBENT
    head = min(count, 3 * (shot.loops + view.columns.height))
    noise = noise_for(view.shakes, turn)
    sort(sorting, sorting.plain[:head], noise, _SHAKE, sorting.shaken)
    for place in range(head, count):
        sorting.shaken[place] = sorting.plain[place]
    for fault in pools.faults_of(shot.pool, favoured):
        sorting.keys[fault] -= _INCUMBENT


@inlined
def _solve(view: View, rules: Rules, state: State, shot: Shot, run: int) -> bool:
    """The solves of one run. The first is its own work, and so gives its vote."""
    sorting = state.sorting
    count = sort(sorting, sorting.every, view.shakes, 0.0, sorting.plain)
    if not explore(view.columns, state.space, shot, sorting.plain[:count]):
        return False
    voted = pools.place_of(shot.pool, state.space.base.totals[0].flipped)
    if voted >= 0:
        shot.pool.entries[voted].votes += 1
    for turn in range(run * rules.solves + 1, (run + 1) * rules.solves):
        _shake(view, rules, sorting, shot, turn, count)
        explore(view.columns, state.space, shot, sorting.shaken[:count])
    return True


@subkernel
def _has_enough(rules: Rules, pool: Pool, slot: Any) -> bool:
    lead = min(pools.lead(pool), _WIDEST_GAP)
    slot.calm = slot.calm + 1 if abs(lead - slot.lead) < _NO_CHANGE else 0
    slot.lead = lead
    is_clear = slot.calm + 1 >= rules.calm * 2.0 ** -np.floor(lead / rules.patience)
    is_agreed = pool.entries[pools.leader(pool)].votes >= rules.agreement
    return bool(slot.used == rules.runs or (is_clear and is_agreed))


@inlined
def _close(state: State, shot: Shot, chosen: Bits, outcome: Any) -> None:
    pool, marks = shot.pool, state.space.comparison.marks
    if shot.weighs and (pools.lead(pool) < 2 * CHEAP or shot.seeks_rivals):
        for place in range(CLASSES):
            if pool.entries[place].cost < np.inf:
                solution = pools.faults_of(pool, place)
                gain = log_multiplicity(shot.library, solution, shot.costs, marks, state.crowding)
                # Rounded, so that the last bit of a logarithm never breaks a tie.
                pool.entries[place].cost -= np.rint(gain / COST_UNIT) * COST_UNIT
    outcome.solved = True
    outcome.gap = pools.lead(pool)
    outcome.margin = min(outcome.gap, _WIDEST_GAP)
    for fault in pools.faults_of(pool, pools.leader(pool)):
        chosen[fault] = 1
        outcome.margin -= max(state.sorting.keys[fault] - _UNSURPRISING, 0)


@subkernel
def _shot_in(view: View, rules: Rules, queue: Queue, state: State, slot: int) -> Shot:
    number, all_pools, books = state.slots[slot].shot, state.pools, state.libraries
    syndrome, fired = queue.syndromes[number], 0
    for check in range(view.columns.height):
        fired += syndrome[check]
    row = slot if view.of_pieces else 0
    if len(queue.keys) or (len(queue.odds) and not view.of_pieces):
        row = number
    return Shot(
        syndrome,
        queue.costs[row],
        Pool(all_pools.faults[slot], all_pools.entries[slot]),
        Library(books.loops[slot], books.starts[slot], books.faults[slot], books.labels[slot]),
        loops_for(rules, fired),
        rules.weighs,
        rules.seeks_rivals,
    )


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inlined
def _use_run(view: View, rules: Rules, queue: Queue, state: State, lane: int) -> None:
    slot = state.slots[state.lanes[lane].slot]
    number, shot = slot.shot, _shot_in(view, rules, queue, state, state.lanes[lane].slot)
    if slot.used == 0:
        _open(view, rules, queue, state, lane, shot)
    if rules.replays:
        _copy(queue.keys[number], state.sorting.keys)
    else:
        read_keys(view, rules, state, lane, shot.costs, queue.hints[number])
        if len(queue.keys):
            _copy(state.sorting.keys, queue.keys[number])
    is_possible = _solve(view, rules, state, shot, slot.used)
    slot.used += 1
    if not is_possible:
        slot.shot = FREE
    elif _has_enough(rules, shot.pool, slot):
        _close(state, shot, queue.chosen[number], queue.outcomes[number])
        slot.shot = FREE


@lean_kernel
def search(view: View, rules: Rules, queue: Queue, state: State) -> None:
    for slot in state.slots:
        slot.shot = FREE
    opened, busy = fill_lanes(rules, queue, state, variable(0))
    while busy:
        if not rules.replays:
            propagate(view, rules, queue, state, busy)
        for lane in range(busy):
            slot = state.slots[state.lanes[lane].slot]
            if not rules.solves:
                slot.shot = FREE
            if slot.shot != FREE:
                _use_run(view, rules, queue, state, lane)
        opened, busy = fill_lanes(rules, queue, state, opened)
