"""The search for one n: its tasks in batches, its journal, and the last proofs."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from tdn.design.finds import Find, are_matched, front_of, records_of
from tdn.design.request import Request
from tdn.design.tasks import Batch, Brief, Tasks, run_tasks, tasks_of
from tdn.distance.finding import bounds_of, proof_of
from tdn.support.clock import Clock
from tdn.support.journal import Journal
from tdn.support.workers import Pool
from tdn.tuning import SEARCH


class Campaign:
    """A batch counts while the records that screened it stand. An unproved one may fall."""

    def __init__(self, request: Request, journal: Journal) -> None:
        self.request, self._journal = request, journal
        self._finds: dict[tuple[int, int], Find] = {}
        self._batches: list[tuple[int, int, list[tuple[int, int]]]] = []
        with journal.reading():
            for record in journal.of(request.name):
                self._take(record)
            for find in self.front:
                if find.finite.k != find.k:
                    raise ValueError

    @cached_property
    def tasks(self) -> Tasks:
        return tasks_of(self.request)

    def _take(self, record: dict[str, Any]) -> None:
        for new in map(Find._make, record["finds"]):
            old = self._finds.get((new.task, new.place), new)
            lower, upper = max(old.lower, new.lower), min(old.upper, new.upper)
            self._finds[new.task, new.place] = new._replace(lower=lower, upper=upper)
        if "tasks" in record:
            start, stop = map(int, record["tasks"])
            self._batches.append((start, stop, [(int(k), int(d)) for k, d in record["records"]]))

    def _keep(self, **record: Any) -> None:
        self._take(record)
        self._journal.add(self.request.name, **record)

    @property
    def front(self) -> list[Find]:
        return front_of(f for f in self._finds.values() if f.upper >= self.request.min_d)

    @property
    def done(self) -> int:
        """How many tasks are, from the first on."""
        done, standing = 0, records_of(self.front)
        for start, stop, records in sorted(self._batches):
            if start <= done < stop and are_matched(records, standing):
                done = stop
        return done

    @property
    def is_complete(self) -> bool:
        is_screened = self.tasks.is_whole and self.done == self.tasks.count
        return is_screened and all(find.is_proved for find in self.front)

    def run(
        self, seconds: float, threads: int, pool: Callable[[], Pool], show: Callable[[int], None]
    ) -> None:
        count, clock = self.tasks.count, Clock(seconds)
        while clock.left > 0:
            if self.done < count:
                self._screen(clock, pool, show)
            elif open_ := [find for find in self.front if not find.is_proved]:
                self._prove(min(open_, key=lambda find: find.upper), clock, threads)
            else:
                return

    def _screen(self, clock: Clock, pool: Callable[[], Pool], show: Callable[[int], None]) -> None:
        """Screen candidates until the tasks end, or the time does, or it is another pool's turn."""
        chosen, size, done = pool(), 1, self.done

        def calls(start: int) -> Iterator[tuple[Any, ...]]:
            while start < self.tasks.count and clock.left > 0 and pool() is chosen:
                share = -(-(self.tasks.count - start) // (2 * chosen.size()))
                numbers = range(start, start := start + min(size, share))
                finds = list(self._finds.values())
                yield Brief(self.request, finds, clock.left, SEARCH.proof_seconds), numbers

        batch: Batch
        for batch in chosen.in_order(run_tasks, calls(done)):
            if batch.start != done:
                continue
            records = records_of([*self.front, *batch.finds])
            self._keep(tasks=batch[:2], finds=batch.finds, records=records, codes=batch.candidates)
            show(done := batch.stop)
            growth = min(4, SEARCH.batch_seconds / (batch.seconds + 1e-6))
            size = max(int((batch.stop - batch.start) * growth), 1)

    def _prove(self, find: Find, clock: Clock, threads: int) -> None:
        bounds = bounds_of(find.finite, self.request.seed)
        bounds.lower = min(find.lower, bounds.upper)
        # A witness of this weight is known, so none need be ruled out from there on.
        proof_of(bounds, Clock(clock.left), threads, self._journal).run(beyond=find.upper - 1)
        self._keep(finds=[find._replace(lower=min(bounds.lower, find.upper), upper=bounds.upper)])
