"""At which rates to sample: a search for the crossing, and then a window around it.

All rates lie on one grid, so that a resumed run meets those that its file has.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from decoders.experiments.results import Result
from decoders.experiments.thresholds.sampler import Sampler
from decoders.experiments.thresholds.scaling import Fit, log_odds
from decoders.experiments.tuning import THRESHOLD

_STEPS_PER_DOUBLING = 64
# In steps of the grid: how far the search strides, and where it stops halving.
_STRIDE, _NARROWEST = 32, 8


def _rate_at(step: int) -> float:
    return float(f"{2 ** (step / _STEPS_PER_DOUBLING):.4g}")


def _step_of(rate: float) -> int:
    return round(math.log2(rate) * _STEPS_PER_DOUBLING)


def lead_of(rows: Sequence[Sequence[Result]]) -> float:
    """Return by how many standard errors the last block of these rows fails less than the first."""
    (small, errors), (large, others) = (log_odds([row[end] for row in rows]) for end in (0, -1))
    weights = 1 / (errors**2 + others**2)
    return float(weights @ (small - large) / np.sqrt(weights.sum()))


def _side(sampler: Sampler, rate: float, seconds: float) -> int:
    """−1 below the crossing, 1 above it, and 0 if the rate is too near to tell."""
    for shots in THRESHOLD.search_shots:
        is_first = shots == THRESHOLD.search_shots[0]
        if not is_first and sampler.shots_within(THRESHOLD.search_share * seconds, [rate]) < shots:
            break
        sampler.bring_to(shots, [rate])
        smallest, *_, largest = row = sampler.totals(rate)
        if abs(lead := lead_of([row])) > THRESHOLD.sure_lead:
            return -1 if lead > 0 else 1
        if max(smallest.rate, largest.rate) < THRESHOLD.rare_failures:
            return -1
        if min(smallest.rate, largest.rate) > THRESHOLD.saturated * _chance(largest):
            return 1
    if lead < -THRESHOLD.sure_lead / 2 and largest.rate > _chance(largest) / 2:
        return 1
    # Curves cross where they fail often. Below that, few shots cannot tell them apart.
    return -1 if lead > 0 and largest.rate < THRESHOLD.seldom * _chance(largest) else 0


def _chance(result: Result) -> float:
    """Return how often a guess fails."""
    about = result.metadata
    return float(1 - 0.5 ** (about["k"] * (2 if about["noise"] == "depolarizing" else 1)))


def rough_crossing(sampler: Sampler, first: float, highest: float, seconds: float) -> float:
    """Return a rate near the crossing, if there is one. The search begins at the rate `first`."""
    lowest, last = _step_of(THRESHOLD.lowest_rate), _step_of(highest) - 1
    sides = {(start := _step_of(first)): _side(sampler, _rate_at(start), seconds)}
    # Upwards until the curves are surely apart, and then downwards.
    while 1 not in sides.values() and (step := max(sides)) < last:
        # Above the crossing a decoder is at its slowest, so the strides shorten near it.
        largest = sampler.totals(_rate_at(step))[-1]
        is_far = largest.rate < THRESHOLD.rare_failures
        step = min(step + (_STRIDE if is_far else _STRIDE // 2), last)
        sides[step] = _side(sampler, _rate_at(step), seconds)
    while -1 not in sides.values() and (step := min(sides) - _STRIDE) > lowest:
        sides[step] = _side(sampler, _rate_at(step), seconds)
    above = max(sides)
    below = max((step for step, side in sides.items() if side < 0), default=min(sides))
    while above - below > _NARROWEST:
        middle = (below + above) // 2
        if not (side := _side(sampler, _rate_at(middle), seconds)):
            break
        below, above = (middle, above) if side < 0 else (below, middle)
    return _rate_at((below + above) // 2)


def window_around(centre: float, reach: float, highest: float) -> list[float]:
    """Return five rates whose logarithms lie within about `reach` of that of the centre."""
    stride = max(round(reach / 2 * _STEPS_PER_DOUBLING / math.log(2)), 1)
    middle = min(round(_step_of(centre) / stride) * stride, _step_of(highest) - 1 - 2 * stride)
    return [_rate_at(middle + number * stride) for number in range(-2, 3)]


def stored_window(sampler: Sampler) -> list[float] | None:
    """Return the five evenly spaced rates for which the result file has the most shots, if any."""
    shots = {
        _step_of(rate): min(total.shots for total in sampler.totals(rate))
        for rate in sampler.stored_rates()
        if rate > 0 and _rate_at(_step_of(rate)) == rate
    }
    windows = (
        [first + number * (second - first) for number in range(5)]
        for first, second in combinations(sorted(shots), 2)
        if second - first < _STRIDE // 2
    )
    whole = [steps for steps in windows if all(map(shots.get, steps))]
    best = max(whole, key=lambda steps: sum(shots[step] for step in steps), default=None)
    return list(map(_rate_at, best)) if best else None


def next_window(rates: list[float], fit: Fit, highest: float) -> list[float]:
    """Return the same rates if they suit the fit, since their shots would else be lost."""
    logs = np.log(rates)
    reach, middle = np.ptp(logs) / 2, logs[2]
    wanted = np.clip(THRESHOLD.window_odds / max(fit.slope, 1e-9), 0.02, THRESHOLD.widest_window)
    is_centred = abs(fit.centre - middle) < reach / 2
    # New rates need new decoders, which a vague fit does not justify.
    is_vague = fit.error > reach / 8 and abs(fit.centre - middle) < reach / 2 + fit.error
    if is_vague or (is_centred and 0.6 < reach / wanted < 1.5):
        return rates
    centre = middle if is_centred else np.clip(fit.centre, middle - 2 * reach, middle + 2 * reach)
    return window_around(math.exp(centre), float(wanted), highest)
