from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import rank, times

import tdn
from tdn.ring import gf2


@given(st.integers(0, 9), st.integers(0, 9), st.integers(0, 999))
def test_smith_normal_form(height, width, seed):
    matrix = (np.random.default_rng(seed).random((height, width)) < 0.3).astype(np.uint8)
    u, d, w = tdn.smith_normal_form(matrix)
    assert np.array_equal(times(u, d, w), matrix)
    assert (rank(u), rank(w)) == (height, width)
    assert np.argwhere(d).tolist() == [[i, i] for i in range(rank(matrix))]
    null = gf2.left_null_space(matrix)
    assert rank(null) == height - rank(matrix) and not times(null, matrix).any()


@given(st.integers(1, 200), st.integers(1, 200), st.integers(0, 999))
def test_the_kernel_for_large_matrices_finds_the_same_pivots_and_relations(height, width, seed):
    rows = gf2.to_ints(np.random.default_rng(seed).random((height, width)) < 0.03)
    span, vanishing = gf2.relations(rows)
    with patch.object(gf2, "_COMPILED_ROWS", range(999)):
        other, its_vanishing = gf2.relations(rows)
    assert (other.pivots, its_vanishing) == (span.pivots, vanishing)
