"""Rows of cells as a 0/1 matrix: headers, labels and blank zeros."""

import re
from typing import Any

import numpy as np

from tdn.errors import InputError
from tdn.notation.cells import number_in
from tdn.notation.readings import Reading
from tdn.support.arguments import shorten

Rows = list[list[str]]
_TYPE_IN_LABEL = re.compile(r"(?:[HGS]_?)?([XZ])(?![A-Z])", re.I)
_TYPED_COLUMN = re.compile(r"([XZ])[_ ]?(\d+)", re.I)


def table_readings(rows: Rows, kind: str) -> list[Reading]:
    """Return the readings of a matrix of this kind.

    Labels X and Z on the rows make "stabilizers" into hx and hz.
    """
    header = rows[0] if len(rows) > 1 and _is_header(rows[0]) else []
    rows = rows[bool(header) :]
    labels, rows, header = _without_labels(rows, header)
    readings = _fillings(_unpacked(rows), header, kind)
    if kind != "stabilizers":
        return readings
    types = [match[1].lower() for label in labels if (match := _TYPE_IN_LABEL.match(label))]
    if len(types) == len(labels) and len(set(types)) == 2:
        return [by_type(reading, np.array(types) == "x") for reading in readings]
    return [_in_header_order(reading, [name for name in header if name]) for reading in readings]


def by_type(reading: Reading, is_x: Any) -> Reading:
    """Return the rows as hx and hz, unless they are those of a CSS code in the form [X | Z]."""
    matrix = reading.matrices["stabilizers"]
    half, is_odd = divmod(matrix.shape[1], 2)
    if not (is_odd or matrix[is_x, half:].any() or matrix[~is_x, :half].any()):
        return reading
    return reading._replace(matrices={"hx": matrix[is_x], "hz": matrix[~is_x]})


def _counts_up(cells: list[str]) -> bool:
    """Return whether the numbers count up from 0 or 1, and far enough to be no row of bits."""
    numbers = [number_in(cell) for cell in cells]
    return any(numbers == list(range(s, s + len(cells))) and s + len(cells) > 2 for s in (0, 1))


def _is_header(row: list[str]) -> bool:
    names = [cell for cell in row if cell]
    if len(names) > 1 and all(number_in(name) is None for name in names):
        return not any(len(re.findall("[01]", name)) > 3 for name in names)
    return _counts_up(names) or (_counts_up(names[1:]) and number_in(names[0]) is None)


def _without_labels(rows: Rows, header: list[str]) -> tuple[list[str], Rows, list[str]]:
    margin = min(next(i for i, cell in enumerate([*row, "end"]) if cell) for row in rows)
    firsts = [row[margin] if len(row) > margin else "" for row in rows]
    are_words = all(cell[:1].isalpha() and number_in(cell) is None for cell in firsts)
    # Over a column of labels, a header is short, or blank, or has a word without a number.
    is_short = bool(header) and len(header) < min(map(len, rows)) and all(rows[0])
    is_odd_one = len(header) > margin + 1 and not re.search(r"\d", header[margin])
    is_named_so = is_short or (is_odd_one and bool(re.search(r"\d", header[margin + 1])))
    if not (
        are_words or _counts_up(firsts) or (is_named_so and firsts in (["0"], ["1"], ["0", "1"]))
    ):
        return [], rows, header
    header = header if is_short else header[margin + 1 :]
    return firsts, [row[margin + 1 :] for row in rows], header


def _unpacked(rows: Rows) -> Rows:
    """1010 or 10|10 are four entries."""
    cells = [cell for row in rows for cell in row if cell]
    is_packed = all(len(cell) > 1 for cell in cells) or all(sum(map(bool, r)) <= 2 for r in rows)
    if is_packed and all(map(str.isdigit, cells)) and any(len(cell) > 1 for cell in cells):
        return [list("".join(row)) for row in rows]
    return rows


def _fillings(rows: Rows, header: list[str], kind: str) -> list[Reading]:
    """Blank cells are zeros in a table that has no others, and else more often a margin."""
    width = max(map(len, [*rows, header]))
    values = np.full((len(rows), width), np.nan, np.float32)
    for number, row in enumerate(rows):
        values[number, : len(row)] = [_value(cell, number) for cell in row]
    is_blank, filled = np.isnan(values), np.nan_to_num(values)
    is_used = ~is_blank.all(axis=0)
    is_ragged, counts = len(set(map(len, rows))) > 1, (~is_blank).sum(axis=1)
    if (values == 0).any() or all(map(all, rows)):
        if is_ragged and len(set(counts)) > 1:
            other = int(np.argmax(counts != counts[0]))
            raise InputError(f"row {other} has {counts[other]} entries, but row 0 has {counts[0]}")
        if is_ragged or not is_blank[:, is_used].any():
            matrix = values[~is_blank].reshape(len(rows), -1)
            _check_header(header, matrix.shape[1])
            return [Reading({kind: matrix})]
        return [Reading({kind: filled[:, is_used]}, ("with its blank cells as 0",))]
    if any(header):
        is_named = np.array([bool(name) for name in header] + [False] * (width - len(header)))
        _check_header(header, int((is_named | is_used).sum()))
        return [Reading({kind: filled[:, is_named]})]
    readings = [Reading({kind: filled}, ("with 0s after its short rows",) * is_ragged)]
    first, last = np.flatnonzero(is_used)[[0, -1]] if is_used.any() else (0, width - 1)
    if last - first + 1 < width:
        inner = {kind: filled[:, first : last + 1]}
        readings.append(Reading(inner, ("without its blank outer columns",), is_fallback=True))
    return readings


def _check_header(header: list[str], width: int) -> None:
    if (named := sum(map(bool, header))) and named != width:
        raise InputError(f"its header names {named} columns, but its rows have {width}")


def _value(cell: str, row: int) -> float:
    if (value := number_in(cell) if cell else np.nan) is None:
        cause = (
            "the matrix was printed only in part" if cell in ("...", "…", "⋮") else "write 0 or 1"
        )
        raise InputError(f"row {row} has {shorten(cell, 20)!r}; {cause}")
    return value


def _in_header_order(reading: Reading, names: list[str]) -> Reading:
    """Columns named x1 z1 x2 z2, or in any other order, go where their names say."""
    found = [match for name in names if (match := _TYPED_COLUMN.fullmatch(name))]
    keys = [(match[1].lower(), int(match[2])) for match in found]
    if not found or len(found) < len(names) or len({letter for letter, _ in keys}) < 2:
        return reading
    order = sorted(range(len(keys)), key=keys.__getitem__)
    return reading._replace(matrices={"stabilizers": reading.matrices["stabilizers"][:, order]})
