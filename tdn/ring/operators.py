"""Square matrices over GF(2) on which `**` and `*` mean what they mean on paper.

On a numpy or galois array both act entry by entry, so that P**12 is silently P.
"""

from typing import Any

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.matrix import latex_matrix
from tdn.support.arguments import whole

MOST_TYPESET = 24


def is_square(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2 and len(value) == value.shape[1]


def matrix_power(matrix: Any, exponent: Any) -> Bits:
    return gf2.power(np.asarray(matrix, np.uint8), whole(exponent, "the power of a matrix"))


def typeset(matrix: Any) -> str | None:
    """Return a small matrix as a formula. A notebook prints any other array as text."""
    if matrix.ndim != 2 or not matrix.size or max(matrix.shape) > MOST_TYPESET:
        return None
    return f"${latex_matrix(np.asarray(matrix).tolist())}$"


class BitMatrix(np.ndarray):
    """A uint8 array. While it is square, `**` and `*` are the matrix power and product mod 2."""

    def _is_operator(self) -> bool:
        return is_square(self) and self.dtype == np.uint8

    def __pow__(self, exponent: Any) -> Any:  # type: ignore[override]
        if not self._is_operator():
            return np.asarray(self) ** exponent
        return operator(matrix_power(self, exponent))

    def __mul__(self, other: Any) -> Any:
        if not (self._is_operator() and isinstance(other, BitMatrix)):
            return np.asarray(self) * other
        return operator(gf2.matmul(np.asarray(self), np.asarray(other)))

    def __matmul__(self, other: Any) -> Any:
        product = np.asarray(self) @ np.asarray(other) if isinstance(other, np.ndarray) else None
        if product is None:
            return np.asarray(self) @ other
        both = self._is_operator() and isinstance(other, BitMatrix) and other._is_operator()
        return operator(product & 1) if both else product

    def __ipow__(self, exponent: Any) -> Any:  # type: ignore[override]
        return self**exponent

    def __imul__(self, other: Any) -> Any:
        return self * other

    def __array_wrap__(self, array: Any, context: Any = None, scalar: bool = False) -> Any:
        return array[()] if scalar else array.view(BitMatrix if is_square(array) else np.ndarray)

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    _repr_latex_ = typeset


def operator(matrix: Bits) -> Bits:
    return np.array(matrix, np.uint8).view(BitMatrix)
