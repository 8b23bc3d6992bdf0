"""Pictures of a code on the plane: its checks, its strings, and k by torus."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from tdn.anyons.sizes import torus_sizes
from tdn.anyons.smatrix import LatticeSMatrix, lattice_smatrix
from tdn.anyons.theory import AnyonTheory
from tdn.codes.code import Code
from tdn.codes.given import plane_code_of
from tdn.codes.pauli import Pauli
from tdn.codes.subsystem_code import SubsystemCode
from tdn.dynamics.floquet_code import FloquetCode
from tdn.errors import InputError, LimitError
from tdn.plots import canvas, gauges
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import ONE, bounds
from tdn.support.arguments import whole

_MAX_SIDE = 1000
_MAX_NUMBERED_SIDE = 32
_MAX_TICKED_VALUES = 24


def stabilizers(code: Any, *, ax: Axes | None = None) -> Axes:
    """Draw each check of the cell, joined to the qubits that it acts on.

    Colours and letters give the Pauli type, and shapes the qubit of the cell. A subsystem code
    shows its gauge checks and its local stabilizers, and a Floquet code its `rounds`.

    >>> from tdn.plots import stabilizers
    >>> stabilizers("gross").get_title()
    'BB144\\nThe checks of one cell'
    """
    if isinstance(code := plane_code_of(code), SubsystemCode):
        return gauges.gauge_checks(code, ax)
    if isinstance(code, FloquetCode):
        return gauges.rounds(code, ax=ax)
    boxes = [bounds([*row, ONE]) for row in code.matrix]
    width = max(high[0] - low[0] for low, high in boxes) + 2
    height = max(high[1] - low[1] for low, high in boxes) + 2
    if max(width, height) > _MAX_SIDE:
        raise LimitError(f"the checks span more than the limit of {_MAX_SIDE} sites for a picture")
    across = 2 if len(boxes) == 4 else min(len(boxes), 4)
    corner = across * width - 2, -(-len(boxes) // across) * height - 2
    title = f"{canvas.code_title(code)}\nThe checks of one cell"
    ax = canvas.lattice(ax, (0, 0), corner, title, 0.6 if code.qubits_per_cell <= 2 else 1.1)
    for index, (check, (low, _)) in enumerate(zip(code.checks, boxes, strict=True)):
        site = index % across * width - low[0], index // across * height - low[1]
        _draw_check(ax, code, check, site)
    letters = sorted({letter for check in code.checks for letter in canvas.letters_of(check)})
    keys = [canvas.line_key(f"Pauli {p}", canvas.PAULI_COLOURS[p], width=5) for p in letters]
    canvas.legend(ax, [*keys, *canvas.qubit_keys(code), canvas.key("site of the check", "X")])
    return ax


def _draw_check(ax: Axes, code: Code, check: Pauli, site: tuple[int, int]) -> None:
    area = canvas.dot_area(ax, 0.45 if code.qubits_per_cell <= 2 else 0.3)
    canvas.dots(ax, site, area / 2, marker="X", c="black", lw=0, zorder=3)
    for letter, qubits in canvas.letters_of(check.shift(*site)).items():
        colour = canvas.PAULI_COLOURS[letter]
        canvas.qubits(ax, code, qubits, area, c=colour, zorder=2)
        for x, y in canvas.qubit_positions(code, qubits):
            ax.plot([site[0], x], [site[1], y], c=colour, lw=1, alpha=0.6, zorder=1)
            canvas.letter(ax, (x, y), letter, area)


def strings(smatrix: Any, index: int = 0, *, ax: Axes | None = None) -> Axes:
    """Draw one anticommuting pair of basis segments on the crossing strips, with their anyons.

    `smatrix` is a `LatticeSMatrix` or any topological code. `index` counts the pairs from 0.
    """
    if not isinstance(smatrix, LatticeSMatrix):
        smatrix = lattice_smatrix(smatrix.code if isinstance(smatrix, AnyonTheory) else smatrix)
    if not 0 <= whole(index, "the index") < smatrix.rank:
        raise InputError(f"the index must be from 0 to below the {smatrix.rank} pairs of segments")
    code, width, length = smatrix.code, smatrix.width, smatrix.length
    start = smatrix.horizontal.start
    low, high = start - code.span, start + length + code.span
    subject = f"String segments, pair {index + 1} of {smatrix.rank}, on {width}×{length} strips"
    ax = canvas.lattice(ax, (low, low), (high, high), f"{canvas.code_title(code)}\n{subject}")
    area, keys = canvas.dot_area(ax, 0.55 if code.qubits_per_cell <= 2 else 0.3), []
    strips = (
        ("horizontal", (start, 0), (length, width)),
        ("vertical", (0, start), (width, length)),
    )
    for (name, (x, y), sides), operators in zip(strips, smatrix.basis_operators(), strict=True):
        ax.add_patch(Rectangle((x - 0.25, y - 0.25), *sides, color="#808080", alpha=0.15, lw=0))
        hollow = name == "vertical"
        for letter, qubits in canvas.letters_of(operators[index]).items():
            colour = canvas.PAULI_COLOURS[letter]
            fill, size = ("none", 1.5 * area) if hollow else (colour, 0.6 * area)
            canvas.qubits(ax, code, qubits, size, facecolors=fill, edgecolors=colour)
            keys.append(canvas.key(f"Pauli {letter}, {name} segment", "h", colour, hollow=hollow))
        violated = [site for entry in code.syndrome(operators[index]) for site in entry.terms]
        canvas.dots(ax, violated, area, marker="x", c="black")
    canvas.legend(ax, [*keys, *canvas.qubit_keys(code), canvas.key("violated check", "x")])
    return ax


def sizes(
    anyons: Any,
    max_m: int = 24,
    max_n: int | None = None,
    *,
    twists: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw a heat map of k on the M × N torus; with `twists`, the largest k over its twists.

    The arguments are those of `torus_sizes`, so `anyons` may be any code.
    """
    rows = np.array(list(torus_sizes(anyons, max_m, max_n, twists=twists)))
    code = anyons.code if isinstance(anyons, AnyonTheory) else plane_code_of(anyons)
    grid = np.zeros((rows[:, 1].max(), rows[:, 0].max()), int)
    np.maximum.at(grid, (rows[:, 1] - 1, rows[:, 0] - 1), rows[:, 3])
    ax = canvas.axes_of(ax, (7, 5.6))
    _heat_map(ax, grid)
    subject = "Logical qubits by torus" + ", at the best twist" * bool(twists)
    if isinstance(code, Code) and code.is_topological:
        subject += f" ($2K = {2 * code.anyons().toric_copies}$)"
    ax.set_title(f"{canvas.code_title(code)}\n{subject}", fontsize=11)
    ax.set(xlabel="$M$", ylabel="$N$")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax


