"""A picture of a patch: its qubits, its checks, its boundaries and a pair of its logicals."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D

from tdn.codes.block import CodeBlock
from tdn.codes.code import Code
from tdn.codes.given import as_block
from tdn.codes.weights import supports
from tdn.errors import InputError
from tdn.logical.basis import named_basis
from tdn.logical.members import light_members
from tdn.paulis import LETTERS, letter_numbers
from tdn.planar.patch import ShapedPatch, as_shaped
from tdn.planar.shape import meeting_points
from tdn.planar.standard import centring
from tdn.plots import canvas
from tdn.ring.gf2 import Bits, Floats
from tdn.support.arguments import whole
from tdn.tuning import LOGICALS, PATCHES

_LINE_STYLES = "-", "--", ":", "-."
# How far a side is drawn outside its last qubit, in lattice steps.
_CLEARANCE = 0.45
# Qubits are drawn at least so far apart, if they can be.
_ROOM = 0.3
_GREY = "#707070"


def patch(block: Any, index: int = 0, *, ax: Axes | None = None) -> Axes:
    """Draw a patch with its boundaries, and light forms of X̄ and Z̄ of the logical qubit `index`.

    Shaded polygons are the checks that are not the plane's whole ones. Each qubit of the cell is
    drawn at the offset from its site that makes the checks most compact. The logical qubits are
    numbered as `tdn logicals` numbers them.

    >>> import tdn
    >>> from tdn.plots import patch
    >>> patch(tdn.shaped_patch("toric", tdn.Shape.diamond(3, 3))).get_title().splitlines()[0]
    'TC72 [[9,1]] on a patch of 4 sides'
    """
    block = as_block(block)
    if (shown := as_shaped(block)) is None:
        raise InputError(f"this needs a patch, not {block.label}; tdn.shaped_patch makes one")
    if not 0 <= whole(index, "the index") < block.k:
        raise InputError(f"the index must be from 0 to below the {block.k} logical qubits")
    pair = named_basis(block, LOGICALS.naming_seconds)[index :: block.k]
    kinds, offsets = shown.qubit_sites[:, 0], _offsets(shown.code)
    points = patch_positions(shown)
    corners = _corners(shown, points)
    unnamed = "" if block.name else canvas.code_title(block.code) + "\n"
    distance = f"d = {block.published_distance}, " * bool(block.published_distance)
    title = f"{unnamed}{canvas.literal(block.label)}\n{distance}logical qubit {index}"
    low, high = np.ceil(corners.min(axis=0) - 0.4), np.ceil(corners.max(axis=0) - 0.8)
    ax = canvas.lattice(ax, low.astype(int), high.astype(int), title)
    area = canvas.dot_area(ax, 0.3 if shown.code.qubits_per_cell <= 2 else 0.2)
    keys = _draw_sides(ax, shown, corners) + _draw_checks(ax, shown, points)
    keys += _draw_logicals(ax, shown, pair, points, area)
    for qubit, (x, y) in enumerate(offsets.round(2) + 0.0):
        shape = canvas.SHAPES[qubit % len(canvas.SHAPES)]
        canvas.dots(ax, points[kinds == qubit], area / 2, marker=shape, c=_GREY, lw=0, zorder=2)
        label = f"{canvas.qubit_name(shown.code, qubit)} at its site"
        label += f" + ({x:g}, {y:g})" * bool(x or y)
        keys += [canvas.key(label, shape, _GREY)] * (qubit < len(canvas.SHAPES))
    canvas.legend(ax, keys)
    return ax


def patch_positions(block: CodeBlock) -> Floats:
    return np.asarray(block.qubit_sites[:, 1:] + _offsets(block.code)[block.qubit_sites[:, 0]])


def _offsets(code: Code) -> Floats:
    """A qubit that would hide another is moved a little."""
    offsets = np.column_stack([centring(code, axis, np.mean) for axis in ((1, 0), (0, 1))])
    nudges = np.indices((4, 4)).reshape(2, -1).T / 4
    for qubit in range(1, len(offsets)):
        gaps = (offsets[qubit] + nudges[:, None] - offsets[:qubit] + 0.5) % 1 - 0.5
        room = np.minimum(np.linalg.norm(gaps, axis=2).min(axis=1), _ROOM)
        offsets[qubit] += nudges[np.argmax(room)]
    return offsets


def _corners(shown: ShapedPatch, points: Floats) -> Floats:
    lines = [
        (a, b, (points @ (a, b)).min() - _CLEARANCE * np.hypot(a, b))
        for a, b, _ in shown.shape.sides
    ]
    return np.array(meeting_points(lines), float)


def _draw_sides(ax: Axes, shown: ShapedPatch, corners: Floats) -> list[Line2D]:
    kinds, keys = list(dict.fromkeys(shown.boundaries)), []
    ends = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    for number, boundary in enumerate(kinds):
        cut = {"e": "X", "m": "Z"}.get(boundary.name) if shown.is_css else None
        colour = canvas.PAULI_COLOURS[cut] if cut else canvas.PALETTE[2 + number % 6]
        style, own = _LINE_STYLES[number % 4], [side == boundary for side in shown.boundaries]
        ax.add_collection(LineCollection(list(ends[own]), colors=colour, linestyles=style, lw=2.5))
        label = f"boundary {boundary.name[:12]}" + f", where {cut} strings end" * bool(cut)
        keys.append(canvas.line_key(label, colour, style, 2.5))
    return keys


def _draw_checks(ax: Axes, shown: ShapedPatch, points: Floats) -> list[Line2D]:
    """Whole checks would hide everything else, so only those near the sides are drawn."""
    members, rows = supports(shown).tolil().rows, shown.check_sites[:, 0]
    full = np.array([check.weight for check in shown.code.checks])
    is_changed = (rows < 0) | (np.array(list(map(len, members))) < full[rows])
    kinds = {
        f"{b} check": (shown.check_indices(b), canvas.PAULI_COLOURS[b]) for b in shown.sectors if b
    }
    keys = []
    for label, (checks, colour) in (kinds or {"check": (np.arange(len(rows)), _GREY)}).items():
        if rings := [_around(points[members[check]]) for check in checks[is_changed[checks]]]:
            style = {"facecolors": (colour, 0.08), "edgecolors": (colour, 0.6), "lw": 1}
            ax.add_collection(PolyCollection(rings, zorder=1, **style))  # type: ignore[arg-type]
            keys.append(canvas.key(f"{label} that is cut or grafted", "p", colour, hollow=True))
    return keys


def _around(points: Floats) -> Floats:
    x, y = (points - points.mean(axis=0)).T
    return np.asarray(points[np.argsort(np.arctan2(y, x))])


def _draw_logicals(
    ax: Axes, shown: ShapedPatch, pair: Bits, points: Floats, area: float
) -> list[Line2D]:
    keys = []
    for letter, row in zip("XZ", pair, strict=True):
        operator = light_members(shown, row, PATCHES.sifting_work)[0]
        kinds = letter_numbers(operator)
        colour, is_hollow = canvas.PAULI_COLOURS[letter], letter == "Z"
        size = area * (3.2 if is_hollow else 1.5)
        style = {"facecolors": "none" if is_hollow else colour, "edgecolors": colour, "lw": 1.8}
        canvas.dots(ax, points[kinds > 0], size, zorder=2.5, **style)
        for qubit in np.flatnonzero(kinds) if not shown.is_css else ():
            place = points[qubit] + (-0.33 * is_hollow, 0.33 * is_hollow)
            canvas.letter(
                ax, place, LETTERS[kinds[qubit]], 1.5 * area, colour if is_hollow else "white"
            )
        label = rf"logical $\bar {letter}$, of weight {np.count_nonzero(kinds)}"
        keys.append(canvas.key(label, "o", colour, hollow=is_hollow))
    return keys
