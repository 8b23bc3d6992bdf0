"""Pauli operators on finitely many qubits, as rows [X | Z] of 0 and 1.

A row has no sign. Where one matters, the operator is a `stim.PauliString`. A logical *basis* is 2k
rows X̄₀ … and then Z̄₀ …, of which only X̄ᵢ and Z̄ᵢ anticommute. A *class* is a row over those.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.support.clock import heed_limit

# A Pauli's number is its place here, so that Paulis multiply as their numbers do under XOR.
LETTERS = "IXZY"


def conjugate(rows: Any) -> Any:
    """Return [Z | X], whose plain product with a row says whether the two anticommute."""
    columns = np.arange(rows.shape[-1])
    return rows[..., np.roll(columns, len(columns) // 2)]


def symplectic_product(first: Bits | Sparse, second: Bits | Sparse) -> Bits:
    """Return a 1 for each row of the first and each of the second that anticommute."""
    return gf2.matmul(first, conjugate(second).T)


def classes_of(operators: Bits | Sparse, basis: Bits) -> Bits:
    """Return logical operators as sums of the rows of a basis, which their partners read off."""
    return np.asarray(conjugate(symplectic_product(operators, basis)))


def symplectic_basis(operators: Bits) -> Bits:
    """Recombine rows so that rows i and k + i anticommute and all other pairs commute."""
    half = operators.shape[1] // 2

    def clash(a: int, b: int) -> int:
        return int((a >> half & b).bit_count() + (b >> half & a).bit_count()) & 1

    rest, firsts, seconds = gf2.to_ints(operators), [], []
    while rest:
        first = rest.pop()
        second = rest.pop(next(i for i, row in enumerate(rest) if clash(first, row)))
        rest = [row ^ first * clash(row, second) ^ second * clash(row, first) for row in rest]
        firsts.append(first)
        seconds.append(second)
    return gf2.from_ints(firsts + seconds, 2 * half)


def letter_numbers(rows: Any) -> Any:
    """Return the place in `LETTERS` of the Pauli on each qubit, dense or sparse as the rows are."""
    n = rows.shape[-1] // 2
    return rows[..., :n] + 2 * rows[..., n:]


def support(row: Bits) -> Ints:
    """Return the qubits on which a row is X, Y or Z."""
    return np.flatnonzero(letter_numbers(row))


def weight(row: Bits) -> int:
    """Return the number of qubits on which a row is X, Y or Z."""
    return len(support(row))


def are_css(rows: Sparse) -> bool:
    """Return whether each row has only X or only Z."""
    n = rows.shape[1] // 2
    return not (rows[:, :n].getnnz(axis=1) * rows[:, n:].getnnz(axis=1)).any()


def of_type(bits: Bits, letter: str | None) -> Bits:
    """Return rows of n bits as [X | Z], with "X" or "Z" on each 1. For None they are so already."""
    if letter is None:
        return bits
    blank = np.zeros_like(bits)
    return np.concatenate([bits, blank] if letter == "X" else [blank, bits], axis=-1)


def on_qubits(rows: Any, qubits: Ints) -> Any:
    """Return the rows on just these qubits, in their order."""
    return rows[..., np.append(qubits, qubits + rows.shape[-1] // 2)]


def side_by_side(matrices: Sequence[Bits | Sparse]) -> Sparse:
    """Return the rows of several matrices, each on qubits of its own."""
    from scipy import sparse

    parts = [gf2.mod2(matrix) for matrix in matrices]
    xs = sparse.block_diag([part[:, : part.shape[1] // 2] for part in parts])
    zs = sparse.block_diag([part[:, part.shape[1] // 2 :] for part in parts])
    return gf2.mod2(sparse.hstack([xs, zs]))


def as_texts(rows: Bits | Sparse, separator: str = " ") -> list[str]:
    """Return text such as "X0 Y3" for each row. The identity is "I0"."""
    numbers = letter_numbers(gf2.mod2(rows)).sorted_indices().tolil()
    return [
        separator.join(f"{LETTERS[n]}{qubit}" for n, qubit in zip(own, qubits, strict=True)) or "I0"
        for own, qubits in zip(numbers.data, numbers.rows, strict=True)
    ]


def as_text(row: Bits, separator: str = " ") -> str:
    """Return text such as "X0 Y3" for one row, as `as_texts` does."""
    numbers = letter_numbers(row)
    return separator.join(f"{LETTERS[numbers[qubit]]}{qubit}" for qubit in support(row)) or "I0"


def to_stim(row: Bits) -> Any:
    """Return a row as a `stim.PauliString` with the sign +."""
    import stim

    xs, zs = row.reshape(2, -1) > 0
    return stim.PauliString.from_numpy(xs=xs, zs=zs)


def from_stim(operator: Any) -> Bits:
    """Return the row of a `stim.PauliString`, without its sign."""
    return np.concatenate(operator.to_numpy()).astype(np.uint8)


def encoded(logical: Any, basis: Bits) -> Any:
    """Return what a `stim.PauliString` on the k logical qubits is on the n. Ȳ is iX̄Z̄."""
    k = len(basis) // 2
    operator = to_stim(0 * basis[0]) * logical.sign
    for qubit in logical.pauli_indices():
        x, z = to_stim(basis[qubit]), to_stim(basis[k + qubit])
        # stim numbers its Paulis I, X, Y, Z.
        operator *= (x, 1j * x * z, z)[logical[qubit] - 1]
    return operator


class SignedChecks:
    """The first independent checks of a code, its `rows`, are at +1. That fixes all other signs."""

    def __init__(self, stabilizers: Sparse) -> None:
        self.rows: Sparse = stabilizers[gf2.independent_rows(stabilizers)]
        self._packed = gf2.to_ints(self.rows)
        self._span = gf2.relations(self._packed)[0]

    def _operator(self, number: int) -> Any:
        heed_limit()
        return to_stim(gf2.from_ints([self._packed[number]], self.rows.shape[1])[0])

    def __iter__(self) -> Iterator[Any]:
        return map(self._operator, range(len(self._packed)))

    def value_of(self, stabilizer: Any) -> int:
        """Return +1 or −1, the value on the code of a signed product of checks."""
        rest, factors = self._span.reduce(gf2.to_ints(from_stim(stabilizer)[None])[0])
        assert not rest, "the operator is no product of checks"
        product = stabilizer.copy()
        for number in gf2.set_bits(factors):
            product *= self._operator(number)
        return int(product.sign.real)
