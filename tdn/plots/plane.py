"""Pictures of a code on the plane: its checks, its strings, and k by torus."""

import numpy as np
from matplotlib import colormaps, pyplot
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from tdn.anyons.sizes import torus_sizes
from tdn.anyons.smatrix import LatticeSMatrix
from tdn.anyons.theory import AnyonTheory
from tdn.codes.code import Code
from tdn.codes.pauli import Pauli
from tdn.errors import InputError, LimitError
from tdn.plots import canvas
from tdn.ring.gf2 import Floats
from tdn.ring.laurent import ONE, bounds

_MAX_SIDE = 1000


def _letters(code: Code, operator: Pauli) -> dict[str, Floats]:
    """Where the operator is X, Y and Z."""
    found: dict[str, list[tuple[int, int, int]]] = {}
    for qubit, (x, z) in enumerate(zip(operator.x, operator.z, strict=True)):
        for site in x.terms | z.terms:
            letter = " XZY"[(site in x.terms) + 2 * (site in z.terms)]
            found.setdefault(letter, []).append((qubit, *site))
    return {letter: canvas.qubit_positions(code, sites) for letter, sites in sorted(found.items())}


def stabilizers(code: Code, *, ax: Axes | None = None) -> Axes:
    """Each check of the cell, joined to the qubits it acts on."""
    boxes = [bounds([*row, ONE]) for row in code.matrix]
    width = max(high[0] - low[0] for low, high in boxes) + 2
    height = max(high[1] - low[1] for low, high in boxes) + 2
    if max(width, height) > _MAX_SIDE:
        raise LimitError(f"the checks span more than the limit of {_MAX_SIDE} sites for a picture")
    across = min(len(boxes), 4)
    corner = across * width - 2, -(-len(boxes) // across) * height - 2
    ax = canvas.lattice(ax, (0, 0), corner, "The checks of one cell")
    area = canvas.dot_area(ax, 0.4 if code.qubits_per_cell <= 2 else 0.28)
    for index, (check, (low, _)) in enumerate(zip(code.checks, boxes, strict=True)):
        site = index % across * width - low[0], index // across * height - low[1]
        canvas.dots(ax, site, area / 2, marker="s", c="black", zorder=3, label="site of the check")
        for letter, points in _letters(code, check.shift(*site)).items():
            colour = canvas.PAULI_COLOURS[letter]
            for x, y in points:
                ax.plot([site[0], x], [site[1], y], c=colour, lw=1, alpha=0.6)
            canvas.dots(ax, points, area, c=colour, zorder=2, label=letter)
    canvas.legend(ax)
    return ax


def strings(smatrix: LatticeSMatrix, index: int = 0, *, ax: Axes | None = None) -> Axes:
    """One anticommuting pair of basis segments on the crossing strips, with their anyons."""
    if not 0 <= index < smatrix.rank:
        raise InputError(f"the index must be from 0 to below the {smatrix.rank} pairs of segments")
    code, width, length = smatrix.code, smatrix.width, smatrix.length
    start = smatrix.horizontal.start
    low, high = start - code.span, start + length + code.span
    title = f"String segments {index} of {smatrix.rank}, on {width} × {length} strips"
    ax = canvas.lattice(ax, (low, low), (high, high), title)
    area = canvas.dot_area(ax, 0.55 if code.qubits_per_cell <= 2 else 0.3)
    strips = (
        ("horizontal", (start, 0), (length, width)),
        ("vertical", (0, start), (width, length)),
    )
    for (name, (x, y), sides), operators in zip(strips, smatrix.basis_operators(), strict=True):
        ax.add_patch(Rectangle((x - 0.25, y - 0.25), *sides, color="#808080", alpha=0.15, lw=0))
        for letter, points in _letters(code, operators[index]).items():
            colour = canvas.PAULI_COLOURS[letter]
            fill, size = (colour, 0.6 * area) if name == "horizontal" else ("none", 1.5 * area)
            canvas.dots(
                ax, points, size, facecolors=fill, edgecolors=colour, label=f"{name} {letter}"
            )
        violated = [site for entry in code.syndrome(operators[index]) for site in entry.terms]
        canvas.dots(ax, violated, area, marker="x", c="black", label="violated check")
    canvas.legend(ax)
    return ax


def sizes(
    anyons: AnyonTheory, max_m: int, max_n: int, *, twists: bool = False, ax: Axes | None = None
) -> Axes:
    """A heat map of k on the M × N torus; with `twists`, the largest k over its twists."""
    rows = np.array(list(torus_sizes(anyons, max_m, max_n, twists=twists)))
    grid = np.zeros((max_n, max_m), int)
    np.maximum.at(grid, (rows[:, 1] - 1, rows[:, 0] - 1), rows[:, 3])
    values, levels = np.unique(grid, return_inverse=True)
    colours = colormaps["viridis_r"](values / max(values.max(), 1))
    colours[values == 0] = (0.96, 0.96, 0.96, 1)
    ax = ax or pyplot.subplots(figsize=(6.5, 5.2))[1]
    image = ax.imshow(
        levels.reshape(grid.shape),
        cmap=ListedColormap(colours),
        norm=BoundaryNorm(np.arange(len(values) + 1) - 0.5, len(values)),
        origin="lower",
        extent=(0.5, max_m + 0.5, 0.5, max_n + 0.5),
        interpolation="nearest",
    )
    bar = ax.figure.colorbar(image, ax=ax, label="k")
    bar.set_ticks(range(len(values)), labels=[str(value) for value in values])
    title = "Logical qubits by torus" + (", best twist" if twists else "")
    ax.set(xlabel="M", ylabel="N", title=f"{title} (2K = {2 * anyons.toric_copies})")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    return ax
