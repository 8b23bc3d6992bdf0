import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import tdn
from tdn import poly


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


@pytest.mark.parametrize("value", ["1+x+2y", "1 + 3*x", 2, sympy.Symbol("x") * -2 + 1])
def test_a_coefficient_of_a_qudit_code_gets_a_warning(value):
    with pytest.warns(tdn.ReadingWarning, match="mod 2.* not qudits"):
        poly(value)


@pytest.mark.filterwarnings("error")
def test_an_exponent_or_a_sign_is_no_such_coefficient():
    assert poly("x^2 - y^{3} + 0") == poly(sympy.Symbol("x") ** 2 - sympy.Symbol("y") ** 3)
