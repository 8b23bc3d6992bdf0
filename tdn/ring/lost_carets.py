"""Copied from a PDF, x^-1 arrives as x−1. This tells that apart from a real subtraction."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from tdn.ring.terms import Terms


class Minus(NamedTuple):
    """A minus sign between a bare variable and a number.

    token: its position among the tokens.
    summand: the position in its sum of the product that starts with the number.
    tight: whether the number touches it.
    typeset: whether it is a printer's minus, which no keyboard has.
    after_number: "" if the number ends the product, "*" before a written product, else "implied".
    """

    token: int
    summand: int
    number: int
    tight: bool
    typeset: bool
    after_number: str


class Doubt(NamedTuple):
    """A minus that may be an exponent's. It is `certain` if subtraction cannot be meant."""

    token: int
    certain: bool


def doubts(summands: list[Terms], signs: list[Minus], in_brackets: bool) -> Iterator[Doubt]:
    """Judge the minus signs of one sum."""
    counts = Counter(term for summand in summands for term in summand)
    for minus in signs:
        beside = summands[minus.summand - 1] | summands[minus.summand]
        cancels = minus.number % 2 == 0 or any(counts[term] > 1 for term in beside)
        pasted = minus.tight or minus.typeset
        if _is_exponent(minus, pasted) or (pasted and cancels):
            yield Doubt(minus.token, True)
        elif cancels or (minus.tight and not _is_binomial(minus, summands, in_brackets)):
            yield Doubt(minus.token, False)


def _is_exponent(minus: Minus, pasted: bool) -> bool:
    """Nobody subtracts 1y, and papers over F2 have no other coefficients either."""
    if minus.after_number == "implied":
        return pasted or minus.number == 1
    return minus.after_number == "*" and (minus.typeset or (minus.tight and minus.number == 1))


def _is_binomial(minus: Minus, summands: list[Terms], in_brackets: bool) -> bool:
    return len(summands) == 2 and minus.number == 1 and (in_brackets or not minus.typeset)
