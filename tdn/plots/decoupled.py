"""A picture of a decoupling: a check and a string, before and after the circuit."""

from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes

from tdn.codes.given import as_code
from tdn.codes.makers import bicycle
from tdn.codes.pauli import Pauli
from tdn.decoupling.result import Decoupling
from tdn.errors import InputError
from tdn.plots import canvas
from tdn.ring.laurent import ZERO, Laurent, bounds

_STRING_CELLS = 3


def decoupling(code: Any, copy: int = 0) -> Any:
    """Draw one toric code's check and string, before and after the circuit.

    `code` is a `Decoupling` or any topological code, and `copy` counts its toric codes from 0.
    """
    found = code if isinstance(code, Decoupling) else as_code(code).decouple()
    if not found.toric_copies:
        raise InputError("the code has no anyons (K = 0), so there is no toric code to draw")
    string = Pauli((Laurent((i, 0) for i in range(_STRING_CELLS)), ZERO), (ZERO, ZERO))
    rows = []
    for name, operator in ("check", bicycle("1+x", "1+y").checks[1]), ("string", string):
        after = found.copy_operator(copy, operator)
        rows.append((name, found.apply(after, inverse=True), after))
    boxes = [bounds([*before.vector, *after.vector]) for _, before, after in rows]
    shapes = [(high[1] - low[1] + 3.6) / (high[0] - low[0] + 3.6) for low, high in boxes]
    heights = [min(max(shape, 0.3), 1) for shape in shapes]
    size = 11, 1.9 + 4.2 * sum(heights)
    figure, grid = pyplot.subplots(2, 2, figsize=size, layout="constrained", height_ratios=heights)
    for (name, before, after), box, (left, right) in zip(rows, boxes, grid, strict=True):
        origin = "a product of checks" if name == "check" else "a string of the code"
        _draw(left, found, before, box, f"Before: {origin}, weight {before.weight}")
        _draw(
            right, found, after, box, f"After: a {name} of toric code {copy}, weight {after.weight}"
        )
    letters = sorted({p for _, *operators in rows for o in operators for p in canvas.letters_of(o)})
    keys = [canvas.line_key(f"Pauli {p}", canvas.PAULI_COLOURS[p], width=5) for p in letters]
    keys += [*canvas.qubit_keys(found.code), canvas.line_key("cells", "#606060", "--", 1)]
    figure.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 6), frameon=False)
    figure.suptitle(
        f"{canvas.code_title(found.code)}\nDecoupled into $K = {found.toric_copies}$ toric codes"
    )
    return figure


def _draw(ax: Axes, found: Decoupling, operator: Pauli, box: Any, title: str) -> None:
    low, high = np.subtract(box[0], 1), np.add(box[1], 1)
    canvas.lattice(ax, low, high, title)
    sides = np.array(found.vectors)
    corners = np.array([low, high, (low[0], high[1]), (high[0], low[1])]) @ np.linalg.inv(sides)
    first = np.floor(corners.min(axis=0)).astype(int) - 1
    last = np.ceil(corners.max(axis=0)).astype(int) + 1
    for axis in (0, 1):
        for line in range(first[axis], last[axis] + 1):
            ends = np.array([[line, first[1 - axis]], [line, last[1 - axis]]])[:, :: 1 - 2 * axis]
            ax.plot(*(ends @ sides - 0.25).T, c="#606060", ls="--", lw=0.8, zorder=1)
    area = min(max(canvas.dot_area(ax, 0.6 if found.code.qubits_per_cell <= 2 else 0.3), 14), 130)
    for letter, qubits in canvas.letters_of(operator).items():
        canvas.qubits(ax, found.code, qubits, area, c=canvas.PAULI_COLOURS[letter], zorder=2)
