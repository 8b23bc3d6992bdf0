"""The failing share f(w) of weights too light to sample, from the lightest that were.

A set of w faults has C(w, c) subsets of c faults. While failures are rare, f(w) is therefore a
sum of such terms over the sizes c of the least failing sets.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, softmax, xlogy

from decoders.experiments.rare.distributions import log_choose
from decoders.experiments.tuning import ESTIMATE
from tdn.interface import Floats

_NEWTON_STEPS = 12


class Shares(NamedTuple):
    """For each weight, the best value of f and its limits."""

    best: Floats
    low: Floats
    high: Floats


def poisson_limits(count: Floats) -> tuple[Floats, Floats]:
    """Return Garwood's 95% interval for the mean."""
    return np.nan_to_num(gammaincinv(count, 0.025)), gammaincinv(count + 1, 0.975)


def gamma_quantile(mean: Floats, variance: Floats, level: float) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        quantile: Floats = gammaincinv(mean**2 / variance, level) * variance / mean
    return np.nan_to_num(quantile)


def _fitted_power(passed: Floats, failed: Floats, onset: int) -> tuple[float, float]:
    """γ in f = α·C(w, onset)·w^γ and its standard error, by Poisson regression."""
    weights = np.flatnonzero((passed > 0) & (np.arange(len(passed)) >= onset))
    offsets, logs = np.log(passed[weights]) + log_choose(weights, onset), np.log(weights)
    total, mean = failed.sum(), np.average(logs, weights=failed[weights])
    # A weak prior, for when one weight has all the failures.
    power, spread = 0.0, 2.0 * onset
    for _ in range(_NEWTON_STEPS):
        expected = softmax(offsets + power * logs)
        centre = expected @ logs
        information = total * expected @ (logs - centre) ** 2 + spread**-2
        step = (total * (mean - centre) - power * spread**-2) / information
        power += min(max(step, -spread), spread)
    return power, information**-0.5


def _steepest_onset(onset: int, power: float, weight: float) -> int:
    """The least c for which C(w, c) is as steep at this weight as the fit."""
    while power > 0 and onset < weight:
        power -= weight / (weight - onset)
        onset += 1
    return onset


def extrapolated(
    passed: Floats, failed: Floats, stop: int, earliest: int, likely_onset: int
) -> Shares:
    """Return f for the weights before `stop`, whose failures set its level. All set its slope.

    `passed` and `failed` count the shots of each weight. Their ratio, the odds, saturates later
    than f does. No set of fewer than `earliest` faults fails.
    """
    weights = np.arange(stop)
    onset = max(min(likely_onset, int(np.flatnonzero(failed)[0])), earliest)
    power, error = _fitted_power(passed, failed, onset)
    while power < -2 * error and onset > earliest:
        onset -= 1
        power, error = _fitted_power(passed, failed, onset)
    passed, failed = passed[:stop], failed[:stop]
    total, mean = failed.sum(), float(np.average(weights, weights=failed))

    def shape(size: int, growth: float = 0.0) -> Floats:
        logs = log_choose(weights, size) + xlogy(growth, weights)
        return np.asarray(np.exp(logs - logs[-1]))

    def level(curve: Floats, count: float) -> Floats:
        exposure = passed @ curve
        return curve * (count / exposure if exposure else 0.0)

    best = level(shape(onset, max(power, 0)), total)
    steepest = min(_steepest_onset(onset, power + 2 * error, mean), stop - 1)
    low = level(shape(steepest), float(poisson_limits(total)[0])) / ESTIMATE.overlap
    high = ESTIMATE.overlap * _highest(passed, failed, shape(earliest))
    return Shares(best / (1 + best), low / (1 + low), np.minimum(high, 1))


def _highest(passed: Floats, failed: Floats, flattest: Floats) -> Floats:
    """Any run of weights from w upward bounds f(w), as f grows at least like `flattest`."""
    exposures, bounds = passed * flattest, np.full(len(passed), np.inf)
    ends = np.flatnonzero(exposures)
    for first in ends:
        later = ends[ends >= first]
        limits = poisson_limits(np.cumsum(failed[later]))[1]
        bounds[first] = (limits / np.cumsum(exposures[later])).min()
    return np.asarray(np.minimum.accumulate(bounds[::-1])[::-1] * flattest)
