import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import TORIC, XYZ2, bicycles, dense, known, shuffled, tori

import tdn

pytestmark = pytest.mark.filterwarnings("ignore::tdn.ReadingWarning")


def checks_in(block, order):
    rows = dense(block.stabilizers)[:, np.append(order, np.add(order, block.n))]
    return {row.tobytes() for row in rows if row.any()}


@given(bicycles | known, tori, st.integers(0, 99))
def test_a_shuffled_code_is_the_same(code, torus, seed):
    finite = code.on(torus)
    other = shuffled(finite, seed)
    order = tdn.same_code(finite, other)
    assert sorted(order) == list(range(finite.n))
    assert checks_in(finite, order) == checks_in(other, np.arange(finite.n))


def test_it_agrees_with_trying_every_order():
    random, verdicts = np.random.default_rng(0), set()
    for _ in range(60):
        a, b = (tdn.from_matrices(random.permuted([[1, 1, 0, 0, 0]] * 4, axis=1), []) for _ in "ab")
        wanted = checks_in(b, np.arange(5))
        exists = any(checks_in(a, order) == wanted for order in itertools.permutations(range(5)))
        assert (tdn.same_code(a, b) is not None) == exists
        verdicts.add(exists)
    assert verdicts == {True, False}


def test_codes_that_look_alike_near_every_qubit():
    assert tdn.same_code(TORIC.on(12, 12), TORIC.on(12, 12, 1)) is None
    assert tdn.same_code(TORIC.on(8, 18), TORIC.on(18, 8)) is not None
    assert tdn.same_code(XYZ2.on(6, 6), XYZ2.on(4, 9)) is None
    assert tdn.same_code("IBM144", "gross") is not None
