"""Checks as Pauli strings: one letter per qubit, as in XZZXI, or sparse, as in X0 Z1 Z2 X3."""

import re
from typing import Any

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse
from tdn.support.arguments import shorten
from tdn.support.notices import notify

_FACTOR = re.compile(r"([IXYZ])_?\{?([0-9]{1,9})\}?[\s*·⊗]*")
_BLANKS = re.compile(r"[\s⊗]")


def stabilizer_matrix(value: Any, qubits: int | None = None) -> Sparse:
    """[X | Z] from such a matrix, or from strings: a list of them, or one text with one a line."""
    if isinstance(value, str):
        value = [line for line in re.split(r"[\n,;]", value) if line.strip()]
    rows = value.tolist() if getattr(getattr(value, "dtype", None), "kind", "") == "U" else value
    if isinstance(rows, list | tuple) and rows and all(map(_is_string, rows)):
        return _from_strings([str(row) for row in rows], qubits)
    matrix = gf2.as_checks(value, "the stabilizers")
    if matrix.shape[1] % 2:
        raise InputError(
            f"the stabilizers have {matrix.shape[1]} columns, but [X | Z] has two per qubit"
        )
    return matrix


def _is_string(row: Any) -> bool:
    return isinstance(row, str) or hasattr(row, "pauli_indices")


def _from_strings(texts: list[str], qubits: int | None) -> Sparse:
    letters, widths = [], dict[int, int]()
    for row, written in enumerate(texts):
        text = written.strip().upper().removeprefix("+")
        if text.startswith(("-", "−")):
            notify("signs of checks were left out: they change no parameter and no decoder")
            text = text[1:]
        if re.search(r"\d", text):
            letters.append(_sparse(text, row))
        else:
            letters.append(_dense(text := _BLANKS.sub("", text), row))
            widths.setdefault(len(text), row)
    if len(widths) > 1:
        (first, a), (second, b), *_ = widths.items()
        raise InputError(f"check {a} has {first} letters, but check {b} has {second}")
    used = 1 + max((qubit for row in letters for qubit, _ in row), default=-1)
    n = qubits or next(iter(widths), used)
    if used > n:
        raise InputError(
            f"a check acts on qubit {used - 1}, but there are only {n}, counted from 0"
        )
    if n > limits.MAX_QUBITS:
        raise LimitError(f"{n:,} qubits are over the limit of {limits.MAX_QUBITS:,}")
    entries = [
        (row, qubit + offset)
        for row, own in enumerate(letters)
        for qubit, letter in own
        for offset, kinds in ((0, "XY"), (n, "ZY"))
        if letter in kinds
    ]
    return gf2.sparse([r for r, _ in entries], [c for _, c in entries], (len(texts), 2 * n))


def _dense(text: str, row: int) -> list[tuple[int, str]]:
    if wrong := re.search(r"[^IXYZ_.]", text):
        raise InputError(
            f"check {row} has {wrong[0]!r} on qubit {wrong.start()}; use I, X, Y and Z"
        )
    return [(qubit, letter) for qubit, letter in enumerate(text) if letter in "XYZ"]


def _sparse(text: str, row: int) -> list[tuple[int, str]]:
    if rest := _FACTOR.sub("", text).strip():
        raise InputError(f"check {row} has {shorten(rest, 20)!r}; write factors such as X0 Z5")
    factors = [(int(qubit), letter) for letter, qubit in _FACTOR.findall(text)]
    if len(dict(factors)) < len(factors):
        raise InputError(f"check {row} names a qubit twice")
    return factors


def as_strings(matrix: Sparse) -> list[str]:
    """Sparse strings that `stabilizer_matrix` reads back, given the number of qubits."""
    n, strings = matrix.shape[1] // 2, []
    for row in matrix.tolil().rows:
        kinds: dict[int, int] = {}
        for column in row:
            kinds[column % n] = kinds.get(column % n, 0) + 1 + column // n
        strings.append(" ".join(f"{' XZY'[kinds[q]]}{q}" for q in sorted(kinds)) or "I0")
    return strings
