"""Ranking classes in a model as it stands, for gaps and for priors that change with the shot.

The normal form is of no use here. It depends on the priors, and it drops faults that are in no
likeliest correction but still give a rival class its weight.
"""

from functools import cached_property, partial

import numpy as np

from decoders.methods.gap_slope import gap_slope, usual_slope
from decoders.methods.settings import AutoSettings
from decoders.model.error_model import ErrorModel
from decoders.model.normal_form import NormalForm
from decoders.model.projections import Projections
from decoders.model.shots import Constraints, Shots
from decoders.ranking.cascade import Cascade, Inputs
from decoders.ranking.cosets import Cosets
from decoders.ranking.loss_times import LossTimes
from decoders.ranking.passes import Calibration, Passes, iterations_for
from decoders.ranking.ranker import Ranker
from decoders.tuning import CASCADE, GAPS
from tdn.interface import Bits, Floats


class DirectRanking:
    """The cascade on all the model's faults. On a small model, all solutions are listed too."""

    def __init__(self, model: ErrorModel, settings: AutoSettings) -> None:
        self._model, self._cosets = model, Cosets.of(model)
        calibration = Calibration(CASCADE.uncalibrated_margin)
        passes = Passes.of(settings.effort, iterations_for(model), calibration)
        # The quick pass misses too many rivals to give a gap, so every shot gets the full one.
        self._for_gaps = passes.full._replace(seeks_rivals=True, loops_per_event=CASCADE.gap_loops)
        self._is_small = model.fault_count <= CASCADE.small_model
        if self._is_small:
            stable = max(self._for_gaps.stable, GAPS.small_stable_runs)
            self._for_gaps = self._for_gaps._replace(stable=stable, halving_gap=np.inf)
            passes = Passes.of(settings.effort, CASCADE.peeling_iterations, Calibration(0))
        self._cascade = Cascade(passes, Ranker.of_faults(Projections.of(model), settings.seed))
        self._unseen = (model.checks.getnnz(axis=0) == 0) & (model.observables.getnnz(axis=0) > 0)

    def decode(self, shots: Shots) -> Bits:
        """Return rows of faults, for shots with priors of the model's faults."""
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

    @cached_property
    def loss_times(self) -> LossTimes:
        """What infers when atoms were lost, on the same graph."""
        return LossTimes(self._cascade.quick)

    def gaps(self, faults: Bits, priors: Floats | None) -> Floats:
        """Return, for rows of faults, how far their classes lead; 0 where they do not."""
        rows = self._model.priors[None] if priors is None else priors
        if self._cosets:
            return np.maximum(self._cosets.gaps(faults, rows), 0)
        if not self._model.observables.nnz:
            return np.full(len(faults), np.inf)
        initial, rarer = faults ^ (rows > 0.5), np.minimum(rows, 1 - rows)
        # A fault that no detector sees is a rival to any correction, and needs no search.
        unseen_odds = rarer[:, self._unseen] / (1 - rarer[:, self._unseen])
        is_rarer_class = self._model.flips_of(initial & self._unseen).any(axis=1)
        initial &= ~self._unseen
        chosen, outcomes = self._of_seen(
            self._for_gaps,
            self._model.syndromes_of(initial),
            priors=None if priors is None else rarer * ~self._unseen,
            initial=initial,
        )
        slope = self._slope if priors is None and not self._is_small else self._usual_slope
        gaps = outcomes["gap"] - (1 - slope) * np.minimum(outcomes["gap"], GAPS.widest_fitted)
        agrees = ~self._model.flips_of(chosen ^ initial).any(axis=1) & ~is_rarer_class
        return np.where(agrees, _with_rivals(gaps, unseen_odds), 0)

    @cached_property
    def _of_seen(self) -> Ranker:
        model, ranker = self._model, self._cascade.full
        if not self._unseen.any():
            return ranker
        seen = ErrorModel(model.checks, model.priors * ~self._unseen, model.observables)
        return Ranker.of_faults(Projections.of(seen), ranker.seed)

    @cached_property
    def _usual_slope(self) -> float:
        return GAPS.graph_slope if self._is_small else usual_slope(self._model)

    @cached_property
    def _slope(self) -> float:
        return gap_slope(self._of_seen.projections.model, partial(self._of_seen, self._for_gaps))

    def _refuse(self, shot: Shots) -> None:
        """The normal form of the shot's own model can name the detectors that nothing explains."""
        assert shot.priors is not None
        model = ErrorModel(self._model.checks, shot.priors[0], self._model.observables)
        Constraints(NormalForm(model)).possible(shot)
        raise AssertionError("a possible syndrome was left unsolved")


def _with_rivals(gaps: Floats, odds: Floats) -> Floats:
    """Return the odds with more independent rivals, a column for each.

    Two that both happen cancel.
    """
    if not odds.any():
        return gaps
    with np.errstate(divide="ignore"):
        total = np.arctanh(np.exp(-gaps)) + np.arctanh(odds).sum(axis=1)
        return np.asarray(-np.log(np.tanh(total)))
