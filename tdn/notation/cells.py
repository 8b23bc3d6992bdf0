"""A matrix in text, cut into rows of cells. A blank cell is the empty text."""

import re

from tdn.errors import InputError
from tdn.support.arguments import shorten

_WORDS = {"0": 0, "1": 1, "false": 0, "true": 1, "0x00": 0, "0x01": 1, ".": 0, "⋅": 0, "·": 0}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
_INNERMOST = re.compile(r"\[([^\[\]]*)\]")
_DECIMAL_COMMAS = re.compile(r"(\s*+(\d,0+)?\s*+(;|$))+")


def number_in(cell: str) -> float | None:
    known = _WORDS.get(cell.lower())
    if known is None and _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    return known


def rows_of(text: str) -> list[list[str]]:
    """Return the rows, which end with the line or where brackets or semicolons say so.

    Blank rows are left out.
    """
    lines = [line for line in _row_texts(text) if line.strip(" ,;\t|&")]
    rows = [_cells(line) for line in lines]
    # Blanks between the 1s would be lost, and leave a matrix of 1s alone.
    places = {tuple(one.start() for one in re.finditer("1", line)) for line in lines[:1000]}
    if all(cell == "1" for row in rows for cell in row) and len(places) > 1:
        raise InputError("its rows have only 1s; write the 0s too, or a comma after each cell")
    return rows


def _row_texts(text: str) -> list[str]:
    lines = [line for line in text.split("\n") if line.strip()]
    if text.count("[") != text.count("]"):
        raise InputError("its brackets do not match; is it cut short?")
    groups = _INNERMOST.findall(text)
    if len(groups) < text.count("[") or (len(lines) == 1 and len(groups) > 1):
        if stray := re.sub(r"[\s,;\[\]]", "", _INNERMOST.sub("", text)):
            raise InputError(f"{shorten(stray, 20)!r} stands outside the brackets of the rows")
        return [row for group in groups for row in _listed(group.replace("\n", " "))]
    if groups:
        return _listed(re.sub(r"[\[\]]", " ", text))
    is_of_cells = _DECIMAL_COMMAS.fullmatch(text.strip()) or not re.search(r"\d[ ,\t]*\d", text)
    return _listed(text) if len(lines) == 1 and ";" in text and not is_of_cells else lines


def _listed(text: str) -> list[str]:
    """A program prints all its zeros, so here a blank is no cell."""
    return [" ".join(row.replace(",", " ").split()) for row in re.split("[;\n]", text)]


def _cells(line: str) -> list[str]:
    if "," in line and not _DECIMAL_COMMAS.fullmatch(line) and not re.search(r";.*;", line):
        line = line.rstrip("; ").replace(";", ",")
    delimiter = next((mark for mark in ";,&\t" if mark in line), "\n")
    cells = []
    for cell in map(str.strip, line.split(delimiter)):
        is_label = (
            delimiter != "\n" and cell[:1].isalpha() and cell.split()[0].lower() not in _WORDS
        )
        cells += [cell] if is_label or not cell else cell.replace("|", " ").split()
    return cells
