import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from support import (
    COLOUR_488,
    GROSS,
    WEN,
    XYZ2,
    bicycles,
    dense,
    known,
    rank,
    times,
    tori,
)

import tdn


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
