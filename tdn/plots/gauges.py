"""Pictures of subsystem and Floquet codes: a stretch of their lattice, with the checks as links."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from tdn.codes.given import plane_code_of
from tdn.codes.pauli import Pauli
from tdn.codes.plane_checks import PlaneChecks
from tdn.codes.subsystem_code import SubsystemCode
from tdn.dynamics.floquet_code import FloquetCode
from tdn.errors import InputError, LimitError
from tdn.plots import canvas
from tdn.ring.gf2 import Floats
from tdn.ring.matrix import LaurentMatrix

_MOST_PANELS, _LONGEST_SPAN = 12, 12
# In cells. Closer than this, two qubits of the spring layout would hide each other.
_CLOSEST = 0.08


class _Layout:
    """Each qubit sits where springs along the checks would hold it, so a honeycomb looks it."""

    def __init__(self, code: PlaneChecks) -> None:
        count = code.qubits_per_cell
        links = []
        for check in code.checks:
            qubits = [qubit for each in canvas.letters_of(check).values() for qubit in each]
            links += [(a, b) for a in qubits for b in qubits if a < b]
        ends = np.array(links, np.int64).reshape(-1, 2, 3)
        joins = np.eye(count)[ends[:, 0, 0]] - np.eye(count)[ends[:, 1, 0]]
        steps = ends[:, 0, 1:] - ends[:, 1, 1:]
        self._offsets = np.linalg.lstsq(joins, -steps, rcond=None)[0]
        gaps = self._offsets[:, None] - self._offsets
        if (np.hypot(*(gaps - np.rint(gaps)).T) + np.eye(count) < _CLOSEST).any():
            sites = np.column_stack([range(count), [0] * count, [0] * count])
            self._offsets, self._axes = canvas.qubit_positions(code, sites) - 0.5, np.eye(2)
        else:
            self._axes = _isotropic(joins @ self._offsets + steps)

    def points(self, qubits: Any) -> Floats:
        """Return the places of rows (q, i, j)."""
        rows = np.reshape(qubits, (-1, 3)).astype(int)
        return np.asarray((rows[:, 1:] + self._offsets[rows[:, 0]]) @ self._axes)


def _isotropic(links: Floats) -> Floats:
    """Return the shear after which the links spread alike in all directions, with x level."""
    spread = links.T @ links
    if np.linalg.matrix_rank(spread) < 2:
        return np.eye(2)
    axes = np.linalg.cholesky(np.linalg.inv(spread))
    return np.asarray(axes / np.sqrt(np.linalg.det(axes)))


class _Sheet:
    """Panels side by side on one pair of axes, each with the same stretch of the lattice."""

    def __init__(self, code: PlaneChecks, shown: Sequence[LaurentMatrix], panels: int, ax: Any):
        if panels > _MOST_PANELS or code.span > _LONGEST_SPAN:
            raise LimitError(
                f"a picture holds {_MOST_PANELS} panels, and checks {_LONGEST_SPAN} sites long"
            )
        self._layout, self._code = _Layout(code), code
        sizes = [np.ptp(self._of(row), axis=0).max() for each in shown for row in each if any(row)]
        self._radius = max(1.6, 0.5 * max(sizes, default=0) + 0.5) if code.span else 0.4
        self._across = panels if panels <= 4 else 3 if panels <= 9 else 4
        self._pitch, down = 2.35 * self._radius, -(-panels // self._across)
        self.ax = canvas.axes_of(ax, (3.3 * self._across, 3.4 * down + 0.4))
        self.ax.set(xlim=np.array([-0.5, self._across - 0.5]) * self._pitch, aspect="equal")
        self.ax.set(ylim=np.array([0.5 - down, 0.58]) * self._pitch)
        self.ax.set_axis_off()
        reach = range(-int(2 * self._radius) - code.span - 2, int(2 * self._radius) + code.span + 3)
        self._sites = list(product(reach, reach))
        firsts = self._layout.points([(0, *site) for site in self._sites])
        self._shifts = firsts - self._layout.points((0, 0, 0))
        self._area = min(60, canvas.dot_area(self.ax, 0.42 / code.qubits_per_cell**0.5) / 2)

    def _of(self, row: Any) -> Floats:
        letters = canvas.letters_of(Pauli.from_vector(row))
        return self._layout.points([qubit for each in letters.values() for qubit in each])

    def panel(self, number: int, title: str) -> Floats:
        """Draw the qubits of a panel and its title, and return its middle."""
        middle = np.array([number % self._across, -(number // self._across)]) * self._pitch
        cell = range(self._code.qubits_per_cell)
        points = self._layout.points([(q, *site) for q in cell for site in self._sites])
        inside = points[abs(points).max(axis=1) <= self._radius]
        canvas.dots(self.ax, inside + middle, self._area / 2, c="#404040", lw=0, zorder=2.2)
        self.ax.text(middle[0], middle[1] + 1.1 * self._radius, title, ha="center", size=10)
        return np.asarray(middle)

    def links(self, checks: LaurentMatrix, middle: Floats, is_faint: bool = False) -> None:
        """Draw all translates of some checks. Each qubit is joined to the middle of its check."""
        for row in filter(any, checks):
            whole = self._of(row)
            fits = abs(whole + self._shifts[:, None]).max(axis=(1, 2)) <= self._radius
            inside = self._shifts[fits] + middle
            for letter, qubits in canvas.letters_of(Pauli.from_vector(row)).items():
                spokes = np.stack(
                    np.broadcast_arrays(self._layout.points(qubits), whole.mean(0)), 1
                )
                lines = list((spokes + inside[:, None, None]).reshape(-1, 2, 2))
                colour = canvas.FAINT if is_faint else canvas.PAULI_COLOURS[letter]
                style = {"linewidths": 1 if is_faint else 2.2, "zorder": 1 if is_faint else 2}
                self.ax.add_collection(
                    LineCollection(lines, colors=colour, capstyle="round", **style)
                )
                if len(whole) == 1 and not is_faint:
                    canvas.dots(self.ax, whole + inside, 2 * self._area, c=colour, lw=0, zorder=2)

    def operator(self, row: Any, middle: Floats) -> None:
        """Draw the translate of one operator that is nearest to the middle."""
        centre = (self._of(row).min(axis=0) + self._of(row).max(axis=0)) / 2
        shift = self._shifts[np.hypot(*(self._shifts + centre).T).argmin()] + middle
        for letter, qubits in canvas.letters_of(Pauli.from_vector(row)).items():
            points, colour = self._layout.points(qubits) + shift, canvas.PAULI_COLOURS[letter]
            canvas.dots(self.ax, points, 3.4 * self._area, c=colour, lw=0, zorder=2.5)
            for point in points:
                canvas.letter(self.ax, point, letter, 3.4 * self._area)

    def finish(self, subject: str) -> Axes:
        """Add the title and the legend."""
        name = canvas.literal(self._code.name) + "\n" if self._code.name else ""
        self.ax.set_title(name + subject, fontsize=11)
        keys = [canvas.line_key(f"Pauli {p}", canvas.PAULI_COLOURS[p], width=4) for p in "XYZ"]
        canvas.legend(self.ax, [*keys, canvas.key("qubit", colour="#404040")])
        return self.ax


def gauge_checks(code: SubsystemCode, ax: Axes | None) -> Axes:
    """Draw the gauge checks, and then each local stabilizer in a panel of its own.

    Checks that reach beyond the next site would hide each other, so each of those gets one too.
    """
    rows = [("Stabilizer", row) for row in code.stabilizers]
    is_lattice = code.span <= 1 or len(rows) + len(code.matrix) > _MOST_PANELS
    if not is_lattice:
        rows[:0] = [("Gauge check", row) for row in code.matrix if any(row)]
    sheet = _Sheet(code, [code.matrix, code.stabilizers], len(rows) + is_lattice, ax)
    if is_lattice:
        sheet.links(code.matrix, sheet.panel(0, "Gauge checks"))
    for number, (kind, row) in enumerate(rows, start=is_lattice):
        middle = sheet.panel(number, f"{kind} of weight {Pauli.from_vector(row).weight}")
        if is_lattice:
            sheet.links(code.matrix, middle, is_faint=True)
        sheet.operator(row, middle)
    others = " and the local stabilizers" if len(code.stabilizers) else "; no stabilizer is local"
    return sheet.finish(f"The gauge checks{others}")


def rounds(code: Any, *, ax: Axes | None = None) -> Axes:
    """Draw the checks of each round of a Floquet code, with those of the others in grey.

    >>> from tdn.plots import rounds
    >>> rounds("honeycomb").get_title()
    'honeycomb\\nThe 3 rounds of a period'
    """
    if not isinstance(code := plane_code_of(code), FloquetCode):
        raise InputError("only a Floquet code has rounds; plots.stabilizers draws any other")
    sheet = _Sheet(code, code.rounds, len(code.rounds), ax)
    for number, checks in enumerate(code.rounds):
        middle = sheet.panel(number, f"Round {number}")
        sheet.links(code.matrix, middle, is_faint=True)
        sheet.links(checks, middle)
    after = "" if code.relabel.is_trivial else ", after which the qubits are relabelled"
    return sheet.finish(f"The {len(code.rounds)} rounds of a period{after}")
