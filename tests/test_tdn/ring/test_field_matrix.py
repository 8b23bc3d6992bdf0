import copy
import pickle

import galois
import numpy as np
import pytest
from support import GROSS

import tdn


@pytest.mark.parametrize("exponent", [-5, -1, 0, 1, 2, 7, 12, np.int64(13)])
def test_a_power_of_an_action_is_the_matrix_power(exponent):
    anyons, smatrix = GROSS.anyons(), tdn.lattice_smatrix(GROSS)
    actions = anyons.px, anyons.py, smatrix.px, smatrix.py, anyons.translation(1, 2)
    for action in (*actions, *anyons.decoupled.domain_walls):
        plain = np.asarray(action).astype(object)
        expected = np.linalg.matrix_power(plain, int(exponent) % 24) % 2
        assert np.array_equal(action**exponent, expected)


def test_px_and_py_satisfy_the_polynomials_as_written():
    px, py = GROSS.anyons().px, GROSS.anyons().py
    one = galois.GF2.Identity(8)
    assert not (one + px + px**-1 * py**3).any() and not (one + py + px**3 @ py**-1).any()
    assert np.array_equal((px @ py) ** 12, one) and np.array_equal(
        (one + px).T ** 2, (one + px @ px).T
    )
    assert np.array_equal(px**10**30, px**4)


def test_px_is_still_a_galois_array():
    px = GROSS.anyons().px
    plain = galois.GF2(np.asarray(px))
    assert isinstance(px, galois.GF2) and np.array_equal(px @ plain, plain @ px)
    assert np.array_equal(np.linalg.inv(px), px**-1) and np.linalg.matrix_rank(px) == 8
    assert np.array_equal(px @ plain[0], plain @ px[0]) and len((px + plain).null_space()) == 8
    assert px[:2, :2].characteristic_poly() == plain[:2, :2].characteristic_poly()
    for again in pickle.loads(pickle.dumps(px)), copy.deepcopy(px), px.copy():
        assert np.array_equal(again**12, np.eye(8))
