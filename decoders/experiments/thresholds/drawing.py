"""The picture of a threshold: the crossing of the curves, and their collapse."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from scipy.special import expit

from decoders.experiments.curves import MARKERS
from decoders.experiments.results import Result
from decoders.experiments.thresholds.scaling import fitted
from tdn.interface import PALETTE, Floats, literal


def draw_threshold(
    results: Sequence[Result],
    near: Sequence[Result],
    interval: tuple[float, float] | None,
    title: str,
) -> Any:
    """Return the figure. Without an interval it has just the curves, at all rates."""
    panels = 2 if interval else 1
    figure, axes = pyplot.subplots(
        1, panels, figsize=(1.5 + 4 * panels, 4.2), squeeze=False, layout="constrained"
    )
    figure.suptitle(literal(textwrap.fill(title, 15 + 45 * panels)), fontsize=10)
    shown, crossing = near if interval else results, axes[0, 0]
    _draw_points(crossing, np.array([result.metadata["p"] for result in shown]), shown, "-")
    crossing.set_xlabel("physical error rate $p$")
    if interval:
        crossing.axvspan(*interval, color="black", alpha=0.15, lw=0, label="95% interval")
        fit, collapse = fitted(near), axes[0, 1]
        _draw_points(collapse, scaled := fit.scaled(near), near, "")
        line = np.linspace(scaled.min(), scaled.max())
        odds = np.polyval(fit.parabola[::-1], line) + fit.drifts.mean()
        collapse.plot(line, expit(odds), "k", lw=0.8)
        collapse.set_xlabel(
            rf"$\ln(p/p_c)\,(n/n_\max)^{{1/2\nu}}$, with $\nu = {1 / fit.exponent:.2f}$"
        )
    crossing.legend(frameon=False)
    return figure


def _draw_points(ax: Any, places: Floats, results: Sequence[Result], line: str) -> None:
    sizes = np.array([result.metadata["n"] for result in results])
    rates, lows, highs = np.array([(result.rate, *result.interval) for result in results]).T
    for number, size in enumerate(np.unique(sizes)):
        own = sizes == size
        bars = np.abs([lows[own] - rates[own], highs[own] - rates[own]])
        style = {"color": PALETTE[number % len(PALETTE)], "marker": MARKERS[number % len(MARKERS)]}
        ax.errorbar(places[own], rates[own], bars, ls=line, ms=4, label=f"n = {size}", **style)
    ax.set_ylabel("failures per shot")
    ax.grid(alpha=0.3)
