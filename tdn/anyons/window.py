"""The syndrome map for errors inside a rectangle of the plane."""

import numpy as np

from tdn import limits
from tdn.errors import LimitError
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import Site, Vector, grid_polynomials
from tdn.ring.matrix import LaurentMatrix


class Window:
    """Errors on width × height sites from `low`, as bits in the order (column of H, i, j)."""

    def __init__(self, checks: LaurentMatrix, low: Site, width: int, height: int) -> None:
        self.checks, self.low, self.shape = checks, low, (checks.width, width, height)
        self.size = checks.width * width * height
        if self.size > limits.MAX_WINDOW_QUBITS:
            raise LimitError(
                f"this needs a region of {width} × {height} sites, over the limit of "
                f"{limits.MAX_WINDOW_QUBITS:,} qubits"
            )
        violated = [
            [
                (check, low[0] + i - a, low[1] + j - b)
                for check in range(len(checks))
                for a, b in checks[check, column].terms
            ]
            for column, i, j in np.ndindex(self.shape)
        ]
        # Numbering the checks along the long side keeps the elimination banded.
        axis = 1 if width >= height else 2
        self.touched = sorted({c for row in violated for c in row}, key=lambda c: (c[axis], c))
        self._bit_of = {check: bit for bit, check in enumerate(self.touched)}
        self.syndromes = [sum(1 << self._bit_of[check] for check in row) for row in violated]

    def pack(self, syndrome: Vector) -> int | None:
        """Return the syndrome as bits, or None if it has a check that no error here violates."""
        keys = [(check, i, j) for check, entry in enumerate(syndrome) for i, j in entry.terms]
        if any(key not in self._bit_of for key in keys):
            return None
        return sum(1 << self._bit_of[key] for key in keys)

    def polynomials(self, error: Bits) -> Vector:
        return grid_polynomials(error.reshape(self.shape), self.low)
