"""Counts of failures for every block at some rates, within a budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import tdn
from decoders.experiments.ledger import Ledger
from decoders.experiments.results import Result
from decoders.experiments.runner import BATCH_SECONDS, Experiment, run_batch
from decoders.experiments.series import frozen
from decoders.experiments.terms import Terms
from decoders.experiments.tuning import THRESHOLD
from decoders.presets import UndecidedLogicalsWarning
from tdn.interface import STOPWATCH, Pool, notify

_FIRST_BATCH = 64


class Sampler:
    """Its runs are those of `simulate`, so that a result file serves both.

    `rows` has, for each rate that was asked for, the total of each block. `show` is told the rate
    after each batch.
    """

    def __init__(
        self,
        blocks: Sequence[tdn.CodeBlock],
        terms: Terms,
        pool: Pool,
        ledger: Ledger,
        show: Callable[[float], None],
    ) -> None:
        self._blocks, self._terms, self._pool, self._ledger = blocks, terms, pool, ledger
        self._show, self._began, self._earlier = show, STOPWATCH.now(), 0.0
        self._runs = dict[float, list[Experiment]]()
        self._notices = set[str]()

    @property
    def spent(self) -> float:
        """The seconds so far, with those that the file has for the same runs."""
        return STOPWATCH.now() - self._began + self._earlier / self._pool.size()

    @property
    def rows(self) -> dict[float, list[Result]]:
        """The totals by rising rate."""
        return {rate: self.totals(rate) for rate in sorted(self._runs)}

    def totals(self, rate: float) -> list[Result]:
        """Return the total of each block at this rate."""
        return [self._ledger.total(run.blank) for run in self._runs_at(rate)]

    def _runs_at(self, rate: float) -> list[Experiment]:
        if rate not in self._runs:
            terms = replace(self._terms, rates=[rate])
            self._runs[rate] = [run for block in self._blocks for run in terms.of(block)]
            self._earlier += sum(total.seconds for total in self.totals(rate))
        return self._runs[rate]

    def stored_rates(self) -> list[float]:
        """Return the rates at which the file has a run with the terms of those asked for so far."""
        own = {_apart_from_rate(run.blank) for runs in self._runs.values() for run in runs}
        stored = (row for row in self._ledger.totals.values() if _apart_from_rate(row) in own)
        return sorted({row.metadata["p"] for row in stored})

    def load_kernels(self, rate: float) -> None:
        """Compile in this process, where that takes nothing from the budget."""
        run_batch(self._runs_at(rate)[0], 0, _FIRST_BATCH)

    def shots_within(self, seconds: float, rates: Sequence[float]) -> int:
        """Return about how many more shots each run at these rates gets in so much time."""
        totals = [total for rate in rates for total in self.totals(rate)]
        pace = sum(total.seconds / total.shots for total in totals if total.shots)
        return int(min(seconds * self._pool.size() / max(pace, 1e-9), THRESHOLD.most_shots))

    def bring_to(self, shots: int, rates: Sequence[float], until: float = math.inf) -> None:
        """Take each run at these rates to so many shots, `until` so much time is `spent`."""
        runs = [run for rate in rates for run in self._runs_at(rate)]
        # The first shots show the pace. The last come apart, in case the time ends before them.
        for goal in min(shots, _FIRST_BATCH), shots - shots // 4 * (until < math.inf), shots:
            for batch in self._pool.in_order(run_batch, self._calls(runs, goal, until)):
                total = self._ledger.add(batch.result)
                if batch.notice and batch.notice not in self._notices:
                    self._notices.add(batch.notice)
                    notify(f"{total.metadata['code']}: {batch.notice}", UndecidedLogicalsWarning)
                self._show(total.metadata["p"])

    def _calls(
        self, runs: list[Experiment], shots: int, until: float
    ) -> Iterator[tuple[Experiment, int, int]]:
        for run in runs:
            total = self._ledger.total(run.blank)
            size = max(int(BATCH_SECONDS * total.shots / (total.seconds + 1e-9)), _FIRST_BATCH)
            for start in range(total.shots, shots, size):
                if self.spent < until:
                    yield run, start, min(start + size, shots)


def _apart_from_rate(result: Result) -> str:
    terms = {key: value for key, value in result.metadata.items() if key not in ("p", "circuit")}
    return frozen([result.method, terms])
