"""`drop_qubits`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tdn import paulis
from tdn.codes.given import as_finite_checks
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.errors import InputError
from tdn.support.arguments import described, whole
from tdn.support.notices import notify


def qubit_set(qubits: Any, n: int, what: str) -> frozenset[int]:
    """Return some numbers of a block's n qubits."""
    if (
        isinstance(qubits, str | bytes)
        or not isinstance(qubits, Iterable)
        or not getattr(qubits, "ndim", 1)
    ):
        raise InputError(f"{what} must be a list of numbers, not {described(qubits)}")
    found = frozenset(whole(qubit, f"each of {what}") for qubit in qubits)
    if strays := [qubit for qubit in sorted(found) if not 0 <= qubit < n]:
        raise InputError(f"{what} include {strays[0]}, but the code's run from 0 to {n - 1}")
    return found


def drop_qubits(block: Any, qubits: Iterable[int]) -> SubsystemBlock:
    """Return the `SubsystemBlock` that is left of any finite code when some qubits are dead.

    Its gauge checks are the code's checks without those qubits, and the other qubits keep their
    order. If the dead ones held a logical operator, k falls, and a warning says so.

    >>> import tdn
    >>> left = tdn.drop_qubits("IBM72", [0])
    >>> left.n, left.k, left.gauge_qubits, left.distance()
    (71, 12, 1, d = 5)
    """
    block = as_finite_checks(block)
    dead = qubit_set(qubits, block.n, "the dead qubits")
    if len(dead) == block.n:
        raise InputError(f"all {block.n} qubits are dead, so no code is left")
    rows = paulis.on_qubits(block.gauges, np.delete(np.arange(block.n), sorted(dead)))
    left = SubsystemBlock(rows[rows.getnnz(axis=1) > 0])
    if left.k < block.k:
        notify(f"without these qubits k falls from {block.k} to {left.k}")
    return left
