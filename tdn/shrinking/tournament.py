"""Many annealers compete: each round is longer than the last, and the worse half drops out."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TypeVar

from tdn.shrinking.annealing import Annealer
from tdn.support.clock import Clock
from tdn.support.threads import on_threads
from tdn.tuning import SHRINKING

Entrant = TypeVar("Entrant", bound=Annealer)
# Seconds, as far as the call's limit allows.
_LEAST_DESCENT = 1.0


def tournament(
    entrants: list[Entrant], seconds: float, clock: Clock, threads: int
) -> Iterator[int]:
    """Run a tournament that sorts the entrants after each round, and give the best size.

    The caller may remove some.

    The `seconds` set the number of moves. So a seed fixes the result, unless the clock cuts it
    short.
    """
    # A greedy descent comes first, even if the set-up took all the time.
    _play(entrants, 0, math.inf, Clock(max(clock.left, _LEAST_DESCENT)), threads)
    count, stale, best = len(entrants), 0, math.inf
    sweeps = SHRINKING.first_sweeps * min(max(seconds, 1), SHRINKING.longest_seconds)
    for left in range(SHRINKING.rounds, -1, -1):
        entrants.sort(key=lambda entrant: entrant.rank)
        if entrants:
            stale, best = stale + 1 if entrants[0].best == best else 0, entrants[0].best
            yield best
        if not (entrants and left) or clock.left <= 0 or stale == SHRINKING.patience:
            return
        turns = math.ceil(len(playing := entrants[:count]) / threads)
        _play(playing, round(sweeps), clock.left / left / turns, clock, threads)
        count, sweeps = max(count // 2, SHRINKING.finalists), sweeps * SHRINKING.lengthening


def _play(playing: list[Entrant], sweeps: int, seconds: float, clock: Clock, threads: int) -> None:
    def work(number: int) -> None:
        own = Clock(min(seconds, clock.left))
        with suppress(TimeoutError):
            if sweeps:
                playing[number].cool(sweeps, own, clock)
            else:
                playing[number].descend(clock)

    on_threads(work, range(len(playing)), threads, clock)
