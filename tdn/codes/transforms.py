"""New codes from old."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

from tdn import limits
from tdn.codes.code import Code
from tdn.codes.given import as_code, plane_code_of
from tdn.codes.subsystem_code import SubsystemCode
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import ZERO, Laurent, Site
from tdn.ring.matrix import LaurentMatrix, listed
from tdn.ring.parser import read_terms
from tdn.ring.terms import Terms
from tdn.support.arguments import whole


def direct_sum(*codes: Any) -> Any:
    """Return the `Code` with these codes stacked in one cell, qubits and checks in the order given.

    The number of toric copies adds. If any is a subsystem code, so is the sum. Floquet codes with
    equal numbers of rounds can be added too, and a stabilizer code then joins their first round.

    >>> from tdn import direct_sum
    >>> direct_sum("toric", "colour").anyons().toric_copies
    3
    """
    listed_once = len(codes) == 1 and isinstance(codes[0], list | tuple)
    codes = tuple(map(plane_code_of, codes[0] if listed_once else codes))
    total, before, parts = sum(code.qubits_per_cell for code in codes), 0, []
    for code in codes:
        left, right = (ZERO,) * before, (ZERO,) * (total - before - code.qubits_per_cell)
        parts.append([left + check.x + right + left + check.z + right for check in code.checks])
        before += code.qubits_per_cell
    if not all(isinstance(code, Code | SubsystemCode) for code in codes):
        from tdn.dynamics.sums import floquet_sum

        return floquet_sum(codes, parts)
    kind = Code if all(isinstance(code, Code) for code in codes) else SubsystemCode
    return kind(LaurentMatrix(tuple(row for rows in parts for row in rows), 2 * total))


def coarse_grain(code: Any, cell: Any) -> Any:
    """Return the same stabilizer or subsystem code with a larger cell, given as a torus is, as (2,
    3).

    The new x and y are the cell's periods (M, 0) and (twist, N). Old qubit q at site s of the
    cell becomes qubit q·M·N + s, and checks likewise.

    >>> from tdn import coarse_grain
    >>> coarse_grain("colour", (3, 3)).anyons().unit_cell
    (1, 1)
    """
    code = plane_code_of(code)
    code = code if isinstance(code, SubsystemCode) else as_code(code)
    torus = code.read_torus(cell)

    def locate(term: tuple[int, ...], site: int) -> tuple[int, Site]:
        i, j = divmod(site, torus.N)
        return torus.index(i + term[0], j + term[1]), torus.winding(i + term[0], j + term[1])

    rows = [[entry.terms for entry in row] for row in code.matrix]
    return type(code)(_unfolded(rows, torus.sites, locate))


def compactify(
    period: int,
    *,
    A: Any = None,
    B: Any = None,
    hx: Any = None,
    hz: Any = None,
    x: Any = None,
    z: Any = None,
) -> Code:
    """Return a code in x, y and z, made two-dimensional by z^period = 1.

    Give A and B, hx and hz, or x and z, as for `bicycle`, `css` and `stabilizer`.

    >>> from tdn import compactify
    >>> compactify(3, A="1+x+y+z", B="1+xy+xz+yz").anyons().toric_copies
    2
    """
    period = whole(period, "the period along z", 1)
    given = [value is not None for value in (A, B, hx, hz, x, z)]
    if sum(given) != 2 or not any(given[i] and given[i + 1] for i in (0, 2, 4)):
        raise InputError("give A and B, or hx and hz, or x and z")

    def read(matrix: Any, name: str) -> list[list[Terms]]:
        return [[read_terms(e, "xyz") for e in listed(row, name)] for row in listed(matrix, name)]

    if A is not None:
        zs = read([[A, B]], "A and B")
        xs = [[frozenset(tuple(-e for e in term) for term in entry) for entry in zs[0][::-1]]]
    else:
        xs, zs = (read(hx, "hx"), read(hz, "hz")) if x is None else (read(x, "x"), read(z, "z"))
    widths = {len(row) for row in xs + zs}
    if len(widths) != 1 or (x is not None and len(xs) != len(zs)):
        raise InputError("the two matrices must have the same columns, and x and z the same rows")
    blank: list[Terms] = [frozenset()] * widths.pop()
    if x is None:
        xs, zs = xs + [blank] * len(zs), [blank] * len(xs) + zs
    rows = [a + b for a, b in zip(xs, zs, strict=True)]
    return Code(_unfolded(rows, period, lambda t, layer: ((layer + t[2]) % period, (t[0], t[1]))))


def _unfolded(
    rows: list[list[Any]], copies: int, locate: Callable[[tuple[int, ...], int], tuple[int, Site]]
) -> LaurentMatrix:
    """Each row and column becomes `copies` of them; `locate` places a term of a copied row."""
    if copies * max(len(rows), len(rows[0]) // 2) > limits.MAX_CELL:
        raise LimitError(f"the new cell is over the limit of {limits.MAX_CELL} qubits or checks")

    def spread(entry: Iterable[tuple[int, ...]], copy: int) -> list[Laurent]:
        placed = [locate(term, copy) for term in entry]
        return [Laurent(site for where, site in placed if where == c) for c in range(copies)]

    checks = tuple(
        tuple(part for entry in row for part in spread(entry, copy))
        for row, copy in product(rows, range(copies))
    )
    return LaurentMatrix(checks, len(rows[0]) * copies)
