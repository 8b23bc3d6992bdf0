"""Failure rate against p, as in the paper's first figure, or against the shots dropped."""

import os
import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from decoders.experiments.rare import drawing
from decoders.experiments.rare.estimates import Estimate, estimates_in, is_part_of_estimate
from decoders.experiments.result_files import read_results
from decoders.experiments.results import Result
from decoders.experiments.series import Curve, curves_of, frozen, grouped, labels_of, rate_of
from tdn import InputError
from tdn.interface import PALETTE, instance, literal, notify


class _Style(NamedTuple):
    color: str
    linestyle: str
    marker: str


_METHOD_STYLES = {
    "auto": _Style(PALETTE[6], "-", "o"),
    "symatch": _Style(PALETTE[0], "--", "s"),
    "simplex": _Style(PALETTE[0], "-", "D"),
    "bp-symatch": _Style(PALETTE[1], "--", "^"),
    "bp-simplex": _Style(PALETTE[1], "-", "v"),
    "lr-symatch": _Style(PALETTE[3], "--", "<"),
    "lr-simplex": _Style(PALETTE[3], "-", ">"),
    "bp-lr-symatch": _Style(PALETTE[4], "--", "p"),
    "bp-lr-simplex": _Style(PALETTE[4], "-", "h"),
    "correlated": _Style(PALETTE[5], "-", "P"),
    "bposd": _Style(PALETTE[2], "-", "X"),
}
MARKERS, _LINES = "os^vDPX", ("-", "--", "-.", ":")
_PANEL_INCHES, _LETTER_INCHES, _KEY_INCHES, _ROW_INCHES = (4, 3.4), 0.085, 0.8, 0.22


