"""How much work an effort buys in each pass of the cascade, calibrated on a few seeded shots."""

import math
from typing import NamedTuple, Self

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.ranking.job import Options
from decoders.ranking.ranker import Ranker
from decoders.tuning import CASCADE, DEEP_PASS, FULL_PASS, FullPassTuning
from tdn.interface import Bits, Floats, Ints

_ONE_BASIS = Options(iterations=3, trusted=3, eliminations=0, one_basis=True)
_SURE_OF_ONE_BASIS = _ONE_BASIS._replace(iterations=2, trusted=2, doubt=CASCADE.one_basis_doubt)


class Calibration(NamedTuple):
    """The `margin` at effort 1, and the options for BP on `one_basis`, if that is worth its time.

    BP on both bases is `trusted` for so many iterations, up to this `doubt`. The full pass seeks
    rivals beyond the `close_gap`. If it `is_rare`, it always does, and runs longer.
    It goes on for as long as its `depth` says.
    """

    margin: float = CASCADE.widest_margin
    one_basis: Options | None = None
    trusted: int = 1 << 30
    doubt: float = math.inf
    close_gap: float = math.inf
    is_rare: bool = False
    more_loops: int = CASCADE.more_loops
    depth: FullPassTuning = FULL_PASS

    @classmethod
    def of(cls, model: ErrorModel, quick: Ranker, tries_one_basis: bool) -> Self:
        """Return the settings that trust BP as far as it converges."""
        syndromes, iterations = model._trial_syndromes(), iterations_for(model)
        margin = _usual_margin(_margins(quick, iterations, syndromes, cls()))
        safe = min(_safe_iterations(quick, syndromes), iterations) if tries_one_basis else 0
        one_basis = _ONE_BASIS._replace(iterations=safe, trusted=safe)
        return cls(margin, one_basis if safe >= _ONE_BASIS.iterations else None)

    def wary(self, model: ErrorModel, quick: Ranker, tries_one_basis: bool) -> Self:
        """Return settings that trust BP only if it is quick and sure, for where it may converge to
        the wrong class.
        """
        if self.one_basis:
            return self
        syndromes = model._trial_syndromes()
        usual = _margins(quick, iterations_for(model), syndromes, self)
        is_sure = tries_one_basis and _solved(quick, _SURE_OF_ONE_BASIS, syndromes)
        wary = self
        if np.mean(is_sure) >= CASCADE.one_basis_share:
            wary = self._replace(one_basis=_SURE_OF_ONE_BASIS)
        is_busy = (usual < self.margin).mean() > CASCADE.seeking_share
        if model.observable_count <= CASCADE.few_observables:
            if not is_busy:
                wary = wary._replace(close_gap=CASCADE.close_gap)
            if (usual < CASCADE.rare_margin).mean() < CASCADE.rare_share:
                wary = wary._replace(margin=CASCADE.rare_margin, is_rare=True)
            wary = wary._distrusting(model, quick, usual, self.margin)
            return wary._replace(margin=wary.margin + CASCADE.spare_margin)
        if is_busy:
            # The full pass takes most of the time here, and gains little from more loops.
            wary = wary._replace(more_loops=0)
        wary = wary._distrusting(model, quick, usual, self.margin)
        if is_busy and not quick.projections.has_two_bases:
            widening = CASCADE.deep_margin / CASCADE.widest_margin
            return wary._replace(margin=wary.margin * widening, depth=DEEP_PASS)
        return wary

    def _distrusting(self, model: ErrorModel, quick: Ranker, usual: Floats, margin: float) -> Self:
        """Trust BP less if it solves close shots. The seeded shots have the `usual` margins."""
        syndromes, iterations = model._trial_syndromes(), iterations_for(model)
        converged = syndromes[usual == np.inf]
        if len(converged) < CASCADE.converging_share * len(usual):
            return self
        if 20 * (_gaps(quick, converged) < CASCADE.safe_gap).sum() <= len(converged):
            return self
        sure = (Options(n, n, CASCADE.doubt, eliminations=0) for n in range(2, iterations))
        enough = (o for o in sure if _solved(quick, o, converged).mean() >= CASCADE.trusted_share)
        trusted = next((options.trusted for options in enough), iterations)
        share = min((usual < margin).mean() + CASCADE.distrusted_share, 1)
        wary = self._replace(trusted=trusted, doubt=CASCADE.doubt)
        return wary.within(model, quick, share, CASCADE.narrowest_margin)

    def within(self, model: ErrorModel, quick: Ranker, share: float, narrowest: float) -> Self:
        """Return the settings with a margin that leaves about this share of shots to the full pass,
        at most.
        """
        margins = _margins(quick, iterations_for(model), model._trial_syndromes(), self)
        margin = float(np.quantile(margins, share, method="higher"))
        return self._replace(margin=min(max(margin, narrowest), self.margin))


