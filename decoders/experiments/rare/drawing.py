"""Estimates in the pictures of `plot_results`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.lines import Line2D

from decoders.experiments.rare.estimates import Estimate
from decoders.experiments.results import Result

_POINTS, _BAND_DEPTH = 120, 1e3


@dataclass(frozen=True, repr=False, kw_only=True)
class EstimatedPoint(Result):
    """An estimate as a result, so that it is sorted into curves and panels like one."""

    estimate: Estimate

    @classmethod
    def of(cls, estimate: Estimate) -> Self:
        shots = sum(stratum.shots for stratum in estimate.strata)
        failures = sum(stratum.failures for stratum in estimate.strata)
        label = f"{estimate.method}, estimated"
        return cls(label, estimate.metadata, shots, failures, estimate=estimate)


def draw_estimate(ax: Any, points: list[Result], label: str, **style: str) -> None:
    given = [point.estimate for point in points if isinstance(point, EstimatedPoint)]
    fullest = given[int(np.argmax([point.shots for point in points]))]
    rates = np.array([estimate.p for estimate in given])
    x = np.union1d(np.geomspace(rates[0], rates[-1], _POINTS).clip(rates[0], rates[-1]), rates)
    curve = [fullest.at(p) for p in x]
    rate, low, high = np.transpose([(each.rate or np.nan, *each.interval) for each in curve])
    is_fitted = np.array([2 * each.extrapolated > each.rate for each in curve])
    marked, color = np.isin(x, rates), style["color"]
    ax.plot(x, rate, ":", color=color, lw=1.3)
    ax.plot(x, np.where(is_fitted, np.nan, rate), style["linestyle"], color=color, lw=1.3)
    ax.plot(x[marked], rate[marked], style["marker"], color=color, ms=4, label=label)
    ax.vlines(x[marked], low[marked], high[marked], color=color, alpha=0.5, lw=1)
    ax.fill_between(x, low, high, color=color, alpha=0.18, lw=0)


def cut_off_bands(ax: Any) -> None:
    """An extrapolation's lower limit may be so far down that it would flatten the picture."""
    rates = np.concatenate([line.get_ydata() for line in ax.lines])
    if (rates > 0).any() and ax.get_ylim()[0] < (floor := np.nanmin(rates) / _BAND_DEPTH):
        ax.set_ylim(floor, 3 * min(ax.dataLim.y1, 1))


def legend_notes(firsts: Iterable[Result]) -> list[Any]:
    """`firsts` has a point of each curve."""
    if not any(isinstance(point, EstimatedPoint) for point in firsts):
        return []
    return [Line2D([], [], color="grey", linestyle=":", label="mostly extrapolated")]
