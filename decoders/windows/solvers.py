"""How the syndromes of a window become its pieces."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.methods.ranked import Budget
from decoders.methods.settings import Settings
from decoders.methods.solver import Solver
from decoders.methods.table import Method
from decoders.model.parity import Parity
from decoders.ranking.job import Hearsay, Rules
from decoders.ranking.ranker import Ranker
from decoders.windows.window import Window
from tdn.interface import Bits, Ints, gf2


class Solutions(NamedTuple):
    """A row of `chosen` pieces for each shot. It means nothing unless the shot is `solved`."""

    chosen: Bits
    solved: Ints


class ByMethod:
    """A method decodes the window as it would any model. The window must have one side."""

    def __init__(self, window: Window, method: Method, settings: Settings) -> None:
        self._solver = Solver(window.model, method, settings)

    def __call__(self, syndromes: Bits) -> Solutions:
        solved = self._solver.are_possible(syndromes)
        return Solutions(self._solver.faults_for(syndromes * solved[:, None]), solved)


class ByRanking:
    """BP, and for the shots that it leaves, a walk and then a ranking of classes.

    A window that is open at its end has no classes: any logical can be pushed out through that
    end, a few faults at a time. So a first walk only looks for a light solution. What that sends
    beyond the end is then held fixed, which closes the window, and classes are ranked.
    """

    def __init__(self, window: Window, budget: Budget, glance: Rules | None, seed: int) -> None:
        self._window, self._budget, self._glance, self._seed = window, budget, glance, seed
        self._outgoing_of = Parity(window.outgoing)
        self._is_open = bool(window.outgoing.shape[0])
        observables = window.observables[:0] if self._is_open else window.observables
        self._first = Ranker(window.factors, window.checks, observables, True, seed)

    @cached_property
    def _closed(self) -> Ranker:
        window = self._window
        checks = sparse.vstack([window.checks, window.outgoing])
        return Ranker(window.factors, checks, window.observables, True, self._seed)

    @cached_property
    def _full(self) -> Ranker:
        window = self._window
        pieces = window.factors.members[: window.factors.first_pieces]
        checks = gf2.mod2(sparse.vstack([window.model.checks, window.outgoing @ pieces]))
        observables = gf2.mod2(window.observables @ pieces)
        return Ranker(window.factors, checks, observables, False, self._seed)

    def prepare(self) -> None:
        """Builds and loads now what the first hard shot would."""
        if self._window.checks.nnz:
            _ = self._closed, self._full, self._first.columns_of
            self.ranked(np.zeros((1, self._window.model.detector_count), np.uint8))

    def __call__(self, syndromes: Bits) -> Solutions:
        chosen = np.zeros((len(syndromes), self._window.checks.shape[1]), np.uint8)
        solved = np.asarray(~syndromes[:, : self._window.height].any(axis=1))
        if self._glance and chosen.size:
            shots = np.flatnonzero(~solved)
            chosen[shots], outcomes = self._first(self._glance, syndromes[shots])
            solved[shots] = outcomes["solved"]
        if chosen.size and len(shots := np.flatnonzero(~solved)):
            chosen[shots], solved[shots] = self.ranked(syndromes[shots])
        return Solutions(chosen, solved)

    def ranked(self, syndromes: Bits, hearsay: Hearsay | None = None) -> Solutions:
        """With the `hearsay` of a BP that failed, none is run before the walks."""
        first, margin, full = self._budget
        own, replay = syndromes[:, : self._window.height], first._replace(replays=True)
        if hearsay:
            chosen, outcomes = self._first(replay, own, hearsay=hearsay)
        else:
            hearsay = Hearsay._make(
                np.empty((2, len(own), self._window.checks.shape[1]), np.float32)
            )
            chosen, outcomes = self._first(first, syndromes, hearsay=hearsay)
        solved = outcomes["solved"].copy()
        shots = np.flatnonzero(solved & (outcomes["margin"] < np.inf))
        outgoing, outcomes = self._outgoing_of(chosen[shots]), outcomes[shots]
        if self._is_open and len(shots):
            closed, heard = np.hstack([own[shots], outgoing]), hearsay.only(shots)
            chosen[shots], outcomes = self._closed(
                replay, closed, seeds=chosen[shots], hearsay=heard
            )
        if (is_close := outcomes["margin"] < margin).any():
            shots = shots[is_close]
            faults, outcomes = self._full(full, np.hstack([syndromes[shots], outgoing[is_close]]))
            found = outcomes["solved"]
            chosen[shots[found]] = self._first.columns_of(faults[found])
        return Solutions(chosen, solved)
