"""Read polynomials as people write them, from text or sympy. Nothing is ever executed."""

from functools import reduce
from itertools import pairwise
from numbers import Integral
from typing import Any

from tdn import limits
from tdn.errors import InputError, LimitError, TdnError
from tdn.ring.grammar import Grammar, pointed
from tdn.ring.terms import MOD_2, BoundedRing, Terms, spelled
from tdn.ring.tokens import Token, after_left_side, closing_definition, plain_letters, tokens_of
from tdn.support.arguments import shorten
from tdn.support.notices import notify


def read_terms(value: Any, variables: str = "xy") -> Terms:
    """Return the exponent vectors of text, a whole number or a sympy expression."""
    ring = BoundedRing(variables)
    require_binary(value)
    if isinstance(value, str):
        terms = _from_text(value, ring)
    elif hasattr(value, "is_Add"):
        terms = _from_sympy(value.as_expr() if value.is_Poly else value, ring, 0)
    elif isinstance(value, Integral) or (hasattr(value, "item") and _is_whole_scalar(value)):
        terms = ring.constant(int(value))
    else:
        raise InputError(
            f"{shorten(value)} is not a polynomial; give text such as '1 + x + x^-1*y^3' "
            "or a sympy expression"
        )
    for note in sorted(ring.notes):
        notify(f"in {shorten(str(value))!r}, {note}")
    return terms


def require_binary(value: Any) -> None:
    """Refuse a sympy polynomial or galois array over another field, which must not be reduced mod
    2.
    """
    size = getattr(type(value), "order", 0) if hasattr(value, "ndim") else 0
    if getattr(value, "is_Poly", False):
        size = getattr(value.domain, "mod", 0) if value.domain.is_FiniteField else 0
    if size not in (0, 2):
        raise InputError(f"this is over GF({size}), but tdn's codes are on qubits, over GF(2)")


def _is_whole_scalar(value: Any) -> bool:
    return bool(value.ndim == 0 and value.dtype.kind in "iu")


def _from_sympy(node: Any, ring: BoundedRing, depth: int) -> Terms:
    if depth > 3 * limits.MAX_NESTING:
        raise LimitError(f"the expression nests deeper than the limit of {limits.MAX_NESTING}")
    if node.is_Integer:
        return ring.constant(int(node))
    if node.is_Symbol:
        return ring.variable("π" if node.name == "pi" else node.name)
    if node.is_Add or node.is_Mul:
        parts = (_from_sympy(part, ring, depth + 1) for part in node.args)
        return reduce(ring.add if node.is_Add else ring.multiply, parts)
    if node.is_Pow and node.exp.is_Integer:
        return ring.power(_from_sympy(node.base, ring, depth + 1), int(node.exp))
    raise InputError(f"{shorten(node)} is not a Laurent polynomial with whole coefficients")


def _from_text(written: str, ring: BoundedRing) -> Terms:
    if len(written) > limits.MAX_TEXT:
        raise LimitError(f"a polynomial is over the limit of {limits.MAX_TEXT:,} characters")
    text = plain_letters(written)
    stop = len(text)
    if definition := closing_definition(text):
        name = "z" if definition["name"] == "z" else "π"
        ring.defined[name] = _judged(text, tokens_of(text, *definition.span("value")), ring)
        stop = definition.start()
    return _judged(text, tokens_of(text, after_left_side(text[:stop]), stop), ring)


def _judged(text: str, tokens: list[Token], ring: BoundedRing) -> Terms:
    """The terms, unless a minus sign in the text can only be part of an exponent."""
    grammar = Grammar(text, tokens, ring)
    try:
        terms = grammar.parse()
    except InputError:
        _refuse_if_pasted(text, tokens, ring)
        raise
    if grammar.doubts:
        _weigh(grammar, terms, [doubt.token for doubt in grammar.doubts if doubt.certain])
    return terms


def _refuse_if_pasted(text: str, tokens: list[Token], ring: BoundedRing) -> None:
    """In x−1y3 the last caret is plainly lost, which leaves no doubt about the first."""
    powered = tokens[:1]
    for before, token in pairwise(tokens):
        lost = before.text.isalpha() and token.text.isdigit()
        powered += [token._replace(text="^"), token] if lost else [token]
    grammar = Grammar(text, powered, ring)
    try:
        terms = grammar.parse()
    except TdnError:
        return
    if grammar.doubts:
        _weigh(grammar, terms, [doubt.token for doubt in grammar.doubts])


def _weigh(grammar: Grammar, terms: Terms, certain: list[int]) -> None:
    """Give both readings: in an error if some minus is sure to be an exponent's, else a note."""
    text, tokens, ring = grammar.text, grammar.tokens, grammar.ring
    restored = list(tokens)
    for doubt in sorted(grammar.doubts, reverse=True):
        restored.insert(doubt.token, tokens[doubt.token]._replace(text="^"))
    try:
        inverses = spelled(Grammar(text, restored, ring).parse(), ring.variables)
    except TdnError:
        inverses = "x^-1 and the like"
    as_inverse, as_difference = shorten(inverses, 200), shorten(spelled(terms, ring.variables), 200)
    if certain:
        problem = (
            f"this looks like an exponent that lost its ^: as one it gives {as_inverse}, and as "
            f"a subtraction {as_difference}; write the one that you mean"
        )
        raise InputError(pointed(text, tokens[min(certain)].place, problem)) from None
    # That number was more likely an exponent than a qudit's coefficient.
    ring.notes.discard(MOD_2)
    ring.notes.add(
        f"read the minus as a subtraction, which gives {as_difference}; "
        f"if it was an exponent, write {as_inverse}"
    )
