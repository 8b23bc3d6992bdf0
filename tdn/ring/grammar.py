"""Recursive descent over sums, products (written or implied), bars and whole powers."""

from collections.abc import Callable
from typing import Any, NoReturn

from tdn import limits
from tdn.errors import InputError, LimitError, TdnError
from tdn.ring.lost_carets import Doubt, Minus, doubts
from tdn.ring.terms import BoundedRing, Terms, spelled
from tdn.ring.tokens import BAR_AFTER, BAR_BEFORE, BAR_BETWEEN, FRACTION, Token

_CLOSING = {"(": ")", "{": "}", "[": "]"}
_MAX_DIGITS = 100


def pointed(text: str, place: int, problem: str) -> str:
    """Return the problem, and the text around `place` with a mark under it."""
    start = max(0, place - 30)
    shown = "".join(c if c.isprintable() else " " for c in text[start : place + 30])
    return f"{problem} (character {place + 1})\n  {shown}\n  {' ' * (place - start)}^"


class Grammar:
    """`parse` gives the terms, and leaves in `doubts` the minus signs that may be exponents."""

    def __init__(self, text: str, tokens: list[Token], ring: BoundedRing) -> None:
        self.text, self.tokens, self.ring = text, tokens, ring
        self.position = self.depth = 0
        self.doubts: list[Doubt] = []
        # The position just after the last monomial that had no exponent.
        self._bare_end = -1

    @property
    def token(self) -> str:
        return self.tokens[self.position].text

    def parse(self) -> Terms:
        if not self.token:
            self.fail("the polynomial is empty; write one such as 1 + x + y")
        terms = self.sum()
        if self.token == "=":
            self.fail("give one polynomial, with at most a name such as A or f(x,y) before '='")
        if self.token:
            self.fail(f"unexpected {self.token!r}")
        return terms

    def take(self, *options: str) -> str:
        token = self.token if self.token in options else ""
        self.position += bool(token)
        return token

    def sum(self) -> Terms:
        self.take("+", "-")
        summands, signs = [self.product()], list[Minus]()
        total = summands[0]
        while self.token in ("+", "-"):
            signs += self._minus_after_variable(len(summands))
            self.position += 1
            start = self.position
            summands.append(self.product())
            total = self.apply(start, self.ring.add, total, summands[-1])
        self.doubts += doubts(summands, signs, self.depth > 0)
        return total

    def _minus_after_variable(self, summand: int) -> list[Minus]:
        sign, number = self.tokens[self.position : self.position + 2]
        if sign.text != "-" or self.position != self._bare_end or not _is_number(number.text):
            return []
        following = self.tokens[self.position + 2].text
        found = Minus(
            token=self.position,
            summand=summand,
            number=int(number.text[-_MAX_DIGITS:]),
            tight=not number.spaced,
            typeset=self.text[sign.place] != "-",
            after_number="implied" if _starts_factor(following) else "*" * (following == "*"),
        )
        return [found]

    def product(self) -> Terms:
        total = self.factor()
        while True:
            operation = self.take("*", "/")
            if not operation and _is_number(self.token):
                # x2 and x^2 3 are slips far more often than products.
                self.fail("a number needs an operator before it: write x^2 for a power, or use *")
            if not (operation or _starts_factor(self.token)):
                return total
            start = self.position
            factor = self.inverse(start, self.divisor()) if operation == "/" else self.factor()
            total = self.apply(start, self.ring.multiply, total, factor)

    def divisor(self) -> Terms:
        """Read a divisor, which as in print is all the letters that follow the slash: 1/xy is
        1/(xy).
        """
        bare, total = self.token.isalpha(), self.factor()
        start = self.position
        while bare and self.token.isalpha():
            total = self.apply(start, self.ring.multiply, total, self.factor())
        if self.position > start:
            divisor = spelled(total, self.ring.variables)
            self.ring.notes.add(f"read the slash as dividing by all of ({divisor})")
        return total

    def inverse(self, start: int, monomial: Terms) -> Terms:
        return self.apply(start, self.ring.power, monomial, -1)

    def factor(self) -> Terms:
        start, base = self.position, self.barred()
        if self.take("^"):
            return self.apply(start, self.ring.power, base, self.exponent())
        if len(base) == 1 and base != self.ring.one:
            self._bare_end = self.position
        return base

    def barred(self) -> Terms:
        """Read a bar, which inverts every variable under it."""
        bars = 0
        while self.take(BAR_BEFORE):
            bars += 1
        terms = self.atom()
        while self.take(BAR_AFTER):
            bars += 1
        return frozenset(tuple(-e for e in term) for term in terms) if bars % 2 else terms

    def atom(self) -> Terms:
        start = self.position
        if self.token in _CLOSING:
            return self.group()
        if _is_number(self.token):
            return self.ring.constant(self.number())
        if self.take("I"):
            return self.ring.one
        if self.take(FRACTION):
            above, below = self.group(), self.group()
            return self.apply(start, self.ring.multiply, above, self.inverse(start, below))
        if self.token == BAR_BETWEEN:
            self.fail("it is unclear which letter has this bar; write x^-1 or y^-1")
        if not self.token.isalpha():
            self.fail("expected a variable, a number or a bracket")
        return self.apply(start, self.ring.variable, self.take(self.token))

    def group(self) -> Terms:
        if self.token not in _CLOSING:
            self.fail("expected a bracket")
        terms: Terms = self.bracketed(self.sum, "expected {}")
        return terms

    def exponent(self) -> int:
        sign = -1 if self.take("+", "-") == "-" else 1
        if self.token in _CLOSING:
            return sign * int(self.bracketed(self.exponent, "exponents are whole; expected {}"))
        if not _is_number(self.token):
            self.fail("expected a whole exponent")
        return sign * self.number()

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
        raise kind(pointed(self.text, self.tokens[self.position].place, problem)) from None


def _is_number(token: str) -> bool:
    return token.isascii() and token.isdigit()


def _starts_factor(token: str) -> bool:
    return token.isalpha() or token in (*_CLOSING, BAR_BEFORE, BAR_BETWEEN, FRACTION)
