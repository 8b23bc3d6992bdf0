"""Calibration tables in CSV: a row for each qubit or coupler, and a column for each rate."""

import csv
import io
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from tdn.circuits.noise_model import QUBIT_RATES, RATES, NoiseModel, checked_rate
from tdn.errors import InputError
from tdn.files.forms import blamed_on
from tdn.files.text import read_text
from tdn.limits import MAX_FILE_BYTES
from tdn.support.arguments import choose, file_path, shorten

FORMAT = 1
_COLUMNS = "qubit", "partner", *RATES, "notes"
_SYNONYMS = {"qubits": "qubit"} | dict.fromkeys(
    ["note", "remark", "remarks", "comment", "comments"], "notes"
)
_HEADER = re.compile(
    r"""^(?!\s*#)(?:[^=\n]*[,;\t|])?[ "']*qubits?[ "']*(?:[,;\t|][^=\n]*)?$""", re.I | re.M
)
_FORMAT = re.compile(r"^\W*format\W+(\d+)", re.I | re.M)
_QUBITS = re.compile(r"[(\[]?q?(\d{1,9})(?:\.0+)?(?:\s*[-–_, ]\s*q?(\d{1,9}))?[)\]]?", re.I)
_BLANK = "", "-", "–", "—", "na", "n/a", "null", "none", "nan"


def is_table(text: str, path: Path) -> bool:
    """Return whether a file is a calibration table, by its header or else its suffix."""
    return bool(_HEADER.search(text)) or path.suffix.lower() in (".csv", ".tsv")


def with_table(model: NoiseModel, path: str | os.PathLike[str]) -> NoiseModel:
    """Return the model with the rates of the table in a file."""
    text = read_text(path, MAX_FILE_BYTES)
    with blamed_on(file_path(path)):
        return read_table(text, model)


def read_number(text: str) -> float:
    """Return a number that may have a decimal comma or be in percent."""
    plain = text.strip().replace(",", ".").replace("−", "-")
    try:
        number = float(plain.removesuffix("%"))
    except ValueError:
        raise InputError(f"{shorten(text)!r} is no number; write one as 0.001 or 0.1%") from None
    return float(f"{number / 100:.15g}") if plain.endswith("%") else number


def read_table(text: str, model: NoiseModel) -> NoiseModel:
    """Return the model with a table's rates. What comes before the header is a title."""
    if not (header := _HEADER.search(text)):
        raise InputError("it has no header with the column qubit, such as qubit,partner,two_qubit")
    title = text[: header.start()]
    if (stated := _FORMAT.search(title)) and int(stated[1]) != FORMAT:
        raise InputError(f"it has the format {stated[1]}, and this version reads {FORMAT}")
    delimiter = max(",;\t|", key=header[0].count)
    rows = csv.reader(
        io.StringIO(text[header.start() :]), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    rates: dict[tuple[int, ...], dict[str, float]] = {}
    try:
        names = _names(next(rows))
        for cells in rows:
            if cells and not cells[0].lstrip().startswith("#"):
                _read_row(names, cells, rates)
    except (InputError, csv.Error) as error:
        raise InputError(f"line {title.count(chr(10)) + rows.line_num}: {error}") from None
    if not rates:
        raise InputError("it has a header, but no rates")
    qubits = {q[0]: model.qubits.get(q[0], {}) | own for q, own in rates.items() if len(q) == 1}
    couplers = {pair: own["two_qubit"] for pair, own in rates.items() if len(pair) == 2}
    usual: dict[str, Any] = rates.get((), {})
    return replace(
        model, **usual, qubits=model.qubits | qubits, couplers=model.couplers | couplers, name=None
    )


def _names(header: list[str]) -> list[str]:
    plain = (re.sub(r"[\s-]+", "_", cell.strip().strip("'").lower()) for cell in header)
    meant = (_SYNONYMS.get(name, name) for name in plain)
    names = [name and choose(name, _COLUMNS, "column") for name in meant]
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"the column {twice[0]} is there twice")
    return names


def _read_row(
    names: list[str], cells: list[str], rates: dict[tuple[int, ...], dict[str, float]]
) -> None:
    row = {}
    for place, cell in enumerate(cell.strip() for cell in cells):
        if cell.lower() in _BLANK:
            continue
        if place >= len(names) or not names[place]:
            raise InputError(f"{shorten(cell)!r} is in a column without a name")
        row[names[place]] = cell
    row.pop("notes", None)
    qubits = sorted(q for key in ("qubit", "partner") if key in row for q in _qubits(row.pop(key)))
    if len(qubits) > 2:
        raise InputError(f"a row is for one qubit or two, not {len(qubits)}")
    allowed = (RATES, QUBIT_RATES, ("two_qubit",))[len(qubits)]
    owner = ("all qubits", "qubit ", "the coupler ")[len(qubits)] + "-".join(map(str, qubits))
    for kind, cell in row.items():
        if kind not in allowed:
            need = "one qubit" if len(qubits) == 2 else "a coupler, with a partner"
            raise InputError(f"the rate {kind} is not for {owner}; give it in the row of {need}")
        rate = checked_rate(read_number(cell), f"the rate {kind}")
        if rates.setdefault(tuple(qubits), {}).setdefault(kind, rate) != rate:
            raise InputError(f"an earlier line has another rate {kind} for {owner}")


def _qubits(cell: str) -> list[int]:
    if not (match := _QUBITS.fullmatch(cell)):
        raise InputError(f"{shorten(cell)!r} is no qubit; write its number in the circuit, as 3")
    return [int(number) for number in match.groups() if number]
