"""Checks in text: whether they are bits or Pauli strings, and what around them is no check."""

import re
from collections.abc import Callable

from tdn.errors import InputError
from tdn.notation.cells import number_in
from tdn.notation.pauli_lists import pauli_readings
from tdn.notation.printed import printed_readings, require_binary, unwrapped
from tdn.notation.readings import Reading, kind_of, remarked
from tdn.support.arguments import shorten

# A spreadsheet's error, such as #REF!, must not hide the rest of its row.
_COMMENT = re.compile(r"(#(?![A-Z/0]+[!?]|N/A)|%|//|^```|^\"?sep=).*")
_FIELD = re.compile(r"Field\s*:?\s*GF\(([^)]*)\)", re.IGNORECASE)
_HEADING = re.compile(r"(?:#\s*name:)?[ \t,;\"]*([A-Za-z][\w{}\- ]+?)[ \t,;\"]*")
_SEPARATORS = re.compile(r"[\s,;|&\[\]()<>⟨⟩\"'\\$=:]+")
_PAULI_WORD = re.compile(r"[-+−]?[._]*[IXYZ][IXYZ_.\d{}*·⊗₀-₉]*", re.IGNORECASE)
_LABELLED = re.compile(r"[:=][\W_]*([IXYZ][\W\d_IXYZ]*)?$|(?<![A-Za-z])[XYZ]\W*_?\W*\d\W*$")
_TYPOGRAPHY = str.maketrans("“”‘’\xa0\u2009\u202f", "\"\"''   ", "\u200b\ufeff\x1a")


def check_field(text: str) -> bool:
    """Return whether the text names its field, as QDistRnd's files do. Any but GF(2) is refused."""
    for order in (orders := _FIELD.findall(text)):
        require_binary(order)
    return bool(orders)


def text_readings(text: str, kind: str, qubits: int | None = None) -> list[Reading]:
    """Return the readings of a matrix of this kind, or for "stabilizers" of a whole code."""
    check_field(text)
    lines = [_without_comment(line) for line in text.translate(_TYPOGRAPHY).split("\n")]
    bare = unwrapped("\n".join(lines)).split("\n")
    ends = [words[-1] for line in bare if (words := _words(line))]
    if not ends and "[" not in text:
        raise InputError("it is empty")
    paulis = sum(bool(_PAULI_WORD.fullmatch(end)) for end in ends)
    bits = sum(number_in(end) is not None for end in ends)
    if not paulis and not bits and len(ends) > 1:
        raise InputError("it has neither rows of 0s and 1s nor Pauli strings")
    if paulis <= bits and (bits or not re.search("[XYZ]", "".join(ends))):
        titles = _title_lines(bare, _could_be_bits)
        return _remark_titles(printed_readings("\n".join(bare[titles:]), kind), bare[:titles])
    if kind != "stabilizers":
        raise InputError(f"{kind} must be a matrix of 0 and 1; give Pauli strings as stabilizers")
    titles = _title_lines(lines, _could_be_paulis)
    return _remark_titles(pauli_readings(lines[titles:], qubits), lines[:titles])


def _without_comment(line: str) -> str:
    """A line with only a matrix's name gets a colon. Octave writes that line as a comment."""
    bare = _COMMENT.sub("", line)
    heading = _HEADING.fullmatch(line) or _HEADING.fullmatch(bare)
    return f"{heading[1].replace('-', ' ')}:" if heading and kind_of(heading[1]) else bare


def _words(line: str) -> list[str]:
    return [word for word in _SEPARATORS.split(line) if word.strip("{}")]


def _could_be_bits(line: str) -> bool:
    """Or a header of columns, a size, or the name of a matrix. A mistyped row is no title."""
    words = _words(line)
    if re.match(r"\s*\[*\s*\w[\w ]*\s*[=:]\s*($|[\[\d])", line) or not re.search(
        "[A-Za-z]{3}", line
    ):
        return True
    numbered = sum(word[-1].isdigit() or number_in(word) is not None for word in words)
    return numbered > 1 and numbered >= len(words) - 1


def _could_be_paulis(line: str) -> bool:
    letters = re.findall(r"[^\W\d_]", line)
    ours = [letter for letter in letters if letter in "IXYZixyz"]
    # A label may be long beside its check, or have its checks on the lines below.
    is_labelled = bool(_LABELLED.search(line))
    return is_labelled or sum(map(str.isupper, ours)) > 1 or 2 * len(ours) >= max(len(letters), 1)


def _title_lines(lines: list[str], could_be_checks: Callable[[str], bool]) -> int:
    filled = (number for number, line in enumerate(lines) if line.strip(' \t,;"'))
    return next((n for n in filled if "[" in lines[n][:1] or could_be_checks(lines[n])), 0)


def _remark_titles(readings: list[Reading], lines: list[str]) -> list[Reading]:
    titles = [shorten(title, 30) for line in lines if (title := line.strip(' \t,;"'))]
    return remarked(readings, *(f"without the title {title!r}" for title in titles[:3]))
