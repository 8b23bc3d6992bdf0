"""How the syndromes of a window become its projections."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.methods.settings import AutoSettings, Settings
from decoders.methods.solver import Solver
from decoders.methods.table import Method
from decoders.model.error_model import ErrorModel, is_like_a_circuit
from decoders.model.parity import Parity
from decoders.ranking.cascade import Cascade, Inputs
from decoders.ranking.job import Posteriors
from decoders.ranking.passes import Passes
from decoders.ranking.ranker import Ranker, Ranking
from decoders.ranking.regional_pass import RegionalPass
from decoders.stages.rival_paths import RivalPaths
from decoders.tuning import AUTO, REGIONS, RIVAL_PATHS
from decoders.windows.window import Window
from tdn.interface import Bits, Ints, gf2


class Solutions(NamedTuple):
    """A row of `chosen` projections for each shot. It means nothing unless the shot is `solved`."""

    chosen: Bits
    solved: Ints


class ByMethod:
    """A method decodes the window as it would any model. The window must have one basis."""

    def __init__(self, window: Window, method: Method, settings: Settings) -> None:
        self._solver = Solver(window.model, method, settings)

    def prepare(self) -> None:
        """Build and load now what the first hard shot would."""

    def solve(self, syndromes: Bits) -> Solutions:
        solved = self._solver.are_possible(syndromes)
        return Solutions(self._solver.faults_for(syndromes * solved[:, None]), solved)


class ByMatching(ByMethod):
    """`auto` on a graph-like window with an open end, which has no classes.

    What matching sends beyond the end is held fixed. Shots with a close rival are then decoded
    again, in the window that this closes.
    """

    def __init__(self, window: Window, method: Method, settings: AutoSettings) -> None:
        model, outgoing = window.model, window.outgoing
        # Faults that the end cuts off differ in their flips, which would keep them from splitting.
        bare = ErrorModel(model.checks, model.priors, model.observables[:0])
        self._solver = Solver(bare, method, replace(settings, effort=AUTO.matching_effort))
        self._closed: Solver | None = None
        if settings.effort <= AUTO.matching_effort or not model.observables.nnz:
            return
        split = bare._splitting
        if split and not len(split.hyperedges) and (split.edge_faults >= 0).all():
            outgoing, observables = window.closed_along(split)
            model = ErrorModel(model.checks, model.priors, observables)
        checks = sparse.vstack([model.checks, outgoing])
        self._closed = Solver(ErrorModel(checks, model.priors, model.observables), method, settings)
        self._outgoing_of, self._paths = Parity(outgoing), None
        if split:
            paths = RivalPaths(model, split, np.flatnonzero(outgoing.getnnz(axis=0)))
            self._paths, self._edges_of = paths, Parity(split.edges_of)
            trial = self._edges_of(super().solve(model._trial_syndromes()).chosen)
            paths.calibrate(trial, RIVAL_PATHS.ranked_share * settings.effort)

    def solve(self, syndromes: Bits) -> Solutions:
        chosen, solved = super().solve(syndromes)
        if self._closed:
            is_close = not self._paths or self._paths.are_close(self._edges_of(chosen))
            if len(shots := np.flatnonzero(solved & is_close)):
                closed = np.hstack([syndromes[shots], self._outgoing_of(chosen[shots])])
                chosen[shots] = self._closed.faults_for(closed)
        return Solutions(chosen, solved)


def regional_pass_of(
    window: Window, ranker: Ranker, closed: Callable[[], Ranker | None] = lambda: None
) -> RegionalPass | None:
    """Return the regional pass of a window that is large enough to gain from it."""
    if window.model.fault_count <= REGIONS.untried_part or not window.checks.nnz:
        return None
    return RegionalPass.of(ranker, is_like_a_circuit(window.model.checks), closed())


class ByRanking(Cascade):
    """The cascade that ranks classes, on a window whose end may be open.

    Such a window has no classes: any logical can be pushed out through its end, a few faults at a
    time. So a first local search only looks for a light solution. What that sends beyond the end is
    then held fixed, which closes the window, and classes are ranked.
    """

    def __init__(self, window: Window, passes: Passes, seed: int) -> None:
        self._window, self._outgoing_of = window, Parity(window.outgoing)
        self._is_open = bool(window.outgoing.shape[0])
        observables = window.observables[:0] if self._is_open else window.observables
        quick = Ranker(window.projections, window.checks, observables, True, seed)
        super().__init__(passes, quick)
        self.regional = regional_pass_of(window, quick, lambda: self._closed)

    @cached_property
    def _closed(self) -> Ranker:
        window = self._window
        checks = sparse.vstack([window.checks, window.outgoing])
        return Ranker(window.projections, checks, window.observables, True, self.quick.seed)

    @cached_property
    def full(self) -> Ranker:
        window = self._window
        members = window.projections.members[: window.projections.first_count]
        checks = gf2.mod2(sparse.vstack([window.model.checks, window.outgoing @ members]))
        observables = gf2.mod2(window.observables @ members)
        return Ranker(window.projections, checks, observables, False, self.quick.seed)

    def prepare(self) -> None:
        """Build and load now what the first hard shot would."""
        if self._window.checks.nnz:
            _ = self._closed, self.full, self.quick.columns_of, self._clusters
            quiet = np.zeros((1, self._window.model.detector_count), np.uint8)
            self._quick_pass(Inputs(quiet), np.arange(1))

    def solve(self, syndromes: Bits, posteriors: Posteriors | None = None) -> Solutions:
        chosen = np.zeros((len(syndromes), self._window.checks.shape[1]), np.uint8)
        solved = np.asarray(~syndromes[:, : self._window.height].any(axis=1))
        inputs = Inputs(syndromes, posteriors=posteriors)
        for shots, found, _ in self(inputs, np.flatnonzero(~solved)) if chosen.size else ():
            chosen[shots], solved[shots] = found.chosen, found.outcomes["solved"]
        return Solutions(chosen, solved)

    def _quick_pass(self, inputs: Inputs, shots: Ints) -> Ranking:
        own = inputs.syndromes[shots, : self._window.height]
        without_bp = self.passes.quick._replace(skips_bp=True)
        if inputs.posteriors:
            posteriors = inputs.posteriors.only(shots)
            found = self.quick(without_bp, own, posteriors=posteriors)
        else:
            shape = 2, len(shots), self._window.checks.shape[1]
            posteriors = Posteriors._make(np.empty(shape, np.float32))
            found = self.quick(self.passes.quick, inputs.syndromes[shots], posteriors=posteriors)
        chosen, outcomes = found
        if self._is_open and (left := outcomes["solved"] & (outcomes["margin"] < np.inf)).any():
            closed = np.hstack([own[left], self._outgoing_of(chosen[left])])
            chosen[left], outcomes[left] = self._closed(
                without_bp, closed, initial=chosen[left], posteriors=posteriors.only(left)
            )
        return found

    def _full_pass(self, inputs: Inputs, shots: Ints, so_far: Ranking) -> Ranking:
        """Where the other basis's detectors allow no solution, the one so far stays."""
        syndromes = inputs.syndromes[shots]
        self._rank_fully(syndromes, so_far, np.arange(len(shots)), so_far.chosen)
        lighter = self._clusters.lighter(syndromes, so_far.chosen)
        if len(again := np.flatnonzero((lighter != so_far.chosen).any(axis=1))):
            self._rank_fully(syndromes, so_far, again, lighter)
        return so_far

    def _rank_fully(self, syndromes: Bits, so_far: Ranking, rows: Ints, hints: Bits) -> None:
        closed = np.hstack([syndromes[rows], self._outgoing_of(hints[rows])])
        faults, outcomes = self.full(self.passes.full, closed, hints=hints[rows])
        solved = outcomes["solved"]
        so_far.chosen[rows[solved]] = self.quick.columns_of(faults[solved])
