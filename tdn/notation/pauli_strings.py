"""Checks as Pauli strings: one letter per qubit, as in XZZXI, or sparse, as in X0 Z1 Z2 X3."""

import re
from typing import Any

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.notation.readings import Reading
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import shorten

FACTOR = re.compile(r"([IXYZ])_?([0-9]{1,9})[\s*·⊗]*")
_BLANKS = re.compile(r"[\s*·⊗]")


def strings_reading(texts: list[str], qubits: int | None, what: str = "check") -> Reading:
    """Read texts that are one operator each.

    Qubits are counted from 0, unless the numbers suggest 1.
    """
    letters, widths, how = [], dict[int, int](), list[str]()
    for row, written in enumerate(texts):
        text = written.strip().upper().removeprefix("+").strip()
        if text.startswith(("-", "−")):
            how = ["without the signs of its checks, which change no parameter and no decoder"]
            text = text[1:]
        if re.search(r"\d", text):
            letters.append(_sparse(text, f"{what} {row}"))
        else:
            letters.append(_dense(text := _BLANKS.sub("", text), f"{what} {row}"))
            widths.setdefault(len(text), row)
    if len(widths) > 1:
        (first, a), (second, b), *_ = widths.items()
        raise InputError(f"{what} {a} has {first} letters, but {what} {b} has {second}")
    if qubits and widths and qubits not in widths:
        raise InputError(f"qubits is {qubits}, but the {what}s have {next(iter(widths))} letters")
    numbered = [own for own, text in zip(letters, texts, strict=True) if re.search(r"\d", text)]
    numbers = {qubit for own in numbered for qubit, _ in own}
    last, n = max(numbers, default=-1), qubits or next(iter(widths), None)
    if numbers and 0 not in numbers and n in (None, last):
        how.append("with its qubits numbered from 1")
        last -= 1
        for own in numbered:
            own[:] = [(qubit - 1, letter) for qubit, letter in own]
    if last >= (n := last + 1 if n is None else n):
        raise InputError(f"a {what} acts on qubit {last}, but there are only {n}, counted from 0")
    return Reading({"stabilizers": _matrix(letters, n)}, tuple(how), is_of_paulis=True)


def physical_operator(value: Any, n: int) -> Bits:
    """Return the row [X | Z] of a row, or of text such as "X0 Z5" that counts qubits from 0."""
    if not isinstance(value, str):
        if (row := gf2.as_bits(value, "the operator")).shape != (2 * n,):
            raise InputError(f'the operator must be text such as "X0 Z5", or a row of {2 * n} bits')
        return row
    factors = _sparse(value.upper().replace(",", " ").strip(), "the operator")
    if (last := max(factors, default=(0, ""))[0]) >= n:
        raise InputError(f"the operator acts on qubit {last}, but there are {n}, counted from 0")
    return gf2.as_bits(_matrix([factors], n).toarray()[0], "the operator")


def _matrix(letters: list[list[tuple[int, str]]], n: int) -> Sparse:
    if n > limits.MAX_QUBITS:
        raise LimitError(f"{n:,} qubits are over the limit of {limits.MAX_QUBITS:,}")
    entries = [
        (row, qubit + offset)
        for row, own in enumerate(letters)
        for qubit, letter in own
        for offset, kinds in ((0, "XY"), (n, "ZY"))
        if letter in kinds
    ]
    return gf2.sparse([r for r, _ in entries], [c for _, c in entries], (len(letters), 2 * n))


def _dense(text: str, name: str) -> list[tuple[int, str]]:
    if wrong := re.search(r"[^IXYZ_.]", text):
        raise InputError(f"{name} has {wrong[0]!r} on qubit {wrong.start()}; use I, X, Y and Z")
    return [(qubit, letter) for qubit, letter in enumerate(text) if letter in "XYZ"]


def _sparse(text: str, name: str) -> list[tuple[int, str]]:
    if rest := FACTOR.sub("", text).strip():
        raise InputError(f"{name} has {shorten(rest, 20)!r}; write factors such as X0 Z5")
    factors = [(int(qubit), letter) for letter, qubit in FACTOR.findall(text)]
    if len(dict(factors)) < len(factors):
        raise InputError(f"{name} names a qubit twice; put a comma between two operators")
    return factors
