"""One side of one shot, solved as its rounds come in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from decoders.ranking.sites import Attempt
from decoders.ranking.sum_product import Beliefs
from decoders.windows.sizes import Sizes
from decoders.windows.solvers import ByRanking
from decoders.windows.track import Station, Step, Track
from decoders.windows.window import apply
from tdn.interface import Bits, Ints

# Updating a whole orbit of checks at once spreads news more slowly than one check at a time.
_MORE_ITERATIONS = 2
# More distinct windows than this are built when they come up.
_MOST_PREPARED = 40


class _Bench(NamedTuple):
    """What BP on the sites of one window works with. A stream has its own."""

    attempt: Attempt
    beliefs: Beliefs
    chosen: Bits


class Follower:
    """`events` is a row of the shot's detectors from `base` on, less the pieces kept so far.

    If it `hurries`, a window of half the usual sizes is tried first, by BP alone. Only if that
    fails does it wait for the usual one.

    due: how many detectors the next window needs. None once the shot is done, or `is_stuck`.
    faults: the pieces kept so far, if it `keeps_faults`.
    """

    def __init__(self, track: Track, hurries: bool, keeps_faults: bool, flips: Bits) -> None:
        self._track, self._flips, self._keeps_faults = track, flips, keeps_faults
        self._early = track.sizes.halved if hurries and track.is_ranked else None
        self._benches = dict[tuple[Station, bool], _Bench]()
        self._prepare()
        self._first = self._plan(0)
        self.restart()

    def restart(self) -> None:
        self.round, self.is_stuck, self.faults = 0, False, list[Ints]()
        self._take(*self._first)

    def _plan(self, start: int) -> tuple[Step, bool]:
        """The first window to try from this round, and whether it is an early one."""
        track = self._track
        if self._early:
            step = track.step(start, self._early)
            if step.following < track.timeline.round_count:
                return step, True
        return track.step(start, track.sizes), False

    def _take(self, step: Step, is_early: bool) -> None:
        self._step, self._is_early, self.first_needed = step, is_early, step.first_event
        self.due: int | None = step.first_event + step.station.window.event_count

    def advance(self, events: Bits, base: int) -> None:
        """Works on the window that is due."""
        station, first_event, first_fault, following = self._step
        chosen = self._solve(station, events[0, first_event - base :])
        if chosen is None and self._is_early:
            self._take(self._track.step(self.round, self._track.sizes), False)
        elif chosen is None:
            self.due, self.is_stuck = None, True
        else:
            window = station.window
            apply(window.effects, chosen, events, first_event - base, self._flips)
            if self._keeps_faults:
                self.faults.append(
                    first_fault + window.kept_faults[chosen[0, window.effects.pieces] > 0]
                )
            self.round, self.due = following, None
            if following < self._track.timeline.round_count:
                self._take(*self._plan(following))

    def _solve(self, station: Station, events: Bits) -> Bits | None:
        """One row of pieces, if there is a solution."""
        window = station.window
        if self._track.is_ranked and window.checks.nnz:
            attempt, beliefs, chosen = self._bench(station, self._is_early)
            if station.sites(attempt, events, beliefs, chosen[0]):
                return chosen
            if self._is_early:
                return None
            assert isinstance(station.solver, ByRanking)
            hearsay = station.sites.hearsay(attempt, beliefs)
            chosen, solved = station.solver.ranked(events[window.places][None], hearsay)
        else:
            chosen, solved = station.solver(events[window.places][None])
        return chosen if solved[0] else None

    def _bench(self, station: Station, is_early: bool) -> _Bench:
        if (bench := self._benches.get((station, is_early))) is None:
            window, glance = station.window, self._track.tuning.glance
            rules = self._track.budget_of(window).first
            attempt = Attempt(
                alone=glance.iterations if glance else 0,
                joint=rules.iterations + _MORE_ITERATIONS,
                trusted=rules.trusted + _MORE_ITERATIONS,
                checks=window.height // station.sites.width,
                takes_notes=not is_early,
            )
            chosen = np.zeros((1, window.checks.shape[1]), np.uint8)
            bench = self._benches[station, is_early] = _Bench(
                attempt, station.sites.scratch(), chosen
            )
        return bench

    def _prepare(self) -> None:
        """Builds every window and loads the kernels now, so that no round has to wait for that."""
        track, seen = self._track, set[Station]()
        stride = (self._early or track.sizes).commit
        timeline = track.timeline.abridged(2 * track.sizes.window + stride * 2, stride)
        for start in range(0, timeline.round_count, stride):
            for sizes in filter(None, (self._early, track.sizes)):
                step = track.step(start, sizes, timeline)
                is_last = step.following == timeline.round_count
                if step.station not in seen and not (is_last and sizes is self._early):
                    seen.add(step.station)
                    self._try_out(step.station, sizes)
                if len(seen) > _MOST_PREPARED or (is_last and sizes.commit == stride):
                    return

    def _try_out(self, station: Station, sizes: Sizes) -> None:
        window, self._is_early = station.window, sizes is self._early
        events = np.zeros((1, window.event_count), np.uint8)
        events[0, window.places[window.checks[:, :1].nonzero()[0]]] = 1
        if (chosen := self._solve(station, events[0])) is not None:
            apply(window.effects, chosen, events, 0, self._flips.copy())
        if not self._is_early and isinstance(station.solver, ByRanking):
            station.solver.prepare()
