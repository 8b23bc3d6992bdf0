"""To and from qldpc, whose H_X is [A | B]: the dual of `bicycle(A, B)`."""

from typing import Any

import numpy as np

from tdn.codes.given import as_finite, block_of_any_kind
from tdn.codes.makers import bicycle
from tdn.codes.subsystem_block import SubsystemBlock, from_gauges
from tdn.errors import InputError
from tdn.support.arguments import described


def to_qldpc(finite: Any) -> Any:
    """Return a two-block code on an untwisted torus as a qldpc code with the same hx and hz, bit
    for bit.

    It is a `BBCode`, or a `QCCode` if it has only one variable. Chosen logicals go with it. This
    needs the qldpc package. Any subsystem code becomes a `CSSCode` or a `QuditCode` of its gauges.
    """
    if isinstance(finite := block_of_any_kind(finite), SubsystemBlock):
        return _with_gauges(finite)
    finite = as_finite(finite)
    if not finite.code.polynomials or finite.torus.twist:
        raise InputError("qldpc's BBCode is a two-block code on a torus without a twist")
    codes = _their_codes()
    import sympy

    a, b = (finite.torus.reduce(entry).to_sympy() for entry in finite.code.hx.rows[0])
    orders = dict(zip(sympy.symbols("x y"), (finite.torus.M, finite.torus.N), strict=True))
    try:
        peer = (codes.BBCode if len(a.free_symbols | b.free_symbols) == 2 else codes.QCCode)(
            orders, a, b
        )
    except (ValueError, sympy.polys.polyerrors.BasePolynomialError) as error:
        raise InputError(f"qldpc cannot hold this code: {error}") from None
    if finite.chosen_logicals is not None:
        peer.set_logical_ops(finite.logicals())
    return peer


def _their_codes() -> Any:
    try:
        from qldpc import codes
    except ImportError:
        raise InputError(
            "this needs the qldpc package; install it with pip install qldpc"
        ) from None
    return codes


def _with_gauges(block: SubsystemBlock) -> Any:
    rows, options = block.gauges.toarray(), {"is_subsystem_code": block.gauge_qubits > 0}
    if not block.is_css:
        return _their_codes().QuditCode(rows, **options)
    xs, zs = (half[half.any(axis=1)] for half in np.split(rows, 2, axis=1))
    return _their_codes().CSSCode(xs, zs, **options)


def from_qldpc(code: Any) -> Any:
    """Return the `FiniteCode` of a qldpc `BBCode`, or of a `QCCode` in one or two variables.

    It has the same hx and hz, bit for bit. Any subsystem code of qldpc's gives a `SubsystemBlock`.
    """
    import sympy

    if getattr(code, "is_subsystem_code", False):
        return from_gauges(code)
    if not hasattr(code, "poly_a"):
        raise InputError(f"expected a qldpc.codes.BBCode or QCCode, not {described(code)}")
    if code.field.order != 2:
        raise InputError(f"this code is over GF({code.field.order}), but tdn's are on qubits")
    if len(code.symbols) > 2:
        raise InputError(f"this code has {len(code.symbols)} variables, but a torus has two")
    renamed = dict(zip(code.symbols, sympy.symbols("x y"), strict=False))
    a, b = (p.as_expr().xreplace(renamed) for p in (code.poly_a, code.poly_b))
    return bicycle(a, b).dual().on([*code.orders, 1][:2])
