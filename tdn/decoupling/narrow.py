"""On a narrow torus a check overlaps itself, which can change the sign that the plane gives it."""

from typing import Any

import numpy as np

from tdn.codes.finite import FiniteCode
from tdn.paulis import to_stim
from tdn.ring import gf2
from tdn.ring.gf2 import Ints


def with_signs_mended(circuit: Any, finite: FiniteCode, cell_of_check: Ints) -> tuple[Any, bool]:
    """Return the circuit after a Pauli that gives each check's image a plus, and whether there is
    one.

    Checks with one entry in `cell_of_check` are translates by whole cells, and have one sign.
    """
    import stim

    minus, checks = {}, finite.stabilizers
    for kind, row in zip(*np.unique(cell_of_check, return_index=True), strict=True):
        image = to_stim(checks[row].toarray()[0]).after(circuit)
        # The target's checks multiply to all X and then all Z, which is −1 for two Y.
        minus[kind] = (image.sign != 1) ^ (len(image.pauli_indices("Y")) % 4 == 2)
    wrong = np.array([[minus[kind] for kind in cell_of_check]], np.uint8)
    if not wrong.any():
        return circuit, True
    pauli = gf2.solve_left(finite.detector_matrix(None).T, wrong)
    if pauli is None:
        return circuit, False
    first = stim.Circuit()
    for name, bits in zip("XZ", pauli.reshape(2, -1), strict=True):
        first.append(name, np.flatnonzero(bits).tolist())
    return first + circuit, True
