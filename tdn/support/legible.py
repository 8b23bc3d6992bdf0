"""Plain spellings of our symbols, for consoles and pipes whose encoding lacks them."""

import codecs
import sys
import unicodedata

ERRORS = "tdn-legible"
_SPELLINGS = {
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+-", "−": "-", "–": "-", "—": "-"},
    **{"×": "x", "·": "*", "÷": "/", "→": "->", "⊗": "(x)", "∞": "inf", "√": "sqrt", "½": "1/2"},
    **{"ᵀ": "^T", "µ": "u", "…": "...", "‘": "'", "’": "'", "“": '"', "”": '"', "\u0304": "bar"},
    **{"⟨": "<", "⟩": ">"},
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def _spelled(text: str, place: int) -> str:
    symbol = text[place]
    if symbol in _SUPERSCRIPTS:
        is_first = not place or text[place - 1] not in _SUPERSCRIPTS
        return "^" * is_first + "0123456789-"[_SUPERSCRIPTS.index(symbol)]
    if symbol in _SPELLINGS:
        return _SPELLINGS[symbol]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.split()[-1]
        return letter.lower() if "SMALL" in name else letter.title()
    if name.startswith("BOX DRAWINGS"):
        return "|" if name.endswith("VERTICAL") else "-" if "AND" not in name else "+"
    plain = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return plain or f"<U+{ord(symbol):04X}>"


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_spelled(error.object, p) for p in range(error.start, error.end)), error.end


codecs.register_error(ERRORS, _replace)


def legible(text: str) -> str:
    """Return the text as standard output can print it."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, ERRORS).decode(encoding)
