import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import (
    GROSS,
    TORIC,
    bicycles,
    dense,
    polynomials,
    times,
)

import tdn


@given(polynomials(), polynomials(), st.sampled_from([1, 2, 4]), st.sampled_from([1, 2, 4]))
def test_the_product_identity(f, g, lf, lg):
    sum_f, sum_g = tdn.geometric_sum(f, lf), tdn.geometric_sum(g, lg)
    assert sum_f == sum(f**i for i in range(lf))
    assert sum_f * sum_g * (1 + f) == (1 + f**lf) * sum_g


@given(bicycles, st.sampled_from([(2, 2), (4, 2), (4, 4, 2), (6, 4), (8, 8)]))
def test_the_product_is_a_symmetry_where_it_applies(code, torus):
    found, finite = tdn.product_symmetry(code, torus), code.on(torus)
    nilpotent = [not times(*[block] * 64).any() for block in np.hsplit(dense(finite.hz), 2)]
    assert found.applies == all(nilpotent)
    if found.applies:
        assert not times(finite.to_bits([found.polynomial]), finite.hz).any()


def test_the_product_says_where_it_fails():
    assert len(tdn.product_symmetry(TORIC, (4, 8)).polynomial) == 32
    assert "odd number of terms" in tdn.product_symmetry(GROSS, (8, 8)).verdict
    assert "zero" in tdn.product_symmetry(tdn.bicycle("1+x", "1+x"), (4, 4)).verdict
    assert {(t.M, t.N) for t in tdn.product_symmetry_tori(TORIC, 3)} == {
        (1, 1),
        (1, 2),
        (2, 1),
        (2, 2),
    }
