"""Many annealers compete: each round is longer than the last, and the worse half drops out."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TypeVar

from tdn.planar.annealing import Annealer
from tdn.support.clock import Clock
from tdn.support.threads import on_threads
from tdn.tuning import SHRINKING

Entrant = TypeVar("Entrant", bound=Annealer)


def tournament(
    entrants: list[Entrant], seconds: float, clock: Clock, threads: int
) -> Iterator[list[Entrant]]:
    """After each round, all the entrants with the best first. One removed from that list is out.

    The `seconds` set the number of moves. So a seed fixes the result, unless the clock cuts it
    short.
    """
    ranked, count, stale = list(entrants), len(entrants), 0
    sweeps = SHRINKING.first_sweeps * min(max(seconds, 1), SHRINKING.longest_seconds)
    for done in range(SHRINKING.rounds + 1):
        if not ranked or clock.left <= 0 or stale == SHRINKING.patience:
            return
        playing, before = ranked[:count], min(entrant.best for entrant in ranked)
        turns = -(-len(playing) // threads)
        each = clock.left / (SHRINKING.rounds + 1 - done) / turns
        if done:
            _play(playing, round(sweeps), each, clock, threads)
            count = max(count // 2, SHRINKING.finalists)
            sweeps *= SHRINKING.lengthening
        else:
            # A greedy descent comes first, and takes the time that it needs.
            _play(playing, 0, clock.left, clock, threads)
        ranked.sort(key=lambda entrant: entrant.rank)
        stale = stale + 1 if ranked[0].best == before else 0
        yield ranked


def _play(playing: list[Entrant], sweeps: int, seconds: float, clock: Clock, threads: int) -> None:
    def work(number: int) -> None:
        own = Clock(min(seconds, clock.left))
        with suppress(TimeoutError):
            if sweeps:
                playing[number].cool(sweeps, own, clock)
            else:
                playing[number].descend(clock)

    on_threads(work, range(len(playing)), threads, clock)
