"""The lattice that every picture is drawn on. Site (i, j) is the vertex at (i, j)."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tdn.codes.code import Code
from tdn.files.text import written_whole
from tdn.ring.gf2 import Floats
from tdn.support.arguments import choose

# The Okabe–Ito colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999933")
PAULI_COLOURS = {"Z": PALETTE[0], "X": PALETTE[1], "Y": PALETTE[2]}
FAINT = "#D0D0D0"


def lattice(ax: Axes | None, low: Any, high: Any, title: str) -> Axes:
    """Axes that show the sites from `low` to `high` on a faint grid."""
    width, height = np.subtract(high, low) + 1.6
    if ax is None:
        scale = min(0.6, 9 / width, 7.5 / height)
        ax = pyplot.subplots(figsize=(max(width * scale, 4.5), max(height * scale, 2)))[1]
    ax.set(xlim=(low[0] - 0.6, high[0] + 1), ylim=(low[1] - 0.6, high[1] + 1), aspect="equal")
    ax.set(xlabel="x", ylabel="y")
    ax.set_title(title, fontsize=11)
    ax.vlines(range(low[0], high[0] + 1), *ax.get_ylim(), colors=FAINT, linewidths=0.6, zorder=0)
    ax.hlines(range(low[1], high[1] + 1), *ax.get_xlim(), colors=FAINT, linewidths=0.6, zorder=0)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    return ax


def dot_area(ax: Axes, diameter: float) -> float:
    """The `s` of a scatter marker that is `diameter` lattice steps wide."""
    box = ax.get_window_extent()
    pixels = min(box.width / np.ptp(ax.get_xlim()), box.height / np.ptp(ax.get_ylim()))
    return float(diameter * pixels * 72 / ax.figure.dpi) ** 2


def dots(ax: Axes, points: Any, area: float, **style: Any) -> None:
    x, y = np.reshape(points, (-1, 2)).T
    ax.scatter(x, y, s=area, **style)


def _ring(count: int, radius: float) -> Floats:
    angles = 2 * np.pi * np.arange(count) / max(count, 1)
    return np.asarray(np.column_stack([np.cos(angles), np.sin(angles)]) * radius * (count > 1))


def qubit_positions(code: Code, sites: Any) -> Floats:
    """For rows (q, i, j). Two qubits sit on the edges, as in the paper; others in the face."""
    sites, count = np.reshape(sites, (-1, 3)).astype(int), code.qubits_per_cell
    offsets = np.array([[0.5, 0], [0, 0.5]]) if count == 2 else 0.5 + _ring(count, 0.27)
    return np.asarray(sites[:, 1:] + offsets[sites[:, 0]])


def check_positions(sites: Any) -> Floats:
    """For rows (c, i, j): on the vertices, spread a little where a site has several."""
    kinds, kind = np.unique(sites[:, 0], return_inverse=True)
    return np.asarray(sites[:, 1:] + _ring(len(kinds), 0.18)[kind])


def legend(ax: Axes) -> None:
    entries = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    if entries:
        ax.legend(
            entries.values(),
            entries.keys(),
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            frameon=False,
            labelspacing=1,
        )


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write a figure in the format of the path's suffix, and close it."""
    try:
        format = choose(Path(path).suffix[1:], ("png", "pdf", "svg", "jpg"), "picture format")
        with written_whole(path) as scratch:
            figure.savefig(scratch, format=format, dpi=130, bbox_inches="tight")
    finally:
        pyplot.close(figure)
