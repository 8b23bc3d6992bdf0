"""The stages of a search in their order, and the searches that take a fixed amount of work."""

from contextlib import suppress

from tdn import limits
from tdn.circuits.hardware import hardware_of
from tdn.codes.block import CodeBlock
from tdn.codes.merged_code import MergedCode
from tdn.distance.finding import quick_bounds, require_logicals
from tdn.errors import InputError, LimitError
from tdn.ring.gf2 import Ints
from tdn.schedules.family import Candidate
from tdn.schedules.schedule import Schedule
from tdn.schedules.search import Search
from tdn.support.clock import Clock, budgeted
from tdn.tuning import SCHEDULES

# Where only the ratios of the error rates matter.
LOW_P = 1e-4


def search_of(
    block: CodeBlock, seed: int, patience: float, clock: Clock, start: Ints | None = None
) -> Search:
    """Return the search of a code that has checks and logicals, perhaps from some times."""
    if not isinstance(block, MergedCode):
        require_logicals(block, "circuit to judge")
    if not block.stabilizers.nnz:
        raise InputError(f"{block.label} has no checks to measure")
    return Search(block, _ceiling(block), seed, patience, clock, start)


def _ceiling(block: CodeBlock) -> int:
    """A bound on the distance. A merged code may guard only an outcome, or nothing at all."""
    judged = [block]
    if isinstance(block, MergedCode) and not block.is_css:
        judged += block.blocks
    return min((quick_bounds(each).upper for each in judged if each.k), default=0)


def _share(clock: Clock, share: float) -> Clock:
    return Clock(clock.left * share)


def candidates_of(
    search: Search, steps: int | None, distance: int | None, clock: Clock
) -> list[Candidate]:
    """Return schedules with the same steps, by rising distance."""
    if distance and distance > search.ceiling:
        raise InputError(
            f"no circuit has distance {distance}: the code has a logical of weight {search.ceiling}"
        )
    if steps:
        start = _first_with(search, steps, _share(clock, SCHEDULES.distance_share))
    else:
        start = search.shortest(_share(clock, SCHEDULES.steps_share))
    rising = _share(clock, SCHEDULES.distance_share)
    if not distance:
        return search.raised(start, 1, rising)
    search.ceiling = distance
    best = search.raised(
        start, 1, rising if steps else _share(rising, SCHEDULES.further_share), None if steps else 1
    )
    while (
        not steps
        and best[-1].distance < distance
        and rising.left > 0
        and start.steps < limits.MAX_SEARCHED_STEPS
    ):
        start = start._replace(times=best[0].times, steps=start.steps + 1)
        found = search.raised(
            start, best[-1].distance + 1, _share(rising, SCHEDULES.further_share), 1
        )
        best = found if len(found) > 1 else best
    return best


def _first_with(search: Search, steps: int, clock: Clock) -> Candidate:
    conflicts = SCHEDULES.conflicts
    with suppress(TimeoutError):
        while steps >= search.fewest_steps:
            if found := search.any_with(steps, conflicts := 2 * conflicts, clock):
                return found
    if steps < search.fewest_steps:
        raise InputError(
            f"no schedule has {steps} steps: these checks need at least {search.fewest_steps}"
        )
    if steps > search.plain.times.max() + 2:
        return search.plain._replace(steps=steps)
    raise LimitError(
        f"no schedule of {steps} steps was found in time; give more seconds or more steps"
    )


def quick_schedule(block: CodeBlock, start: Ints | None = None) -> Schedule:
    """Search for a fixed amount of work. The result is the same each time, unless that is cut."""
    with budgeted(SCHEDULES.quick_seconds, "schedule so large a code") as given:
        if start is not None:
            return _of_a_merged_code(block, start, Clock(given))
        search = search_of(block, 0, SCHEDULES.quick_patience, clock := Clock(given))
        found = candidates_of(search, None, None, clock)
        return search.least_failing(found, hardware_of("uniform", LOW_P), True, clock, 1)


def short_schedule(block: CodeBlock, seconds: float) -> Schedule:
    """Return a schedule with the fewest steps that are found in the time, whatever its distance."""
    search = Search(block, 0, 0, SCHEDULES.quick_patience, clock := Clock(seconds))
    return search.schedule(search.shortest(clock))


def _of_a_merged_code(block: CodeBlock, start: Ints, clock: Clock) -> Schedule:
    """Its failures would take too long to rank."""
    search = Search(block, _ceiling(block), 0, SCHEDULES.merged_patience, clock, start)
    return search.schedule(candidates_of(search, None, None, clock)[-1])
