"""A schedule, as what each ancilla does in each step."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from tdn.codes.block import CodeBlock
from tdn.morphing.value import Morphing
from tdn.paulis import LETTERS
from tdn.plots import canvas
from tdn.plots.chips import draw_layers
from tdn.ring.laurent import Laurent
from tdn.schedules.cells import cell_checks, term_numbers
from tdn.schedules.named import named_schedule
from tdn.schedules.schedule import Schedule
from tdn.support.arguments import instance

_MOST_ROWS = 48
_Row = tuple[str, list[tuple[int, int, str]]]


def _rows(given: Schedule) -> list[_Row]:
    """A title, and each gate's time, Pauli and label. Checks that repeat another are left out."""
    gates, block, rows = given._gates, given.block, dict[int, _Row]()
    numbers, terms = term_numbers(gates), [t for row in cell_checks(block) for t in row]
    sides = "LR" if block.geometry.code and block.polynomials else None
    shown = set[tuple[int, int]]()
    for check in np.argsort(-gates.weights, kind="stable")[: np.count_nonzero(gates.weights)]:
        own, labels = list(gates.of_check(check)), []
        keys = set(zip(numbers[own].tolist(), given._times[own].tolist(), strict=True))
        if (is_of_cell := (numbers[own] >= 0).all()) and keys <= shown:
            continue
        for gate in own:
            labels.append(str(gates.qubits[gate]))
            if is_of_cell:
                _, qubit, offset = terms[numbers[gate]]
                labels[-1] = f"{sides[qubit] if sides else qubit}: ${Laurent([offset]).latex()}$"
        shown |= keys
        title = f"check {check}" + "\nand its like" * bool(is_of_cell)
        rows[check] = title, list(zip(given._times[own], gates.paulis[own], labels, strict=True))
    return [rows[check] for check in sorted(rows)]


def schedule(schedule: Schedule | Morphing | CodeBlock | str, *, ax: Axes | None = None) -> Axes:
    """Draw a row for each check, with the qubit that its ancilla meets in each step of a round.

    On a lattice, checks with the same times are drawn once, and a qubit is named by its place in
    the cell and a monomial. At most 48 rows are drawn. A code stands for its best schedule.

    A `Morphing` has no ancillas. It gets a panel for each layer of each round, with its gates.
    """
    if isinstance(schedule, Morphing):
        return draw_layers(schedule, ax)
    if isinstance(schedule, CodeBlock | str):
        schedule = named_schedule(schedule, "best")
    rows, steps = _rows(instance(schedule, Schedule, "the schedule")), schedule.steps
    more, rows = len(rows) - _MOST_ROWS, rows[:_MOST_ROWS]
    height = 0.6 if any("\n" in title for title, _ in rows) else 0.3
    ax = canvas.axes_of(ax, (min(1.5 + 0.95 * steps, 24), 0.9 + height * len(rows)))
    start = min((time for _, gates in rows for time, _, _ in gates), default=0) - 1
    for row, (_, gates) in enumerate(rows):
        times = [time for time, _, _ in gates]
        boxes = [(min(times) - 1, 0, "reset"), *gates, (max(times) + 1, 0, "measure")]
        for time, pauli, label in boxes:
            step, colour = (
                (time - start) % steps,
                canvas.PAULI_COLOURS.get(LETTERS[pauli], canvas.FAINT),
            )
            ax.add_patch(Rectangle((step - 0.47, row - 0.42), 0.94, 0.84, color=colour, lw=0))
            ink = "white" if pauli else "black"
            ax.text(step, row, label, ha="center", va="center", color=ink, fontsize=9)
    ax.set(xlim=(-0.5, steps - 0.5), ylim=(max(len(rows), 1) - 0.5, -0.5), xlabel="time")
    ax.set_xticks(range(steps), [str((step + start) % steps) for step in range(steps)])
    ax.set_yticks(range(len(rows)), [title for title, _ in rows], fontsize=9)
    title = f"{canvas.literal(schedule.block.label)}\n{steps} steps a round"
    ax.set_title(title + f"; {more:,} more checks are not drawn" * (more > 0), fontsize=11)
    letters = sorted({LETTERS[pauli] for _, gates in rows for _, pauli, _ in gates})
    keys = [Patch(color=canvas.PAULI_COLOURS[letter], label=letter) for letter in letters]
    ax.legend(handles=keys, title="Pauli", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax
