"""Mend what BP leaves of a large shot region by region, in time that is linear in its size.

BP's hard decisions explain nearly all of a large shot, but leave a few checks violated. Around each
of those a *region* grows along the faults that BP thinks likely, and OSD solves it with all else
held fixed, as in localized statistics decoding (arXiv:2406.18655). A region without a solution is
tried again with a greater radius. By then most others are gone, so regions seldom merge.

A region whose loops all keep the class has no choice of class, and so needs no ranking.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders.lanes import LANES
from decoders.ranking import local_search
from decoders.ranking import sum_product as bp
from decoders.ranking.iterated_search import Workspace
from decoders.ranking.order import Sorting, sort
from decoders.ranking.osd import Columns, eliminate
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.tuning import REGIONS
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    inlined,
    lean_kernel,
    lowest,
    subkernel,
    variable,
    without_lowest,
)

# What became of a shot: its regions are all solved, or one has rival classes, or grew too large.
SOLVED, HAS_RIVALS, TOO_LARGE = range(3)
_UNSOLVED = 3
_OUTSIDE = -1
_FIRST_RADIUS, _GROWTH = REGIONS.first_radius, REGIONS.growth
_SHORTEST_STEP, _LONGEST_STEP = REGIONS.shortest_step, REGIONS.longest_step
# An elimination of so many checks takes one vector for each row.
_SMALL = 448


class Task(NamedTuple):
    """BP runs on the `graph` from the `odds`. Its first projections are the `columns`.

    costs: of the columns, or empty if BP's evidence from the other basis gives them.
    """

    graph: Graph
    odds: Floats
    columns: Columns
    costs: Floats
    iterations: int


class Region(NamedTuple):
    """The first `sizes[0]` of the `checks`, and the first `sizes[1]` of the `faults`.

    rows: for each check of the model its place in the region, or −1.
    is_member: the same for each fault, as 0 or 1.
    distances: of the region's checks from a violated one. Those in the `queue` have come nearer.
    """

    sizes: Ints
    checks: Ints
    faults: Ints
    rows: Ints
    is_member: Bits
    distances: Floats
    queue: Ints
    is_queued: Bits

    @classmethod
    def of(cls, columns: Columns, most_checks: int) -> Self:
        """Return an empty region that can grow to so many checks."""
        count = len(columns.classes)
        room = most_checks + int(np.diff(columns.starts).max())
        return cls(
            sizes=np.zeros(2, np.int64),
            checks=np.empty(room, np.uint32),
            faults=np.empty(count, np.uint32),
            rows=np.full(columns.height, _OUTSIDE, np.int32),
            is_member=np.zeros(count, np.uint8),
            distances=np.empty(room),
            queue=np.empty(room, np.uint32),
            is_queued=np.zeros(room, np.uint8),
        )


class Room(NamedTuple):
    """A region of at most `most_checks`, and its own problem, in the region's numbering.

    violated: for each check, a bit for each lane in which it is.
    tried: for each check, the last round in which a region held it. `round[0]` is this one.
    spaces: for a small region, and for any.
    """

    most_checks: int
    region: Region
    violated: Ints
    seeds: Ints
    tried: Ints
    round: Ints
    columns: Columns
    costs: Floats
    syndrome: Bits
    sorting: Sorting
    spaces: tuple[Workspace, Workspace]
    every_loop: Ints

    @classmethod
    def of(cls, columns: Columns, most_checks: int) -> Self:
        """Return the room for regions of a model. Only what they use takes memory."""
        region, height = Region.of(columns, most_checks), columns.height
        own = Columns(height, *map(np.zeros_like, columns[1:]))
        sizes = _SMALL, len(region.checks)
        small, large = (Workspace.of(own._replace(height=n), (n // 64 + 1) * 64) for n in sizes)
        return cls(
            most_checks=most_checks,
            region=region,
            violated=np.empty(height, np.uint16),
            seeds=np.empty(height, np.uint32),
            tried=np.zeros(height, np.int64),
            round=np.zeros(1, np.int64),
            columns=own,
            costs=np.empty(len(columns.classes), np.float32),
            syndrome=np.zeros(max(sizes), np.uint8),
            sorting=Sorting.of(len(columns.classes)),
            spaces=(small, large),
            every_loop=np.full(max(sizes) // 64 + 1, ~np.uint64(0)),
        )


class _Lane(NamedTuple):
    """A shot in the lane `number` of the `beliefs`, and the faults that are `chosen` for it."""

    beliefs: Beliefs
    number: int
    chosen: Bits


@inlined
def _key(task: Task, lane: _Lane, fault: int) -> Any:
    """About −log P(fault), as in the ranking."""
    mean = lane.beliefs.total_surprisal[fault, lane.number] / np.float32(task.iterations)
    return (lane.beliefs.least_surprisal[fault, lane.number] + mean) * np.float32(0.5)


@inlined
def _checks_of(columns: Columns, fault: int) -> Ints:
    return columns.checks[columns.starts[fault] : columns.starts[fault + 1]]


@inlined
def _reach(region: Region, check: int, distance: float, queued: int) -> int:
    """Bring a check into the region, or nearer. Returns how many are queued then."""
    if region.rows[check] == _OUTSIDE:
        region.rows[check] = region.sizes[0]
        region.checks[region.sizes[0]] = check
        region.distances[region.sizes[0]] = np.inf
        region.is_queued[region.sizes[0]] = 0
        region.sizes[0] += 1
    row = region.rows[check]
    if distance < region.distances[row]:
        region.distances[row] = distance
        if not region.is_queued[row]:
            region.is_queued[row] = 1
            region.queue[queued % len(region.queue)] = row
            queued += 1
    return queued


@subkernel
def _grow(task: Task, room: Room, lane: _Lane, seed: int, radius: float) -> bool:
    """Take the faults within the radius of each violated check that it meets, while they fit."""
    graph, region = task.graph, room.region
    done, queued = 0, _reach(region, seed, 0.0, variable(0))
    while done < queued:
        row = region.queue[done % len(region.queue)]
        region.is_queued[row] = 0
        done += 1
        check = region.checks[row]
        for fault in graph.projections[graph.starts[check] : graph.starts[check + 1]]:
            step = min(_key(task, lane, fault), _LONGEST_STEP) + _SHORTEST_STEP
            distance = region.distances[row] + step
            if distance > radius:
                continue
            if region.sizes[0] > room.most_checks:
                return False
            if not region.is_member[fault]:
                region.is_member[fault] = 1
                region.faults[region.sizes[1]] = fault
                region.sizes[1] += 1
            for other in _checks_of(task.columns, fault):
                is_violated = room.violated[other] >> lane.number & 1
                queued = _reach(region, other, 0.0 if is_violated else distance, queued)
    return True


@subkernel
def _dissolve(room: Room) -> None:
    region = room.region
    for check in region.checks[: region.sizes[0]]:
        region.rows[check] = _OUTSIDE
        room.tried[check] = room.round[0]
    for fault in region.faults[: region.sizes[1]]:
        region.is_member[fault] = 0
    room.syndrome[: region.sizes[0]] = 0
    region.sizes.fill(0)


@inlined
def _cost(task: Task, lane: _Lane, fault: int) -> Any:
    if len(task.costs):
        return task.costs[fault]
    return local_search.rounded_cost(lane.beliefs.priors[fault, lane.number])


@subkernel
def _cut_out(task: Task, room: Room, lane: _Lane) -> None:
    """Write the region's own problem. Its syndrome is what all the other faults leave."""
    region, own, slot = room.region, room.columns, 0
    for row in range(region.sizes[0]):
        room.syndrome[row] = room.violated[region.checks[row]] >> lane.number & 1
    for place, fault in enumerate(region.faults[: region.sizes[1]]):
        for check in _checks_of(task.columns, fault):
            own.checks[slot] = region.rows[check]
            room.syndrome[region.rows[check]] ^= lane.chosen[fault]
            slot += 1
        own.starts[place + 1] = slot
        own.classes[place] = task.columns.classes[fault]
        room.costs[place] = _cost(task, lane, fault)
        room.sorting.keys[place] = _key(task, lane, fault)


