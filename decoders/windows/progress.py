"""One basis of one shot, solved as its rounds come in."""

from functools import lru_cache

import numpy as np

from decoders.ranking.site_bp import Attempt, SiteRun
from decoders.tuning import WINDOWS
from decoders.windows.sequence import Step, WindowSequence
from decoders.windows.sizes import Sizes
from decoders.windows.solvers import ByRanking
from decoders.windows.window import Window
from tdn.interface import Bits, Ints

# More distinct windows than this are built when they come up.
_MOST_PREPARED = 40
# So many of a shot's windows are remembered for the next shot.
_MOST_PLANNED = 256


class Progress:
    """`events` is one row with the shot's latest detectors, less what is committed so far.

    If it `tries_early`, a window of half the usual sizes is tried first, by BP alone. Only if that
    fails does it wait for the usual one.

    due: how many detectors the next window needs. None once the shot is done, or `is_stuck`.
    faults: the projections committed so far, if it `keeps_faults`.
    """

    def __init__(
        self,
        sequence: WindowSequence,
        tries_early: bool,
        keeps_faults: bool,
        events: Bits,
        flips: Bits,
    ) -> None:
        self._events = events
        self._sequence, self._flips, self._keeps_faults = sequence, flips, keeps_faults
        self._early = sequence.sizes.halved if tries_early and sequence.is_ranked else None
        self._runs = dict[tuple[Window, bool], SiteRun]()
        self._prepare()
        self._plan = lru_cache(_MOST_PLANNED)(self._planned)
        self.restart()

    def restart(self) -> None:
        self.round, self.is_stuck = 0, False
        self.faults: list[Ints] = []
        self._take(*self._plan(0))

    def _planned(self, start: int) -> tuple[Step, bool]:
        """The first window to try from this round, and whether it is an early one."""
        sequence = self._sequence
        if self._early:
            step = sequence.step(start, self._early)
            if step.following < sequence.timeline.round_count:
                return step, True
        return sequence.step(start, sequence.sizes), False

    def _take(self, step: Step, is_early: bool) -> None:
        self._step, self._is_early, self.first_needed = step, is_early, step.first_event
        self.due: int | None = step.first_event + step.window.event_count

    def advance(self, base: int) -> None:
        """Work on the window that is due. The events start at the detector `base`."""
        events = self._events
        window, first_event, first_fault, following = self._step
        chosen = self._solve(window, events[0, first_event - base :])
        if chosen is None and self._is_early:
            self._take(self._sequence.step(self.round, self._sequence.sizes), False)
        elif chosen is None:
            self.due, self.is_stuck = None, True
        else:
            window.apply(chosen, events, first_event - base, self._flips)
            if self._keeps_faults:
                is_chosen = chosen[0, window.committed] > 0
                self.faults.append(first_fault + window.committed_faults[is_chosen])
            self.round, self.due = following, None
            if following < self._sequence.timeline.round_count:
                self._take(*self._plan(following))

    def _solve(self, window: Window, events: Bits) -> Bits | None:
        """One row of projections, if there is a solution."""
        if run := self._run(window, self._is_early):
            if run(events):
                return run.chosen
            if self._is_early:
                return None
            solver = self._sequence.solver_of(window)
            assert isinstance(solver, ByRanking)
            chosen, solved = solver.solve(events[window.places][None], run.posteriors())
        else:
            chosen, solved = self._sequence.solver_of(window).solve(events[window.places][None])
        return chosen if solved[0] else None

    def _run(self, window: Window, is_early: bool) -> SiteRun | None:
        run = self._runs.get((window, is_early))
        if not run and self._sequence.is_ranked and window.checks.nnz:
            one_basis, quick, *_ = self._sequence.passes_of(window)
            attempt = Attempt(
                one_basis=one_basis is not None,
                joint=quick.iterations + WINDOWS.site_iterations,
                trusted=quick.trusted + WINDOWS.site_iterations,
                checks=window.height // window.site_bp.width,
                keeps_posteriors=not is_early,
            )
            run = SiteRun(window.site_bp, attempt, one_basis and window.believed())
            self._runs[window, is_early] = run
        return run

    def _prepare(self) -> None:
        """Build every window and load the kernels now, so that no round has to wait for that."""
        sequence, seen = self._sequence, set[Window]()
        stride = (self._early or sequence.sizes).commit
        timeline = sequence.timeline.abridged(2 * sequence.sizes.window + stride * 2, stride)
        for start in range(0, timeline.round_count, stride):
            for sizes in filter(None, (self._early, sequence.sizes)):
                step = sequence.step(start, sizes, timeline)
                is_last = step.following == timeline.round_count
                if step.window not in seen and not (is_last and sizes is self._early):
                    seen.add(step.window)
                    self._try_out(step.window, sizes)
                if len(seen) > _MOST_PREPARED or (is_last and sizes.commit == stride):
                    return

    def _try_out(self, window: Window, sizes: Sizes) -> None:
        self._is_early = sizes is self._early
        events = np.zeros((1, window.event_count), np.uint8)
        events[0, window.places[window.checks[:, :1].nonzero()[0]]] = 1
        if (chosen := self._solve(window, events[0])) is not None:
            window.apply(chosen, events, 0, self._flips.copy())
        if not self._is_early:
            self._sequence.solver_of(window).prepare()
