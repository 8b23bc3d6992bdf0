"""Sets of numbers as arrays of 64-bit words, for kernels."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from tdn.interface import Ints, inlined


@inlined
def bit(number: int) -> Any:
    """The bit of a number within its word."""
    return np.uint64(1) << np.uint64(number & 63)


@inlined
def has(words: Ints, number: int) -> bool:
    return bool(words[number >> 6] & bit(number))


@inlined
def toggle(words: Ints, number: int) -> None:
    words[number >> 6] ^= bit(number)


@inlined
def lowest(word: Any) -> int:
    return int(np.int64(trailing_zeros(word)))


@inlined
def without_lowest(word: Any) -> Any:
    return np.uint64(word) & (np.uint64(word) - np.uint64(1))
