"""`best_schedule`."""

from contextlib import suppress
from numbers import Real
from typing import Any

from tdn import limits
from tdn.circuits.hardware import Hardware, as_noise, hardware_of
from tdn.circuits.noise import require_qubits
from tdn.circuits.noise_model import NoiseModel
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError, LimitError, ScheduleWarning
from tdn.schedules.distance import distance_within, proofs_of, set_up_seconds, usual_rounds
from tdn.schedules.family import Candidate
from tdn.schedules.named import start_times
from tdn.schedules.schedule import Schedule
from tdn.schedules.search import Search
from tdn.schedules.stages import LOW_P, candidates_of, search_of
from tdn.support.arguments import described, whole
from tdn.support.clock import STOPWATCH, Clock, budgeted, time_left
from tdn.support.notices import notify
from tdn.support.progress import progress_bar
from tdn.support.workers import core_count
from tdn.tuning import SCHEDULES

# Seconds that the proof gets even if its set-up was late, as far as the call's limit allows.
_LEAST_PROOF = 1.0


def best_schedule(
    block: CodeBlock | str,
    seconds: float = 60.0,
    steps: int | None = None,
    *,
    distance: int | None = None,
    p: float | None = None,
    noise: Any = "uniform",
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Schedule:
    """Return the best `Schedule` for any finite stabilizer code that a search of `seconds` finds.

    It takes the fewest steps, and among those the fewest expected failures. The result says whether
    it `has_fewest_steps`, and whether its `distance` is proved. If the code is too large even to
    set up that proof in the time, the distance is found when it is first asked for.

    Args:
        steps: use just so many, which may allow a greater distance.
        distance: take the fewest steps that are found to reach it. If none are, a
            `ScheduleWarning` says so, and the result is the best that was found.
        p, noise: where the failures are compared, as for `decoders.memory_circuit`. Without p that
            is the limit of low noise, where the distance comes first.

    >>> import tdn
    >>> schedule = tdn.best_schedule(tdn.bicycle("1+x", "1+y").patch(3, 3), seconds=2)
    >>> schedule.steps, schedule.has_fewest_steps, schedule.distance
    (6, True, d = 3)
    """
    block, seed, threads = (
        as_block(block),
        whole(seed, "the seed", 0),
        core_count(threads, "threads"),
    )
    steps = None if steps is None else whole(steps, "steps", 1)
    distance = None if distance is None else whole(distance, "the distance", 1)
    if steps and steps > limits.MAX_SEARCHED_STEPS:
        raise LimitError(f"a search is for at most {limits.MAX_SEARCHED_STEPS} steps")
    rates = _hardware(block, noise, p)
    with budgeted(seconds, "set up so large a code") as given, progress_bar(progress) as bar:
        clock, task = Clock(given), bar.add_task("", total=100)

        def show(best: Candidate) -> None:
            text = f"{best.steps} steps" + f", distance {best.distance}" * (best.distance > 1)
            bar.update(task, completed=int(100 - 100 * clock.left / (given or 1)), description=text)

        search = search_of(
            block, seed, SCHEDULES.patience * max(given, 1), clock, start_times(block)
        )
        search.show = show
        set_up = set_up_seconds(block, search.ceiling)
        kept_back = min(set_up, clock.left / 2) if block.k and _can_set_up(block) else 0
        found = candidates_of(search, steps, distance, Clock(clock.left - kept_back))
        best = _proved(search, found, rates, p is None, distance, clock, threads)
    if distance and _proved_distance(best) < distance:
        notify(f"the distance {distance} was not reached, or not proved: {best!r}", ScheduleWarning)
    return best


def _hardware(block: CodeBlock, noise: Any, p: Any) -> Hardware:
    """A model keeps its own rates unless p is given. Its table is checked before the search."""
    noise = as_noise(noise, what="circuit noise")
    if not isinstance(noise, NoiseModel):
        return hardware_of(noise, LOW_P if p is None else _rate(p))
    require_qubits(noise, range(block.n + block.stabilizers.shape[0]))
    if not noise.p:
        raise InputError("the noise model has no rate above 0, so no schedule fails under it")
    return hardware_of(noise, None if p is None else _rate(p))


def _rate(p: Any) -> float:
    if isinstance(p, bool) or not isinstance(p, Real) or not 0 < float(p) < 1:
        raise InputError(f"p must be a probability above 0, not {described(p)}")
    return float(p)


def _proved(
    search: Search,
    found: list[Candidate],
    noise: Hardware,
    at_low_p: bool,
    distance: int | None,
    clock: Clock,
    threads: int,
) -> Schedule:
    """The ranking leaves the winner's proof as much time as that of the first schedule took."""
    first, began = search.schedule(found[-1]), STOPWATCH.now()
    # A merged code may have no memory experiment to prove or to rank.
    if not first.block.k:
        return first
    _prove(first, Clock(max(clock.left, _LEAST_PROOF)), threads)
    spare = Clock(clock.left - SCHEDULES.proof_margin * (STOPWATCH.now() - began))
    candidates = found[-1:] if distance else found
    best = (
        search.least_failing(candidates, noise, at_low_p, spare, threads)
        if spare.left > 0
        else first
    )
    if best == first:
        return first
    _prove(best, clock, threads)
    is_worse = _proved_distance(best) < _proved_distance(first)
    return first if is_worse and (at_low_p or distance or best._distance is None) else best


def _can_set_up(block: CodeBlock) -> bool:
    """Return whether the proof's set-up may fit the call's limit.

    A fast machine halves its time.
    """
    return set_up_seconds(block, usual_rounds(block)) / 2 < time_left()


def _prove(schedule: Schedule, clock: Clock, threads: int) -> None:
    """If even the set-up is late, the schedule stays without a distance."""
    if not _can_set_up(schedule.block):
        return
    with suppress(TimeoutError, LimitError):
        proofs = proofs_of(schedule.block, schedule._timetable, usual_rounds(schedule.block))
        schedule._distance = distance_within(proofs, clock, threads)


def _proved_distance(schedule: Schedule) -> int:
    return 0 if schedule._distance is None else schedule._distance.lower
