from collections import Counter

import networkx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import (
    GROSS,
    TORIC,
    bicycles,
    dense,
    known,
    polynomials,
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


@given(bicycles | known, tori)
def test_cylinder_logicals_commute_and_are_no_stabilizers(code, torus):
    finite = code.on(torus)
    cuts = [cut.operator for cut in tdn.cylinder_logicals(finite, None)]
    assume(cuts)
    assert not times(finite.detector_matrix(), np.transpose(cuts)).any()
    assert rank(np.vstack([dense(finite.stabilizers), cuts])) == rank(finite.stabilizers) + len(
        cuts
    )


@pytest.mark.parametrize(
    ("name", "found"), [("gross", 12), ("GT240", 8), ("D180", 4), ("IBM72", 10), ("IBM108", 6)]
)
def test_how_far_covers_reach(name, found):
    assert len(tdn.cylinder_logicals(tdn.named(name), max_cover=8)) == found


def test_cutting_needs_a_symmetry_and_a_cover():
    gross = tdn.named("gross")
    with pytest.raises(ValueError, match="no symmetry"):
        tdn.cut_symmetry(gross, np.ones(72), "vertical")
    with pytest.raises(ValueError, match="does not cover"):
        tdn.cut_symmetry(gross, np.ones(72), "vertical", cover=(12, 9))


@pytest.mark.parametrize("name", ["CC72", "gross", "IBM72", "D180", "LC224"])
def test_d_sigma_is_the_shortest_odd_loop(name):
    finite = tdn.named(name)
    for symmetry in finite.symmetries("Z")[:2]:
        graph = tdn.symmetry_graph(finite, symmetry)
        for length, logical in (pair for pair in graph.logicals if pair[0] > 1):
            assert graph.loop_length(logical) == length
            sums = np.array([logical >> i & 1 for i in range(finite.k)])
            crossing, operator = times(graph.crossings, sums), np.zeros(finite.n, int)
            np.add.at(operator, graph.faults, crossing)
            expected = times(sums, finite.logicals("Z")) + times(
                times(graph.frame, sums), finite.hz
            )
            assert np.array_equal(operator % 2, expected % 2)
            doubled = networkx.Graph(
                ((u, s), (v, s ^ c))
                for (u, v), c in zip(graph.ends.tolist(), crossing, strict=True)
                for s in (0, 1)
            )
            nodes = range(len(graph.checks))
            assert (
                min(networkx.shortest_path_length(doubled, (u, 0), (u, 1)) for u in nodes) == length
            )


def test_light_symmetries_span_without_listing_2_to_the_36():
    basis = tdn.bicycle("1+x^6", "1+y^6").on((12, 12)).symmetries("Z")
    light = tdn.light_symmetries(basis, 100)
    assert rank(light) == 36 and set(light.sum(axis=1)) == {4}
