"""Ranking classes in a model as it stands, for gaps and for priors that change with the shot.

The normal form is of no use here. It depends on the priors, and it drops faults that are in no
likeliest correction but still give a rival class its weight.
"""

import numpy as np

from decoders.methods.settings import AutoSettings
from decoders.model.error_model import ErrorModel
from decoders.model.normal_form import NormalForm
from decoders.model.projections import Projections
from decoders.model.shots import Constraints, Shots
from decoders.ranking.cascade import Cascade, Inputs
from decoders.ranking.cosets import Cosets
from decoders.ranking.passes import Calibration, Passes, iterations_for
from decoders.ranking.ranker import Ranker
from decoders.tuning import CASCADE
from tdn.interface import Bits, Floats, log_odds_against


class DirectRanking:
    """The cascade on all the model's faults. On a small model, all solutions are listed too."""

    def __init__(self, model: ErrorModel, settings: AutoSettings) -> None:
        self._model, self._cosets = model, Cosets.of(model)
        calibration = Calibration(CASCADE.uncalibrated_margin)
        passes = Passes.of(settings.effort, iterations_for(model), calibration)
        # The quick pass misses too many rivals to give a gap, so every shot gets the full one.
        self._for_gaps = passes.full._replace(seeks_rivals=True, loops_per_event=CASCADE.gap_loops)
        if model.fault_count <= CASCADE.small_model:
            passes = Passes.of(settings.effort, CASCADE.peeling_iterations, Calibration(0))
        self._cascade = Cascade(passes, Ranker.of_faults(Projections.of(model), settings.seed))
        self._unseen = (model.checks.getnnz(axis=0) == 0) & (model.observables.getnnz(axis=0) > 0)

    def decode(self, shots: Shots) -> Bits:
        """Rows of faults, for shots with priors of the model's faults."""
        assert shots.priors is not None
        assumed, syndromes, rarer = shots.priors > 0.5, shots.bits, shots.priors
        if assumed.any():
            syndromes = syndromes ^ self._model.syndromes_of(assumed.view(np.uint8))
            rarer = np.minimum(rarer, 1 - rarer)
        faults = assumed.astype(np.uint8)
        for own, found, _ in self._cascade(Inputs(syndromes, rarer), np.arange(len(syndromes))):
            if not found.outcomes["solved"].all():
                self._refuse(shots.only(own[[found.outcomes["solved"].argmin()]]))
            faults[own] ^= found.chosen
        return self._cosets.likeliest(faults, shots.priors) if self._cosets else faults

    def gaps(self, faults: Bits, priors: Floats | None) -> Floats:
        """For rows of faults, how far their classes lead; 0 where they do not."""
        rows = self._model.priors[None] if priors is None else priors
        if self._cosets:
            return np.maximum(self._cosets.gaps(faults, rows), 0)
        if not self._model.observables.nnz:
            return np.full(len(faults), np.inf)
        initial, rarer = faults ^ (rows > 0.5), np.minimum(rows, 1 - rows)
        syndromes, own = self._model.syndromes_of(initial), None if priors is None else rarer
        chosen, outcomes = self._cascade.full(
            self._for_gaps, syndromes, priors=own, initial=initial
        )
        agrees = ~self._model.flips_of(chosen ^ initial).any(axis=1)
        # BP says nothing of a fault that no detector sees, so the search may not get to it.
        ceiling = log_odds_against(rarer[:, self._unseen].max(axis=1, initial=0))
        return np.asarray(np.where(agrees, np.minimum(outcomes["gap"], ceiling), 0))

    def _refuse(self, shot: Shots) -> None:
        """The normal form of the shot's own model can name the detectors that nothing explains."""
        assert shot.priors is not None
        model = ErrorModel(self._model.checks, shot.priors[0], self._model.observables)
        Constraints(NormalForm(model)).possible(shot)
        raise AssertionError("a possible syndrome was left unsolved")
