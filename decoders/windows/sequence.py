"""The windows of one basis in turn, each built once however often it comes."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

from decoders.methods.settings import AutoSettings, Settings
from decoders.methods.table import Method
from decoders.ranking.passes import Calibration, Passes, iterations_for
from decoders.ranking.ranker import Ranker
from decoders.tuning import CASCADE, WINDOWS
from decoders.windows.sizes import Sizes
from decoders.windows.solvers import ByMatching, ByMethod, ByRanking, regional_pass_of
from decoders.windows.timeline import Round, Timeline
from decoders.windows.window import Shape, Window


class Step(NamedTuple):
    """A window in its place. The next one starts at the round `following`."""

    window: Window
    first_event: int
    first_fault: int
    following: int


class WindowSequence:
    """Windows are ranked if `ranking` has the settings for that. Else the method decodes them."""

    def __init__(
        self,
        timeline: Timeline,
        basis: int,
        sizes: Sizes,
        method: tuple[Method, Settings],
        ranking: AutoSettings | None,
    ) -> None:
        self.timeline, self.sizes, self.is_ranked = timeline, sizes, ranking is not None
        self._basis, self._method, self._ranking = basis, method, ranking
        self._windows = dict[tuple[tuple[Round, ...], Shape], Window]()
        self._solvers = dict[Window, ByMethod | ByRanking]()

    def step(self, start: int, sizes: Sizes, timeline: Timeline | None = None) -> Step:
        """An abridged `timeline` has the same windows in other places."""
        timeline = timeline or self.timeline
        view = max(start - WINDOWS.lookback * timeline.has_two_bases, 0)
        commit, stop = start + sizes.commit, start + sizes.window
        # The last window also takes the round of the final readout.
        if stop + 1 >= timeline.round_count:
            commit = stop = timeline.round_count
        first = max(view - timeline.reach * timeline.has_two_bases, 0)
        shape = Shape(view - first, start - first, commit - first, stop - first)
        key = timeline.rounds(first, stop + timeline.reach), shape
        if (window := self._windows.get(key)) is None:
            excerpt_of = partial(timeline.excerpt, first, stop)
            window = self._windows[key] = Window(excerpt_of, self._basis, shape)
        return Step(window, timeline.first_detector(view), timeline.first_fault(first), commit)

    def steps(self) -> Iterator[Step]:
        start = 0
        while start < self.timeline.round_count:
            yield (step := self.step(start, self.sizes))
            start = step.following

    def solver_of(self, window: Window) -> ByMethod | ByRanking:
        if window not in self._solvers:
            self._solvers[window] = self._new_solver(window)
        return self._solvers[window]

    def _new_solver(self, window: Window) -> ByMethod | ByRanking:
        method, settings = self._method
        if self._ranking:
            return ByRanking(window, self.passes_of(window), self._ranking.seed)
        if isinstance(settings, AutoSettings) and window.outgoing.nnz and not window.model.is_graph:
            return ByMatching(window, method, settings)
        return ByMethod(window, method, settings)

    def passes_of(self, window: Window) -> Passes:
        assert self._ranking
        return Passes.of(self._ranking.effort, iterations_for(window.model), self._calibration)

    @cached_property
    def _calibration(self) -> Calibration:
        """From the last window, which alone is closed and so has classes."""
        assert self._ranking
        beyond = max(self.timeline.round_count - 1 - self.sizes.window, 0)
        window = self.step(-(-beyond // self.sizes.commit) * self.sizes.commit, self.sizes).window
        if not window.checks.nnz:
            return Calibration()
        projections, effort, seed = window.projections, self._ranking.effort, self._ranking.seed
        ranker = Ranker(projections, window.checks, window.observables, True, seed)
        if regional_pass_of(window, ranker):
            return Calibration(CASCADE.uncalibrated_margin, more_loops=0)
        return Calibration.of(window.model, ranker, effort <= 1 and projections.has_two_bases)
