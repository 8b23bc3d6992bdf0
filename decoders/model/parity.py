"""Products mod 2 of a fixed matrix with many mostly-zero rows."""

import numpy as np

from tdn import InputError
from tdn.interface import Bits, Ints, Sparse, gf2, kernel


@kernel
def _dense_products(rows: Bits, words: Ints, out: Ints) -> None:
    # No branch on the bits, so the inner loop vectorises.
    for shot in range(len(rows)):
        for word in range(len(words)):
            total = np.uint64(0)
            for column in range(rows.shape[1]):
                total ^= words[word, column] & (np.uint64(0) - np.uint64(rows[shot, column]))
            out[shot, word] = total


@kernel
def _sparse_products(rows: Bits, starts: Ints, targets: Ints, out: Bits) -> None:
    for shot in range(len(rows)):
        for column in range(rows.shape[1]):
            if rows[shot, column]:
                for slot in range(starts[column], starts[column + 1]):
                    out[shot, targets[slot]] ^= 1


class Parity:
    """Calling it on 0/1 rows gives rows·matrixᵀ mod 2."""

    def __init__(self, matrix: Bits | Sparse) -> None:
        columns = gf2.mod2(matrix.T)
        self.height, self.width = matrix.shape
        self._words = gf2.to_words(columns).T.copy() if self.height <= 256 else None
        self._columns = columns if self._words is None else None

    def __call__(self, rows: Bits) -> Bits:
        if getattr(rows, "dtype", None) != np.uint8:
            rows = gf2.as_bits(rows, "the rows")
        if rows.ndim != 2 or rows.shape[1] != self.width:
            raise InputError(
                f"expected one row of {self.width} bits per shot, not the shape {rows.shape}"
            )
        rows = np.ascontiguousarray(rows)
        if self._columns is not None:
            out = np.zeros((len(rows), self.height), np.uint8)
            _sparse_products(rows, self._columns.indptr, self._columns.indices, out)
            return out
        assert self._words is not None
        packed = np.empty((len(rows), len(self._words)), np.uint64)
        _dense_products(rows, self._words, packed)
        return gf2.from_words(packed, self.height)

    def __repr__(self) -> str:
        return f"the map of 0/1 rows from {self.width} to {self.height} bits"
