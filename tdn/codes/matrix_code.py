"""A stabilizer code that is given by its checks alone."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock, check_qubit_count, check_shape, has_x
from tdn.codes.finite_checks import Digested
from tdn.errors import InputError
from tdn.notation.pauli_lists import pauli_readings
from tdn.notation.readings import CHOSEN, Reading, choose_reading, combined
from tdn.notation.text import text_readings
from tdn.paulis import as_texts
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse
from tdn.support.arguments import code_name, shorten
from tdn.support.notices import notify

# A Pauli string with only one letter besides I.
_PURE = r"(?=.*{0})\s*[-+]?[I{0}_.][I{0}_.\d\s*]*"


class MatrixCode(Digested, CodeBlock):
    """A `CodeBlock` with no lattice, as `from_matrices` makes it. `lift` looks for one.

    It has k, logicals, symmetries, a distance and decoders. What needs a lattice, such as `code`
    or `anyons()`, raises an `InputError`. Two are equal if they have the same checks in one order,
    and the same chosen logicals.
    """

    def __init__(self, stabilizers: Sparse, name: str | None = None) -> None:
        checks = checked_stabilizers(gf2.as_sparse(stabilizers, "the stabilizers"))
        entries = np.asarray(getattr(stabilizers, "data", stabilizers))
        if entries.dtype.kind in "iuf" and ((entries != 0) & (entries != 1)).any():
            notify("the stabilizers were taken mod 2, as tdn's codes are on qubits, not qudits")
        vars(self).update(n=checks.shape[1] // 2, name=code_name(name), _stabilizers=checks)

    def definition(self) -> dict[str, Any]:
        return {"qubits": self.n, "stabilizers": as_texts(self._stabilizers)}

    @property
    def label(self) -> str:
        return f"{self._parameters()} from matrices"

    def __repr__(self) -> str:
        counts = (f"{len(self.check_indices(b))} {b or ''}".strip() for b in self.sectors[::-1])
        return f"{self.label}: {' and '.join(counts)} checks"

    __str__ = __repr__

    def _repr_latex_(self) -> Any:
        return None


def from_matrices(
    hx: Any = None, hz: Any = None, *, stabilizers: Any = None, name: str | None = None
) -> MatrixCode:
    """Return a `MatrixCode` from H_X and H_Z, or from `stabilizers`.

    Checks and qubits keep their order.

    Matrices may be lists, arrays, sparse or text, with one row per check. `stabilizers` is a matrix
    [X | Z], Pauli strings such as "XZZXI" or "X0 Z1 Z2 X3" in a list or in one text, or a qldpc
    code. A value other than 0 and 1, or two checks that clash, raise an `InputError` that names the
    place. A `ReadingWarning` says how doubtful text was read, and names qubits without a check.

    >>> from tdn import from_matrices
    >>> five = from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    >>> five.n, five.k, five.distance()
    (5, 1, d = 3)
    """
    if hz is None and stabilizers is None:
        hx, stabilizers = None, hx
    if hasattr(stabilizers, "matrix_x") and hx is None:
        _refuse_subsystem(stabilizers)
        hx, hz, stabilizers = stabilizers.matrix_x, stabilizers.matrix_z, None
    if (hx is None) != (hz is None) or (hx is None) == (stabilizers is None):
        raise InputError("give both hx and hz, or else stabilizers")
    if stabilizers is None:
        return code_of(named_readings({"hx": hx, "hz": hz}), "the input", name)
    _refuse_subsystem(stabilizers)
    readings = readings_of(getattr(stabilizers, "matrix", stabilizers), "stabilizers")
    return code_of(readings, "the input", name)


def readings_of(value: Any, kind: str, qubits: int | None = None) -> list[Reading]:
    """Return the readings of a matrix, or of text: one text, or a list with a text for each row."""
    if isinstance(value := _plain(value), str):
        return text_readings(value, kind, qubits)
    if not (lines := _texts(value)):
        return [Reading({kind: value})]
    if kind == "stabilizers" and any(map(str.isalpha, "".join(lines))):
        return pauli_readings(lines, qubits)
    return text_readings("\n".join(lines), kind, qubits)


def are_pauli_strings(values: dict[str, Any]) -> bool:
    """Return whether hx is a list of strings of X, and hz one of strings of Z."""
    return values.keys() == {"hx", "hz"} and all(
        (texts := _texts(value))
        and all(re.fullmatch(_PURE.format(kind[1]), t, re.I) for t in texts)
        for kind, value in values.items()
    )


def _plain(value: Any) -> Any:
    is_of_text = getattr(getattr(value, "dtype", None), "kind", "") in ("U", "S")
    return value.astype(str).tolist() if is_of_text else value


def _texts(value: Any) -> list[str]:
    """One for each row, or none if the rows are not text."""
    value = _plain(value)
    is_listed = isinstance(value, list | tuple) and all(map(_is_text, value))
    return [row if isinstance(row, str) else _joined(row) for row in value] if is_listed else []


def named_readings(values: dict[str, Any], qubits: int | None = None) -> list[Reading]:
    """Return the readings of matrices by their kinds. Pauli strings are read all together."""
    if are_pauli_strings(values):
        return readings_of([*_texts(values["hx"]), *_texts(values["hz"])], "stabilizers", qubits)
    return combined(readings_of(value, kind) for kind, value in values.items())


def _is_text(row: Any) -> bool:
    is_of_letters = isinstance(row, list | tuple) and row and all(isinstance(c, str) for c in row)
    return isinstance(row, str) or hasattr(row, "pauli_indices") or bool(is_of_letters)


def _joined(row: Any) -> str:
    return " ".join(row) if isinstance(row, list | tuple) else str(row)


def code_of(readings: list[Reading], source: str, name: str | None = None) -> MatrixCode:
    """Return the code of the readings, with a warning that names the `source` if its reading was in
    doubt or a qubit has no check.
    """
    block: MatrixCode = choose_reading(readings, _checked, source).with_name(name)
    touched = block.stabilizers.getnnz(axis=0).reshape(2, -1).any(axis=0)
    if idle := np.flatnonzero(~touched).tolist():
        notify(
            f"in {source}, no check touches qubit {shorten(', '.join(map(str, idle)), 40)} of "
            f"{block.n}, counted from 0, so the code has distance 1"
        )
    return block


def _checked(
    hx: Any = None, hz: Any = None, stabilizers: Any = None, in_order: Any = None, **stated: Any
) -> MatrixCode:
    """`in_order` has hx and hz again, as [X | Z]. A file may have `stated` n, k and a basis."""
    block = _of_checks(hx, hz) if stabilizers is None else _of_stabilizers(stabilizers)
    if in_order is not None:
        block = _reordered(block, _of_stabilizers(in_order))
    for letter in "nk":
        if stated.get(letter) is not None and stated[letter] != (found := getattr(block, letter)):
            said = shorten(stated[letter])
            raise InputError(f"it says {letter} = {said}, but its checks give {letter} = {found}")
    return block.with_logicals(stated.get(CHOSEN))


def _as_checks(value: Any, what: str) -> Sparse:
    check_shape(getattr(value, "shape", ()))
    return gf2.as_checks(value, what)


def _of_stabilizers(value: Any) -> MatrixCode:
    return MatrixCode(_as_checks(value, "the stabilizers"))


def _of_checks(hx: Any, hz: Any) -> MatrixCode:
    from scipy.sparse import block_diag

    if hx is None or hz is None:
        raise InputError(f"it has no {'hx' if hx is None else 'hz'}; a CSS code needs hx and hz")
    xs, zs = _of_one_width(_as_checks(hx, "hx"), _as_checks(hz, "hz"))
    count = xs.shape[0]

    def name_of(row: int) -> str:
        return f"row {row} of hx" if row < count else f"row {row - count} of hz"

    block = MatrixCode(checked_stabilizers(gf2.mod2(block_diag([xs, zs])), name_of))
    # A row of zeros has no type of its own, but must keep its place in the syndrome.
    return with_idle_x_checks(block, np.flatnonzero(xs.getnnz(axis=1) == 0).tolist())


def with_idle_x_checks(block: MatrixCode, rows: list[int]) -> MatrixCode:
    """Return the code in which these checks on no qubit count among the X checks."""
    marks, typed = has_x(block), MatrixCode(block.stabilizers, block.name)
    marks[rows] = True
    vars(typed).update(_has_x=marks)
    return typed


def _reordered(css: MatrixCode, whole: MatrixCode) -> MatrixCode:
    def checks(block: MatrixCode) -> Any:
        return block.n, sorted(as_texts(block.stabilizers))

    if checks(css) != checks(whole):
        raise InputError("the stabilizers are not those of hx and hz; remove the stale ones")
    return css if css == whole else whole


def _refuse_subsystem(peer: Any) -> None:
    if getattr(peer, "is_subsystem_code", False):
        raise InputError(
            "this is a subsystem code, so give it to tdn.from_qldpc or tdn.from_gauges"
        )


def _of_one_width(xs: Sparse, zs: Sparse) -> tuple[Sparse, Sparse]:
    """An empty list stands for no checks of that type."""
    xs, zs = (a if a.shape[0] else b[:0] for a, b in ((xs, zs), (zs, xs)))
    if xs.shape[1] != zs.shape[1]:
        raise InputError(
            f"hx has {xs.shape[1]} columns and hz has {zs.shape[1]}; both need one per qubit"
        )
    return xs, zs


def checked_stabilizers(matrix: Sparse, name_of: Any = "check {}".format) -> Sparse:
    """Return the rows [X | Z] if they make a code. An error calls a row by its `name_of`."""
    n, is_odd = divmod(matrix.shape[1], 2)
    if is_odd:
        raise InputError(
            f"the stabilizers have {matrix.shape[1]} columns, but [X | Z] has two per qubit"
        )
    if not n:
        raise InputError("a code needs at least one qubit, but the matrices have no columns")
    check_qubit_count(max(matrix.shape[0], n), "this code")
    overlaps = matrix[:, :n] @ matrix[:, n:].T
    clashing = gf2.mod2(overlaps + overlaps.T).tocoo()
    if clashing.nnz:
        first, second = int(clashing.row[0]), int(clashing.col[0])
        a, b = (matrix[row].toarray().reshape(2, n) for row in (first, second))
        qubits = np.flatnonzero(a[0] & b[1] ^ a[1] & b[0]).tolist()
        listed = ", ".join(map(str, qubits[:9])) + ", …" * (len(qubits) > 9)
        raise InputError(
            f"{name_of(first)} does not commute with {name_of(second)}: they clash on an odd "
            f"number of qubits ({listed}), counted from 0. If these are gauge checks, use "
            "tdn.from_gauges (--gauges in a command)"
        )
    return matrix
