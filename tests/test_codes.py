import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from support import (
    COLOUR_488,
    GROSS,
    TILE_8,
    TILE_18,
    TORIC,
    WEN,
    XYZ2,
    bicycles,
    dense,
    known,
    quick_first,
    rank,
    times,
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


def test_names():
    assert tdn.named("gross") == tdn.named("Gross") == tdn.named("bb144")
    assert [tdn.named(name).n for name in tdn.names()] == [
        72,
        72,
        144,
        288,
        98,
        240,
        36,
        180,
        162,
        224,
        72,
        90,
        108,
        144,
        288,
        360,
        756,
    ]
    assert [tdn.named(name).k for name in tdn.names()] == [
        2,
        4,
        12,
        12,
        6,
        8,
        4,
        4,
        8,
        6,
        12,
        8,
        8,
        12,
        12,
        12,
        16,
    ]
    with pytest.raises(ValueError, match="did you mean 'gross'"):
        tdn.named("gros")


def test_matrices_are_those_of_the_shift_operators():
    x = np.kron(np.roll(np.eye(12, dtype=int), 1, axis=1), np.eye(6, dtype=int))
    y = np.kron(np.eye(12, dtype=int), np.roll(np.eye(6, dtype=int), 1, axis=1))
    a, b = x @ x @ x + y + y @ y, y @ y @ y + x + x @ x
    finite = tdn.named("IBM144")
    assert np.array_equal(dense(finite.hz), np.hstack([a, b]))
    assert np.array_equal(dense(finite.hx), np.hstack([b.T, a.T]))
    assert np.array_equal(dense(finite.code.dual().on((12, 6)).hx), np.hstack([a, b]))


def test_sympy_expressions_make_the_same_code():
    x, y = sympy.symbols("x y")
    assert tdn.bicycle(1 + x + y**3 / x, 1 + y + x**3 / y) == GROSS


def test_checks_that_clash_are_named_with_their_offset():
    with pytest.raises(ValueError, match=r"X check 0 .* Z check 0 at offset \(-1, 0\)"):
        tdn.css(hx=[["1", "0"]], hz=[["x", "1+y"]])
    with pytest.raises(ValueError, match=r"check 0 .* check 0 at offset"):
        tdn.stabilizer(x=[["1"]], z=[["x"]])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: tdn.css([["1"]], [["1", "x"]]), "columns"),
        (lambda: tdn.css(["1+x"], ["1+y"]), "list of rows"),
        (lambda: tdn.css([], []), "at least one"),
        (lambda: tdn.bicycle("x+x", "0"), "both zero"),
        (lambda: tdn.bicycle("1", "1+w"), "B: unknown variable"),
        (lambda: GROSS.on((10**6, 10**6)), "limit"),
        (lambda: WEN.on((4, 4)).hz, "not CSS"),
        (lambda: WEN.patch(5, 5), "CSS"),
        (lambda: GROSS.patch(3, 3), "too small"),
    ],
)
def test_bad_codes(make, message):
    with pytest.raises(tdn.TdnError, match=message):
        make()


@given(bicycles | known, tori)
def test_logicals_are_a_symplectic_basis(code, torus):
    finite = code.on(torus)
    n, k, logicals = finite.n, finite.k, finite.logicals()
    swapped = np.roll(logicals, n, axis=1)
    assert k == n - rank(finite.stabilizers) and logicals.shape == (2 * k, 2 * n)
    assert not times(finite.stabilizers, swapped.T).any()
    assert np.array_equal(times(logicals, swapped.T), np.roll(np.eye(2 * k), k, axis=1))


@pytest.mark.parametrize("code", [GROSS, WEN, XYZ2, COLOUR_488])
def test_repr_and_pickle_give_the_code_back(code):
    assert pickle.loads(pickle.dumps(code.on((3, 3)))) == code.on((3, 3))
    constructor = getattr(tdn, repr(code).split("(")[0])
    assert constructor(**code.definition()) == code
    assert code._repr_latex_().startswith("$")


@given(known, tori.filter(lambda torus: torus.sites <= 4))
def test_coarse_graining_keeps_the_code(code, cell):
    coarse = tdn.coarse_grain(code, cell)
    assert coarse.anyons().toric_copies == code.anyons().toric_copies
    (a, b), (c, d) = cell.periods
    assert coarse.on((3, 2)).k == code.on(((3 * a, 3 * b), (2 * c, 2 * d))).k


def test_haah_code_compactified():
    codes = [tdn.compactify(period, A="1+x+y+z", B="1+xy+xz+yz") for period in range(2, 9)]
    for method in ("exact", "strings"):
        assert [code.anyons(method).toric_copies for code in codes] == [4, 2, 8, 10, 4, 14, 16]
    assert tdn.compactify(1, x=[["1+xyz"]], z=[["x+y"]]) == WEN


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
