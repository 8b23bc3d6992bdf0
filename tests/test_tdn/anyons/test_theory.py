import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ANCILLA,
    COLOUR,
    COLOUR_488,
    GROSS,
    PUBLISHED,
    TORIC,
    WEN,
    XYZ2,
    dense,
    finite_of,
    known,
    polynomials,
    published,
    rank,
    scrambled,
    steps,
    table,
    times,
    topological,
    tori,
    with_redundant_check,
)

import tdn
from tdn.ring.laurent import shifted


@pytest.mark.parametrize("row", published(PUBLISHED, 5))
def test_published_code(row):
    finite = finite_of(row)
    code = finite.code
    assert (finite.n, finite.k) == (int(row["n"]), int(row["k"]))
    assert code.is_topological == (row["toric_copies"] != "infinite")
    if code.is_topological:
        anyons = code.anyons()
        assert (anyons.toric_copies, *anyons.unit_cell) == tuple(
            int(row[key]) for key in ("toric_copies", "rx", "ry")
        )
        assert anyons.logical_qubits(finite.torus) == finite.k
        if code.span <= 8:
            strings = code.anyons("strings")
            assert strings.agrees_with(anyons) and strings.unit_cell == anyons.unit_cell


@pytest.mark.parametrize("row", table("anyon_lattices.csv"))
def test_published_anyon_lattice(row):
    lattice = tdn.bicycle(row["A"], row["B"]).anyons().lattice
    expected = [(int(row[f"{v}x"]), int(row[f"{v}y"])) for v in "uv"]
    assert tdn.Torus.from_vectors(*lattice) == tdn.Torus.from_vectors(*expected)


@pytest.mark.parametrize("method", ["exact", "strings"])
@pytest.mark.parametrize(
    ("code", "copies", "ks"), [(COLOUR_488, 2, [4, 2]), (WEN, 1, [2, 1]), (XYZ2, 1, [2, 1])]
)
def test_other_codes(code, copies, ks, method):
    anyons = code.anyons(method)
    assert anyons.toric_copies == copies
    assert (
        [anyons.logical_qubits((s, s)) for s in (4, 5)] == [code.on((s, s)).k for s in (4, 5)] == ks
    )


def test_lattices_and_domain_walls_of_other_codes():
    assert COLOUR_488.anyons().lattice == ((2, 0), (1, 1))
    assert [wall.tolist() for wall in WEN.anyons().decoupled.domain_walls] == [[[0, 1], [1, 0]]] * 2


def test_gross_code_by_torus():
    anyons = GROSS.anyons()
    assert [anyons.logical_qubits((12, n)) for n in (12, 6, 3, 7)] == [16, 12, 8, 0]
    assert anyons.logical_qubits((12 * 10**80, 12)) == 16
    x, y = anyons.px, anyons.py
    assert not (x @ x + x + y @ y @ y).any()


