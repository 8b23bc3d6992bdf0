"""Cut a polynomial, as papers and keyboards write it, into the few tokens of the grammar."""

import re
import unicodedata
from typing import NamedTuple

BAR_BEFORE, BAR_AFTER, BAR_BETWEEN, FRACTION = r"\bar", "\u0304", "¯", r"\frac"

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# In a quoted string, the \b, \f and \t of LaTeX commands arrive as control characters.
_SPELLINGS = {
    "-": ["−", "–", "‐", "‑", "‒", "—", "﹣"],
    "*": ["·", "⋅", "×", "∗", r"\cdot", r"\times", "\times"],
    "^": ["**", "ˆ"],
    "+": ["⊕", r"\oplus"],
    "π": [r"\pi"],
    BAR_BEFORE: [r"\overline", "\bar"],
    BAR_AFTER: ["\u0305"],
    BAR_BETWEEN: ["ˉ", "‾"],
    FRACTION: [r"\tfrac", r"\dfrac", "\frac"],
}
_MEANING = {written: meant for meant, forms in _SPELLINGS.items() for written in forms}
_WORDS = "|".join(re.escape(word) for word in [*_MEANING, BAR_BEFORE, FRACTION] if len(word) > 1)
_MARKUP = (
    r"[\ufeff\u200b\u2060\u2062$&~]|\\[,;:! ()\[\]\\]"
    r"|\\(?:left|right|[bB]igg?[lr]?|q?quad|math(?:bb|bf|cal|ds|it|rm|sf)|text|boldsymbol)"
)
_TOKEN = re.compile(
    rf"{_WORDS}|(?P<blank>\s|{_MARKUP})|(?P<identity>I(?:_(?:\{{[^{{}}]*\}}|\\ell|\w))?)"
    r"|[0-9]+|[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|.",
    re.DOTALL,
)
_CLOSING_PUNCTUATION = (",", ".", ";")
_NAME = re.compile(r"(?![xyzXYZπ]\b)\\?[^\W\d]{1,12}[\w′']{0,4}(?:\([^()]*\))?[:≔]?")
_DEFINITION = re.compile(
    r"(?:[,;]|where|with)[\s$]{0,9}(?P<name>z|π|\\pi)\s{0,9}:?=(?P<value>[^=]*)$"
)


class Token(NamedTuple):
    """`place` counts characters of the text. `spaced` says that a blank stands before it."""

    text: str
    place: int
    spaced: bool


def plain_letters(text: str) -> str:
    """Return mathematical italics and full-width forms as ASCII, character for character."""

    def plain(character: str) -> str:
        styled = character >= "\U0001d400" or "\uff01" <= character <= "\uff5e"
        normal = unicodedata.normalize("NFKC", character) if styled else character
        return normal if len(normal) == 1 else character

    return text if text.isascii() else "".join(map(plain, text))


def after_left_side(text: str) -> int:
    """Return where the polynomial starts: past a name such as `A =` or `f(x,y) =`, if
    there is one.
    """
    sign = re.search(r"[=≔≡]|\\equiv|\\coloneqq", text)
    if not sign:
        return 0
    name = re.sub(rf"{_MARKUP}|[\s{{}}]", "", text[: sign.start()])
    return sign.end() if _NAME.fullmatch(name) else 0


def closing_definition(text: str) -> re.Match[str] | None:
    """Return a closing `, where z = xy`, with the groups `name` and `value`."""
    return _DEFINITION.search(text)


def tokens_of(text: str, start: int, stop: int) -> list[Token]:
    """Return the tokens of text[start:stop], without closing punctuation, and then an empty one."""
    tokens, spaced = list[Token](), False
    for match in _TOKEN.finditer(text, start, stop):
        if not match["blank"]:
            tokens += [Token(piece, match.start(), spaced) for piece in _pieces(match)]
        spaced = bool(match["blank"])
    if len(tokens) > 1 and tokens[-1].text in _CLOSING_PUNCTUATION:
        tokens.pop()
    tokens.append(Token("", stop, spaced))
    return [_placed_bar(tokens, i) if t.text == BAR_BETWEEN else t for i, t in enumerate(tokens)]


def _pieces(match: re.Match[str]) -> list[str]:
    written = match[0]
    if match["identity"]:
        return ["I"]
    if written == "ȳ":
        return ["y", BAR_AFTER]
    if (digits := written.translate(_SUPERSCRIPTS)) != written:
        return ["^", *re.findall(r"[-+]|[0-9]+", digits)]
    return [_MEANING.get(written, written)]


def _placed_bar(tokens: list[Token], index: int) -> Token:
    """A PDF gives a bar as a character of its own. It belongs to the one letter that it touches."""
    bar, following = tokens[index], tokens[index + 1]
    on_left = index > 0 and tokens[index - 1].text.isalpha() and not bar.spaced
    on_right = following.text.isalpha() and not following.spaced
    if on_left == on_right:
        return bar
    return bar._replace(text=BAR_AFTER if on_left else BAR_BEFORE)
