"""To and from qldpc, whose H_X is [A | B]: the dual of `bicycle(A, B)`."""

from typing import Any

from tdn.codes.code import bicycle
from tdn.codes.finite import FiniteCode
from tdn.errors import InputError


def to_qldpc(finite: FiniteCode) -> Any:
    """A `qldpc.codes.BBCode` with the same hx and hz, bit for bit."""
    try:
        from qldpc.codes import BBCode
    except ImportError:
        raise InputError(
            "this needs the qldpc package; install it with pip install qldpc"
        ) from None
    import sympy

    if not isinstance(finite, FiniteCode) or not finite.code.polynomials or finite.torus.twist:
        raise InputError("qldpc's BBCode is a two-block code on a torus without a twist")
    a, b = (finite.torus.reduce(entry).to_sympy() for entry in finite.code.hx.rows[0])
    return BBCode(
        dict(zip(sympy.symbols("x y"), (finite.torus.M, finite.torus.N), strict=True)), a, b
    )


def from_qldpc(code: Any) -> FiniteCode:
    """The code of a `qldpc.codes.BBCode`, with the same hx and hz, bit for bit."""
    import sympy

    if not hasattr(code, "poly_a") or code.field.order != 2:
        raise InputError("expected a qldpc.codes.BBCode over GF(2)")
    renamed = dict(zip(code.symbols, sympy.symbols("x y"), strict=True))
    a, b = (p.as_expr().xreplace(renamed) for p in (code.poly_a, code.poly_b))
    return bicycle(a, b).dual().on(code.orders)
