import numpy as np
import pytest
import sympy
from support import dense

import tdn


@pytest.mark.parametrize(
    "finite",
    [
        tdn.named("gross"),
        tdn.bicycle("1+x+x^3", "1+x^2+x^3").on(7),
        tdn.bicycle("1+y+y^3", "1+y^2+y^3").on(7),
        tdn.bicycle("1+x+x^2", "1+x").on(6, 3),
    ],
)
def test_qldpc_has_the_same_matrices(finite):
    pytest.importorskip("qldpc")
    peer = tdn.to_qldpc(finite)
    for ours in finite, tdn.from_qldpc(peer):
        assert np.array_equal(dense(peer.matrix_x), dense(ours.hx))
        assert np.array_equal(dense(peer.matrix_z), dense(ours.hz))


def test_qldpc_codes_in_one_and_three_variables():
    codes = pytest.importorskip("qldpc.codes")
    x, y, z = sympy.symbols("x y z")
    peer = codes.QCCode([7], 1 + x + x**3, 1 + x**2 + x**3)
    assert np.array_equal(dense(peer.matrix_x), dense(tdn.from_qldpc(peer).hx))
    with pytest.raises(tdn.InputError, match="3 variables"):
        tdn.from_qldpc(codes.QCCode([2, 2, 2], 1 + x + z, 1 + y))
