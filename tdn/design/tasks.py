"""The numbered tasks of one search, and what a worker does with a range of them."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tdn.codes.torus import tori_with
from tdn.design.finds import Find, records_of
from tdn.design.request import Request
from tdn.design.screen import Thresholds, first_survivor
from tdn.design.space import Space
from tdn.distance.finding import bounds_of
from tdn.prover.information_sets import Tableau
from tdn.prover.proof import Proof
from tdn.ring.laurent import Laurent
from tdn.support.clock import Clock, heeding, time_limit, with_allowance
from tdn.tuning import SEARCH

# Operations on words between two looks at the clock.
_PAUSE_WORK = 5e9


class Tasks:
    """They are shuffled by a stride, so that the first few are a sample of all."""

    def __init__(self, request: Request) -> None:
        tori = tori_with(request.n // 2, up_to_isomorphism=request.max_span is None)
        splits = [(a, b) for a, b in request.splits if a == b or not request.self_dual]
        kinds = [(torus, split) for torus in tori for split in splits if split[1] <= torus.sites]
        self._spaces = [Space(request, *kind, len(kinds)) for kind in heeding(kinds)]
        self._starts = np.cumsum([0, *(space.tasks for space in self._spaces)])
        self.count, self.is_whole = int(self._starts[-1]), all(s.is_whole for s in self._spaces)
        self._offset = int(np.random.default_rng(request.seed).integers(self.count + 1))
        self._stride = int(self.count * 0.618)
        while math.gcd(self._stride, self.count) > 1:
            self._stride += 1

    def __getitem__(self, number: int) -> tuple[Space, int]:
        shuffled = (self._offset + number * self._stride) % self.count
        place = int(np.searchsorted(self._starts, shuffled, side="right")) - 1
        return self._spaces[place], shuffled - int(self._starts[place])


tasks_of = lru_cache(maxsize=1)(Tasks)


class Batch(NamedTuple):
    """The tasks from `start` to before `stop` are done. They held so many `candidates`."""

    start: int
    stop: int
    finds: list[Find]
    candidates: int
    seconds: float


class Brief(NamedTuple):
    """What a worker is told: the `finds` so far, and the seconds for all and for each proof."""

    request: Request
    finds: list[Find]
    seconds: float
    proof_seconds: float


class _Screen:
    """It passes only new codes that beat the records, which it raises as it goes."""

    def __init__(self, brief: Brief) -> None:
        request, n = brief.request, brief.request.n
        self._request, self._known = request, {find[:2] for find in brief.finds}
        # Only a finished proof shows that a code is within an upper bound.
        self._proof_seconds = brief.seconds if request.max_d else brief.proof_seconds
        self._tableau = Tableau.empty(n // 2, n, np.zeros(n, np.uint64), request.seed)
        self._try_work = (n // 2) ** 2 * (n // 128 + 1)
        ks = np.arange(n + 1)
        is_wanted = (request.min_k <= ks) & (ks <= (request.max_k or n))
        self._thresholds = Thresholds(
            np.where(is_wanted, min(request.min_d - 1, n), n), np.zeros(n + 1, np.int64)
        )
        for k, d in [(0, 0), *records_of(brief.finds)]:
            self._raise(k, d)

    def _raise(self, k: int, d: int) -> None:
        weights, n = self._thresholds.weights, self._request.n
        weights[: k + 1] = np.maximum(weights[: k + 1], d)
        # One of a logical's n/2 shifts must have at most two qubits in a random half.
        expected = np.exp2(np.minimum(weights, 60)) / (n / 4 * (weights + 1) ** 2)
        most = SEARCH.code_work / self._try_work + 1
        tries = np.minimum(SEARCH.patience * expected + SEARCH.fewest_tries, most)
        self._thresholds.tries[:] = np.where(weights < n, tries, 0)

    def survivors(self, task: int, clock: Clock) -> Iterator[Find]:
        """Raises TimeoutError if the time is up before the task is."""
        space, own = tasks_of(self._request)[task]
        (a, bs), group, place = space.candidates(own), space.group, 0
        self.candidates, most = len(bs.sites), int(_PAUSE_WORK / self._try_work)
        while place < len(bs.sites):
            rest = np.ascontiguousarray(bs.sites[place:])
            out, k = first_survivor(
                self._tableau, group.minus, a.sites[0], rest, self._thresholds, most
            )
            place += out
            if k and (task, place) not in self._known:
                blocks = (
                    Laurent(map(tuple, e.tolist())) for e in (a.exponents[0], bs.exponents[place])
                )
                first, second = map(str, blocks)
                torus = group.torus.M, group.torus.N, group.torus.twist
                yield from self._proved(Find(task, place, first, second, torus, k, 1, 0), clock)
            place += k > 0
            if clock.left < 0:
                raise TimeoutError

    def _proved(self, find: Find, clock: Clock) -> Iterator[Find]:
        record, most = int(self._thresholds.weights[find.k]), self._request.max_d or math.inf
        bounds = bounds_of(find.finite, self._request.seed, record)
        Proof(bounds, Clock(min(clock.left, self._proof_seconds))).run(record, most)
        if record < bounds.upper <= most:
            self._raise(find.k, bounds.upper)
            yield find._replace(lower=bounds.lower, upper=bounds.upper)


def run_tasks(brief: Brief, numbers: range) -> Batch:
    finds, stop, candidates = list[Find](), numbers.start, 0
    clock, began = Clock(brief.seconds), time.monotonic()
    with suppress(TimeoutError), time_limit(with_allowance(brief.seconds)):
        tasks_of(brief.request)
        screen, began = _Screen(brief), time.monotonic()
        for task in numbers:
            for find in screen.survivors(task, clock):
                finds.append(find)
            stop, candidates = task + 1, candidates + screen.candidates
    return Batch(numbers.start, stop, finds, candidates, time.monotonic() - began)
