import numpy as np
import pytest
from hypothesis import given
from support import (
    tori,
)

import tdn


@pytest.mark.parametrize(
    ("value", "torus"),
    [
        ("12x6", (12, 6, 0)),
        ("12×6", (12, 6, 0)),
        ("12,6", (12, 6, 0)),
        ("10,12,3", (10, 12, 3)),
        ("(0,6),(3,3)", (6, 3, 3)),
        (np.array([12, 6]), (12, 6, 0)),
    ],
)
def test_ways_to_write_a_torus(value, torus):
    assert tdn.Torus.of(value) == tdn.Torus(*torus)


@pytest.mark.parametrize(
    "value",
    ["0x6", "(1,2),(2,4)", "(0,0),(1,1)", "0", "12x-6", [1.5, 2], [True, 2], None, {"a": 1}],
)
def test_bad_tori(value):
    with pytest.raises(tdn.InputError):
        tdn.Torus.of(value)


@given(tori)
def test_periods_and_covers(torus):
    (a, b), (c, d) = torus.periods
    assert tdn.Torus.from_vectors((a - 2 * c, b - 2 * d), (-c, -d)) == torus
    assert len(set(torus.double_covers())) == 3
    assert all(
        cover.covers(torus) and cover.sites == 2 * torus.sites for cover in torus.double_covers()
    )


def test_doubling_a_twisted_torus_naively_is_no_cover():
    assert not tdn.Torus(10, 24, 3).covers(tdn.Torus(10, 12, 3))
