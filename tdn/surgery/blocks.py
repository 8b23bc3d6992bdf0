"""Several blocks side by side, as one code."""

from collections.abc import Sequence

import numpy as np

from tdn import paulis
from tdn.codes.block import CodeBlock, has_x
from tdn.codes.matrix_code import MatrixCode, with_idle_x_checks
from tdn.logical.basis import named_basis
from tdn.ring.gf2 import Bits


def side_by_side(blocks: Sequence[CodeBlock]) -> CodeBlock:
    """Return the blocks as one code."""
    if len(blocks) == 1:
        return blocks[0]
    names = [block.name for block in blocks]
    name = " + ".join(map(str, names))[:200] if all(names) else None
    joined = MatrixCode(paulis.side_by_side([block.stabilizers for block in blocks]), name)
    x_checks = np.flatnonzero(np.concatenate([has_x(block) for block in blocks]))
    return with_idle_x_checks(joined, x_checks.tolist())


def named_pairs(blocks: Sequence[CodeBlock], seconds: float) -> Bits:
    """Return the rows X̄₀ … and then Z̄₀ … that names stand for, on blocks side by side."""
    own = {block: np.split(named_basis(block, seconds), 2) for block in set(blocks)}
    halves = (paulis.side_by_side([own[block][half] for block in blocks]) for half in (0, 1))
    return np.vstack([half.toarray() for half in halves])
