"""The windows of one side, each built once however often it comes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from decoders.methods.ranked import Budget, Tuning, iterations_for
from decoders.methods.settings import AutoSettings, Settings
from decoders.methods.table import Method
from decoders.ranking.ranker import Ranker
from decoders.ranking.sites import Sites
from decoders.windows.sizes import Sizes
from decoders.windows.solvers import ByMethod, ByRanking
from decoders.windows.timeline import Layer, Timeline
from decoders.windows.window import Shape, Window

# The other side is heard from so many rounds before a window's start.
_HINDSIGHT = 1


class Station:
    """A window and what solves it, built when first asked for."""

    def __init__(self, window: Window, solver_of: Callable[[Window], ByMethod | ByRanking]) -> None:
        self.window, self._solver_of = window, solver_of

    @cached_property
    def solver(self) -> ByMethod | ByRanking:
        return self._solver_of(self.window)

    @cached_property
    def sites(self) -> Sites:
        window = self.window
        colours = 2 * window.rounds
        colours[window.height :] += 1
        return Sites(window.factors, window.places, colours)


class Step(NamedTuple):
    """A window in its place. The next one starts at the round `following`."""

    station: Station
    first_event: int
    first_fault: int
    following: int


class Track:
    """Windows are ranked if `ranking` has the settings for that. Else the method decodes them."""

    def __init__(
        self,
        timeline: Timeline,
        side: int,
        sizes: Sizes,
        method: Method,
        settings: Settings,
        ranking: AutoSettings | None,
    ) -> None:
        self.timeline, self.sizes, self.is_ranked = timeline, sizes, ranking is not None
        self._side, self._method, self._settings, self._ranking = side, method, settings, ranking
        self._hindsight = _HINDSIGHT * timeline.has_two_sides
        self._stations = dict[tuple[tuple[Layer, ...], Shape], Station]()

    def step(self, start: int, sizes: Sizes, timeline: Timeline | None = None) -> Step:
        """An abridged `timeline` has the same stations in other places."""
        timeline = timeline or self.timeline
        view, kept, stop = (
            max(start - self._hindsight, 0),
            start + sizes.commit,
            start + sizes.window,
        )
        # The last window also takes the round of the final readout.
        if stop + 1 >= timeline.round_count:
            kept = stop = timeline.round_count
        first = max(view - timeline.reach * timeline.has_two_sides, 0)
        shape = Shape(view - first, start - first, kept - first, stop - first)
        key = timeline.layers(first, stop + timeline.reach), shape
        if (station := self._stations.get(key)) is None:
            window = Window(timeline.excerpt(first, stop), self._side, shape)
            station = self._stations[key] = Station(window, self._solver_of)
        return Step(station, timeline.first_detector(view), timeline.first_fault(first), kept)

    def steps(self) -> Iterator[Step]:
        start = 0
        while start < self.timeline.round_count:
            yield (step := self.step(start, self.sizes))
            start = step.following

    def _solver_of(self, window: Window) -> ByMethod | ByRanking:
        if self._ranking is None:
            return ByMethod(window, self._method, self._settings)
        return ByRanking(window, self.budget_of(window), self.tuning.glance, self._ranking.seed)

    def budget_of(self, window: Window) -> Budget:
        assert self._ranking
        return Budget.of(self._ranking.effort, iterations_for(window.model), self.tuning.margin)

    @cached_property
    def tuning(self) -> Tuning:
        """From the last window, which alone is closed and so has classes."""
        assert self._ranking
        beyond = max(self.timeline.round_count - 1 - self.sizes.window, 0)
        start = -(-beyond // self.sizes.commit) * self.sizes.commit
        window = self.step(start, self.sizes).station.window
        if not window.checks.nnz:
            return Tuning()
        ranker = Ranker(window.factors, window.checks, window.observables, True, self._ranking.seed)
        return Tuning.of(
            window.model, ranker, self._ranking.effort <= 1 and window.factors.has_two_sides
        )
