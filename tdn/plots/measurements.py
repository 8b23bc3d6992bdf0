"""The graph of a logical measurement, on its code."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from tdn.paulis import LETTERS, letter_numbers
from tdn.plots import canvas
from tdn.plots.patches import patch_positions
from tdn.ring.gf2 import Floats, Ints
from tdn.support.arguments import instance
from tdn.surgery.measurement import Measurement

# Edges bow, so that they pass the qubits between their ends, and each other.
_BOW = 0.15


def measurement(measurement: Measurement, *, ax: Axes | None = None) -> Axes:
    """Draw the qubits of the measured operator, and an edge between two of them for each new qubit.

    Dashed edges are in no check of the code, and serve only to keep its distance. On a torus the
    picture is cut open where the graph is most compact. Without a lattice, the graph stands alone.

    >>> import tdn
    >>> from tdn.plots import measurement
    >>> found = tdn.measure_logical(tdn.named("toric").on(3, 3), "X0")
    >>> measurement(found).get_title().splitlines()[1]
    '6 added qubits: 3 edges and 3 checks'
    """
    found = instance(measurement, Measurement, "the measurement")
    block, ends = found.block, found._ends
    counts = f"{len(ends)} edges and {found.added_qubits - len(ends)} checks"
    title = f"{canvas.literal(found.label)}\n{found.added_qubits} added qubits: {counts}"
    if block.geometry.code:
        ax, points, keys = _on_the_lattice(found, ends, title, ax)
        area = canvas.dot_area(ax, 0.5)
    else:
        ax, points, keys, area = (
            canvas.axes_of(ax, (6, 6)),
            _spread(len(found.vertices), ends),
            [],
            260,
        )
        ax.set(xlim=(-1.15, 1.15), ylim=(-1.15, 1.15), aspect="equal")
        ax.set_title(title, fontsize=11)
        ax.set_axis_off()
    keys = _draw_edges(ax, found, points, ends) + keys
    kinds = letter_numbers(found.operator)[found.vertices]
    for kind in np.unique(kinds):
        letter, own = LETTERS[kind], points[kinds == kind]
        canvas.dots(ax, own, area, c=canvas.PAULI_COLOURS[letter], zorder=2.5)
        keys.insert(0, canvas.key(f"{letter} of the operator", colour=canvas.PAULI_COLOURS[letter]))
        for point in own:
            canvas.letter(ax, point, letter, area)
    canvas.legend(ax, keys)
    return ax


def _on_the_lattice(
    found: Measurement, ends: Ints, title: str, ax: Axes | None
) -> tuple[Axes, Floats, list[Line2D]]:
    block, sites, keys = found.block, found.block.qubit_sites, []
    vertices = found.vertices
    if torus := block.geometry.torus:
        steps = np.divmod(np.arange(torus.sites)[:, None], torus.N)
        shifts = block.geometry.shifted(vertices, *steps)
        lengths = np.linalg.norm(np.diff(sites[shifts[:, ends], 1:], axis=2), axis=3).sum(
            axis=(1, 2)
        )
        vertices, step = shifts[lengths.argmin()], divmod(int(lengths.argmin()), torus.N)
        keys += [canvas.key(f"drawn shifted by {step}", "")] * any(step)
    points = canvas.qubit_positions(block.code, sites) if torus else patch_positions(block)
    low, high = np.floor(points.min(axis=0) + 0.4), np.floor(points.max(axis=0) + 0.4)
    ax = canvas.lattice(ax, low.astype(int), high.astype(int), title)
    canvas.dots(ax, points, canvas.dot_area(ax, 0.16), c="#A0A0A0", lw=0)
    keys = [canvas.key("qubit of the code", ".", "#A0A0A0"), *keys]
    return ax, points[vertices], keys + (canvas.show_twist(ax, torus) if torus else [])


def _spread(count: int, ends: Ints) -> Floats:
    import networkx

    graph = networkx.empty_graph(count)
    graph.add_edges_from(ends.tolist())
    return np.array(list(networkx.kamada_kawai_layout(graph).values()))


def _draw_edges(ax: Axes, found: Measurement, points: Floats, ends: Ints) -> list[Line2D]:
    n, old = found.block.n, found.code.stabilizers[: found.block.stabilizers.shape[0]]
    is_in_a_check = old.getnnz(axis=0).reshape(2, -1)[:, n:].any(axis=0)
    seen = Counter[tuple[int, int]]()
    for (u, v), is_solid in zip(ends.tolist(), is_in_a_check, strict=True):
        seen[u, v] += 1
        bow, style = f"arc3,rad={_BOW * seen[u, v]}", "-" if is_solid else "--"
        curve = FancyArrowPatch(points[u], points[v], arrowstyle="-", connectionstyle=bow)
        ax.add_patch(curve).set(ls=style, color="black", lw=1.3, zorder=2)
    keys = [canvas.line_key("new qubit, in old checks", "black")] * bool(is_in_a_check.any())
    return keys + [canvas.line_key("new qubit, for the distance", "black", "--")] * (
        not is_in_a_check.all()
    )