@given(topological, st.sampled_from(["exact", "strings"]))
def test_translations_commute_and_their_orders_are_minimal(code, method):
    from sympy import primefactors

    from tdn.ring.gf2 import power

    anyons = code.anyons(method)
    px, py, unit = dense(anyons.px), dense(anyons.py), np.eye(anyons.toric_copies)
    assert np.array_equal(times(px, py), times(py, px))
    for matrix, order in zip((px, py), anyons.unit_cell, strict=True):
        assert np.array_equal(power(matrix, order), unit)
        assert not any(np.array_equal(power(matrix, order // p), unit) for p in primefactors(order))
    assert all(np.array_equal(times(power(px, a), power(py, b)), unit) for a, b in anyons.lattice)
    assert anyons.agrees_with(code.anyons())


@given(topological | known, tori)
def test_k_from_anyons_is_k_from_ranks(code, torus):
    finite = code.on(torus)
    assert code.anyons().logical_qubits(torus) == finite.n - rank(finite.stabilizers)


@given(topological, steps, steps, st.integers(-2, 2), st.integers(-2, 2))
def test_copies_survive_shifts_and_changes_of_basis(code, left, right, shear, other):
    a, b = code.polynomials
    x, y = (1, shear), (other, 1 + shear * other)
    changed = tdn.bicycle(a.shift(*left).substitute(x, y), b.shift(*right).substitute(x, y))
    assert changed.anyons().toric_copies == code.anyons().toric_copies


def test_a_hard_factorisation_is_refused_and_k_is_still_known():
    anyons = tdn.bicycle("1+x^28+x^673", "1+y").anyons()
    assert anyons.toric_copies == 673
    with pytest.raises(tdn.LimitError, match="out of reach"):
        _ = anyons.unit_cell


def test_a_dense_ideal_of_high_degree_is_within_reach():
    a = "1+x^24+y^23+x^11y^12+x^3y^20+x^17y^2+x^5+y^7"
    code = tdn.bicycle(a, "1+y^24+x^23+x^13y^10+x^2y^19+x^19y^4+x^7+y^3")
    assert code.anyons().logical_qubits((6, 6)) == code.on((6, 6)).k > 0


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([TORIC, COLOUR, WEN, XYZ2, GROSS]), min_size=1, max_size=2),
    st.integers(0, 1),
    st.integers(0, 9999),
)
def test_scrambling_keeps_the_anyons(codes, ancillas, seed):
    dice = random.Random(seed)
    code = with_redundant_check(
        scrambled(tdn.direct_sum(*codes, *[ANCILLA] * ancillas), 8, dice), dice
    )
    cell = tuple(np.lcm.reduce([c.anyons().unit_cell for c in codes]))
    for method in ("exact", "strings"):
        anyons = code.anyons(method)
        assert (anyons.toric_copies, anyons.unit_cell) == (
            sum(c.anyons().toric_copies for c in codes),
            cell,
        )
    assert anyons.agrees_with(code.anyons())


@st.composite
def theories(draw):
    code, dice = draw(known), random.Random(draw(st.integers(0, 99)))
    if draw(st.booleans()):
        code = with_redundant_check(scrambled(code, 4, dice), dice)
    return code.anyons(draw(st.sampled_from(["exact", "strings"])))


@given(theories(), steps)
def test_translations_preserve_braiding_and_spins(anyons, step):
    move, braiding, pairs = anyons.translation(*step), anyons.braiding, anyons.decoupled.types
    assert np.array_equal(times(move.T, braiding, move), braiding)
    assert [anyons.spin(column) for column in move.T] == anyons.spins.tolist()
    copies = anyons.toric_copies
    assert np.array_equal(
        times(pairs, braiding, pairs.T), np.roll(np.eye(2 * copies), copies, axis=1)
    )
    assert {anyons.spin(row) for row in pairs} == {1} and anyons.spin(
        pairs[0] ^ pairs[copies]
    ) == -1


@given(theories(), st.integers(0, 999), steps, st.integers(-2, 2), st.integers(-2, 2))
def test_a_string_has_exactly_the_syndrome_claimed(anyons, seed, place, m, n):
    anyon = np.random.default_rng(seed).integers(2, size=2 * anyons.toric_copies)
    syndrome = shifted(anyons.syndrome_of(anyon), *place)
    assert np.array_equal(anyons.type_of(syndrome), times(anyons.translation(*place), anyon))
    step = np.array([m, n]) @ anyons.lattice
    expected = tuple(entry + entry.shift(*step) for entry in syndrome)
    assert anyons.code.syndrome(anyons.string_operator(syndrome, step)) == expected


@given(theories(), polynomials(3), polynomials(3))
def test_a_neutral_syndrome_is_removed(anyons, x, z):
    rest = [0] * (anyons.code.qubits_per_cell - 1)
    syndrome = anyons.code.syndrome(tdn.Pauli([x, *rest], [*rest, z]))
    assert not anyons.type_of(syndrome).any()
    assert anyons.code.syndrome(anyons.remove(syndrome)) == syndrome


def test_impossible_requests_name_the_cause():
    with pytest.raises(ValueError, match="changes the type"):
        WEN.anyons().string_operator(["1"], (1, 0))
    with pytest.raises(ValueError, match="has type"):
        TORIC.anyons().remove(["0", "1"])
    with pytest.raises(ValueError, match="redundant"):
        tdn.stabilizer(x=[["1+xy"]] * 2, z=[["x+y"]] * 2).anyons().type_of(["1", "0"])


@pytest.mark.parametrize("code", [GROSS, WEN, COLOUR_488])
def test_decoupled_strings_are_the_logicals_of_separate_toric_codes(code):
    anyons = code.anyons()
    finite, copies = code.on(anyons.unit_cell), anyons.toric_copies
    across, up = (np.array([finite.to_bits(s) for s in anyons.decoupled.strings(d)]) for d in "xy")
    assert not times(finite.detector_matrix(), np.vstack([across, up]).T).any()
    assert np.array_equal(
        times(across, np.roll(up, finite.n, axis=1).T), np.roll(np.eye(2 * copies), copies, axis=1)
    )
    symmetries = anyons.decoupled.symmetries(*anyons.unit_cell).reshape(2 * copies, -1)
    ends = np.array([finite.to_bits(anyons.syndrome_of(anyon)) for anyon in anyons.decoupled.types])
    assert not times(symmetries, finite.stabilizers).any()
    assert np.array_equal(times(symmetries, ends.T), np.eye(2 * copies))


@pytest.mark.parametrize("code", [GROSS, WEN, tdn.named("GT98").code])
def test_sizes_match_the_ranks(code):
    rows = list(tdn.torus_sizes(code.anyons(), 7, 6, twists=True))
    assert len(rows) == 28 * 6
    assert all(k == code.on((m, n, twist)).k for m, n, twist, k in rows)
