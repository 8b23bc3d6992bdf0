"""The elimination of `gf2.relations` as a kernel, for matrices with many thousands of rows.

It takes the same steps, and so gives the same pivots and relations.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn.support.bits import highest
from tdn.support.clock import heed_limit
from tdn.support.jit import lean_kernel, subkernel

# So many rows take well under a second.
_ROWS_AT_ONCE = 64


@subkernel
def _add(source: Any, target: Any) -> None:
    for word in range(len(source)):
        target[word] ^= source[word]


@lean_kernel
def _insert(vectors: Any, tags: Any, owners: Any, start: int, stop: int) -> None:
    """Reduce these rows. `owners` has the row that leads with each bit, or −1."""
    for row in range(start, stop):
        word = vectors.shape[1] - 1
        while word >= 0:
            if vectors[row, word] == 0:
                word -= 1
                continue
            leading = 64 * word + highest(vectors[row, word])
            pivot = owners[leading]
            if pivot < 0:
                owners[leading] = row
                break
            _add(vectors[pivot, : word + 1], vectors[row])
            _add(tags[pivot, : pivot // 64 + 1], tags[row])


def reduced_rows(rows: list[int]) -> Iterator[tuple[int, int]]:
    """Yield each row less the earlier ones that clear its leading bits, and which were summed."""
    words = max(row.bit_length() for row in rows) // 64 + 1
    vectors = np.zeros((len(rows), words), "<u8")
    tags = np.zeros((len(rows), len(rows) // 64 + 1), "<u8")
    owners = np.full(64 * words, -1)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        heed_limit()
        own = range(start, min(start + _ROWS_AT_ONCE, len(rows)))
        for row in own:
            vectors[row] = np.frombuffer(rows[row].to_bytes(8 * words, "little"), "<u8")
            tags[row, row // 64] = 1 << row % 64
        _insert(vectors, tags, owners, own.start, own.stop)
        for row in own:
            yield int.from_bytes(vectors[row], "little"), int.from_bytes(tags[row], "little")
