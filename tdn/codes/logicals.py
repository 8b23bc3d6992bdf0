"""A block's logical basis: the one that elimination gives, or the one that a user gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from tdn import paulis
from tdn.errors import InputError
from tdn.notation.pauli_strings import strings_reading
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import described
from tdn.support.notices import notify

if TYPE_CHECKING:
    from tdn.codes.block import CodeBlock


def logical_names(k: int) -> list[str]:
    """Return the names of the rows of a basis: X0 … and then Z0 …"""
    return [f"{letter}{qubit}" for letter in "XZ" for qubit in range(k)]


def eliminated_basis(block: CodeBlock, pivots: Callable[[str | None], list[int]]) -> Bits:
    """Return the basis that avoids the `pivots` of each detector matrix. Releases promise it."""
    if not block.is_css:
        conjugates = _null_rows(block.stabilizers, pivots(None))
        return paulis.symplectic_basis(paulis.conjugate(conjugates))
    xs, zs = _null_rows(block.hz, pivots("X")), _null_rows(block.hx, pivots("Z"))
    xs = gf2.matmul(gf2.inverse(gf2.matmul(xs, zs.T)), xs)
    return np.vstack([paulis.of_type(xs, "X"), paulis.of_type(zs, "Z")])


def _null_rows(checks: Sparse, pivots: list[int]) -> Bits:
    """Each class of logicals has just one member that avoids the pivots."""
    free = np.setdiff1d(np.arange(checks.shape[1]), pivots)
    solutions = gf2.left_null_space(checks[:, free].T)
    rows = np.zeros((len(solutions), checks.shape[1]), np.uint8)
    rows[:, free] = solutions
    return rows


def checked_basis(block: CodeBlock, value: Any) -> Bits:
    """Return a user's basis as rows [X | Z]. An error names the first operator at fault."""
    rows, k, names = _as_rows(value, block), block.k, logical_names(block.k)
    if rows.shape != (2 * k, 2 * block.n):
        raise InputError(
            f"a basis of {block.label} is {2 * k} rows [X | Z] of {2 * block.n} bits, first the X "
            f"logicals and then the Z logicals, not of the shape {rows.shape}"
        )
    for row, check in np.argwhere(paulis.symplectic_product(rows, block.stabilizers))[:1]:
        raise InputError(
            f"{names[row]} of the basis is no logical: it anticommutes with check {check}. "
            "If the basis is a paper's, compare its order of the qubits, and of X and Z"
        )
    clashes = paulis.symplectic_product(rows, rows)
    for row, other in np.argwhere(clashes != paulis.conjugate(gf2.identity(2 * k)))[:1]:
        verb = "anticommute" if clashes[row, other] else "commute"
        raise InputError(
            f"{names[row]} and {names[other]} of the basis {verb}, but each X logical must "
            "anticommute with the Z logical of its number, and all other pairs must commute"
        )
    if block.is_css:
        foreign = np.vstack([rows[:k, block.n :], rows[k:, : block.n]])
        for row in np.flatnonzero(foreign.any(axis=1))[:1]:
            raise InputError(
                f"{names[row]} of the basis must be made of {names[row][0]} alone, because a CSS "
                "code is read out qubit by qubit"
            )
    return rows


def _as_rows(value: Any, block: CodeBlock) -> Bits:
    if isinstance(value, list | tuple) and len(value) == 2 and all(map(_is_matrix, value)):
        xs, zs = (gf2.as_matrix(half, "the logicals") for half in value)
        if xs.shape == zs.shape == (block.k, block.n):
            return np.vstack([paulis.of_type(xs, "X"), paulis.of_type(zs, "Z")])
    if isinstance(value, list | tuple) and value and all(map(_is_pauli, value)):
        return _of_texts(list(map(str, value)), block.n)
    if not _is_matrix(value):
        raise InputError(
            'a basis is 2k rows [X | Z], as many Pauli strings, or "lightest", '
            f"not {described(value)}"
        )
    return gf2.as_matrix(value, "the logicals")


def _is_pauli(value: Any) -> bool:
    return isinstance(value, str) or hasattr(value, "pauli_indices")


def _is_matrix(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(row, list | tuple | np.ndarray) for row in value)
    return len(getattr(value, "shape", ())) == 2


def _of_texts(texts: list[str], n: int) -> Bits:
    if any(text.strip().startswith(("-", "−", "+i", "i*")) for text in texts):
        raise InputError("the operators of a basis all have the sign +; leave the signs out")
    try:
        reading = strings_reading(texts, n, "logical")
    except InputError as error:
        raise InputError(f"in the basis, {error}") from None
    for words in reading.how:
        notify(f"the basis was read {words}")
    return np.asarray(reading.matrices["stabilizers"].toarray())
