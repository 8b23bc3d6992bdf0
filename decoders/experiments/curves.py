"""Failure rate against p, one panel per code, as in the paper's first figure."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from decoders.experiments.results import Result
from decoders.names import METHODS
from tdn.errors import InputError
from tdn.plots.canvas import PALETTE

_STYLES = {
    "symatch": (PALETTE[0], "--"),
    "simplex": (PALETTE[0], "-"),
    "bp-symatch": (PALETTE[1], "--"),
    "bp-simplex": (PALETTE[1], "-"),
    "bposd": (PALETTE[4], "-"),
    "auto": (PALETTE[6], "-"),
}
_PANEL_KEYS = ("code", "definition", "noise", "rounds", "basis")
_MARKERS = "os^vDPX"


def _key(result: Result, names: Iterable[str]) -> str:
    return json.dumps([result.metadata.get(name) for name in names], sort_keys=True)


def _grouped(
    results: list[Result], names: Iterable[str], by_method: bool = False
) -> list[list[Result]]:
    groups: dict[tuple[str, str], list[Result]] = {}
    for result in results:
        groups.setdefault((_key(result, names), result.method * by_method), []).append(result)
    return list(groups.values())


def plot_results(results: list[Result], *, together: bool = False) -> Any:
    """A matplotlib figure with 95% intervals. With `together` all codes share one panel.

    Runs that differ in anything but p are separate curves. A point without failures is left out.
    """
    results = [r for r in results if r.shots and isinstance(r.metadata.get("p"), float | int)]
    if not any(result.failures for result in results):
        raise InputError("there is nothing to draw: no result has both a rate p and a failure")
    panels = [results] if together else _grouped(results, _PANEL_KEYS)
    across = min(len(panels), 3 if len(panels) in (5, 6, 9) else 4)
    down = -(-len(panels) // across)
    figure, grid = pyplot.subplots(
        down,
        across,
        figsize=(4 * across + 0.8, 3.4 * down + 0.6),
        squeeze=False,
        layout="constrained",
    )
    handles: dict[str, Any] = {}
    for ax, panel in zip(grid.flat, panels, strict=False):
        _draw_panel(ax, panel, together)
        handles |= dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    for ax in grid.flat[len(panels) :]:
        ax.set_visible(False)
    legend = figure.legend(
        handles.values(),
        handles.keys(),
        loc="outside lower center",
        ncols=min(len(handles), 2 * across),
        frameon=False,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _draw_panel(ax: Any, panel: list[Result], together: bool) -> None:
    names = sorted({name for result in panel for name in result.metadata} - {"p", "circuit"})
    curves = _grouped(panel, names, by_method=True)
    for number, curve in enumerate(curves):
        first = curve[0]
        rivals = [other[0] for other in curves if other[0].method == first.method]
        varied = [
            n
            for n in names
            if n not in ("definition", "n", "k") and len({_key(r, [n]) for r in rivals}) > 1
        ]
        label = " ".join([first.method, *(f"{name}={first.metadata.get(name)}" for name in varied)])
        place = METHODS.index(first.method) if first.method in METHODS else number
        colour, style = _STYLES.get(
            first.method, (PALETTE[(2, 3, 5, 7)[place % 4]], ("-.", ":")[place // 5 % 2])
        )
        points = sorted((r.metadata["p"], r.rate, *r.interval) for r in curve if r.failures)
        p, rate, low, high = np.reshape(points, (-1, 4)).T
        colour = PALETTE[number % len(PALETTE)] if together else colour
        marker = _MARKERS[rivals.index(first) % len(_MARKERS)]
        ax.plot(p, rate, style, c=colour, marker=marker, ms=3, lw=1.3, label=label)
        ax.vlines(p, low, high, color=colour, alpha=0.5, lw=1)
        ax.fill_between(p, low, high, color=colour, alpha=0.18, lw=0)
    about = panel[0].metadata
    rounds = f", {about['rounds']} rounds" if about.get("rounds", 1) != 1 and not together else ""
    noises = " and ".join(dict.fromkeys(str(r.metadata.get("noise", "")) for r in panel))
    ax.set_title(
        f"{'' if together else about.get('code', '')}  {noises}{rounds}",
        fontsize=10,
        parse_math=False,
    )
    ax.set(xscale="log", yscale="log", xlabel="physical error rate p", ylabel="failures per shot")
    ticks = sorted({result.metadata["p"] for result in panel})
    if len(ticks) <= 7:
        ax.set_xticks(ticks)
    else:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(alpha=0.3)
