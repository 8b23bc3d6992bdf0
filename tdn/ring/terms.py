"""Bounded arithmetic on sets of exponent vectors, for polynomials that come from outside."""

from collections.abc import Iterable
from typing import TypeVar

from tdn import limits
from tdn.errors import InputError, LimitError

Terms = frozenset[tuple[int, ...]]
Item = TypeVar("Item")
MOD_2 = "took the coefficients mod 2, as tdn's codes are on qubits, not qudits"


def odd_items(items: Iterable[Item]) -> frozenset[Item]:
    """Return the items that occur an odd number of times: a sum over F2."""
    kept: set[Item] = set()
    for item in items:
        if item in kept:
            kept.remove(item)
        else:
            kept.add(item)
    return frozenset(kept)


def printing_order(term: tuple[int, ...]) -> tuple[int, ...]:
    """Return a key that sorts by total degree, x before y, positive before negative."""
    return sum(map(abs, term)), *map(abs, term[1:]), *(-exponent for exponent in term)


def spelled(
    terms: Iterable[tuple[int, ...]], variables: str, power: str = "^%d", times: str = "*"
) -> str:
    def monomial(term: tuple[int, ...]) -> str:
        named = zip(variables, term, strict=True)
        return times.join(v if e == 1 else v + power % e for v, e in named if e) or "1"

    return " + ".join(map(monomial, sorted(terms, key=printing_order))) or "0"


class BoundedRing:
    """Laurent arithmetic in the given variables that refuses work beyond tdn's limits.

    `defined` holds letters that the text itself defined, and `notes` what its reader should know.
    """

    def __init__(self, variables: str) -> None:
        self.variables = variables
        self.one: Terms = frozenset({(0,) * len(variables)})
        self.defined: dict[str, Terms] = {}
        self.notes: set[str] = set()
        self._products = 0

    def constant(self, value: int) -> Terms:
        if abs(value) > 1:
            self.notes.add(MOD_2)
        return self.one if value % 2 else frozenset()

    def variable(self, name: str) -> Terms:
        letter = name.lower()
        if letter in self.defined:
            return self.defined[letter]
        if letter in tuple(self.variables):
            return frozenset({tuple(int(letter == v) for v in self.variables)})
        if letter not in ("z", "π"):
            raise InputError(f"unknown variable {name!r}; use {' and '.join(self.variables)}")
        other_use = "; for a third dimension use tdn.compactify" if letter == "z" else ""
        self.notes.add(f"took {letter} = xy, as papers define it{other_use}")
        return self.multiply(self.variable("x"), self.variable("y"))

    def add(self, left: Terms, right: Terms) -> Terms:
        return self.checked(left ^ right)

    def multiply(self, left: Terms, right: Terms) -> Terms:
        self._products += len(left) * len(right)
        if self._products > limits.MAX_PARSER_PRODUCTS:
            raise LimitError(
                f"expanding this takes more than the limit of {limits.MAX_PARSER_PRODUCTS:,} "
                "products of terms"
            )
        sums = (tuple(map(sum, zip(a, b, strict=True))) for a in left for b in right)
        return self.checked(odd_items(sums))

    def power(self, base: Terms, exponent: int) -> Terms:
        self._check_exponent(exponent)
        if exponent < 0 and len(base) != 1:
            raise InputError("only a monomial can be divided by or raised to a negative power")
        sign, result = (-1 if exponent < 0 else 1), self.one
        for bit in range(abs(exponent).bit_length()):
            if abs(exponent) >> bit & 1:
                # Over F2, squaring only doubles the exponents.
                square = frozenset(tuple(sign * e << bit for e in term) for term in base)
                result = self.multiply(result, square)
        return result

    def checked(self, terms: Terms) -> Terms:
        if len(terms) > limits.MAX_TERMS:
            raise LimitError(f"a polynomial has more than the limit of {limits.MAX_TERMS:,} terms")
        self._check_exponent(max((abs(e) for term in terms for e in term), default=0))
        return terms

    @staticmethod
    def _check_exponent(exponent: int) -> None:
        if abs(exponent) > limits.MAX_EXPONENT:
            raise LimitError(f"an exponent is beyond the limit of ±{limits.MAX_EXPONENT:,}")
