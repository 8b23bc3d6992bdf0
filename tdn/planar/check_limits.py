"""How heavy and how long the checks of a shrunk code may be."""

from typing import Any

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.torus import Torus
from tdn.errors import LimitError
from tdn.limits import MAX_SHRUNK_QUBITS
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.arguments import whole


def optional_limit(value: Any, what: str) -> int | None:
    return None if value is None else whole(value, what, 0)


def require_shrinkable(n: int) -> None:
    if n > MAX_SHRUNK_QUBITS:
        raise LimitError(f"{n:,} qubits are over the limit of {MAX_SHRUNK_QUBITS:,} for shrinking")


def supports(block: CodeBlock) -> Sparse:
    """Checks by qubits, with an entry wherever a check acts."""
    return block.stabilizers[:, : block.n] + block.stabilizers[:, block.n :]


def heaviest_check(block: CodeBlock) -> int:
    return int(supports(block).getnnz(axis=1).max(initial=0))


def separations(qubits: Ints, torus: Torus | None = None) -> Ints:
    """The most lattice steps, along x or y, between each two of these rows (q, i, j)."""
    i, j = (np.subtract.outer(own, own).astype(np.int32) for own in qubits[:, 1:].T)
    if torus is None:
        return np.asarray(np.maximum(abs(i), abs(j)))
    x, y = np.indices((torus.M, torus.N))
    # No shortest step winds further than this around the second period.
    turns = range(-(torus.M // torus.N) - 2, torus.M // torus.N + 2)
    across = ((x + turn * torus.twist) % torus.M for turn in turns)
    lengths = (
        np.maximum(np.minimum(own, torus.M - own), abs(y + turn * torus.N))
        for turn, own in zip(turns, across, strict=True)
    )
    return np.asarray(np.minimum.reduce(list(lengths)).ravel()[torus.index(i, j)])


def longest_check(block: CodeBlock, apart: Ints) -> int:
    return max(
        (int(apart[np.ix_(own, own)].max()) for own in supports(block).tolil().rows if own),
        default=0,
    )