def plot_results(results: Any, *, together: bool = False, by_gap: bool = False) -> Any:
    """Return a matplotlib figure of failure rates against p, with 95% intervals.

    `results` is a list of `Result`s and `Estimate`s, or the path of a result file. Each code has a
    panel, or with `together` all share one. Runs that differ in anything but p are separate curves
    with separate names. A point without failures, or at p = 0, is left out. An estimate is dotted
    where most of it is extrapolated.

    With `by_gap`, the runs that recorded gaps are drawn against the share of their shots that is
    dropped, smallest gap first. Each p then has a curve of its own.

    >>> from decoders import Result, plot_results
    >>> runs = [Result("auto", {"p": p}, 1000, n) for p, n in ((0.03, 1), (0.05, 29))]
    >>> [text.get_text() for text in plot_results(runs).legends[0].get_texts()]
    ['auto']
    """
    given = _listed(results)
    curves = _runs_with_gaps(given) if by_gap else curves_of(_drawable(given))
    panels = [curves] if together else grouped(curves, _panel_of)
    labels = [labels_of(panel, with_rates=by_gap) for panel in panels]
    styles = _styles(list(dict.fromkeys(label for names in labels for label in names)))
    notes = drawing.legend_notes(curve.results[0] for curve in curves)
    figure, axes, columns = _sheet(len(panels), [*styles, *(note.get_label() for note in notes)])
    for ax, panel, names in zip(axes, panels, labels, strict=True):
        for curve, name in zip(panel, names, strict=True):
            if isinstance(curve.results[0], drawing.EstimatedPoint):
                drawing.draw_estimate(ax, curve.results, literal(name), **styles[name]._asdict())
            else:
                points = _after_dropping(curve) if by_gap else _by_rate(curve)
                _draw_curve(ax, points, name, styles[name])
        _entitle(ax, panel)
        if by_gap:
            _mark_shares(ax)
        else:
            _mark_rates(ax, panel)
            drawing.cut_off_bands(ax)
        ax.grid(alpha=0.3)
    keys = [Line2D([], [], ms=4, label=literal(name), **s._asdict()) for name, s in styles.items()]
    figure.legend(handles=keys + notes, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _listed(results: Any) -> list[Result]:
    if isinstance(results, str | os.PathLike):
        results = read_results(results)
    given = list(results) if isinstance(results, Iterable) else [results]
    runs = [instance(r, Result, "each result") for r in given if not isinstance(r, Estimate)]
    estimates = [*estimates_in(runs), *(r for r in given if isinstance(r, Estimate))]
    runs = [run for run in runs if not is_part_of_estimate(run)]
    runs += map(drawing.EstimatedPoint.of, estimates)
    # The same run twice is one point.
    return [max(same, key=lambda r: r.shots) for same in grouped(runs, lambda r: r.strong_id)]


def _runs_with_gaps(given: list[Result]) -> list[Curve]:
    runs = [result for result in given if result.metadata.get("by_gap") and result.failures]
    if not runs:
        raise InputError(
            "there is nothing to draw: no result has both gaps and a failure; simulate by gap first"
        )
    return [Curve(curve.code, [run]) for curve in curves_of(runs) for run in curve.results]


def _drawable(given: list[Result]) -> list[Result]:
    placed = [result for result in given if result.shots and (rate_of(result) or 0) > 0]
    if not any(result.failures for result in placed):
        raise InputError("there is nothing to draw: no result has both a rate p and a failure")
    if missing := sum(rate_of(result) is None for result in given):
        notify(f"{missing} of the {len(given)} results have no rate p, and were left out")
    return placed


def _panel_of(curve: Curve) -> str:
    ours = [curve.terms.get(key) for key in ("noise", "rounds", "basis")] if curve.code else None
    return frozen([curve.code, ours])


def _styles(labels: list[str]) -> dict[str, _Style]:
    """8 colours and 7 markers make 56 pairs before a line style has to tell two curves apart."""
    if all(label in _METHOD_STYLES for label in labels):
        return {label: _METHOD_STYLES[label] for label in labels}
    return {
        label: _Style(
            PALETTE[number % len(PALETTE)],
            _LINES[number // len(PALETTE) % len(_LINES)],
            MARKERS[number % len(MARKERS)],
        )
        for number, label in enumerate(labels)
    }


def _sheet(panels: int, labels: list[str]) -> tuple[Any, list[Any], int]:
    """A figure with room for its legend below the panels, their axes, and the legend's columns."""
    across = min(panels, 3 if panels in (5, 6, 9) else 4)
    down = -(-panels // across)
    entry = _KEY_INCHES + _LETTER_INCHES * max(map(len, labels))
    width = max(_PANEL_INCHES[0] * across + 0.8, entry * (1 + min(len(labels) // 16, 3)))
    columns = min(len(labels), int(width / entry + 1e-9))
    height = _PANEL_INCHES[1] * down + 0.4 + _ROW_INCHES * -(-len(labels) // columns)
    size = width, height
    figure, grid = pyplot.subplots(down, across, figsize=size, squeeze=False, layout="constrained")
    for ax in grid.flat[panels:]:
        ax.set_visible(False)
    return figure, list(grid.flat[:panels]), columns


def _by_rate(curve: Curve) -> list[tuple[Any, Result]]:
    return [(rate_of(result), result) for result in curve.results]


def _after_dropping(curve: Curve) -> list[tuple[Any, Result]]:
    (run,) = curve.results
    return [(1 - left.shots / run.shots, left) for left in run.by_gap()]


def _draw_curve(ax: Any, placed: list[tuple[Any, Result]], label: str, style: _Style) -> None:
    points = [(x, result.rate, *result.interval) for x, result in placed if result.failures]
    x, rate, low, high = np.reshape(np.array(points, float), (-1, 4)).T
    ax.plot(x, rate, ms=4, lw=1.3, label=literal(label), **style._asdict())
    ax.vlines(x, low, high, color=style.color, alpha=0.5, lw=1)
    ax.fill_between(x, low, high, color=style.color, alpha=0.18, lw=0)


def _entitle(ax: Any, panel: list[Curve]) -> None:
    def shared(key: str) -> Any:
        values = {frozen(curve.terms.get(key)) for curve in panel}
        return panel[0].terms.get(key) if len(values) == 1 else None

    code = panel[0].code if len({curve.code for curve in panel}) == 1 else ""
    noise = " and ".join(dict.fromkeys(str(curve.terms.get("noise", "")) for curve in panel))
    terms = [f"{noise} noise" if noise and noise != "as in the circuit" else ""]
    terms += [f"{shared('rounds')} rounds"] if shared("rounds") not in (None, 1) else []
    terms += [f"basis {shared('basis')}"] if shared("basis") else []
    lines = [*textwrap.wrap(code, 50), ", ".join(filter(None, terms))]
    ax.set_title("\n".join(literal(line) for line in lines if line), fontsize=10)


def _mark_shares(ax: Any) -> None:
    ax.set(
        yscale="log", xlabel="shots dropped, smallest gap first", ylabel="failures per shot kept"
    )
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:.3g}%"))


def _mark_rates(ax: Any, panel: list[Curve]) -> None:
    ax.set(xscale="log", yscale="log", xlabel="physical error rate $p$", ylabel="failures per shot")
    ticks = sorted({rate_of(result) or 0 for curve in panel for result in curve.results})
    spread = ticks[-1] / ticks[0]
    is_crowded = spread > 30 and (np.diff(np.log(ticks)) < np.log(spread) / 8).any()
    if len(ticks) <= 7 and not is_crowded:
        ax.set_xticks(ticks)
    else:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if spread < 30 else (1,)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
