"""A verified decoupling, and all the forms in which users can have it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.code import Code
from tdn.codes.pauli import Pauli
from tdn.codes.torus import Torus
from tdn.decoupling.cell import Term, packed, reach, unpacked
from tdn.decoupling.gates import (
    Gate,
    gate_of,
    joins_translates,
    qubit_numbers,
    scheduled,
    stim_lines,
)
from tdn.decoupling.narrow import with_signs_mended
from tdn.decoupling.solve import Work, anyon_cell, solve
from tdn.decoupling.tableau import Hadamard, Tableau
from tdn.decoupling.verification import Signs, checks_in
from tdn.errors import InputError, LimitError
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import ZERO, Laurent, Site
from tdn.ring.matrix import LaurentMatrix
from tdn.support.arguments import instance, whole
from tdn.support.notices import notify
from tdn.support.progress import progress_bar


def decouple(code: Code, progress: bool) -> Decoupling:
    cell = anyon_cell(code)
    with progress_bar(progress) as bar:
        ancillas = code.qubits_per_cell * cell.area - 2 * code.anyons().toric_copies
        task = bar.add_task("ancillas split off", total=ancillas)
        work, signs = solve(code, cell, lambda count: bar.advance(task, count))
    if signs.contradicting:
        rows = sorted({row // work.table.cell.area for row in signs.contradicting})
        notify(
            f"the checks cannot all be +1: the others multiply to minus the redundant check "
            f"{', '.join(map(str, rows))}, so the circuit gives it that sign"
        )
    return Decoupling(code, work, signs)


class Decoupling:
    """A translation-invariant Clifford circuit that takes a `code` to K toric codes and ancillas.

    `code.decouple()` makes one, and has checked it exactly, signs included. With every check at +1
    before the circuit, after it every ancilla is |0⟩ and every toric check is +1. So the toric
    codes' encoders followed by the inverse circuit prepare the code.

    >>> import tdn
    >>> decoupling = tdn.named("colour").decouple()
    >>> decoupling.cell.sites, decoupling.copies(4, 5).shape
    (3, (2, 2, 4, 5))
    >>> decoupling.circuit(4, 5).num_qubits == decoupling.code.on(decoupling.torus(4, 5)).n
    True
    """

    def __init__(self, code: Code, work: Work, signs: Signs) -> None:
        self.code = instance(code, Code, "the code")
        self._cell = instance(work, Work, "the work").table.cell
        self._copies, self._signs = work.copies, instance(signs, Signs, "the signs")
        self._layers = scheduled(work.table.operations)
        self._operations = [operation for layer in self._layers for operation in layer]

    @property
    def cell(self) -> Torus:
        """The supercell, after which the circuit repeats. Each copy has one site in it."""
        return self._cell.torus

    @property
    def vectors(self) -> tuple[Site, Site]:
        """The two sides of `cell`, as short as they can be. They are the copies' x and y."""
        return self._cell.first, self._cell.second

    @property
    def toric_copies(self) -> int:
        """K."""
        return len(self._copies)

    @cached_property
    def gates(self) -> list[list[Gate]]:
        """The `Gate`s of one cell, in layers. No two of one layer share a qubit of the cell."""
        layers = [[gate_of(self._cell, each) for each in layer] for layer in self._layers]
        flips = [Gate("X", (self._cell.on_the_plane(qubit, 0),)) for qubit in self._signs.ancillas]
        return [*layers, flips] if flips else layers

    @property
    def gate_count(self) -> int:
        """The number of two-qubit gates per cell."""
        return sum(len(gate.qubits) == 2 for layer in self.gates for gate in layer)

    @property
    def depth(self) -> int:
        """The steps of time that the layers take on the plane, with one gate a qubit in each."""
        return len(self.gates) + sum(any(map(joins_translates, layer)) for layer in self._layers)

    @property
    def range(self) -> int:
        """The most cells, along either of the `vectors`, from one qubit of a gate to the other."""
        return max(
            (reach(o.step) for o in self._operations if not isinstance(o, Hadamard)), default=0
        )

    def torus(self, m: int, n: int) -> Torus:
        """Return the torus of m × n cells: its periods are m and n times the two `vectors`."""
        return self._cell.times(*_sides(m, n)).torus

    def copies(self, m: int, n: int) -> Ints:
        """Return the qubits of the toric codes on that torus, shaped (K, 2, m, n).

        After the circuit, `copies(m, n)[c].ravel()` are in that order the qubits of
        `tdn.bicycle("1+x", "1+y").on(m, n)`. Every other qubit is stabilized by Z.
        """
        self._check_size(m, n)
        origins = np.array(
            [[self._cell.on_the_plane(*end) for end in copy] for copy in self._copies], np.int64
        )
        return qubit_numbers(self._cell, self.torus(m, n), m, n, origins.reshape(-1, 2, 3))

    def circuit(self, m: int, n: int) -> Any:
        """Return the `stim.Circuit` on the qubits of `code.on(torus(m, n))`.

        Its `inverse()` encodes.
        """
        import stim

        self._check_size(m, n)
        torus = self.torus(m, n)
        lines = [f"I {self.code.qubits_per_cell * torus.sites - 1}"]
        lines += [line for layer in self.gates for line in stim_lines(layer, self._cell, m, n)]
        circuit = stim.Circuit("\n".join(lines))
        narrow = min(m, n) <= 2 * (self.range + self.code.span)
        if self.code.is_css or not narrow:
            return circuit
        finite = self.code.on(torus)
        row, i, j = finite.check_sites.T
        circuit, mended = with_signs_mended(
            circuit, finite, row * self.cell.sites + self.cell.index(i, j)
        )
        if not mended and not self._signs.contradicting:
            notify(f"on {m}×{n} cells the checks cannot all be +1, so some signs come out as minus")
        return circuit

    def apply(self, operator: Pauli, *, inverse: bool = False) -> Pauli:
        """Return what the circuit, or its inverse, makes of a `Pauli` on the plane,
        up to its sign.
        """
        if len(instance(operator, Pauli, "the operator").x) != self.code.qubits_per_cell:
            raise InputError(
                f"the operator must act on {self.code.qubits_per_cell} qubits per cell"
            )
        (image,) = self._images([self._cell.terms_of(operator)], inverse)
        return self._cell.pauli_of(image, self.code.qubits_per_cell)

    def copy_operator(self, copy: int, operator: Pauli) -> Pauli:
        """Return a `Pauli` of `bicycle("1+x", "1+y")`, put on the qubits of one copy after the
        circuit.
        """
        if not 0 <= whole(copy, "the copy") < self.toric_copies:
            raise InputError(f"the copy must be from 0 to below K = {self.toric_copies}")
        if len(instance(operator, Pauli, "the operator").x) != 2:
            raise InputError("an operator of the toric code acts on 2 qubits per cell")
        terms = [
            (2 * qubit + kind, origin + packed(*site))
            for kind, part in enumerate((operator.x, operator.z))
            for (qubit, origin), entry in zip(self._copies[copy], part, strict=True)
            for site in entry.terms
        ]
        return self._cell.pauli_of(terms, self.code.qubits_per_cell)

    @cached_property
    def matrix(self) -> LaurentMatrix:
        """The circuit as a symplectic Laurent matrix S: it takes a row [X | Z] to that row times S.

        Its x and y are the `vectors`. Its qubits are those of `cell_code`.
        """
        return self._matrix(inverse=False)

    @cached_property
    def inverse(self) -> LaurentMatrix:
        """The inverse of `matrix`."""
        return self._matrix(inverse=True)

    @property
    def cell_code(self) -> LaurentMatrix:
        """The code's checks [X | Z] in one cell, as `matrix` takes them.

        Qubit q at site s of the cell has the number q·area + `cell.index(*s)`, and checks likewise.
        """
        return self._as_matrix(checks_in(self.code, self._cell))

    def _matrix(self, inverse: bool) -> LaurentMatrix:
        count = self.code.qubits_per_cell * self._cell.area
        if 4 * count**2 > limits.MAX_MATRIX_ENTRIES:
            raise LimitError(
                f"a matrix of {2 * count} × {2 * count} polynomials is over the limit of "
                f"{limits.MAX_MATRIX_ENTRIES:,} entries; `apply` maps any one operator"
            )
        units = [[(2 * qubit + kind, 0)] for kind in (0, 1) for qubit in range(count)]
        return self._as_matrix(self._images(units, inverse))

    def _as_matrix(self, rows: Iterable[list[Term]]) -> LaurentMatrix:
        count, written = self.code.qubits_per_cell * self._cell.area, []
        for terms in rows:
            entries: dict[int, list[Site]] = {}
            for column, step in terms:
                entries.setdefault(column % 2 * count + column // 2, []).append(unpacked(step))
            written.append(
                tuple(Laurent(entries[c]) if c in entries else ZERO for c in range(2 * count))
            )
        return LaurentMatrix(tuple(written), 2 * count)

    def _images(self, rows: list[list[Term]], inverse: bool) -> list[list[Term]]:
        table = Tableau(self._cell)
        for row, terms in enumerate(rows):
            table.toggle(row, terms)
        # Up to signs, each of our gates is its own inverse.
        for operation in self._operations[::-1] if inverse else self._operations:
            table.apply(operation)
        return [table.terms(row) for row in table.rows]

    def _check_size(self, m: int, n: int) -> None:
        m, n = _sides(m, n)
        if m * n * max(len(self._operations), self._cell.area) > limits.MAX_CIRCUIT_GATES:
            raise LimitError(
                f"{m}×{n} cells are over the limit of {limits.MAX_CIRCUIT_GATES:,} gates"
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Decoupling):
            return NotImplemented
        return (self.code, self.vectors, self.gates) == (other.code, other.vectors, other.gates)

    def __hash__(self) -> int:
        return hash(self.code)

    def __repr__(self) -> str:
        owner, (first, second) = self.code.name or f"({self.code})", self.vectors
        return (
            f"decoupling of {owner} into K = {self.toric_copies}, on the cell {first}, {second}: "
            f"{self.gate_count} two-qubit gates per cell, depth {self.depth}, range {self.range}"
        )


def _sides(m: int, n: int) -> tuple[int, int]:
    return whole(m, "the number of cells m", 1), whole(n, "the number of cells n", 1)
