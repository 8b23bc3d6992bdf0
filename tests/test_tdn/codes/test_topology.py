import pytest
from hypothesis import given
from support import (
    ANCILLA,
    TORIC,
    bicycles,
)

import tdn


@given(bicycles)
def test_general_decision_agrees_with_the_gcd(code):
    assert tdn.direct_sum(code, TORIC).is_topological == code.is_topological


def test_a_no_comes_with_its_reason():
    shared = tdn.bicycle("(1+x+y)(1+x)", "(1+x+y)(1+y)")
    assert shared.shared_factor == tdn.poly("1+x+y")
    with pytest.raises(ValueError, match=r"share the factor 1 \+ x \+ y"):
        shared.anyons()
    ising = tdn.stabilizer(x=[[0], [0]], z=[["1+x"], ["1+y"]])
    assert "Z[1] commutes with every check" in ising.why_not_topological
    unchecked_qubit = tdn.css(hx=[["1+1/y", "1+1/x", 0]], hz=[["1+x", "1+y", 0]])
    assert not unchecked_qubit.is_topological
    assert ANCILLA.anyons().toric_copies == ANCILLA.anyons("strings").toric_copies == 0
    assert ANCILLA.anyons().unit_cell == (1, 1)
