"""The lattice that every picture is drawn on. Site (i, j) is the vertex at (i, j)."""

import os
from typing import Any

import numpy as np
from matplotlib import pyplot, rc_context
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tdn.codes.code import Code
from tdn.codes.pauli import Pauli
from tdn.codes.plane_checks import PlaneChecks
from tdn.codes.torus import Torus
from tdn.files.writing import written_whole
from tdn.paulis import LETTERS
from tdn.ring.gf2 import Floats
from tdn.support.arguments import choose, file_path, instance

# The Okabe–Ito colours, which colour-blind readers can tell apart, and an olive.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999933")
PAULI_COLOURS = {"Z": PALETTE[0], "X": PALETTE[1], "Y": PALETTE[2]}
SHAPES = "osD^vpPX"
FAINT = "#D0D0D0"
_KEY_SIZE = 8


def literal(text: str) -> str:
    """Return a user's words for a line of their own in a title or a legend, never read as a
    formula.
    """
    return " " * text.startswith("_") + text.replace("$", r"\$")


def code_title(code: PlaneChecks) -> str:
    """Return its name, or else its polynomials where they fit on a line."""
    if code.name:
        return literal(code.name)
    if isinstance(code, Code) and code.polynomials and sum(map(len, code.polynomials)) <= 10:
        return "$A = {},\\quad B = {}$".format(*(block.latex() for block in code.polynomials))
    kind = "CSS" if code.is_css else "stabilizer" if isinstance(code, Code) else "non-CSS"
    plural = "s" if code.qubits_per_cell > 1 else ""
    return f"A {kind} code with {code.qubits_per_cell} qubit{plural} per cell"


def axes_of(ax: Axes | None, size: tuple[float, float]) -> Axes:
    return pyplot.subplots(figsize=size)[1] if ax is None else instance(ax, Axes, "ax")


def lattice(ax: Axes | None, low: Any, high: Any, title: str, inches: float = 0.6) -> Axes:
    """Return axes that show the sites from `low` to `high` on a faint grid, at most
    `inches` apart.
    """
    width, height = np.subtract(high, low) + 1.6
    scale = min(inches, 9 / width, 7.5 / height)
    ax = axes_of(ax, (max(width * scale, 4.5), max(height * scale, 2)))
    ax.set(xlim=(low[0] - 0.6, high[0] + 1), ylim=(low[1] - 0.6, high[1] + 1), aspect="equal")
    ax.set(xlabel="$x$", ylabel="$y$")
    ax.set_title(title, fontsize=11, pad=10)
    ax.vlines(range(low[0], high[0] + 1), *ax.get_ylim(), colors=FAINT, linewidths=0.6, zorder=0)
    ax.hlines(range(low[1], high[1] + 1), *ax.get_xlim(), colors=FAINT, linewidths=0.6, zorder=0)
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax


def dot_area(ax: Axes, diameter: float) -> float:
    """Return the `s` of a scatter marker that is `diameter` lattice steps wide."""
    box = ax.get_window_extent()
    pixels = min(box.width / np.ptp(ax.get_xlim()), box.height / np.ptp(ax.get_ylim()))
    return float(diameter * pixels * 72 / ax.figure.dpi) ** 2


def dots(ax: Axes, points: Any, area: float, **style: Any) -> None:
    x, y = np.reshape(points, (-1, 2)).T
    ax.scatter(x, y, s=area, **style)


def _ring(count: int, radius: float) -> Floats:
    angles = 2 * np.pi * np.arange(count) / max(count, 1)
    return np.asarray(np.column_stack([np.cos(angles), np.sin(angles)]) * radius * (count > 1))


def qubit_positions(code: PlaneChecks, sites: Any) -> Floats:
    """Return the positions of qubits that are given as rows (q, i, j).

    Two qubits sit on the edges, as in the paper; others in the face.
    """
    sites, count = np.reshape(sites, (-1, 3)).astype(int), code.qubits_per_cell
    offsets = np.array([[0.5, 0], [0, 0.5]]) if count == 2 else 0.5 + _ring(count, 0.27)
    return np.asarray(sites[:, 1:] + offsets[sites[:, 0]])


