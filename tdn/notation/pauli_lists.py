"""Where one Pauli string ends and the next begins: lines, commas, blanks and labels."""

import re
from contextlib import suppress

from tdn.errors import InputError
from tdn.notation.pauli_strings import FACTOR, strings_reading
from tdn.notation.readings import Reading, remarked

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_INDEX = re.compile(r"(?<=\w)_?[{(\[](\d+)[})\]]")
_BETWEEN_LISTS = re.compile(r"\]\s*,?\s*\[|\\\\")
_WRAPPING = re.compile(
    r"(stim\.)?PauliString|\\[lr]angle|\\(left|right)|\\?[{}]|[$\"'()\[\]<>⟨⟩〈〉]"
)
_OTHER_LETTER = r"[^\W\d_IXYZixyz]"
_LABEL = re.compile(r"\s*([^=:]*[^=:\s])\s*(?::=|[=:])")
_LATER_LABEL = re.compile(rf"(?<=[IXYZixyz_.\d])\s+(?={_OTHER_LETTER}\w*\s*[=:])")
_CHECK_IN_LABEL = re.compile(r"\b[IXYZ]{2,}\b|[XYZ]_?\d+\W*[XYZ]_?\d")
_BARE_LABEL = re.compile(r"\s*(\w*\d\w*)[.\s]*[,;\s]\s*(?=\S)")
_LOGICAL = re.compile(r"logical|bar\b|\\bar|overline|[\u0304\u0305]|\b(L_?[XZ]|[XZ]_?L)", re.I)


def pauli_readings(lines: list[str], qubits: int | None = None) -> list[Reading]:
    plain = [part for line in lines for part in _unwrapped(line) if part.strip(" ,;\t")]
    rows = [row for line in _without_bare_labels(plain) if any(row := _cells(line))]
    if not rows:
        raise InputError("there are no checks")
    cells = [cell for row in rows for cell in row if cell]
    columns = {column for row in rows for column, cell in enumerate(row) if cell}
    if all(len(cell) == 1 for cell in cells) and len(columns) > 1:
        return _of_letters(rows, qubits)
    if len(cells) > len(rows) > 1 and all(FACTOR.fullmatch(cell.upper()) for cell in cells):
        joined = strings_reading([" ".join(row) for row in rows], qubits)
        return remarked([joined], "with one check on each line")
    return _of_words(cells, qubits)


def _unwrapped(line: str) -> list[str]:
    line = _INDEX.sub(r"\1", line.translate(_SUBSCRIPTS)).replace(r"\otimes", "⊗")
    return [_WRAPPING.sub("", part).replace("&", ",") for part in _BETWEEN_LISTS.split(line)]


def _refuse_logical(label: str) -> None:
    if _LOGICAL.search(label):
        raise InputError(f"{label!r} seems to name a logical operator; list only the checks")


def _without_bare_labels(lines: list[str]) -> list[str]:
    """A first word such as g1 or 1. is a label only if every line has one."""
    found = [match for line in lines if (match := _BARE_LABEL.match(line))]
    if len(found) < len(lines) or any(re.search("[=:]", line) for line in lines):
        return lines
    rests = [match.string[match.end(1) :].lstrip(". ") for match in found]
    could_be_checks = any(not FACTOR.sub("", match[1].upper()) for match in found)
    if could_be_checks and any(re.search(r"\d", rest) or not rest.strip(",; \t") for rest in rests):
        return lines
    for match in found:
        _refuse_logical(match[1])
    return [re.sub(r"^[,;\t]", "", rest) for rest in rests]


def _cells(line: str) -> list[str]:
    """Return the cells of the rows, without their labels.

    A sign starts a new check, as a comma does.
    """
    line = re.sub(r"(?<=[IXYZixyz_\d])\s+(?=[-+−][IXYZixyz_])", ",", line)
    if not re.search("[,;]", line) and re.fullmatch(r"( *+\w? *+\t)+ *+\w? *", line):
        line = line.replace("\t", ",")
    cells: list[str] = []
    for cell in re.split("[,;]", line):
        cell = _without_label(cell)
        cells += map(_without_label, _LATER_LABEL.split(cell))
    return cells


def _without_label(cell: str) -> str:
    if not (label := _LABEL.match(cell)) or _CHECK_IN_LABEL.search(label[1]):
        return cell.strip()
    _refuse_logical(label[1])
    return cell[label.end() :].strip()


def _of_letters(rows: list[list[str]], qubits: int | None) -> list[Reading]:
    """A spreadsheet with a column for each qubit. A blank cell is an identity."""
    if any(cell in "Ii_." for row in rows for cell in row if cell):
        return [strings_reading(["".join(row) for row in rows], qubits)]
    return [strings_reading(["".join(cell or "I" for cell in row) for row in rows], qubits)]


def _of_words(cells: list[str], qubits: int | None) -> list[Reading]:
    """Blanks may part the checks, or group the letters of one, as in Shor's XXX XXX III."""
    grouped = [re.sub(r"\s*([*·⊗])\s*", r"\1", cell).split() for cell in cells]
    words = [word for group in grouped for word in group]
    if len(words) == len(cells) or not _may_be_checks(words):
        return [strings_reading(cells, qubits)]
    readings = []
    with suppress(InputError):
        whole = strings_reading(cells, qubits)
        readings += remarked([whole], "with its blanks inside the checks")
    apart = remarked([strings_reading(words, qubits)], "with a check between any two blanks")
    if len(cells) > 1 and readings and any(not word.strip("Ii_.") for word in words):
        return [whole]
    if len(cells) > 1 and readings and len(set(words)) < len(words):
        return readings
    return apart + [reading._replace(is_fallback=True) for reading in readings]


def _may_be_checks(words: list[str]) -> bool:
    if any(re.search(r"\d", word) for word in words):
        return any(len(FACTOR.findall(word.upper())) > 1 for word in words)
    lengths = {len(word.lstrip("+-−")) for word in words}
    return len(lengths) == 1 and min(lengths) > 1
