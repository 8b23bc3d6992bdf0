"""A stabilizer code that is given by its checks alone."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock, check_qubit_count
from tdn.codes.pauli_strings import as_strings, stabilizer_matrix
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse
from tdn.support.arguments import code_name


class MatrixCode(CodeBlock):
    """A `CodeBlock` with no lattice, as `from_matrices` makes it. `lift` looks for one.

    It has k, logicals, symmetries, a distance and decoders. What needs a lattice, such as `code`
    or `anyons()`, raises an `InputError`. Two are equal if they have the same checks in one order.
    """

    def __init__(self, stabilizers: Sparse, name: str | None = None) -> None:
        self._stabilizers = gf2.as_sparse(stabilizers, "the stabilizers")
        self.n, self.name = self._stabilizers.shape[1] // 2, code_name(name)

    def definition(self) -> dict[str, Any]:
        return {"qubits": self.n, "stabilizers": as_strings(self._stabilizers)}

    @cached_property
    def digest(self) -> str:
        """A hash of the checks, by which result files tell such codes apart."""
        return hashlib.sha256(repr(self.definition()).encode()).hexdigest()

    @property
    def label(self) -> str:
        return f"{self._parameters()} from matrices"

    def _identity(self) -> Any:
        return self.digest

    def __repr__(self) -> str:
        counts = (f"{len(self.check_indices(b))} {b or ''}".strip() for b in self.sectors[::-1])
        return f"{self.label}: {' and '.join(counts)} checks"

    __str__ = __repr__

    def _repr_latex_(self) -> Any:
        return None


def from_matrices(
    hx: Any = None, hz: Any = None, *, stabilizers: Any = None, name: str | None = None
) -> MatrixCode:
    """A `MatrixCode` from H_X and H_Z, or from `stabilizers`. Checks and qubits keep their order.

    Matrices may be lists, arrays or sparse, with one row per check. `stabilizers` is a matrix
    [X | Z], a list of Pauli strings such as "XZZXI" or "X0 Z1 Z2 X3", or a qldpc code. A value
    other than 0 and 1, or two checks that clash, raise an `InputError` that names the place.

    >>> five = from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
    >>> five.n, five.k, five.distance()
    (5, 1, d = 3)
    """
    from scipy.sparse import block_diag

    if hz is None and stabilizers is None:
        hx, stabilizers = None, hx
    if hasattr(stabilizers, "matrix_x") and hx is None:
        _refuse_subsystem(stabilizers)
        hx, hz, stabilizers = stabilizers.matrix_x, stabilizers.matrix_z, None
    if (hx is None) != (hz is None) or (hx is None) == (stabilizers is None):
        raise InputError("give both hx and hz, or else stabilizers")
    if stabilizers is not None:
        _refuse_subsystem(stabilizers)
        matrix = stabilizer_matrix(getattr(stabilizers, "matrix", stabilizers))
    else:
        xs, zs = _of_one_width(gf2.as_checks(hx, "hx"), gf2.as_checks(hz, "hz"))
        matrix = gf2.mod2(block_diag([xs, zs]))

    def name_of(row: int) -> str:
        if hx is None:
            return f"check {row}"
        return f"row {row} of hx" if row < xs.shape[0] else f"row {row - xs.shape[0]} of hz"

    if not matrix.shape[1]:
        raise InputError("a code needs at least one qubit, but the matrices have no columns")
    check_qubit_count(max(matrix.shape[0], matrix.shape[1] // 2), "this code")
    require_commuting(matrix, name_of)
    block = MatrixCode(matrix, name)
    if hx is not None:
        # A row of zeros has no type of its own, but must keep its place in the syndrome.
        block._has_x = np.arange(matrix.shape[0]) < xs.shape[0]
    return block


def _refuse_subsystem(peer: Any) -> None:
    if getattr(peer, "is_subsystem_code", False):
        raise InputError("this is a subsystem code, but tdn takes stabilizer codes only")


def _of_one_width(xs: Sparse, zs: Sparse) -> tuple[Sparse, Sparse]:
    """An empty list stands for no checks of that type."""
    xs, zs = (a if a.shape[0] else b[:0] for a, b in ((xs, zs), (zs, xs)))
    if xs.shape[1] != zs.shape[1]:
        raise InputError(
            f"hx has {xs.shape[1]} columns and hz has {zs.shape[1]}; both need one per qubit"
        )
    return xs, zs


def require_commuting(matrix: Sparse, name_of: Any) -> None:
    n = matrix.shape[1] // 2
    overlaps = matrix[:, :n] @ matrix[:, n:].T
    clashing = gf2.mod2(overlaps + overlaps.T).tocoo()
    if clashing.nnz:
        first, second = int(clashing.row[0]), int(clashing.col[0])
        a, b = (matrix[row].toarray().reshape(2, n) for row in (first, second))
        qubits = np.flatnonzero(a[0] & b[1] ^ a[1] & b[0]).tolist()
        listed = ", ".join(map(str, qubits[:9])) + ", …" * (len(qubits) > 9)
        raise InputError(
            f"{name_of(first)} does not commute with {name_of(second)}: they clash on an odd "
            f"number of qubits ({listed}), counted from 0"
        )
