"""Split one toric code off a table, given the two strings of a boson.

The strings become X on two qubits. One check then has (1 + x, 1 + y) as its Z part on those, and
no other check has any, so gates from them clear the rest of that check.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from tdn.decoupling.cell import X_STEP, Y_STEP, Term, reach, unpacked
from tdn.decoupling.strings import (
    STEPS,
    Strings,
    System,
    clashes,
    commuting,
    strings_of_anyons,
    strings_of_checks,
    window,
)
from tdn.decoupling.tableau import Hadamard, Move, Tableau

SPARE_ANCILLAS = 3
_MAX_WINDOW_PAULIS = 20_000
_PASSENGERS = -1, -2


class Copy(NamedTuple):
    """The L and the R qubit of one toric code at its origin, each as (qubit, step)."""

    left: Term
    right: Term

    def checks(self) -> list[list[Term]]:
        """Return its Z check and its X check."""
        (left, here), (right, there) = self
        return [
            [
                (2 * left + 1, here),
                (2 * left + 1, here + X_STEP),
                (2 * right + 1, there),
                (2 * right + 1, there + Y_STEP),
            ],
            [
                (2 * left, here),
                (2 * left, here - Y_STEP),
                (2 * right, there),
                (2 * right, there - X_STEP),
            ],
        ]


def peel_in_place(table: Tableau) -> tuple[Tableau, Copy] | None:
    """Try the anyons that are single checks. It needs no ancilla and few gates, but can fail."""
    table.centre()
    for radius in range(1, table.reach() + 3):
        if 2 * len(table.qubits()) * (2 * radius + 1) ** 2 > _MAX_WINDOW_PAULIS:
            break
        # Z checks go first, which keeps the circuit of a CSS code free of Hadamards here.
        found = sorted(
            strings_of_checks(table, radius),
            key=lambda entry: (any(c % 2 == 0 for c in table.rows[entry[0]]), entry[1].weight),
        )
        for row, strings in found:
            if bosonic := commuting(strings, table.terms(row)):
                trial = table.copy()
                if copy := _peel(trial, bosonic, row):
                    return trial, copy
    return None


def peel_with_ancillas(table: Tableau) -> Copy:
    """Peel one toric code off, which always succeeds given an anyon and three ancillas.

    The anyon takes one ancilla along, which makes it a single violated check. The other two give
    each string a qubit on which it is a single Pauli.
    """
    table.centre()
    flag, *own = (2 * table.ancillas.pop() + 1 for _ in range(SPARE_ANCILLAS))
    for strings in (found for radius in count(1) for found in strings_of_anyons(table, radius)):
        extra = (
            {(flag ^ 1, 0), (flag ^ 1, step), (mine, 0)}
            for step, mine in zip(STEPS, own, strict=True)
        )
        flagged = Strings(*(string | more for string, more in zip(strings, extra, strict=True)))
        if bosonic := commuting(flagged, [(flag, 0)]):
            row, *_ = (table.new_row([(column, 0)]) for column in (flag, *own))
            copy = _peel(table, bosonic, row)
            assert copy
            return copy
    raise AssertionError("the windows grow without end")


def _peel(table: Tableau, strings: Strings, row: int) -> Copy | None:
    for passenger, string in zip(_PASSENGERS, strings, strict=True):
        table.toggle(passenger, string)
    ends: list[Term] = []
    for passenger, step in zip(_PASSENGERS, STEPS, strict=True):
        entries, taken = table.rows[passenger], [qubit for qubit, _ in ends]
        pivots = [c for c, steps in entries.items() if len(steps) == 1 and c // 2 not in taken]
        if not pivots:
            return None
        pivot = min(pivots, key=lambda column: len(table.columns[column]))
        table.isolate(passenger, pivot)
        if pivot % 2:
            table.apply(Hadamard(pivot // 2))
        (origin,) = entries[pivot & ~1]
        ends.append((pivot // 2, origin - step))
    for passenger in _PASSENGERS:
        table.drop_row(passenger)
    copy = Copy(*ends)
    _gather(table, copy, row)
    _clear_other_qubits(table, copy, row)
    _clear_own_qubits(table, copy, row)
    table.drop_row(row)
    for qubit, _ in copy:
        table.forget(qubit)
    return copy


def _gather(table: Tableau, copy: Copy, row: int) -> None:
    """Leave `row` alone with a Z part on the copy, and with even entries on the other qubits."""
    left, origin = copy.left
    for other, steps in list(table.columns[2 * left + 1].items()):
        while other != row and steps:
            table.add_row(other, row, min(steps) - origin)

    def columns(check: int) -> list[int]:
        return [c for c, _ in table.terms(check) if c // 2 not in (left, copy.right[0])]

    others = System((other, columns(other)) for other in table.checks() if other != row)
    evening = others.solve(columns(row))
    assert evening is not None, "some symmetry counts every anyon"
    for other in evening:
        table.add_row(row, other, 0)


def _path(start: int, end: int) -> Iterator[tuple[int, int]]:
    """(axis, lower end) of each unit step of a way between two cells."""
    for axis, length in enumerate(unpacked(end - start)):
        yield from ((axis, start + t * STEPS[axis]) for t in range(min(length, 0), max(length, 0)))
        start += length * STEPS[axis]


def _clear_other_qubits(table: Tableau, copy: Copy, row: int) -> None:
    for column in [c for c in table.rows[row] if c // 2 not in dict(copy)]:
        while steps := table.rows[row].get(column):
            start = min(steps)
            end = min(steps - {start}, key=lambda step: sum(map(abs, unpacked(step - start))))
            for axis, at in _path(start, end):
                qubit, origin = copy[axis]
                table.apply(Move(column, 2 * qubit + 1, at - origin))


def _clear_own_qubits(table: Tableau, copy: Copy, row: int) -> None:
    """Make the row's X part a product of the copy's X checks, by gates that keep each X."""
    plaquette = copy.checks()[0]
    defects = clashes(table.terms(row), plaquette)
    if not defects:
        return

    def effect(move: Move) -> frozenset[int]:
        trial = Tableau(table.cell)
        trial.toggle(0, plaquette)
        trial.apply(move)
        return clashes(trial.terms(0), plaquette)

    (left, here), (right, there) = copy
    places = window(max(map(reach, defects)) + 1)
    moves = [Move(2 * q, 2 * q + 1, step) for step in places if step >= 0 for q in (left, right)]
    moves += [Move(2 * left, 2 * right + 1, step + here - there) for step in places]
    found = System((move, effect(move)) for move in moves).solve(defects)
    assert found is not None
    for move in found:
        table.apply(move)
