import numpy as np
import pytest
from support import (
    GROSS,
    times,
)

import tdn


def test_every_step_of_the_s_matrix_is_open():
    smatrix = tdn.lattice_smatrix(GROSS)
    assert np.array_equal(times(*smatrix.smith), smatrix.commutation)
    horizontal, vertical = smatrix.basis_operators()
    assert np.array_equal([[not h.commutes(v) for v in vertical] for h in horizontal], np.eye(8))
    for options in ({"width": 2}, {"length": 7}):
        with pytest.raises(tdn.InputError, match="strips"):
            GROSS.anyons("strings", **options)
    assert GROSS.anyons("strings", width=6, length=40).toric_copies == 8
