"""Bloom filters of the syndromes that one or two faults can make.

A filter may pass a syndrome wrongly, which costs a search a few nodes. It refuses none wrongly.
"""

from typing import Any, NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.support.bits import bit
from tdn.support.jit import inlined, lean_kernel
from tdn.tuning import DENSE_TREE


class Filters(NamedTuple):
    """The filter for at most j faults has the `words` from `starts[j]` on. j goes up to `most`.

    A hash finds its word there by its bits above `shifts[j]`.
    """

    words: Ints
    starts: Ints
    shifts: Ints
    most: int


@inlined
def _pattern(syndrome_hash: Any) -> Any:
    low = np.int64(syndrome_hash & np.uint64(0x3FFFF))
    return bit(low) | bit(low >> 6) | bit(low >> 12)


@inlined
def passes(filters: Filters, faults: int, syndrome_hash: Any) -> bool:
    """Return whether so many faults, or fewer, may have this syndrome.

    They are at most `filters.most`.
    """
    pattern = _pattern(syndrome_hash)
    word = filters.words[filters.starts[faults] + (syndrome_hash >> filters.shifts[faults])]
    return bool(word & pattern == pattern)


@lean_kernel
def _insert_sums(words: Ints, shift: Any, firsts: Ints, seconds: Ints) -> None:
    for first in firsts:
        for second in seconds:
            words[(first ^ second) >> shift] |= _pattern(first ^ second)


def filters_of(hashes: Ints, has_pairs: bool) -> Filters:
    """Make the filters from the hash of each fault's syndrome.

    A filter for three would save only a fifth.
    """
    empty, singles = np.zeros(1, np.uint64), np.append(hashes, np.uint64(0))
    halves = [(empty, empty), (empty, singles), (singles, singles)][: 2 + has_pairs]
    sizes = [
        DENSE_TREE.filter_bits * len(firsts) * len(seconds) // 64 for firsts, seconds in halves
    ]
    logs = np.array([max(size.bit_length(), 1) for size in sizes], np.uint64)
    starts = np.cumsum([0, *(1 << int(log) for log in logs)], dtype=np.uint64)
    filters = Filters(np.zeros(starts[-1], np.uint64), starts, 64 - logs, len(halves) - 1)
    for most, half in enumerate(halves):
        _insert_sums(filters.words[starts[most] :], filters.shifts[most], *half)
    return filters
