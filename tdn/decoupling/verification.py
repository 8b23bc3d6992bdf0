"""Replay a circuit on the code's own checks, exactly and with signs.

If each check becomes a product of the target's checks, the two groups are equal: the code is
topological, so no larger group of commuting local operators contains its checks.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from tdn.codes.code import Code
from tdn.decoupling.cell import Cell, Term, unpacked
from tdn.decoupling.peeling import Copy
from tdn.decoupling.strings import clashes
from tdn.decoupling.tableau import Hadamard, Operation, Tableau
from tdn.ring import gf2
from tdn.ring.terms import odd_items


class SignedTableau(Tableau):
    """Row r is i^phases[r] times all its X, and then all its Z."""

    def __init__(self, cell: Cell, rows: Iterable[list[Term]]) -> None:
        super().__init__(cell)
        self.phases = Counter[int]()
        for row, terms in enumerate(rows):
            self.toggle(row, terms)
            self.phases[row] = len({*terms} & {(column ^ 1, step) for column, step in terms}) // 2

    def _count_pairs(self, first: int, second: int, step: int) -> None:
        others = self.columns[second]
        for row, steps in self.columns[first].items():
            if row in others:
                self.phases[row] += 2 * sum(own + step in others[row] for own in steps)

    def apply(self, operation: Operation) -> None:
        if isinstance(operation, Hadamard):
            self._count_pairs(2 * operation.qubit, 2 * operation.qubit + 1, 0)
        elif operation.is_local:
            # S takes X to iXZ, and √X takes Z to −iXZ.
            for row, steps in self.columns[operation.source].items():
                self.phases[row] += len(steps) * (3 if operation.source % 2 else 1)
        elif (operation.target ^ operation.source) % 2:
            self._count_pairs(operation.source, operation.target ^ 1, operation.step)
        super().apply(operation)


class Signs(NamedTuple):
    """What the circuit gives a minus sign, if all checks start with a plus.

    ancillas: the qubits that end in |1⟩.
    has_flux: whether every plaquette of some copy has it, which no X or Z in each cell can mend.
    contradicting: the redundant checks whose sign the others force to be a minus.
    """

    ancillas: list[int]
    has_flux: bool
    contradicting: list[int]


def checks_in(code: Code, cell: Cell) -> list[list[Term]]:
    """Return the checks of one cell, as row·area + site."""
    return [cell.terms_of(check, site) for check in code.checks for site in cell.sites]


def verify(code: Code, cell: Cell, operations: list[Operation], copies: list[Copy]) -> Signs:
    table = SignedTableau(cell, checks_in(code, cell))
    for operation in operations:
        table.apply(operation)
    owner = {qubit: number for number, copy in enumerate(copies) for qubit, _ in copy}
    if len(owner) != 2 * code.anyons().toric_copies:
        raise AssertionError(
            "the decoupling has the wrong number of copies; please report this code"
        )
    count = code.qubits_per_cell * cell.area
    factors = [_factors(table.terms(row), copies, owner, count) for row in table.rows]
    minus = [table.phases[row] % 4 // 2 for row in table.rows]
    if not any(minus):
        return Signs([], False, [])
    span, contradicting = gf2.Span(), []
    for row, (own, sign) in enumerate(zip(factors, minus, strict=True)):
        if span.insert(sum(1 << factor for factor in own), sign) == (0, 1):
            contradicting.append(row)
    flipped = [f for f in range(count + 2 * len(copies)) if span.reduce(1 << f) == (0, 1)]
    return Signs([f for f in flipped if f < count], any(f >= count for f in flipped), contradicting)


def _factors(
    terms: list[Term], copies: list[Copy], owner: dict[int, int], count: int
) -> frozenset[int]:
    """The target's checks that an operator has an odd number of: ancillas, then two per copy."""
    factors, parts = [], dict[int, list[Term]]()
    for column, step in terms:
        if column // 2 in owner:
            parts.setdefault(owner[column // 2], []).append((column, step))
        elif column % 2:
            factors.append(column // 2)
        else:
            raise AssertionError("a check has X on an ancilla; please report this code")
    for number, part in parts.items():
        copy = copies[number]
        if any(clashes(part, check) for check in copy.checks()):
            raise AssertionError("a check is no product of toric checks; please report this code")
        # Each toric check has one of its two steps along x at an odd x.
        along_x = {2 * copy.left[0] + 1: 0, 2 * copy.right[0]: 1}
        factors += [
            count + 2 * number + along_x[c] for c, s in part if c in along_x and unpacked(s)[0] % 2
        ]
    return odd_items(factors)
