"""The three ways to write a code as polynomials."""

from typing import Any

from tdn.codes.code import Code
from tdn.codes.plane_checks import rows_of
from tdn.codes.torus_code import on_torus
from tdn.errors import InputError
from tdn.ring.laurent import ZERO
from tdn.ring.matrix import LaurentMatrix, labelled_poly


def _made(matrix: LaurentMatrix, torus: Any, name: str | None) -> Any:
    return Code(matrix, name) if torus is None else on_torus(matrix, torus, name)


def stabilizer(x: Any, z: Any, *, torus: Any = None, name: str | None = None) -> Any:
    """Return any stabilizer `Code`: check c has X on x[c][q] and Z on z[c][q] of qubit q of the
    cell.

    `x` and `z` are lists of rows of polynomials, of one shape. Checks that do not commute raise an
    `InputError` that names them. With a `torus` the result is the finite code on it, and its checks
    need to commute only there. `css` and `bicycle` take one too.

    >>> from tdn import stabilizer
    >>> stabilizer(x=[["1 + x*y"]], z=[["x + y"]], name="XZZX").on(5, 5).k
    1
    """
    return _made(rows_of(x, z), torus, name)


def css(hx: Any, hz: Any, *, torus: Any = None, name: str | None = None) -> Any:
    """Return a CSS `Code` from lists of rows of polynomials: checks by qubits of the cell.

    >>> from tdn import bicycle, css
    >>> css(hx=[["1 + 1/y", "1 + 1/x"]], hz=[["1 + x", "1 + y"]]) == bicycle("1 + x", "1 + y")
    True
    """
    xs, zs = LaurentMatrix.of(hx, "hx"), LaurentMatrix.of(hz, "hz")
    if len(xs) and len(zs) and xs.width != zs.width:
        raise InputError(
            f"hx has {xs.width} columns and hz has {zs.width}; both need one per qubit of the cell"
        )
    for label, rows in (("hx", xs), ("hz", zs)):
        if not all(map(any, rows)):
            raise InputError(f"a row of {label} is zero, so it checks nothing; remove it")
    blank = (ZERO,) * max(xs.width, zs.width)
    checks = (*(row + blank for row in xs), *(blank + row for row in zs))
    return _made(LaurentMatrix(checks, 2 * len(blank)), torus, name)


def bicycle(A: Any, B: Any, *, torus: Any = None, name: str | None = None) -> Any:
    """Return the two-block `Code` H_Z = [A | B], H_X = [Bᵀ | Aᵀ], from anything that `poly` reads.

    IBM's paper and qldpc exchange X and Z; `dual()` gives their matrices.

    >>> from tdn import bicycle
    >>> gross = bicycle("x^3 + y + y^2", "y^3 + x + x^2").on(12, 6)
    >>> gross.n, gross.k
    (144, 12)
    """
    a, b = labelled_poly(A, "A"), labelled_poly(B, "B")
    if not a and not b:
        raise InputError("A and B are both zero (mod 2), so they check nothing")
    return css(hx=[[b.antipode(), a.antipode()]], hz=[[a, b]], torus=torus, name=name)
