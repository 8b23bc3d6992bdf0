"""The stage of the search that goes through circuits with translations."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, product

from tdn.morphing.contest import Contest
from tdn.morphing.families import Families, Plane, Shape
from tdn.morphing.judging import Candidate, Judge
from tdn.morphing.request import Request
from tdn.morphing.rounds import Layer, Rounds
from tdn.morphing.translations import Translations
from tdn.morphing.tuning import MORPHING
from tdn.support.clock import Clock, share_of

# The layers of each round, from which a circuit is to be mended.
Start = list[Sequence[Layer]]


def best_symmetric(request: Request, families: Families, clock: Clock) -> Candidate | None:
    """Return the best with the fewest rounds that will do, as if no part were dead."""
    contest, judge = request.contest(), request.judge(families.checks, ())
    for count in request.periods:
        is_last = False
        for layers in (
            request.depths(families.checks.least_layers) if families.groups(count) else ()
        ):
            with share_of(clock, MORPHING.deeper_share if is_last else MORPHING.first_share) as own:
                _go_through(request, families, (count, layers), contest, judge, own)
            best = contest.best
            if is_last or request.is_met(best, judge) or (best and not request.allows(best.rounds)):
                break
            # One layer more than the fewest may still raise the distance.
            is_last = best is not None
        if request.is_met(contest.best, judge, MORPHING.useful_distance):
            break
    if contest.best and request.allows(contest.best.rounds):
        with share_of(clock, MORPHING.ranking_share) as own:
            contest.rank(own)
    return contest.best


def _go_through(
    request: Request, families: Families, shape: Shape, contest: Contest, judge: Judge, clock: Clock
) -> None:
    """Larger cells have far more circuits, of which fewer are good, so they get less patience."""
    sizes = [list(groups) for _, groups in groupby(families.groups(shape[0]), len)]
    for groups, swaps in product(sizes, request.gate_sets):
        idle, cost = 0.0, (max(groups[0].cell.sites / shape[0], 1)) ** MORPHING.cell_cost
        for group, rounds in _in_turn(families, groups, shape, swaps, clock):
            idle += cost if rounds else cost * MORPHING.refusal_cost
            if rounds and contest.offer(judge, rounds, group.generators, clock):
                idle = 0
                if request.distance and request.is_met(contest.best, judge):
                    return
            if idle > request.patience:
                break


def _in_turn(
    families: Families,
    groups: list[Translations],
    shape: Shape,
    swaps: tuple[bool, ...],
    clock: Clock,
) -> Iterator[tuple[Translations, Rounds | None]]:
    streams = {group: families.circuits(group, shape, swaps, clock) for group in groups}
    while streams:
        for group, stream in list(streams.items()):
            if taken := list(islice(stream, 1)):
                yield group, taken[0]
            else:
                del streams[group]


def plane_starts(request: Request, clock: Clock) -> Iterator[Start]:
    """Yield circuits of the plane with the fewest rounds and layers, as they lie on the block."""
    if not (plane := Plane.of(request.block)):
        return
    couplers = None if request.couplers is None else plane.couplers(request.couplers)
    families = Families(request, plane.block, couplers)
    depths = request.depths(families.checks.least_layers)
    # A circuit without swaps is the easier to mend.
    gate_sets = dict.fromkeys([request.swaps[:1], *request.gate_sets])
    for count, layers, swaps in product(request.periods, depths, gate_sets):
        groups = [each for each in families.groups(count) if each.cell.sites <= count]
        tried = islice(
            _in_turn(families, groups, (count, layers), swaps, clock), MORPHING.tried_patterns
        )
        found = False
        for rounds in islice(filter(None, (rounds for _, rounds in tried)), MORPHING.patterns):
            found = True
            yield [list(map(plane.laid, each.layers)) for each in rounds]
        if found:
            return
