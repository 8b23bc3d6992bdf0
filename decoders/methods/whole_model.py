"""Ranking classes in a model as it stands, for gaps and for priors that change with the shot.

The normal form is of no use here. It depends on the priors, and it drops faults that are in no
likeliest correction but still give a rival class its weight.
"""

from __future__ import annotations

import numpy as np

from decoders.methods.ranked import SMALL_CODE, Budget, iterations_for
from decoders.methods.settings import AutoSettings
from decoders.model.error_model import ErrorModel
from decoders.model.factors import Factors
from decoders.model.normal_form import NormalForm
from decoders.model.shots import Constraints, Shots
from decoders.ranking.cosets import Cosets
from decoders.ranking.ranker import Ranker, Ranking
from tdn.interface import Bits, Floats, log_odds_against

# One model meets all kinds of priors here, so no probe of its own can tell what is usual.
_MARGIN = 8.0
# Erasures are peeled off a few at a time, which takes more iterations than other noise does.
_PEELING_ITERATIONS = 12
_LEAST_TRUSTED, _GAP_BREADTH = 1e-12, 14


class WholeModel:
    def __init__(self, model: ErrorModel, settings: AutoSettings) -> None:
        self._model, self._cosets = model, Cosets.of(model)
        self._ranker = Ranker.of_faults(Factors.of(model), settings.seed)
        self._budget = Budget.of(settings.effort, iterations_for(model), _MARGIN)
        # One walk misses too many rivals to give a gap, so every shot gets the full search.
        self._weighing = self._budget.full._replace(seeks_rivals=True, breadth=_GAP_BREADTH)
        if model.fault_count <= SMALL_CODE:
            self._budget = Budget.of(settings.effort, _PEELING_ITERATIONS, 0)
        self._unseen = (model.checks.getnnz(axis=0) == 0) & (model.observables.getnnz(axis=0) > 0)

    def decode(self, shots: Shots) -> Bits:
        """Rows of faults, for shots with priors of the model's faults."""
        assert shots.priors is not None
        assumed, syndromes, rarer = shots.priors > 0.5, shots.bits, shots.priors
        if assumed.any():
            syndromes = syndromes ^ self._model.syndromes_of(assumed.view(np.uint8))
            rarer = np.minimum(rarer, 1 - rarer)
        chosen, outcomes = self._rank(syndromes, rarer)
        if not outcomes["solved"].all():
            self._refuse(shots.only([outcomes["solved"].argmin()]))
        faults = chosen ^ assumed
        return self._cosets.likeliest(faults, shots.priors) if self._cosets else faults

    def gaps(self, faults: Bits, priors: Floats | None) -> Floats:
        """For rows of faults, how far their classes lead; 0 where they do not."""
        rows = self._model.priors[None] if priors is None else priors
        if self._cosets:
            return np.maximum(self._cosets.gaps(faults, rows), 0)
        if not self._model.observables.nnz:
            return np.full(len(faults), np.inf)
        seeds, rarer = faults ^ (rows > 0.5), np.minimum(rows, 1 - rows)
        syndromes, own = self._model.syndromes_of(seeds), None if priors is None else rarer
        chosen, outcomes = self._ranker(self._weighing, syndromes, priors=own, seeds=seeds)
        agrees = ~self._model.flips_of(chosen ^ seeds).any(axis=1)
        # BP says nothing of a fault that no detector sees, so the search may not get to it.
        ceiling = log_odds_against(rarer[:, self._unseen].max(axis=1, initial=0))
        return np.asarray(np.where(agrees, np.minimum(outcomes["gap"], ceiling), 0))

    def _rank(self, syndromes: Bits, priors: Floats) -> Ranking:
        first, margin, full = self._budget
        chosen, outcomes = self._ranker(first, syndromes, priors=priors)
        # BP raises the least priors to a floor, so it may believe in what cannot happen.
        rash = (chosen.view(bool) & (priors < _LEAST_TRUSTED)).any(axis=1)
        wary = first._replace(trusted=0)
        chosen[rash], outcomes[rash] = self._ranker(wary, syndromes[rash], priors=priors[rash])
        close = outcomes["solved"] & (outcomes["margin"] < margin)
        again = self._ranker(full, syndromes[close], priors=priors[close], seeds=chosen[close])
        chosen[close], outcomes[close] = again
        return Ranking(chosen, outcomes)

    def _refuse(self, shot: Shots) -> None:
        """The normal form of the shot's own model can name the detectors that nothing explains."""
        assert shot.priors is not None
        model = ErrorModel(self._model.checks, shot.priors[0], self._model.observables)
        Constraints(NormalForm(model)).possible(shot)
        raise AssertionError("a possible syndrome was left unsolved")