def check_positions(sites: Any) -> Floats:
    """Return the positions of checks (c, i, j), on the vertices and spread a little where a site
    has several.
    """
    kinds, kind = np.unique(sites[:, 0], return_inverse=True)
    return np.asarray(sites[:, 1:] + _ring(len(kinds), 0.18)[kind])


def letters_of(operator: Pauli) -> dict[str, list[tuple[int, int, int]]]:
    """Return the qubits (q, i, j) on which the operator is X, Y and Z."""
    found: dict[str, list[tuple[int, int, int]]] = {}
    for qubit, (x, z) in enumerate(zip(operator.x, operator.z, strict=True)):
        for site in x.terms | z.terms:
            kind = LETTERS[(site in x.terms) + 2 * (site in z.terms)]
            found.setdefault(kind, []).append((qubit, *site))
    return dict(sorted(found.items()))


def qubit_name(code: Code, qubit: int) -> str:
    return "LR"[qubit] if code.qubits_per_cell == 2 else f"qubit {qubit}"


def qubits(ax: Axes, code: Code, sites: Any, area: float, **style: Any) -> None:
    """Draw rows (q, i, j), with one shape for each qubit of the cell."""
    sites = np.reshape(sites, (-1, 3))
    for qubit in np.unique(sites[:, 0]).tolist():
        shape = SHAPES[qubit % len(SHAPES)]
        points = qubit_positions(code, sites[sites[:, 0] == qubit])
        dots(ax, points, area * (1 if shape == "o" else 0.8), marker=shape, **style)


def letter(ax: Axes, point: Any, text: str, area: float, colour: str = "white") -> None:
    """Write a Pauli type into a marker of this area."""
    style = {"ha": "center", "va": "center_baseline", "size": 0.6 * area**0.5, "weight": "bold"}
    ax.text(point[0], point[1], text, style, color=colour)


def key(label: str, marker: str = "o", colour: str = "black", *, hollow: bool = False) -> Line2D:
    """Return an entry of a legend, of one size whatever the lattice's scale."""
    face = "none" if hollow else colour
    style = {"marker": marker, "ms": _KEY_SIZE, "mec": colour, "mfc": face}
    return Line2D([], [], ls="", label=label, **style)  # type: ignore[arg-type]


def line_key(label: str, colour: str, style: Any = "-", width: float = 1.5) -> Line2D:
    return Line2D([], [], c=colour, ls=style, lw=width, label=label)


def qubit_keys(code: Code) -> list[Line2D]:
    """Return what the shapes of `qubits` mean."""
    count = code.qubits_per_cell
    if count == 2:
        labels = ["L qubit, on a horizontal edge", "R qubit, on a vertical edge"]
    else:
        labels = (
            [f"qubit {q} of the cell" for q in range(count)] if 1 < count <= len(SHAPES) else []
        )
    return [key(label, shape, "#707070") for label, shape in zip(labels, SHAPES, strict=False)]


def show_twist(ax: Axes, torus: Torus) -> list[Line2D]:
    """Mark where the top edge is glued to the bottom one, if that is not straight above."""
    if not torus.twist:
        return []
    bottom, top = ax.get_ylim()
    ends = [(0, bottom), (torus.twist, top)]
    dots(ax, ends, 110, marker="*", c="black", clip_on=False, zorder=5)
    return [key(f"one point: the top is glued to the\nbottom with a twist of {torus.twist}", "*")]


def legend(ax: Axes, keys: list[Line2D]) -> None:
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def picture_format(path: str | os.PathLike[str]) -> str:
    return choose(file_path(path).suffix[1:], ("png", "pdf", "svg", "jpg"), "picture format")


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write a figure in the format of the path's suffix, and close it."""
    try:
        format = picture_format(path)
        # Journals refuse matplotlib's default Type 3 fonts.
        with written_whole(path) as scratch, rc_context({"pdf.fonttype": 42}):
            figure.savefig(scratch, format=format, dpi=150, bbox_inches="tight")
    finally:
        pyplot.close(figure)
