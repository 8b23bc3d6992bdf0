"""Many sets of faults, each kept once."""

from collections.abc import Iterator, Sequence

import numpy as np

from tdn import limits
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import heed_limit


def check_count(count: int) -> None:
    if count > limits.MAX_FAULT_SETS:
        raise LimitError(f"the sets of faults are over the limit of {limits.MAX_FAULT_SETS:,}")


def sums_over(rows: Ints, words: Ints) -> Ints:
    """Return, for each row, padded with −1, the XOR of its faults' words."""
    return np.asarray(np.bitwise_xor.reduce(np.append(words, np.uint64(0))[rows], axis=1))


class DistinctSets:
    """Rows of up to `weight` out of so many `faults`, in any order and padded with −1."""

    def __init__(self, faults: int, weight: int) -> None:
        self._keys = np.append(gf2.random_words(faults), np.uint64(0))
        self._hashes, self._blocks = np.zeros(0, np.uint64), [np.zeros((0, weight), np.int32)]

    def new_among(self, rows: Ints) -> Ints:
        """Return the rows that it has not met. It remembers only their hashes."""
        heed_limit()
        hashes, firsts = np.unique(self._keys[rows].sum(axis=1), return_index=True)
        places = np.searchsorted(self._hashes, hashes)
        is_new = np.searchsorted(self._hashes, hashes, side="right") == places
        self._hashes = np.insert(self._hashes, places[is_new], hashes[is_new])
        return np.asarray(rows[firsts[is_new]], np.int32)

    def orbits(self, rows: Ints, automorphisms: Sequence[Ints]) -> Iterator[Ints]:
        """Yield the new ones among the rows and all their images, in batches."""
        moves = [np.append(move, -1).astype(np.int32) for move in automorphisms]
        while len(rows := self.new_among(rows)):
            check_count(len(self._hashes))
            yield rows
            rows = np.vstack([rows[:0], *(move[rows] for move in moves)])

    def add(self, rows: Ints, automorphisms: Sequence[Ints] = ()) -> None:
        """Add the rows, with all their images."""
        self._blocks += self.orbits(rows, automorphisms)

    @property
    def rows(self) -> Ints:
        return np.vstack(self._blocks)
