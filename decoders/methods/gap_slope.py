"""The last correction of a gap: a factor, fitted to the failures of seeded shots.

The search misses more of a rival class than of the leading one, so its gaps come out too large.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expit

from decoders.model.error_model import ErrorModel
from decoders.model.splitting import split_faults
from decoders.ranking.ranker import Ranking
from decoders.tuning import GAPS
from tdn.interface import Bits, Floats, Ints


def usual_slope(model: ErrorModel) -> float:
    split = split_faults(model.checks, model.observables, model.priors, {})
    return GAPS.graph_slope if split and split.is_faithful(model.priors) else GAPS.usual_slope


def gap_slope(model: ErrorModel, rank: Callable[[Bits], Ranking]) -> float:
    """Return the slope of the gaps, which is the usual one where shots fail too rarely to tell.

    `rank` takes syndromes.
    """
    most = GAPS.trial_entries // model.fault_count
    random, assumed = np.random.default_rng(0), model.priors > 0.5
    gaps, failed, count = np.zeros(0), np.zeros(0, bool), GAPS.pilot_shots
    while 0 < count <= most - len(gaps):
        errors = model.sample(count, random) ^ assumed
        chosen, outcomes = rank(model.syndromes_of(errors))
        gaps = np.append(gaps, np.minimum(outcomes["gap"], GAPS.widest_fitted))
        failed = np.append(failed, model.flips_of(chosen ^ errors).any(axis=1))
        expected = expit(-gaps).sum()
        is_hopeless = expected * most < GAPS.fewest_failures * len(gaps)
        is_enough = is_hopeless or expected >= GAPS.enough_failures
        count = 0 if is_enough else min(len(gaps), most - len(gaps))
    return _fitted(gaps, failed, usual_slope(model))


def _fitted(gaps: Floats, failed: Ints, usual: float) -> float:
    """Logistic regression, with a normal prior around the usual slope."""

    def surprisal(slope: float) -> float:
        of_shots = np.logaddexp(0, np.where(failed, slope, -slope) * gaps).sum()
        return float(of_shots + ((slope - usual) / GAPS.slope_spread) ** 2 / 2)

    return round(float(minimize_scalar(surprisal, bounds=(0.5, 1)).x), 3)
