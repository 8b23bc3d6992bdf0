import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import polynomials, rank, times

import tdn
from tdn import Laurent, poly
from tdn.ring import gf2


@pytest.mark.parametrize(
    "text", ["x^3+y+y^2", "x**3 + y + y**2", "x³+y+y²", "X^3+Y+Y^2", "$x^{3}+y+y^2$"]
)
def test_spellings_of_a_polynomial(text):
    assert poly(text).terms == {(3, 0), (0, 1), (0, 2)}


@pytest.mark.parametrize(
    "text",
    ["x^-1*y^3", "x^{-1}y^{3}", "x^(-1) y^3", "x⁻¹y³", "y^3/x", "x^−1·y^3", r"x^{-1}\cdot y^3"],
)
def test_spellings_of_a_monomial(text):
    assert poly(text).terms == {(-1, 3)}


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("xy", {(1, 1)}),
        ("x y", {(1, 1)}),
        ("x^3y", {(3, 1)}),
        ("(1+x)(1+y)", {(0, 0), (1, 0), (0, 1), (1, 1)}),
        ("(1+x)^2", {(0, 0), (2, 0)}),
        ("x - 1", {(0, 0), (1, 0)}),
        ("3x", {(1, 0)}),
        ("x + x", set()),
    ],
)
def test_products_and_arithmetic_mod_2(text, terms):
    assert poly(text).terms == terms


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x^(1/2)", 5),
        ("1/(1+x)", 3),
        ("1+w", 3),
        ("1+", 3),
        ("", 1),
        ("x2", 2),
        ("1.5", 2),
        ("(x", 3),
    ],
)
def test_an_error_points_at_the_place(text, place):
    with pytest.raises(tdn.InputError, match=rf"\(character {place}\)"):
        poly(text)


def test_text_is_never_executed(tmp_path):
    with pytest.raises(tdn.InputError):
        poly(f"__import__('pathlib').Path('{tmp_path}/ran').touch()")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text",
    [
        "x^1000000000",
        "(1+x+y)^999999",
        "(1+x+y)^8191",
        "(" * 10_000,
        "x^" + "(" * 10_000,
        "x+" * 20_000,
        "x^" + "9" * 5000,
    ],
)
def test_huge_input_names_a_limit(text):
    with pytest.raises(tdn.LimitError, match="limit"):
        poly(text)


@given(st.text("xy12+-*/^(){}$²⁻ \\w", max_size=12))
def test_any_text_gives_a_polynomial_or_our_error(text):
    try:
        parsed = poly(text)
    except tdn.TdnError as error:
        assert "character" in str(error)
    else:
        assert poly(str(parsed)) == parsed


@given(polynomials(), polynomials(), polynomials())
def test_ring_laws(f, g, h):
    assert (f + g, f * g) == (g + f, g * f)
    assert ((f + g) + h, (f * g) * h) == (f + (g + h), f * (g * h))
    assert f * (g + h) == f * g + f * h
    assert (f + f, f * 1, f**3) == (Laurent(), f, f * f * f)
    assert (f * g).antipode() == f.antipode() * g.antipode()


@given(polynomials(), polynomials())
def test_sympy_text_and_pickle_round_trips(f, g):
    assert poly(sympy.expand(f.to_sympy() * g.to_sympy())) == f * g
    assert poly(str(f)) == poly(f.latex()) == pickle.loads(pickle.dumps(f)) == f


@pytest.mark.parametrize(
    "value", [sympy.sqrt(sympy.Symbol("x")), sympy.Symbol("w"), sympy.Rational(1, 2), 1.5, None]
)
def test_other_objects_are_no_polynomials(value):
    with pytest.raises(tdn.InputError):
        poly(value)


@given(st.lists(polynomials(), min_size=8, max_size=8))
def test_dagger_reverses_products(entries):
    a, b = (tdn.LaurentMatrix.of([entries[i : i + 2], entries[i + 2 : i + 4]]) for i in (0, 4))
    assert (a @ b).dagger() == b.dagger() @ a.dagger()
    assert tdn.LaurentMatrix.of(a.to_sympy() + b.to_sympy()) == a + b


@given(st.integers(0, 9), st.integers(0, 9), st.integers(0, 999))
def test_smith_normal_form(height, width, seed):
    matrix = (np.random.default_rng(seed).random((height, width)) < 0.3).astype(np.uint8)
    u, d, w = tdn.smith_normal_form(matrix)
    assert np.array_equal(times(u, d, w), matrix)
    assert (rank(u), rank(w)) == (height, width)
    assert np.argwhere(d).tolist() == [[i, i] for i in range(rank(matrix))]
    null = gf2.left_null_space(matrix)
    assert rank(null) == height - rank(matrix) and not times(null, matrix).any()
