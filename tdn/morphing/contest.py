"""The best of the circuits that a search offers."""

from collections.abc import Callable, Sequence

from tdn.morphing.judging import Candidate, Judge
from tdn.morphing.rounds import Rounds, degree_of
from tdn.morphing.tuning import MORPHING
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock


class Contest:
    """The `best` has the greatest distance, and then the shortest period.

    Each proof gets up to so many `seconds`. Others that seem as good wait for the ranking.
    """

    def __init__(
        self,
        seconds: float,
        threads: int,
        length_of: Callable[[Rounds], int],
        show: Callable[[Candidate], None],
    ) -> None:
        self._seconds, self._threads, self._show = seconds, threads, show
        self._length_of = length_of
        self.best: Candidate | None = None
        self._ties, self._length = list[Candidate](), 0

    def adopt(self, candidate: Candidate) -> None:
        """Take this one for the best."""
        self.best, self._ties, self._length = candidate, [], self._length_of(candidate.rounds)
        self._show(candidate)

    def offer(self, judge: Judge, rounds: Rounds, moves: Sequence[Ints], clock: Clock) -> bool:
        """Return whether these rounds, which the `moves` keep, are the new best."""
        best, length = self.best, self._length_of(rounds)
        beaten = best.distance - (length < self._length) if best else 0
        candidate, has_time = judge.candidate(rounds, moves, beaten), clock.left > self._seconds
        if candidate.distance > beaten:
            candidate.prove(Clock(min(clock.left, self._seconds)), self._threads, beaten)
        # A bound from above may only be loose, so it wins against no proof, and no longer search.
        is_trusted = (
            not best or candidate.bounds.lower > beaten or (has_time and not best.is_proved)
        )
        if candidate.distance > beaten and is_trusted:
            self.adopt(candidate)
            return True
        is_tie = candidate.distance == beaten and length == self._length
        if is_tie and len(self._ties) < MORPHING.ranked:
            self._ties.append(candidate)
        return False

    def rank(self, clock: Clock) -> None:
        """Among equals, take the one with the fewest expected failures, and then couplers."""

        def cost(candidate: Candidate) -> tuple[float, int]:
            return float(f"{candidate.failures:.6g}"), degree_of(
                candidate.rounds, candidate.checks.n
            )

        if not self.best or not self._ties:
            return
        self.best.count(clock, self._threads)
        for rival in self._ties if self.best.is_counted else ():
            rival.prove(clock, self._threads, self.best.distance - 1)
            if rival.distance == self.best.distance:
                rival.count(clock, self._threads)
                self.best = min(self.best, rival, key=cost)
