"""The ring R = F2[x^±1, y^±1]."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from operator import index
from typing import Any

from tdn.errors import InputError, TdnError
from tdn.ring.parser import read_terms
from tdn.ring.terms import odd_items, printing_order, spelled
from tdn.support.arguments import described, pair, whole

Site = tuple[int, int]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Laurent:
    """An immutable Laurent polynomial over F2. `terms` is the set of (a, b) with x^a y^b present.

    It has `+`, `*`, `**`, and `/` by a monomial. The other operand, also of `==`, may be anything
    that `poly` reads. `len` counts the terms, and iterating gives them in printing order.

    >>> from tdn import Laurent, poly
    >>> poly("1 + x") * "1 + x^-1"
    x + x^-1
    >>> Laurent([(0, 0), (2, -1)]) == "1 + x^2/y"
    True
    """

    terms: frozenset[Site]

    def __init__(self, terms: Iterable[Site] = ()) -> None:
        try:
            sites = odd_items((index(a), index(b)) for a, b in terms)
        except (TypeError, ValueError):
            raise InputError(
                f"expected pairs of whole exponents, not {described(terms)}; tdn.poly reads text"
            ) from None
        object.__setattr__(self, "terms", sites)

    def __iter__(self) -> Iterator[Site]:
        return iter(sorted(self.terms, key=printing_order))

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Laurent):
            return self.terms == other.terms
        if isinstance(other, Integral):
            return other in (0, 1) and self == poly(other)
        try:
            return self.terms == poly(other).terms
        except TdnError:
            return NotImplemented

    def __hash__(self) -> int:
        return len(self.terms) if self.terms <= {(0, 0)} else hash(self.terms)

    def __add__(self, other: Any) -> Laurent:
        return Laurent(self.terms ^ poly(other).terms)

    def __mul__(self, other: Any) -> Laurent:
        factor = poly(other).terms
        return Laurent((a + c, b + d) for a, b in self.terms for c, d in factor)

    __radd__ = __sub__ = __rsub__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Laurent:
        return self

    def __truediv__(self, other: Any) -> Laurent:
        return self * poly(other) ** -1

    def __rtruediv__(self, other: Any) -> Laurent:
        return poly(other) / self

    def __pow__(self, exponent: int) -> Laurent:
        exponent = whole(exponent, "an exponent")
        if exponent < 0 and len(self) != 1:
            raise InputError(f"{self} has no inverse; only monomials do")
        square, result = (self.antipode() if exponent < 0 else self), ONE
        for bit in range(abs(exponent).bit_length()):
            if abs(exponent) >> bit & 1:
                result *= square
            square = square.substitute((2, 0), (0, 2))
        return result

    def shift(self, dx: int, dy: int) -> Laurent:
        """Return the product with x^dx y^dy."""
        dx, dy = pair((dx, dy), "a step")
        return Laurent((a + dx, b + dy) for a, b in self.terms)

    def substitute(self, x: Site, y: Site) -> Laurent:
        """Replace x and y by the monomials with these pairs of exponents.

        >>> from tdn import poly
        >>> poly("1 + x^2*y").substitute((0, 1), (1, 0))
        1 + x*y^2
        """
        x, y = pair(x, "the image of x"), pair(y, "the image of y")
        return Laurent((a * x[0] + b * y[0], a * x[1] + b * y[1]) for a, b in self.terms)

    def antipode(self) -> Laurent:
        """Return f(1/x, 1/y), which the paper writes as a transpose."""
        return Laurent((-a, -b) for a, b in self.terms)

    def to_sympy(self) -> Any:
        """Return the same sum as a sympy expression in the symbols x and y."""
        import sympy

        x, y = sympy.symbols("x y")
        return sympy.Add(*(x**a * y**b for a, b in self.terms))

    _sympy_ = to_sympy

    def __repr__(self) -> str:
        return spelled(self.terms, "xy")

    def latex(self) -> str:
        """Return the polynomial as LaTeX, without dollar signs."""
        return spelled(self.terms, "xy", "^{%d}", " ")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


ZERO = Laurent()
ONE = Laurent([(0, 0)])
Vector = tuple[Laurent, ...]


def poly(value: Any) -> Laurent:
    """Return a `Laurent` polynomial from text, a whole number or a sympy expression, taken mod 2.

    Text may be written as papers print it: with a left side, bars for inverses, superscripts or
    LaTeX. It is never executed. Where it could mean two things, an `InputError` or a
    `ReadingWarning` says so.

    >>> from tdn import poly
    >>> poly("x³ + y + y²") == poly("$A = x^{3}+y+y^2.$")
    True
    >>> poly("f(x,y) = I + x̄y")
    1 + x^-1*y
    """
    if isinstance(value, Laurent):
        return value
    return Laurent((a, b) for a, b in read_terms(value))


def as_vector(value: Any) -> Vector:
    """Return a list of polynomials.

    One polynomial stands for a list of one, not for its letters.
    """
    single = isinstance(value, str | Laurent) or not isinstance(value, Iterable)
    return (poly(value),) if single else tuple(map(poly, value))


def bounds(polynomials: Iterable[Laurent]) -> tuple[Site, Site]:
    """Return the lowest and highest corner of the smallest box that holds every term."""
    xs, ys = zip(*([t for p in polynomials for t in p.terms] or [(0, 0)]), strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))


def extent(polynomials: Iterable[Laurent]) -> Site:
    """Return the sides of `bounds`, in lattice steps."""
    low, high = bounds(polynomials)
    return high[0] - low[0], high[1] - low[1]


def shifted(vector: Iterable[Laurent], dx: int, dy: int) -> Vector:
    return tuple(entry.shift(dx, dy) for entry in vector)


def cornered(vector: Vector) -> Vector:
    """Return the translate whose box starts at the origin, so that no exponent is negative."""
    (dx, dy), _ = bounds(vector)
    return shifted(vector, -dx, -dy)


def vector_sum(vectors: Iterable[Vector], length: int) -> Vector:
    totals: list[set[Site]] = [set() for _ in range(length)]
    for vector in vectors:
        for total, entry in zip(totals, vector, strict=True):
            total ^= entry.terms
    return tuple(map(Laurent, totals))


def grid_polynomials(grids: Any, low: Site) -> Vector:
    """Return one polynomial for each 0/1 array indexed (i, j) from the site `low`."""
    return tuple(Laurent(zip(*grid.nonzero(), strict=True)).shift(*low) for grid in grids)
