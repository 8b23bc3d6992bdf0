import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    COLOUR_488,
    GROSS,
    TILE_8,
    TILE_18,
    TORIC,
    quick_first,
    rank,
    times,
)

import tdn


@pytest.mark.parametrize(("code", "k", "d"), [(TILE_8, 8, 12), (TILE_18, 18, 13)])
def test_tile_codes(code, k, d):
    patch = code.patch(12, 12)
    assert (patch.n, patch.k, code.anyons().toric_copies) == (288, k, k)
    assert patch.distance(seconds=0).upper >= d


@pytest.mark.slow
@pytest.mark.parametrize(("code", "d"), [(TILE_8, 12), (TILE_18, 13)])
def test_tile_code_distances(code, d):
    found = code.patch(12, 12).distance(seconds=900)
    assert (found.lower, found.upper) == (d, d)


@pytest.mark.parametrize(
    "code", quick_first([GROSS, TORIC, COLOUR_488, tdn.named("GT240").code, tdn.named("D180").code])
)
def test_a_patch_has_one_logical_qubit_per_toric_copy(code):
    small, large = code.patch(10, 11), code.patch(16, 17)
    for patch in small, large:
        assert not times(patch.hx, patch.hz.T).any()
        assert patch.n - rank(patch.hx) - rank(patch.hz) == code.anyons().toric_copies
    # No logical hides along a boundary.
    assert large.distance(seconds=0).upper > small.distance(seconds=0).upper


@pytest.mark.slow
def test_a_patch_is_limited_by_its_qubits_and_needs_checks():
    assert TORIC.patch(112, 112).k == 1
    with pytest.raises(tdn.InputError, match="too small"):
        GROSS.patch(4, 4)


@pytest.mark.filterwarnings("error")
@given(st.tuples(*[st.integers(-2, 2)] * 2))
def test_a_patch_says_when_a_shift_of_its_polynomials_gives_more_qubits(shift):
    a, b = TILE_8.hz.rows[0]
    with warnings.catch_warnings(record=True, action="always") as notes:
        patch = tdn.bicycle(a, b.shift(*shift)).patch(12, 12)
    assert len(notes) == (patch.n < 288) and all("it has 288" in str(n.message) for n in notes)