@subkernel
def _solve(room: Room, lane: _Lane) -> int:
    """Choose a light solution of the region's problem, if it has one."""
    region, sorting = room.region, room.sorting
    space = room.spaces[1] if region.sizes[0] > _SMALL else room.spaces[0]
    elimination, loops, here = space.elimination, space.loops, space.here
    order = sorting.plain[: region.sizes[1]]
    sort(sorting, sorting.every[: len(order)], room.costs, 0.0, order)
    wanted, seeks_rivals = len(loops.classes), variable(0) > 0
    closed = eliminate(room.columns, elimination, loops, order, room.syndrome, wanted, seeks_rivals)
    if closed < 0:
        return _UNSOLVED
    words = (closed + 63) // 64
    local_search.begin(room.columns, elimination, loops, closed, room.costs, here)
    local_search.descend(loops, here, words, room.every_loop)
    for fault in region.faults[: region.sizes[1]]:
        lane.chosen[fault] = 0
    for place in order[: local_search.list_faults(elimination, loops, here, words, order)]:
        lane.chosen[region.faults[place]] = 1
    for check in region.checks[: region.sizes[0]]:
        room.violated[check] &= ~(1 << lane.number)
    for loop in range(closed):
        if loops.classes[loop]:
            return HAS_RIVALS
    return SOLVED


