"""Light logicals of one schedule after another. Those of earlier ones are tried first."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from tdn.prover.dense_search import DenseSearch
from tdn.prover.witness import WitnessSearch
from tdn.ring.gf2 import Ints
from tdn.schedules.hooks import Causes, Errors, Window
from tdn.support.clock import Clock
from tdn.tuning import SCHEDULES


class Logical(NamedTuple):
    """Its `coarse_weight` leaves out the wrong results, which other times might not need."""

    weight: int
    coarse_weight: int
    causes: Causes


class Memory:
    """The coarse logicals that were met in one basis, as rows of hashes padded with 0."""

    def __init__(self, errors: Errors, width: int) -> None:
        self.errors, self.rows = errors, np.zeros((0, width), np.uint64)
        self.random = np.random.default_rng(0)

    def add(self, rows: Ints) -> None:
        padded = np.pad(rows, ((0, 0), (self.rows.shape[1] - rows.shape[1], 0)))
        self.rows = np.vstack([padded, self.rows[: SCHEDULES.remembered_logicals]])


class Screen:
    """One schedule in one basis. Each search gives up to `most` logicals, with few hook errors.

    `nodes` is what the last exact search took.
    """

    def __init__(
        self, memory: Memory, times: Ints, steps: int, moves: list[Ints], most: int
    ) -> None:
        self._memory, self._moves, self._most = memory, moves, most
        self._window, self.nodes = Window(memory.errors, times, steps), 0

    @cached_property
    def _search(self) -> DenseSearch:
        return DenseSearch(self._window.symmetric(self._moves))

    def remembered(self, weight: int, clock: Clock) -> list[Logical]:
        """Return the remembered logicals of at most this weight."""
        hashes, count = self._memory.rows, len(self._window.hashes)
        rows = np.where(hashes == 0, -1, self._window.images(hashes))
        return self._lightest_above(rows[(rows < count).all(axis=1)], weight, clock)

    def sampled(self, weight: int, clock: Clock) -> list[Logical]:
        """Return logicals of at most this weight, from information sets.

        That is far quicker than a search.
        """
        coarse = self._window.relaxation.coarse
        if weight < SCHEDULES.sampled_weight:
            return []
        search = WitnessSearch(coarse, self._memory.random.integers(1 << 63))
        rows = np.full((SCHEDULES.samples, weight), -1)
        for row in rows:
            order = search.some_order()[: SCHEDULES.sampled_faults]
            if (found := search.lighter(order, weight + 1, SCHEDULES.tries)) is not None:
                row[: len(found)] = found
        rows = rows[rows[:, 0] >= 0]
        self._remember(rows)
        return self._lightest_above(rows, weight, clock)

    def _remember(self, rows: Ints) -> None:
        self._memory.add(np.append(self._window.hashes, np.uint64(0))[rows])

    def _lightest_above(self, rows: Ints, weight: int, clock: Clock) -> list[Logical]:
        sizes = (rows >= 0).sum(axis=1)
        lightest = int(sizes.min(initial=weight + 1))
        for each in range(lightest, min(weight, lightest + SCHEDULES.slack) + 1):
            if found := self._logicals(self._above(rows[sizes <= each], each, clock)):
                return found
        return []

    def searched(self, weight: int, clock: Clock) -> list[Logical]:
        """Return the logicals that a search finds of at most this weight.

        If it gives none, there are none.
        """
        return self._logicals(self._listed(weight, clock))

    def _listed(self, weight: int, clock: Clock) -> Iterator[Ints]:
        (task,), room = self._search.tasks(weight, 0), SCHEDULES.logicals_per_search
        for rows, nodes in self._search.listed(task, clock):
            self.nodes = nodes
            if len(rows):
                self._remember(rows[:room])
                room = max(room - len(rows), 0)
                yield from self._above(rows, weight, clock)

    def _above(self, rows: Ints, weight: int, clock: Clock) -> Iterator[Ints]:
        room = SCHEDULES.choice * self._most
        for logicals in self._window.relaxation.above(rows, weight, room, clock):
            yield from [logicals] * bool(len(logicals))

    def _logicals(self, batches: Iterator[Ints]) -> list[Logical]:
        window, found = self._window, dict[bytes, Logical]()
        for rows in islice(batches, 1):
            for row in rows[np.argsort(window.hook_counts(rows), kind="stable")]:
                images = window.relaxation.images[row[row >= 0]]
                coarse = np.sort(images[images < len(window.hashes)])
                if len(found) < self._most and coarse.tobytes() not in found:
                    causes = window.causes(row[row >= 0])
                    found[coarse.tobytes()] = Logical(len(images), len(coarse), causes)
        return list(found.values())
