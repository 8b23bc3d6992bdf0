"""Steps of kernels on 64-bit words, and on sets of numbers that are held as arrays of words."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from tdn.support.jit import inlined

Words = NDArray[Any]


@inlined
def bit(number: Any) -> Any:
    """Return the bit of a number within its word."""
    return np.uint64(1) << np.uint64(number & 63)


@inlined
def has(words: Words, number: Any) -> bool:
    return bool(words[number >> 6] & bit(number))


@inlined
def toggle(words: Words, number: Any) -> None:
    words[number >> 6] ^= bit(number)


@inlined
def lowest(word: Any) -> int:
    """Return the place of the lowest set bit."""
    return int(np.int64(trailing_zeros(word)))


@inlined
def highest(word: Any) -> int:
    """Return the place of the highest set bit."""
    return 63 - int(np.int64(leading_zeros(word)))


@inlined
def without_lowest(word: Any) -> Any:
    return np.uint64(word) & (np.uint64(word) - np.uint64(1))


# The number of set bits of a word, in the word's own type.
popcount = intrinsic(lambda context, word: (word(word), lambda _, ir, __, args: ir.ctpop(args[0])))


@inlined
def pack(bits: Any, words: Words) -> None:
    """Pack an array of 0s and 1s into words."""
    for word in range(len(words)):
        own, total = bits[64 * word : 64 * word + 64], np.uint64(0)
        for place in range(len(own)):
            total |= np.uint64(own[place]) << np.uint64(place)
        words[word] = total
