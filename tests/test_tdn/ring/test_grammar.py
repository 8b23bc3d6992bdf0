"""Polynomials as papers print them, and as PDFs and word processors mangle them."""

import warnings

import galois
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import polynomials

import tdn
from tdn import poly

pytestmark = pytest.mark.filterwarnings("error")
x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("A = x^3+y+y^2", x**3 + y + y**2),
        ("f(x,y)=1+x+x^{-1}y^3", 1 + x + y**3 / x),
        (r"$\mathbf{B}_1(x, y) := 1 + y.$", 1 + y),
        (r"A &= 1 + x, \\", 1 + x),
        (r"\(a(x) = 1+x^{15}\);", 1 + x**15),
        ("𝐴 = 1 + 𝑥 + 𝑦²", 1 + x + y**2),
        (r"1+\bar{x}", 1 + 1 / x),
        (r"1+\bar x y", 1 + y / x),
        (r"1+\overline{x}y", 1 + y / x),
        (r"\overline{xy} + \bar{x}^2\bar{y}^3", 1 / (x * y) + x**-2 * y**-3),
        (r"\overline{1+x^2}", 1 + x**-2),
        ("1 + \bar{x}\times y + \frac{x}{y}", 1 + y / x + x / y),
        ("x̄ + xȳ²", 1 / x + x / y**2),
        ("¯x + y¯", 1 / x + 1 / y),
        (r"I + x + \mathbb{1}y", 1 + x + y),
        (r"I_{lm} + x", 1 + x),
        ("1+x+y,", 1 + x + y),
        ("1/x*y + 1/(xy)", y / x + 1 / (x * y)),
        ("1/x(1+y)", (1 + y) / x),
        ("1 + z + z^2, where z = xy^2", 1 + x * y**2 + x**2 * y**4),
        (r"$a(\pi) = 1 + \pi^2$, $\pi = xy$.", 1 + x**2 * y**2),
        ("x - 1", 1 + x),
        ("x − 1", 1 + x),
        ("x-1", 1 + x),
        ("(x-1)(y-1)", (1 + x) * (1 + y)),
        ("(x−1)(y−1)", (1 + x) * (1 + y)),
        ("x^12-1+y", 1 + x**12 + y),
        ("y + x - 1", 1 + x + y),
    ],
)
def test_read_without_a_word(text, meant):
    assert poly(text).terms == poly(sympy.expand(meant)).terms


@pytest.mark.parametrize(
    ("text", "meant", "said"),
    [
        ("1+1/xy", 1 + 1 / (x * y), r"all of \(x\*y\)"),
        ("y^3/x^2 y", y**2 / x**2, "slash"),
        ("1 + z + z^2", 1 + x * y + x**2 * y**2, "z = xy.*compactify"),
        (r"1 + π + \pi^2", 1 + x * y + x**2 * y**2, "π = xy"),
        (1 + sympy.Symbol("z"), 1 + x * y, "z = xy"),
        ("y + x−1", 1 + x + y, r"subtraction.*1 \+ x \+ y.*x\^-1 \+ y"),
        ("x−1", 1 + x, r"write x\^-1"),
        ("x^2 + y-3", 1 + x**2 + y, r"y\^-3"),
        ("1 + x - 1", x, "subtraction"),
    ],
)
def test_read_and_said_so(text, meant, said):
    with pytest.warns(tdn.ReadingWarning, match=said) as caught:
        assert poly(text).terms == poly(meant).terms
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "inverse", "difference"),
    [
        ("1 + x + x−1 y", "1 + x + x^-1*y", "1 + y"),
        ("1+x+x−1y3", "1 + x + x^-1*y^3", "1 + y^3"),
        ("1+x+y−1", "1 + x + y^-1", "x + y"),
        ("1+x+y-1", "1 + x + y^-1", "x + y"),
        ("1 + x + y − 1", "1 + x + y^-1", "x + y"),
        ("1+x+x−1y−2", "1 + x + x^-1*y^-2", "1 + y"),
        ("y^2 + x - 1y", "x^-1*y + y^2", "x + y + y^2"),
        ("y + x −2", "y + x^-2", "x + y"),
        ("1 + (xy)–1", "1 + x^-1*y^-1", "x*y"),
    ],
)
def test_a_lost_caret_is_refused_with_both_readings(text, inverse, difference):
    with pytest.raises(tdn.InputError) as refusal:
        poly(text)
    assert f"gives {inverse}, and as a subtraction {difference};" in str(refusal.value)


@given(polynomials(reach=3, min_terms=1), st.sampled_from("−-–"), st.sampled_from(["", " "]))
def test_no_polynomial_copied_from_a_pdf_is_silently_another(f, minus, gap):
    pasted = str(f).replace("^", "").replace("*", gap).replace("-", minus)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            read = poly(pasted)
        except tdn.InputError:
            return
    typed_binomial = len(f) == 1 and pasted.endswith("-1")
    assert read == f or said or typed_binomial


@pytest.mark.parametrize(
    "text",
    ["x = 1 + y", "A = B = 1 + x", "A = 1+x, B = 1+y", "x¯y", "1 + x,, ", "A^T = 1 + x", "A ="],
)
def test_what_is_not_one_polynomial(text):
    with pytest.raises(tdn.InputError, match="character"):
        poly(text)


def test_other_fields_are_refused():
    assert poly(sympy.Poly(x + y, x, y, modulus=2)) == "x + y"
    with pytest.raises(tdn.InputError, match=r"GF\(3\)"):
        poly(sympy.Poly(x + 2 * y, x, y, modulus=3))
    with pytest.raises(tdn.InputError, match=r"GF\(3\)"):
        tdn.LaurentMatrix.of(galois.GF(3, compile="python-calculate")([[1, 2]]))


def test_z_is_a_third_variable_in_compactify():
    assert tdn.compactify(3, A="1+x+y+z", B="1+xy+xz+yz").qubits_per_cell == 6
