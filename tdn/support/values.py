"""Equality for results that hold arrays."""

from dataclasses import fields
from typing import Any

import numpy as np


class ByValue:
    """For a dataclass made with eq=False: instances are equal if all their fields are."""

    def _values(self: Any) -> list[Any]:
        return [getattr(self, field.name) for field in fields(self)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return all(map(same, self._values(), other._values()))

    def __hash__(self) -> int:
        return hash(tuple(getattr(value, "shape", value) for value in self._values()))


def same(first: Any, second: Any) -> bool:
    if hasattr(first, "tocsr"):
        return bool(first.shape == second.shape and (first != second).nnz == 0)
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
