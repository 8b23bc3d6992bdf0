from collections import Counter
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import (
    GROSS,
    bicycles,
    rank,
    steps,
    times,
    topological,
    tori,
)

import tdn
from tdn.ring.gf2 import all_sums


@given(bicycles, tori, steps)
def test_symmetries_vanish_and_are_closed_under_sums_and_translations(code, torus, step):
    finite = code.on(torus)
    basis = finite.symmetries("Z")
    assert rank(basis) == len(basis) == finite.k // 2
    assert not times(basis.sum(axis=0), finite.hz).any()
    assert rank(np.vstack([basis, finite.translate(basis, *step)])) == len(basis)
    for (sigma,) in finite.symmetry_polynomials("Z"):
        assert not any(torus.reduce(sigma * block) for block in code.polynomials)


def test_the_gross_symmetries_and_the_papers_misprint():
    finite, (a, b) = tdn.named("gross"), GROSS.polynomials
    assert Counter(all_sums(finite.symmetries("Z")).sum(axis=1).tolist()) == {32: 9, 36: 48, 48: 6}
    prefix = tdn.poly("(x+y^2+x^2y)(1+x^6)(1+y^2)")
    right, printed = finite.to_bits([prefix * b]), finite.to_bits([prefix * a])
    assert (right.sum(), printed.sum()) == (36, 24)
    assert not times(right, finite.hz).any() and times(printed, finite.hz).any()
    for side, sigma in ("R", b * "(1+x^6)(1+y^2)"), ("L", a * "(1+x^6)(1+x^2)"):
        basis = finite.subsymmetries(side)
        assert rank(np.vstack([basis, finite.to_bits([sigma])])) == len(basis)


@given(topological, steps)
def test_a_window_of_the_plane_symmetries(code, origin):
    anyons, side = code.anyons(), 14
    window = anyons.symmetries(side, side, origin=(origin[0] * 10**20, origin[1]), basis="Z")
    assert rank(window.reshape(len(window), side * side)) == anyons.toric_copies
    for block in code.polynomials:
        assert not (sum(np.roll(window, term, axis=(2, 3)) for term in block) % 2)[
            ..., 2:-2, 2:-2
        ].any()


def test_light_symmetries_span_without_listing_2_to_the_36():
    basis = tdn.bicycle("1+x^6", "1+y^6").on((12, 12)).symmetries("Z")
    light = tdn.light_symmetries(basis, 100)
    assert rank(light) == 36 and set(light.sum(axis=1)) == {4}


@given(st.integers(0, 2**32))
def test_joining_the_ends_of_edges_first_gives_the_same_basis(seed):
    random = np.random.default_rng(seed)
    weights = random.choice([1, 2, 3, 4], 25, p=[0.05, 0.65, 0.1, 0.2])
    checks = np.array([random.permutation(30) < weight for weight in weights]).T
    with mock.patch("tdn.symmetry.search._FEW_CHECKS", 0):
        joined = tdn.find_symmetries(checks)
    assert np.array_equal(joined, tdn.find_symmetries(checks))
