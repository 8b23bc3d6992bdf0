"""A glued graph on its patch, with each sheet in a colour of its own and shifted a little."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from tdn.plots import canvas
from tdn.ring.gf2 import Floats, Ints
from tdn.symmetry.edges import BOUNDARY
from tdn.symmetry.graph import SymmetryGraph

# The second colour of the palette marks the logical, and the seventh is black.
_SHEET_COLOURS = [canvas.PALETTE[number] for number in (0, 2, 3, 4, 5, 7)]
_SHIFT = 0.16


def draw_glued(ax: Axes, graph: SymmetryGraph, points: Floats, is_odd: Ints) -> list[Line2D]:
    """Draw it at the `points` of the checks, and return the keys. `is_odd` marks the logical."""
    assert graph.sheets is not None
    count = graph.sheets.max(initial=0) + 1
    angles = 2 * np.pi * (graph.sheets + 0.2) / count
    nodes = points[graph.checks] + _SHIFT * np.column_stack([np.cos(angles), np.sin(angles)])
    is_inner = graph.ends[:, 1] != BOUNDARY
    lines, sheets = nodes[graph.ends[is_inner]], graph.sheets[graph.ends[is_inner]]
    is_glued, keys = sheets[:, 0] != sheets[:, 1], []

    def draw(chosen: Ints, colour: str, width: float, order: float) -> None:
        edges = LineCollection(list(lines[chosen]), colors=colour, lw=width, zorder=order)
        ax.add_collection(edges, autolim=False)

    for sheet in range(count):
        colour = _SHEET_COLOURS[sheet % len(_SHEET_COLOURS)]
        draw(~is_glued & (sheets[:, 0] == sheet), colour, 0.7, 2)
        canvas.dots(ax, nodes[graph.sheets == sheet], canvas.dot_area(ax, 0.16), c=colour, zorder=3)
        keys.append(canvas.key(f"a check of sheet {sheet}", colour=colour))
    draw(is_glued, "black", 1.6, 2.5)
    draw(is_odd[is_inner], canvas.PALETTE[1], 4, 1.5)
    keys.append(canvas.line_key("a qubit that joins two sheets", "black"))
    return [*keys, canvas.line_key("on the logical", canvas.PALETTE[1])]
