"""The results of a search."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tdn.design.front import FoundCode
from tdn.errors import InputError
from tdn.plots import canvas
from tdn.support.arguments import described, instance

# Only the higher records are named, and each at least this share of the highest above the last.
_NAME_GAP = 0.05
# A name that comes within this share of the width of the left axis goes right of its mark.
_MARGIN = 0.02


def merits(codes: Iterable[FoundCode], *, ax: Axes | None = None) -> Axes:
    """Plot kd²/n against n for the codes of `search` or `best_codes`, with a colour for each
    weight.

    A line follows the best so far. The best of each n has a large mark, hollow if its search was
    not complete.
    """
    if isinstance(codes, str) or not isinstance(codes, Iterable):
        raise InputError(f"codes must be the results of a search, not {described(codes)}")
    codes = [instance(code, FoundCode, "each code") for code in codes]
    if not codes:
        raise InputError("there is no code to draw")
    ax, weights = canvas.axes_of(ax, (8, 5)), [sum(map(len, code.polynomials)) for code in codes]
    for number, weight in enumerate(sorted(set(weights))):
        own = [code for code, each in zip(codes, weights, strict=True) if each == weight]
        _draw(ax, own, canvas.PALETTE[number % len(canvas.PALETTE)], f"checks of weight {weight}")
    if not all(code.complete for code in codes):
        ax.plot([], [], "o", ms=4, mfc="none", color="grey", label="search incomplete")
    ax.set(xlabel="qubits $n$", ylabel="$kd^2/n$", ylim=(0, 1.08 * ax.get_ylim()[1]))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    ax.grid(alpha=0.3)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    ax.autoscale_view(scaley=False)
    for name in ax.texts:
        if name.get_window_extent().x0 < ax.bbox.x0 + _MARGIN * ax.bbox.width:
            name.set(ha="left", position=(2, 3))
    return ax


def _draw(ax: Axes, codes: list[FoundCode], colour: str, label: str) -> None:
    codes = sorted(codes, key=lambda code: (code.n, -code.merit))
    n, merit = np.transpose([(code.n, code.merit) for code in codes])
    faces = [colour if code.complete else "white" for code in codes]
    sizes = np.where(np.diff(n, prepend=0) > 0, 16, 2)
    ax.scatter(n, merit, sizes, facecolors=faces, edgecolors=colour, linewidths=0.6, alpha=0.8)
    ax.step(n, np.maximum.accumulate(merit), where="post", color=colour, lw=1, label=label)
    named, step = 0.6 * merit.max(), _NAME_GAP * merit.max()
    for code, best in zip(codes, np.maximum.accumulate(merit), strict=True):
        if code.merit == best and code.merit >= named + step:
            place, named = (code.n, code.merit), code.merit
            style: dict[str, Any] = {"ha": "right", "fontsize": 7, "color": colour}
            ax.annotate(code._parameters(), place, (-2, 3), textcoords="offset points", **style)
