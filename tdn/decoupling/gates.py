"""The operations of a table as named gates, packed into layers, and laid on a torus for stim."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from tdn.codes.torus import Torus
from tdn.decoupling.cell import Cell
from tdn.decoupling.tableau import Hadamard, Operation
from tdn.ring.gf2 import Ints


class Gate(NamedTuple):
    """A stim gate by `name`, on one or two `qubits` (q, i, j): qubit q of the site (i, j).

    It is repeated in every cell. The names are CX (control first), CZ, XCX, H, S, SQRT_X and X.
    """

    name: str
    qubits: tuple[tuple[int, int, int], ...]

    def __repr__(self) -> str:
        return " ".join([self.name, *(f"q{q}({i}, {j})" for q, i, j in self.qubits)])


def gate_of(cell: Cell, operation: Operation) -> Gate:
    def at(column: int, step: int) -> tuple[int, int, int]:
        return cell.on_the_plane(column // 2, step)

    if isinstance(operation, Hadamard):
        return Gate("H", (at(2 * operation.qubit, 0),))
    target, source, step = operation
    if operation.is_local:
        return Gate("SQRT_X" if source % 2 else "S", (at(source, 0),))
    if source % 2 and target % 2:
        return Gate("CX", (at(target, 0), at(source, -step)))
    name = "XCX" if source % 2 else "CZ" if target % 2 else "CX"
    return Gate(name, (at(source, 0), at(target, step)))


def scheduled(operations: list[Operation]) -> list[list[Operation]]:
    """Return layers in which no qubit of the cell is used twice, each gate as early as it can be.

    A gate commutes with a Pauli on each of its qubits. It may pass the gates that share those.
    """
    kept: dict[int, int | None] = {}
    ready, busy = defaultdict[int, int](int), defaultdict[int, int](int)
    layers: list[list[Operation]] = []
    for operation in operations:
        paulis: dict[int, int | None] = {operation[0]: None}
        if not isinstance(operation, Hadamard):
            paulis = {
                column // 2: column % 2 for column in (operation.target, operation.source ^ 1)
            }
        taken = 0
        for qubit, pauli in paulis.items():
            if pauli is None or kept.get(qubit) != pauli:
                ready[qubit] = busy[qubit].bit_length()
            kept[qubit] = pauli
            taken |= busy[qubit] | (1 << ready[qubit]) - 1
        first_free = (~taken & taken + 1).bit_length() - 1
        for qubit in paulis:
            busy[qubit] |= 1 << first_free
        layers += [[]] if first_free == len(layers) else []
        layers[first_free].append(operation)
    return layers


def joins_translates(operation: Operation) -> bool:
    """Return whether a gate joins translates of one qubit, so that it meets each twice and takes
    two steps of time.
    """
    return (
        not isinstance(operation, Hadamard)
        and operation[0] == operation[1] ^ 1
        and bool(operation[2])
    )


def qubit_numbers(cell: Cell, torus: Torus, m: int, n: int, qubits: Ints) -> Ints:
    """Return the numbers of an array of (q, i, j) in each of m × n cells, as two more axes."""
    dx, dy = cell.moved((0, 0), *np.indices((m, n)))
    q, i, j = (qubits[..., part, None, None] for part in range(3))
    return np.asarray(q * torus.sites + torus.index(i + dx, j + dy))


def stim_lines(layer: list[Gate], cell: Cell, m: int, n: int) -> list[str]:
    """Return the gates as text, which stim parses far faster than it takes Python lists."""
    torus, lines = cell.times(m, n).torus, []
    for name in dict.fromkeys(gate.name for gate in layer):
        qubits = np.array([gate.qubits for gate in layer if gate.name == name])
        rows = np.moveaxis(qubit_numbers(cell, torus, m, n, qubits), 1, -1).reshape(
            -1, qubits.shape[1]
        )
        # On a narrow torus a gate can wrap onto its own qubit, where it changes only a sign.
        rows = rows if rows.shape[1] == 1 else rows[rows[:, 0] != rows[:, 1]]
        lines += [f"{name} {' '.join(map(str, rows.ravel().tolist()))}"] if len(rows) else []
    return [*lines, "TICK"]
