import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import polynomials

import tdn
from tdn import Laurent, poly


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
