"""How far apart the qubits of a code are, and so how long its checks."""

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.torus import Torus
from tdn.codes.weights import supports
from tdn.ring.gf2 import Ints


def separations(qubits: Ints, torus: Torus | None = None) -> Ints:
    """Return the most lattice steps, along x or y, between each two of these rows (q, i, j)."""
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