@inlined
def _still_violated(room: Room, lane: _Lane, seeds: Ints) -> Ints:
    count = 0
    for check in seeds:
        seeds[count] = check
        count += room.violated[check] >> lane.number & 1
    return seeds[:count]


@subkernel
def _mend(task: Task, room: Room, lane: _Lane) -> int:
    """Return what became of the shot."""
    for check in range(len(room.seeds)):
        room.seeds[check] = check
    seeds, radius, verdict = _still_violated(room, lane, room.seeds), _FIRST_RADIUS, SOLVED
    while len(seeds):
        room.round[0] += 1
        for seed in seeds:
            if room.tried[seed] == room.round[0]:
                continue
            # An impossible syndrome stays unsolved at any radius.
            fits = _grow(task, room, lane, seed, radius) and radius < np.inf
            if fits:
                _cut_out(task, room, lane)
                if _solve(room, lane) == HAS_RIVALS:
                    verdict = HAS_RIVALS
            _dissolve(room)
            if not fits:
                return TOO_LARGE
        seeds = _still_violated(room, lane, seeds)
        radius *= _GROWTH
    return verdict


@inlined
def _propagate(task: Task, beliefs: Beliefs, syndromes: Bits) -> None:
    graph, count = task.graph, len(task.columns.classes)
    bp.begin(graph, beliefs, syndromes)
    for iteration in range(task.iterations):
        bp.iterate(graph, task.odds, beliefs, iteration == 0, variable(1) > 0)
        bp.add_up_surprisals(beliefs, count)
    if not len(task.costs):
        bp.take_logarithms(beliefs.priors[:count])


@lean_kernel
def mend_regions(
    task: Task, beliefs: Beliefs, room: Room, syndromes: Bits, chosen: Bits, verdicts: Bits
) -> None:
    """Fill the empty rows of `chosen`, and the `verdicts`, for at most 16 shots."""
    _propagate(task, beliefs, syndromes)
    busy = (1 << min(len(syndromes), LANES)) - 1
    for fault in range(chosen.shape[1]):
        lanes = np.uint64(bp.hard_decisions(beliefs, fault) & busy)
        while lanes:
            chosen[lowest(lanes), fault] = 1
            lanes = without_lowest(lanes)
    for check in range(len(room.violated)):
        room.violated[check] = bp.violating(task.graph, beliefs, check)
    for lane in range(len(syndromes)):
        verdicts[lane] = _mend(task, room, _Lane(beliefs, lane, chosen[lane]))
