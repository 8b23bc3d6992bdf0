"""Read polynomials as people write them, from text or sympy. Nothing is ever executed."""

import re
from collections.abc import Callable
from functools import reduce
from typing import Any, NoReturn

from tdn import limits
from tdn.errors import InputError, LimitError, TdnError
from tdn.ring.terms import BoundedRing, Terms
from tdn.support.arguments import shorten

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SYNONYMS = {
    **dict.fromkeys(["−", "–"], "-"),
    **dict.fromkeys(["·", "⋅", "×", "∗", r"\cdot", r"\times"], "*"),
    "**": "^",
}
_TOKEN = re.compile(
    r"(?P<blank>\s+|[\ufeff\u200b]|\\left|\\right|\\[,;! ])"
    r"|[0-9]+|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|\*\*|\\cdot|\\times|.",
    re.DOTALL,
)
_CLOSING = {"(": ")", "{": "}", "[": "]"}
_MAX_DIGITS = 100


def read_terms(value: Any, variables: str = "xy") -> Terms:
    """The exponent vectors of text, a whole number or a sympy expression."""
    ring = BoundedRing(variables)
    if isinstance(value, str):
        return _Parser(value, ring).parse()
    if hasattr(value, "is_Add"):
        return _from_sympy(value.as_expr() if value.is_Poly else value, ring, 0)
    if hasattr(value, "__index__"):
        return ring.constant(int(value))
    raise InputError(
        f"{shorten(value)} is not a polynomial; give text such as '1 + x + x^-1*y^3' "
        "or a sympy expression"
    )


def _from_sympy(node: Any, ring: BoundedRing, depth: int) -> Terms:
    if depth > 3 * limits.MAX_NESTING:
        raise LimitError(f"the expression nests deeper than the limit of {limits.MAX_NESTING}")
    if node.is_Integer:
        return ring.constant(int(node))
    if node.is_Symbol:
        return ring.variable(node.name)
    if node.is_Add or node.is_Mul:
        parts = (_from_sympy(part, ring, depth + 1) for part in node.args)
        return reduce(ring.add if node.is_Add else ring.multiply, parts)
    if node.is_Pow and node.exp.is_Integer:
        return ring.power(_from_sympy(node.base, ring, depth + 1), int(node.exp))
    raise InputError(f"{shorten(node)} is not a Laurent polynomial with whole coefficients")


class _Parser:
    """Recursive descent over sums, products (written or implied) and whole powers."""

    def __init__(self, text: str, ring: BoundedRing) -> None:
        if len(text) > limits.MAX_TEXT:
            raise LimitError(f"a polynomial is over the limit of {limits.MAX_TEXT:,} characters")
        self.text, self.ring = text, ring
        self.tokens: list[tuple[str, int]] = []
        for match in _TOKEN.finditer(text):
            token, place = _SYNONYMS.get(match[0], match[0]), match.start()
            plain = token.translate(_SUPERSCRIPTS)
            if plain != token:
                self.tokens += [(t, place) for t in ["^", *re.findall(r"[-+]|[0-9]+", plain)]]
            elif not match["blank"]:
                self.tokens.append((token, place))
        while len(self.tokens) > 1 and self.tokens[0][0] == self.tokens[-1][0] == "$":
            self.tokens = self.tokens[1:-1]
        self.tokens.append(("", len(text)))
        self.position = self.depth = 0

    @property
    def token(self) -> str:
        return self.tokens[self.position][0]

    def parse(self) -> Terms:
        if not self.token:
            self.fail("the polynomial is empty; write one such as 1 + x + y")
        terms = self.sum()
        if self.token:
            self.fail(f"unexpected {self.token!r}")
        return terms

    def take(self, *options: str) -> str:
        token = self.token if self.token in options else ""
        self.position += bool(token)
        return token

    def sum(self) -> Terms:
        self.take("+", "-")
        total = self.product()
        while self.take("+", "-"):
            total = self.apply(self.position, self.ring.add, total, self.product())
        return total

    def product(self) -> Terms:
        total = self.factor()
        while True:
            operation = self.take("*", "/")
            if not operation and self.at_number():
                # x2 and x^2 3 are slips far more often than products.
                self.fail("a number needs an operator before it, such as ^ or *")
            if not (operation or self.token.isalpha() or self.token in _CLOSING):
                return total
            start, factor = self.position, self.factor()
            if operation == "/":
                factor = self.apply(start, self.ring.power, factor, -1)
            total = self.apply(start, self.ring.multiply, total, factor)

    def factor(self) -> Terms:
        start, base = self.position, self.atom()
        if self.take("^"):
            return self.apply(start, self.ring.power, base, self.exponent())
        return base

    def atom(self) -> Terms:
        if self.token in _CLOSING:
            terms: Terms = self.bracketed(self.sum, "expected {}")
            return terms
        if self.at_number():
            return self.ring.constant(self.number())
        if not self.token.isalpha():
            self.fail("expected a variable, a number or a bracket")
        terms = self.apply(self.position, self.ring.variable, self.token)
        self.position += 1
        return terms

    def exponent(self) -> int:
        sign = -1 if self.take("+", "-") == "-" else 1
        if self.token in _CLOSING:
            return sign * int(self.bracketed(self.exponent, "exponents are whole; expected {}"))
        if not self.at_number():
            self.fail("expected a whole exponent")
        return sign * self.number()

    def at_number(self) -> bool:
        return self.token.isascii() and self.token.isdigit()

    def number(self) -> int:
        if len(self.token) > _MAX_DIGITS:
            self.fail(f"a number is over the limit of {_MAX_DIGITS} digits", LimitError)
        return int(self.take(self.token))

    def bracketed(self, inside: Callable[[], Any], complaint: str) -> Any:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            self.fail(f"brackets nest deeper than the limit of {limits.MAX_NESTING}", LimitError)
        closing = _CLOSING[self.take(self.token)]
        value = inside()
        if not self.take(closing):
            self.fail(complaint.format(repr(closing)))
        self.depth -= 1
        return value

    def apply(self, start: int, operation: Callable[..., Terms], *operands: Any) -> Terms:
        try:
            return operation(*operands)
        except TdnError as error:
            self.position = start
            self.fail(str(error), type(error))

    def fail(self, problem: str, kind: type[TdnError] = InputError) -> NoReturn:
        place = self.tokens[self.position][1]
        start = max(0, place - 30)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : place + 30])
        pointer = " " * (place - start) + "^"
        raise kind(f"{problem} (character {place + 1})\n  {shown}\n  {pointer}") from None