class Passes(NamedTuple):
    """A shot whose margin after the `quick` pass is below `margin` gets the `full` one.

    That seeks a rival if the quick one met none within the `close_gap`.
    """

    one_basis: Options | None
    quick: Options
    margin: float
    full: Options
    close_gap: float

    @classmethod
    def of(cls, effort: float, iterations: int, calibration: Calibration) -> Self:
        trusted = min(int(min(calibration.trusted, iterations) / effort), iterations)
        quick = Options(iterations, trusted, calibration.doubt, loops_per_event=CASCADE.quick_loops)
        depth = calibration.depth
        full = Options(
            iterations,
            eliminations=depth.eliminations,
            loops_per_event=CASCADE.full_loops,
            more_loops=calibration.more_loops,
            runs=math.ceil(depth.runs * effort),
            stable=math.ceil(depth.stable_runs * effort),
            halving_gap=depth.halving_gap,
            agreement=math.ceil(2 * math.sqrt(effort)) + calibration.is_rare,
            counts_degeneracy=True,
            seeks_rivals=calibration.is_rare,
        )
        margin = calibration.margin + CASCADE.margin_per_doubling * math.log2(effort)
        return cls(calibration.one_basis, quick, margin, full, calibration.close_gap)


def iterations_for(model: ErrorModel) -> int:
    expected = np.minimum(model.priors, 1 - model.priors).sum()
    more = int(expected / CASCADE.faults_per_iteration)
    return min(CASCADE.fewest_iterations + more, CASCADE.most_iterations)


def _margins(ranker: Ranker, iterations: int, syndromes: Bits, calibration: Calibration) -> Floats:
    quick = Passes.of(1, iterations, calibration).quick
    return np.asarray(ranker(quick, syndromes).outcomes["margin"])


def _solved(ranker: Ranker, options: Options, syndromes: Bits) -> Ints:
    return np.asarray(ranker(options, syndromes).outcomes["solved"])


def _gaps(ranker: Ranker, syndromes: Bits) -> Floats:
    options = Options(2, loops_per_event=4, seeks_rivals=True)
    return np.asarray(ranker(options, syndromes).outcomes["gap"])


def _usual_margin(margins: Floats) -> float:
    """The weaker BP is, the less a first gap says.

    So if BP leaves a fifth of the shots, the closest fifth of those get the full pass.
    """
    left = margins[margins < np.inf]
    share = len(left) / len(margins)
    if share <= CASCADE.full_share:
        return CASCADE.widest_margin
    margin = np.quantile(left, max(share, CASCADE.full_share / share))
    return float(np.clip(margin, CASCADE.narrowest_margin, CASCADE.widest_margin))


def _safe_iterations(ranker: Ranker, syndromes: Bits) -> int:
    """Return the iterations that are safe for BP on one basis, by the closest of the shots that it
    solves.

    0 unless those are most.
    """
    solved = _solved(ranker, _ONE_BASIS, syndromes)
    if solved.mean() < 0.5:
        return 0
    gap = _gaps(ranker, syndromes[solved]).min()
    return int(min(gap / CASCADE.gap_per_iteration, CASCADE.most_iterations))
