"""Several blocks side by side, as one code."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn import paulis
from tdn.codes.block import CodeBlock
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.weights import supports
from tdn.ring.gf2 import Bits, Ints
from tdn.schedules.gates import Gates
from tdn.schedules.named import named_schedule
from tdn.support.notices import notify

# For the basis that text refers to, however short the call's budget is.
_LEAST_SECONDS = 1.0


def side_by_side(blocks: list[CodeBlock]) -> CodeBlock:
    if len(blocks) == 1:
        return blocks[0]
    names = [block.name for block in blocks]
    name = " + ".join(map(str, names))[:200] if all(names) else None
    return MatrixCode(paulis.side_by_side([block.stabilizers for block in blocks]), name)


def _pairs_of(block: CodeBlock, seconds: float) -> Bits:
    if not block.k:
        return block.logicals()
    basis = block.lightest_logicals(seconds=max(seconds, _LEAST_SECONDS))
    if not basis.proved:
        notify(
            f"the lightest basis of {block.label} was not proved in time, so a longer search may "
            "name its logical qubits differently; give more seconds, or the operator as a row"
        )
    return basis.pairs


def named_pairs(blocks: list[CodeBlock], seconds: float) -> Bits:
    """Rows X̄₀ … and then Z̄₀ … of blocks side by side."""
    own = {block: _pairs_of(block, seconds) for block in set(blocks)}
    halves = (
        paulis.side_by_side([np.split(own[block], 2)[half] for block in blocks]) for half in (0, 1)
    )
    return np.vstack([half.toarray() for half in halves])


def best_times(block: CodeBlock, gates: Gates) -> Ints:
    """For the gates of a larger code: their times in the block's best schedule, or −1 for new ones.

    Parts of the block that share no qubit are looked up one by one, as the stored schedules are.
    """
    times, joins = np.full(len(gates), -1), supports(block).astype(bool)
    count, parts = connected_components(joins.T @ joins, directed=False)
    for part in range(count):
        qubits = np.flatnonzero(parts == part)
        own, checks = block, np.arange(joins.shape[0])
        if count > 1:
            checks = np.flatnonzero(joins[:, qubits].getnnz(axis=1))
            own = MatrixCode(paulis.on_qubits(block.stabilizers[checks], qubits))
        if own.k and own.stabilizers.nnz:
            schedule = named_schedule(own, "best")
            theirs = schedule._gates
            times[gates.joining(checks[theirs.checks], qubits[theirs.qubits])] = schedule._times
    return times
