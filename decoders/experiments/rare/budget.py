"""Carries out the steps of one estimate until its time or its shots are spent."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from decoders.experiments.ledger import Ledger
from decoders.experiments.rare.allocation import FIRST_SHOTS, Step
from decoders.experiments.rare.cores import CoreFinder
from decoders.experiments.rare.strata import Stratum, StratumRun
from decoders.experiments.results import Result
from decoders.experiments.runner import BATCH_SECONDS, Batch, decoder_for, run_batch
from decoders.experiments.sampled_runs import SampledRun
from tdn.interface import IN_PROCESS, Clock, Pool

# Shorter steps stay in this process, and so do all until the workers' start is worth it.
_SHORT_STEP, _START_SECONDS = 0.05, 2.0


@dataclass
class Budget:
    """A row's seconds are those on the clock, so that a resumed run knows what it has spent."""

    base: SampledRun
    strata: dict[Stratum, Result]
    seconds: float
    shots: float
    pool: Pool
    ledger: Ledger
    cores: CoreFinder | None
    _clock: float = field(default_factory=time.perf_counter)
    _end: Clock = field(default_factory=lambda: Clock(math.inf))
    _pace: dict[Stratum, float] = field(default_factory=dict)

    @property
    def shots_spent(self) -> int:
        return sum(result.shots for result in self.strata.values())

    @property
    def seconds_spent(self) -> float:
        return round(sum(result.seconds for result in self.strata.values()), 3)

    @property
    def share_spent(self) -> float:
        if self._end.left < 0 and self.shots_spent:
            return 1.0
        return max(self.seconds_spent / self.seconds, self.shots_spent / self.shots)

    def take(self, step: Step) -> Iterator[None]:
        """Take the shots of a step, with a pause after each batch."""
        run, stratum = StratumRun(self.base, step.stratum), step.stratum
        self.strata[stratum] = self.ledger.total(run.blank)
        start = self.strata[stratum].shots
        stop = int(min(step.shots, max(start + self.shots - self.shots_spent, FIRST_SHOTS)))
        if start < stop and stratum not in self._pace:
            self._record(run, run_batch(run, start, start := min(start + FIRST_SHOTS, stop)))
            yield
        if start < stop:
            pool = self._pool_for((stop - start) * self._pace[stratum])
            for batch in pool.in_order(run_batch, self._calls(run, start, stop, pool.size())):
                self._record(run, batch)
                yield

    def _pool_for(self, seconds: float) -> Pool:
        left = min(self.seconds - self.seconds_spent, self._end.left)
        is_worth_it = min(left, self.seconds_spent + seconds) > _START_SECONDS
        return self.pool if is_worth_it and seconds > _SHORT_STEP else IN_PROCESS

    def _calls(
        self, run: StratumRun, start: int, stop: int, workers: int
    ) -> Iterator[tuple[StratumRun, int, int]]:
        seconds, length = min(BATCH_SECONDS, self.seconds / 50), stop - start
        while start < stop and self.share_spent < 1:
            turns = math.ceil(length * self._pace[run.stratum] / seconds / workers)
            size = math.ceil(length / turns / workers)
            yield run, start, (start := min(start + size, stop))

    def _record(self, run: StratumRun, batch: Batch) -> None:
        stratum, result = run.stratum, batch.result
        self._pace[stratum] = (result.seconds + 1e-9) / result.shots
        failed = self.strata[stratum].shots + batch.failed
        counts = run.counts_of(decoder_for(run).model, failed)
        if self.cores and not stratum.is_counted:
            counts += self.cores.counts(run, self.strata[stratum], result.shots, failed)
        seconds = _as_in_a_file(max(time.perf_counter() - self._clock, 0))
        self._clock += seconds
        self.strata[stratum] = self.ledger.add(replace(result, counts=counts, seconds=seconds))


def _as_in_a_file(seconds: float) -> float:
    """sinter's format keeps about three digits."""
    return round(seconds, 3 if seconds < 1 else 2 if seconds < 10 else 1)
