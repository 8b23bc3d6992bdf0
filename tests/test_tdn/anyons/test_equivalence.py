import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    ANCILLA,
    COLOUR,
    GROSS,
    TORIC,
    WEN,
    XYZ2,
    scrambled,
)

import tdn


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (TORIC, COLOUR, (False, False)),
        (TORIC, WEN, (True, False)),  # A step of Wen's model exchanges e and m.
        (COLOUR, tdn.direct_sum(TORIC, TORIC), (True, False)),
        (GROSS, GROSS.dual(), (True, True)),
        (TORIC, tdn.bicycle("1+x*y", "1+y"), (True, True)),
    ],
)
def test_equivalence(first, second, verdict):
    for found in tdn.equivalent(first, second), tdn.equivalent(second, first):
        assert (bool(found), found.keeps_translations) == verdict


@given(st.sampled_from([TORIC, COLOUR, WEN, XYZ2]), st.randoms(use_true_random=False))
def test_gates_that_keep_translations_are_found_to(code, random):
    other = scrambled(tdn.direct_sum(code, ANCILLA), 4, random)
    assert tdn.equivalent(code, other).keeps_translations is True