def _heat_map(ax: Axes, grid: Ints) -> None:
    """Colours go by rank, not by size, so that close values still look different."""
    values, levels = np.unique(grid, return_inverse=True)
    levels, (height, width) = levels.reshape(grid.shape), grid.shape
    shades = (
        np.linspace(0, 1, len(values))
        if values[0]
        else np.r_[0, np.linspace(0, 1, len(values) - 1)]
    )
    colours = colormaps["viridis_r"](shades)
    colours[values == 0] = (0.96, 0.96, 0.96, 1)
    image = ax.imshow(
        levels,
        cmap=ListedColormap(colours),
        norm=BoundaryNorm(np.arange(len(values) + 1) - 0.5, len(values)),
        origin="lower",
        extent=(0.5, width + 0.5, 0.5, height + 0.5),
        interpolation="nearest",
        aspect="equal" if max(grid.shape) <= 4 * min(grid.shape) else "auto",
    )
    ticks = range(0, len(values), len(values) // _MAX_TICKED_VALUES + 1)
    bar = ax.figure.colorbar(image, ax=ax, label="$k$")
    bar.set_ticks(ticks, labels=[str(values[tick]) for tick in ticks])
    bar.minorticks_off()
    for n, m in np.argwhere(grid) if max(grid.shape) <= _MAX_NUMBERED_SIDE else ():
        ink = "white" if shades[levels[n, m]] > 0.45 else "black"
        style = {"ha": "center", "va": "center_baseline", "size": min(10, 170 / max(grid.shape))}
        ax.text(m + 1, n + 1, str(grid[n, m]), style, color=ink)
