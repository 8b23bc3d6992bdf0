"""A chip's couplers, and the layers of a morphing circuit on them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from tdn.circuits.chip import Chip
from tdn.circuits.layout import the_short_way
from tdn.morphing.chips import chip_of
from tdn.morphing.value import Morphing
from tdn.plots import canvas
from tdn.ring.gf2 import Floats

_MOST_ROUNDS, _MOST_LAYERS = 6, 8
_INK, _MARK = "#555555", canvas.PALETTE[1]
_GATE_COLOURS = {"CX": _INK, "CXSWAP": canvas.PALETTE[2]}


def couplers(chip: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the qubits and couplers of a chip, with a torus folded flat.

    It takes a `Morphing`, a `Schedule`, a stim circuit or a networkx graph. A code stands for its
    chip with an ancilla for each check. The qubit with the longest coupler has its own marked.
    """
    own = chip_of(chip)
    points, lengths = own.points, own.lengths
    every = np.reshape(list(points.values()) or [np.zeros(2)], (-1, 2))
    ax = _plain_axes(ax, every.min(axis=0) - 1, every.max(axis=0) + 1, 0.45, 9)
    area, keys = canvas.dot_area(ax, 0.36), [canvas.key("qubit", "o", _INK)]
    opacity = float(np.clip(2.5 / np.mean([1, *lengths.values()]) ** 0.7 / 3, 0.12, 0.8))
    _segments(ax, [[points[a], points[b]] for a, b in lengths], canvas.PALETTE[0], 1, opacity)
    keys.append(canvas.line_key("coupler", canvas.PALETTE[0]))
    if own.layout.is_placed and lengths and max(lengths.values()) > 1.5 * min(lengths.values()):
        qubit = max(lengths, key=lengths.__getitem__)[0]
        _segments(ax, [[points[qubit], points[other]] for other in own.graph[qubit]], _MARK, 2, 1)
        keys.append(canvas.line_key(f"the couplers of qubit {qubit}", _MARK, width=2))
    canvas.dots(ax, list(points.values()), area, c=_INK, zorder=3, linewidths=0)
    if isinstance(chip, Morphing) and chip.dead:
        canvas.dots(ax, own.flat[chip.dead], 3 * area, c=_MARK, marker="X", zorder=3, linewidths=0)
        keys.append(canvas.key("dead qubit", "X", _MARK))
    ax.set_title(own.summary(), fontsize=10)
    canvas.legend(ax, keys)
    return ax


def _plain_axes(ax: Axes | None, low: Floats, high: Floats, inches: float, most: float) -> Axes:
    width, height = high - low
    scale = min(inches, most / width, 9 / height)
    ax = canvas.axes_of(ax, (max(width * scale, 4), max(height * scale, 2)))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return ax


def _segments(ax: Axes, ends: list[Any], colour: str, width: float, opacity: float) -> None:
    ax.add_collection(LineCollection(ends, colors=colour, linewidths=width, alpha=opacity))


def draw_layers(morphing: Morphing, ax: Axes | None) -> Axes:
    """Draw a row of panels for each round: one for each layer, and then the measurements."""
    chip = chip_of(morphing)
    points = np.array(chip.layout.points)
    rounds = [str(each).split("\nTICK\n") for each in morphing.rounds]
    is_cut = len(rounds) > _MOST_ROUNDS or max(map(len, rounds)) > _MOST_LAYERS + 1
    rounds = [[*steps[:-1][:_MOST_LAYERS], steps[-1]] for steps in rounds[:_MOST_ROUNDS]]
    points -= points.min(axis=0)
    pitch = (points.max(axis=0) + 2) * 1.25
    high = np.array([pitch[0] * max(map(len, rounds)), pitch[1]]) - 1
    ax = _plain_axes(ax, np.array([-2, pitch[1] * (1 - len(rounds)) - 2]), high, 0.3, 16)
    area = canvas.dot_area(ax, 0.5)
    for row, steps in enumerate(rounds):
        for column, step in enumerate(steps):
            placed = points + pitch * (column, -row)
            canvas.dots(ax, placed[list(chip.graph)], area, c=canvas.FAINT, linewidths=0)
            canvas.dots(ax, placed[morphing.dead], 2 * area, c="black", marker="X", linewidths=0)
            for line in step.split("\n"):
                _draw_instruction(ax, line, placed, chip, area)
            name = "measure" if column == len(steps) - 1 else f"layer {column + 1}"
            corner = placed.min(axis=0)[0], placed.max(axis=0)[1] + 0.07 * pitch[1]
            ax.text(*corner, f"round {row}, {name}", fontsize=9)
    keys = [canvas.line_key(f"{g}, from the control", _GATE_COLOURS[g]) for g in morphing.gates]
    keys += [canvas.key(f"measured in {b}", "o", canvas.PAULI_COLOURS[b]) for b in "XZ"]
    keys += [canvas.key("dead qubit", "X")] if morphing.dead else []
    canvas.legend(ax, keys)
    note = (
        "Only its first rounds and layers are drawn." if is_cut else "The layers are then undone."
    )
    ax.set_title(f"{canvas.literal(repr(morphing).replace(': ', chr(10)))}\n{note}", fontsize=10)
    return ax


def _draw_instruction(ax: Axes, line: str, points: Floats, chip: Chip, area: float) -> None:
    name, *words = line.split()
    qubits = list(map(int, words))
    if name not in _GATE_COLOURS:
        colour = canvas.PAULI_COLOURS["X" if name == "MX" else "Z"]
        return canvas.dots(ax, points[qubits], 2 * area, c=colour, linewidths=0)
    starts = points[qubits[::2]]
    # A gate across the seam of a torus goes the short way, and so out of the panel.
    steps = the_short_way(points[qubits[1::2]] - starts, chip.layout.periods)
    style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "xy"}
    ax.quiver(*starts.T, *steps.T, color=_GATE_COLOURS[name], width=0.11, headwidth=4.5, **style)
