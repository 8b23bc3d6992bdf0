"""A logical operator as its user gives it: a row of bits, or text such as X0*Z3."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import stim

from tdn.codes.block import CodeBlock
from tdn.distance.finding import require_logicals
from tdn.errors import InputError
from tdn.paulis import encoded, from_stim, to_stim
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.arguments import shorten

_FACTOR = re.compile(r"([IXYZ])[\u0304\u0305]?_?\{?([0-9]{1,9})\}?[\s*·⊗,]*")
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉Ȳ−", "0123456789Y-")


def read_operator(block: CodeBlock, value: Any, pairs: Callable[[], Bits]) -> stim.PauliString:
    """Read a logical operator, with its sign.

    `pairs` gives the rows X̄₀ … Z̄₀ … that text refers to.
    """
    require_logicals(block, "logical operator to measure")
    if isinstance(value, str):
        return encoded(logical_pauli(value, block.k), pairs())
    operator = _of_bits(block, value)
    if operator.sign.imag:
        raise InputError("the operator has an imaginary sign, so it is no observable")
    row = from_stim(operator)
    if len(broken := np.flatnonzero(gf2.matmul(block.detector_matrix(), row))):
        raise InputError(
            f"the operator is no logical: it breaks {len(broken)} checks, first check {broken[0]}"
        )
    if not gf2.matmul(block.observables(), row).any():
        kind = "a stabilizer" if row.any() else "the identity"
        raise InputError(f"the operator is {kind}, so its outcome is known; give a logical")
    return operator


def _of_bits(block: CodeBlock, value: Any) -> stim.PauliString:
    if isinstance(value, stim.PauliString) and len(value) <= block.n:
        return value * stim.PauliString(block.n)
    row = gf2.as_bits(value, "the operator")
    row = row[0] if row.ndim == 2 and len(row) == 1 else row
    if row.shape == (block.n,) and block.is_css:
        # A row of `logicals("X")` or `logicals("Z")` says which it is by the checks that it passes.
        readings = np.kron(gf2.identity(2), row)
        passing = readings[~gf2.matmul(readings, block.detector_matrix().T).any(axis=1)]
        if len(passing) == 2 and row.any():
            raise InputError("this row of n bits could be of X or of Z; give it as [X | Z]")
        row = passing[0] if len(passing) else readings[0]
    if row.shape != (2 * block.n,):
        raise InputError(
            f"an operator is text such as 'X0*Z3', or a row [X | Z] of 2n = {2 * block.n} bits, "
            f"not of the shape {row.shape}"
        )
    return to_stim(row)


def logical_pauli(text: str, k: int) -> stim.PauliString:
    """Return the operator's Pauli on the k logical qubits."""
    plain = text.strip().upper().translate(_PLAIN)
    is_negative, plain = plain.startswith("-"), plain[plain[:1] in ("+", "-") :].strip()
    if _FACTOR.sub("", plain) or not plain:
        raise InputError(
            f"cannot read the operator {shorten(text)!r}; write logical Paulis, as in X0*Z3"
        )
    factors = [(letter, int(qubit)) for letter, qubit in _FACTOR.findall(plain)]
    logical = stim.PauliString(k) * (-1 if is_negative else 1)
    for letter, qubit in factors:
        if qubit >= k:
            raise InputError(
                f"there is no logical qubit {qubit}: the code has k = {k}, numbered from 0"
            )
        logical *= stim.PauliString(f"{letter}{qubit}")
    if not logical.weight:
        raise InputError(f"{shorten(text)} is the identity, so its outcome is known")
    if logical.sign.imag:
        raise InputError(f"{shorten(text)} is not Hermitian; write Y for the product of X and Z")
    return logical
