import time

import numpy as np
import pytest
from hypothesis import assume, given
from support import GROSS, PUBLISHED, WEN, bicycles, finite_of, known, published, times, tori

import tdn
from tdn.distance.proof import WeightSearch
from tdn.ring.gf2 import from_ints

SMALL = [r for r in PUBLISHED if r["d_kind"] == "exact" and int(r["d"]) <= 8 and int(r["n"]) <= 100]


@pytest.mark.parametrize("row", published(SMALL, 3))
def test_published_distance_is_proved(row):
    found = finite_of(row).distance()
    assert found.lower == found.upper == found.witness.sum() == int(row["d"])


def test_gross_distance_with_its_witness():
    gross = tdn.named("gross")
    found = gross.distance(seconds=120)
    assert (str(found), found.basis) == ("d = 12", "X")
    assert (
        not times(gross.hz, found.witness).any() and times(gross.logicals("Z"), found.witness).any()
    )


def test_a_search_alone_prints_a_bound():
    found = tdn.named("two-gross").distance(seconds=0)
    assert not found.proved and str(found) == "1 ≤ d ≤ 18"


@pytest.mark.parametrize(("a", "b", "d"), [(1, 2, 3), (2, 3, 5)])
def test_xzzx_codes(a, b, d):
    finite = WEN.on(((a, b), (-b, a)))
    assert (finite.n, finite.k, str(finite.distance())) == (a * a + b * b, 1, f"d = {d}")


@given(bicycles | known, tori.filter(lambda torus: torus.sites <= 7))
def test_the_proof_alone_agrees_with_brute_force(code, torus):
    finite = code.on(torus)
    assume(finite.k and code.is_css and finite.n <= 14)
    every = from_ints(range(1, 1 << finite.n), finite.n)
    harmful = ~times(every, finite.hz.T).any(axis=1) & times(every, finite.logicals("Z").T).any(
        axis=1
    )
    search = WeightSearch(finite.hz, finite.logicals("Z"), finite.orbit_leaders())
    found = next(
        w
        for weight in range(1, 15)
        if (w := search.find(weight, time.monotonic() + 60)) is not None
    )
    assert found.sum() == every[harmful].sum(axis=1).min()


def test_the_proof_finds_a_deep_witness_unaided():
    finite = tdn.named("IBM90")
    search = WeightSearch(finite.hz, finite.logicals("Z"), finite.orbit_leaders())
    assert [search.find(w, np.inf) is not None for w in range(1, 11)] == [False] * 9 + [True]


@pytest.mark.parametrize("finite", [GROSS.on(60, 60), tdn.named("colour").on(24, 24)])
def test_a_large_code_gets_a_bound_no_worse_than_its_cylinder_logicals(finite):
    found = finite.distance(seconds=0)
    assert found.upper <= min(cut.operator.sum() for cut in tdn.cylinder_logicals(finite))
    assert (finite.logicals("Z") @ found.witness % 2).any()
    assert found.upper == found.witness.sum() and not (finite.hz @ found.witness % 2).any()


def test_no_logical_qubits_no_distance():
    with pytest.raises(ValueError, match="k = 0"):
        GROSS.on((5, 5)).distance()
