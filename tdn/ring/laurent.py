"""The ring R = F2[x^±1, y^±1]."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from tdn.errors import InputError
from tdn.ring.parser import read_terms
from tdn.ring.terms import odd_items

Site = tuple[int, int]


@dataclass(frozen=True, init=False, repr=False)
class Laurent:
    """An immutable Laurent polynomial over F2: the set of (a, b) with x^a y^b present.

    >>> poly("1 + x") * poly("1 + x^-1")
    x + x^-1
    """

    terms: frozenset[Site]

    def __init__(self, terms: Iterable[Site] = ()) -> None:
        object.__setattr__(self, "terms", odd_items((int(a), int(b)) for a, b in terms))

    def __iter__(self) -> Iterator[Site]:
        """Terms in printing order: by total degree, x before y, positive before negative."""
        return iter(
            sorted(self.terms, key=lambda t: (abs(t[0]) + abs(t[1]), abs(t[1]), -t[0], -t[1]))
        )

    def __len__(self) -> int:
        return len(self.terms)

    def __add__(self, other: Any) -> Laurent:
        return Laurent(self.terms ^ poly(other).terms)

    def __mul__(self, other: Any) -> Laurent:
        factor = poly(other).terms
        return Laurent((a + c, b + d) for a, b in self.terms for c, d in factor)

    __radd__ = __sub__ = __rsub__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Laurent:
        if exponent < 0 and len(self) != 1:
            raise InputError(f"{self} has no inverse; only monomials do")
        square, result = (self.antipode() if exponent < 0 else self), ONE
        for bit in range(abs(exponent).bit_length()):
            if abs(exponent) >> bit & 1:
                result *= square
            square = square.substitute((2, 0), (0, 2))
        return result

    def shift(self, dx: int, dy: int) -> Laurent:
        """The product with x^dx y^dy."""
        return Laurent((a + dx, b + dy) for a, b in self.terms)

    def substitute(self, x: Site, y: Site) -> Laurent:
        """Replace x and y by the monomials with these exponents."""
        return Laurent((a * x[0] + b * y[0], a * x[1] + b * y[1]) for a, b in self.terms)

    def antipode(self) -> Laurent:
        """f(1/x, 1/y), which the paper writes as a transpose."""
        return self.substitute((-1, 0), (0, -1))

    def to_sympy(self) -> Any:
        import sympy

        x, y = sympy.symbols("x y")
        return sympy.Add(*(x**a * y**b for a, b in self.terms))

    _sympy_ = to_sympy

    def _format(self, power: str, times: str) -> str:
        def monomial(term: Site) -> str:
            named = zip("xy", term, strict=True)
            return times.join(v if e == 1 else v + power % e for v, e in named if e) or "1"

        return " + ".join(map(monomial, self)) or "0"

    def __repr__(self) -> str:
        return self._format("^%d", "*")

    def latex(self) -> str:
        return self._format("^{%d}", " ")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


ZERO = Laurent()
ONE = Laurent([(0, 0)])
Vector = tuple[Laurent, ...]


def poly(value: Any) -> Laurent:
    """A Laurent polynomial from text, a whole number or a sympy expression.

    >>> poly("x³ + y + y²") == poly("$x^{3}+y+y^2$")
    True
    """
    if isinstance(value, Laurent):
        return value
    return Laurent((a, b) for a, b in read_terms(value))


def bounds(polynomials: Iterable[Laurent]) -> tuple[Site, Site]:
    """The lowest and highest corner of the smallest box that holds every term."""
    xs, ys = zip(*([t for p in polynomials for t in p.terms] or [(0, 0)]), strict=True)
    return (min(xs), min(ys)), (max(xs), max(ys))


def extent(polynomials: Iterable[Laurent]) -> Site:
    """The sides of `bounds`, in lattice steps."""
    low, high = bounds(polynomials)
    return high[0] - low[0], high[1] - low[1]


def shifted(vector: Iterable[Laurent], dx: int, dy: int) -> Vector:
    return tuple(entry.shift(dx, dy) for entry in vector)


def cornered(vector: Vector) -> Vector:
    """The translate whose box starts at the origin, so that no exponent is negative."""
    (dx, dy), _ = bounds(vector)
    return shifted(vector, -dx, -dy)


def vector_sum(vectors: Iterable[Vector], length: int) -> Vector:
    totals: list[set[Site]] = [set() for _ in range(length)]
    for vector in vectors:
        for total, entry in zip(totals, vector, strict=True):
            total ^= entry.terms
    return tuple(map(Laurent, totals))


def grid_polynomials(grids: Any, low: Site) -> Vector:
    """One polynomial for each 0/1 array indexed (i, j) from the site `low`."""
    return tuple(Laurent(zip(*grid.nonzero(), strict=True)).shift(*low) for grid in grids)
