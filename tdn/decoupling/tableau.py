"""Translation-invariant operators as a sparse Laurent matrix, and the gates that act on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from tdn.decoupling.cell import Cell, Term, packed, reach, unpacked

Entries = dict[int, set[int]]


class Move(NamedTuple):
    """A gate in every cell: an operator gains column `target` wherever it has `source`, `step` on.

    Between two qubits that is CX, CZ or XCX, which also act back on the conjugate columns. Within
    one qubit it is S or √X at step 0, and else CZ or XCX between two of its translates.
    """

    target: int
    source: int
    step: int = 0

    @property
    def is_local(self) -> bool:
        return self.target == self.source ^ 1 and not self.step


class Hadamard(NamedTuple):
    qubit: int


Operation = Move | Hadamard


def with_hadamards_last(operations: list[Operation]) -> list[Operation]:
    """Return the same circuit with its Hadamard gates last.

    For a CSS code, all its other gates then are CX.
    """
    turned, moves = set[int](), list[Operation]()
    for operation in operations:
        if isinstance(operation, Hadamard):
            turned ^= {operation.qubit}
        else:
            target, source = (column ^ (column // 2 in turned) for column in operation[:2])
            moves.append(Move(target, source, operation.step))
    return moves + [Hadamard(qubit) for qubit in sorted(turned)]


class Tableau:
    """Rows are operators. `rows[r][c]` and `columns[c][r]` are one set of steps, never empty.

    Rows with numbers from 0 are checks. Those below 0 are passengers, which only follow the gates.
    `ancillas` are the qubits that the `operations` leave in |0⟩. They have left the table.
    """

    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.rows: dict[int, Entries] = {}
        self.columns: dict[int, Entries] = defaultdict(dict)
        self.operations: list[Operation] = []
        self.ancillas: list[int] = []

    def toggle(self, row: int, terms: Iterable[Term]) -> None:
        """Multiply a row, which may be new, by these terms."""
        self.rows.setdefault(row, {})
        for column, step in terms:
            self._toggle(row, column, {step})

    def _toggle(self, row: int, column: int, steps: set[int]) -> None:
        entry = self.rows[row].get(column)
        if entry is None:
            self.rows[row][column] = self.columns[column][row] = steps
        else:
            entry ^= steps
            if not entry:
                del self.rows[row][column], self.columns[column][row]

    def terms(self, row: int) -> list[Term]:
        return [(column, step) for column, steps in self.rows[row].items() for step in steps]

    def checks(self) -> list[int]:
        return [row for row, entries in self.rows.items() if row >= 0 and entries]

    def qubits(self) -> list[int]:
        return sorted({column // 2 for column, entries in self.columns.items() if entries})

    def size(self) -> int:
        return sum(len(steps) for entries in self.rows.values() for steps in entries.values())

    def reach(self) -> int:
        return max((reach(step) for row in self.rows for _, step in self.terms(row)), default=0)

    def shift(self, row: int, step: int) -> None:
        for steps in self.rows[row].values():
            moved = {own + step for own in steps}
            steps.clear()
            steps |= moved

    def centre(self) -> None:
        """Replace each check by its translate around the origin."""
        for row in self.checks():
            xs, ys = zip(*(unpacked(step) for _, step in self.terms(row)), strict=True)
            self.shift(row, -packed((min(xs) + max(xs)) // 2, (min(ys) + max(ys)) // 2))

    def new_row(self, terms: Iterable[Term]) -> int:
        self.toggle(row := max([-1, *self.rows]) + 1, terms)
        return row

    def drop_row(self, row: int) -> None:
        for column in self.rows.pop(row):
            del self.columns[column][row]

    def add_row(self, target: int, source: int, step: int) -> None:
        for column, steps in self.rows[source].items():
            self._toggle(target, column, {own + step for own in steps})

    def _add_column(self, target: int, source: int, step: int) -> None:
        for row, steps in self.columns[source].items():
            self._toggle(row, target, {own + step for own in steps})

    def apply(self, operation: Operation) -> None:
        self.operations.append(operation)
        if isinstance(operation, Hadamard):
            x, z = 2 * operation.qubit, 2 * operation.qubit + 1
            self._add_column(x, z, 0)
            self._add_column(z, x, 0)
            self._add_column(x, z, 0)
            return
        self._add_column(*operation)
        if not operation.is_local:
            self._add_column(operation.source ^ 1, operation.target ^ 1, -operation.step)

    def isolate(self, row: int, pivot: int) -> None:
        """Make a row one Pauli on one qubit, given a column in which it has a single step.

        The gates keep the conjugate of that Pauli as it is. A row that does not commute with its
        own translates keeps some of that conjugate.
        """
        (origin,) = self.rows[row][pivot]
        for column, step in self.terms(row):
            if column // 2 != pivot // 2:
                self.apply(Move(column, pivot, step - origin))
        for step in list(self.rows[row].get(pivot ^ 1, ())):
            if step >= origin:
                self.apply(Move(pivot ^ 1, pivot, step - origin))

    def forget(self, qubit: int) -> None:
        for column in 2 * qubit, 2 * qubit + 1:
            for row in self.columns.pop(column, ()):
                del self.rows[row][column]

    def eliminate(self, row: int, pivot: int) -> None:
        """Turn a check into an ancilla."""
        self.isolate(row, pivot)
        self.drop_row(row)
        self.forget(pivot // 2)
        self.ancillas.append(pivot // 2)
        if pivot % 2 == 0:
            self.operations.append(Hadamard(pivot // 2))

    def copy(self) -> Tableau:
        twin = Tableau(self.cell)
        for row, entries in self.rows.items():
            if entries:
                twin.toggle(row, self.terms(row))
        twin.operations, twin.ancillas = list(self.operations), list(self.ancillas)
        return twin

    def on(self, cell: Cell) -> Tableau:
        """Return the same checks and gates, seen from a cell that is made of several
        of this one.
        """
        if cell == self.cell:
            return self.copy()
        old, larger = self.cell, Tableau(cell)
        corners = [site for site in cell.sites if old.torus.index(*site) == 0]

        def relocated(column: int, step: int, corner: tuple[int, int]) -> Term:
            own, (i, j) = old.place(column // 2, step)
            qubit, there = cell.locate(own, (i + corner[0], j + corner[1]))
            return 2 * qubit + column % 2, there

        for number, row in enumerate(self.checks()):
            for place, corner in enumerate(corners):
                terms = (relocated(*term, corner) for term in self.terms(row))
                larger.toggle(number * len(corners) + place, terms)
        for operation in self.operations:
            for corner in corners:
                if isinstance(operation, Hadamard):
                    qubit = relocated(2 * operation.qubit, 0, corner)[0] // 2
                    larger.operations.append(Hadamard(qubit))
                else:
                    source, start = relocated(operation.source, 0, corner)
                    target, end = relocated(operation.target, operation.step, corner)
                    larger.operations.append(Move(target, source, end - start))
        larger.ancillas = [
            relocated(2 * q, 0, corner)[0] // 2 for q in self.ancillas for corner in corners
        ]
        return larger
