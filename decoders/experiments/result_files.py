"""Reading result files: sinter's CSV, also as a spreadsheet saves it or a kill leaves it."""

from __future__ import annotations

import csv
import json
import os
from collections import Counter
from typing import Any, NamedTuple

from decoders.experiments.results import Result
from tdn import InputError
from tdn.interface import decoded, file_path, notify, read_bytes, shorten, wide_encoding

COLUMNS = (
    "shots",
    "errors",
    "discards",
    "seconds",
    "decoder",
    "strong_id",
    "json_metadata",
    "custom_counts",
)
MAX_BYTES = 1 << 30
_SEPARATORS = ",;\t"
_MAX_TITLE_LINES = 5


class Table(NamedTuple):
    """The `totals` of a file by strong id. It is `torn` if its last line was cut short."""

    totals: dict[str, Result]
    columns: tuple[str, ...] = ()
    separator: str = ","
    torn: bool = False


class _CutShortError(ValueError):
    """A row is not all there. That is a fault of the file, unless the row ends it."""


def read_results(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> list[Result]:
    """Return the `Result`s in one or more files in sinter's CSV format, ours or any that sinter
    wrote.

    Rows with one `strong_id` are summed, as sinter does. But a run of ours that is in two files has
    the same seeded shots in both, so only the longer one counts. A last row that was cut short is
    left out with a warning. Any other bad row raises an `InputError` that names its line.

    >>> import decoders
    >>> from decoders import read_results
    >>> _ = decoders.simulate("D36", p=0.01, shots=100, out="runs.csv", workers=1)
    >>> read_results("runs.csv")[0].shots
    100
    """
    totals: dict[str, Result] = {}
    paths = [*path, *more] if isinstance(path, list | tuple) else [path, *more]
    for each in {file_path(given).resolve(): given for given in paths}.values():
        table = parse_table(read_bytes(each, MAX_BYTES), each)
        if table.torn:
            notify(f"{each}: its last row is cut short, and was left out")
        for key, result in table.totals.items():
            if key not in totals:
                totals[key] = result
            elif _is_ours(result):
                totals[key] = max(totals[key], result, key=lambda run: run.shots)
            else:
                totals[key] += result
    return list(totals.values())


def _is_ours(result: Result) -> bool:
    return {"tdn", "format"} <= result.metadata.keys()


def parse_table(data: bytes, path: object) -> Table:
    import sinter

    # After a loss of power, the unwritten end of a file reads as zeros.
    intact = data if wide_encoding(data) else data.rstrip(b"\0")
    text = decoded(intact, path)
    if sinter.CSV_HEADER.startswith(text) or not text.strip():
        return Table({}, torn=bool(text) and "\n" not in text)
    lines = text.split("\n")
    start, table = _header(lines, path)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    for number, line in enumerate(lines[start + 1 :], start=start + 2):
        unfinished = number == len(lines) and bool(line)
        if not line.strip(' "' + _SEPARATORS) or _names(line, table.separator) == table.columns:
            continue
        try:
            _add(table.totals, _row(line, table, unfinished))
        except ValueError as error:
            if unfinished and isinstance(error, _CutShortError):
                return table._replace(torn=True)
            raise InputError(f"{path}, line {number}: {error}; mend or remove that row") from None
    return table._replace(torn=intact != data and not lines[-1])


def _names(line: str, separator: str) -> tuple[str, ...]:
    names = line.lstrip("\ufeff").rstrip(separator + " ").split(separator)
    return tuple(name.strip(' \xa0"').lower() for name in names)


def _header(lines: list[str], path: object) -> tuple[int, Table]:
    """A spreadsheet may put a title, or its `sep=;`, above the names of the columns."""
    filled = [number for number, line in enumerate(lines) if line.strip(" " + _SEPARATORS)]
    for number in filled[:_MAX_TITLE_LINES]:
        for separator in _SEPARATORS:
            if set(COLUMNS[:-1]) <= set(names := _names(lines[number], separator)):
                return number, Table({}, names, separator)
        if "{" in lines[number]:
            break
    raise InputError(
        f"{path} is not a result file in sinter's CSV format: it has no header with the columns "
        f"{', '.join(COLUMNS[:-1])}"
    )


def _row(line: str, table: Table, unfinished: bool) -> Result:
    try:
        cells = next(
            csv.reader([line.strip(" ")], delimiter=table.separator, skipinitialspace=True)
        )
    except csv.Error as error:
        raise ValueError(str(error)) from None
    row = dict(zip(table.columns, map(str.strip, cells), strict=False))
    needed = table.columns if unfinished else COLUMNS[:-1]
    if line.count('"') % 2 or not row.keys() >= set(needed):
        raise _CutShortError("the row is cut short")
    if any(map(str.strip, cells[len(table.columns) :])):
        raise ValueError(f"the row has {len(cells)} cells, but the header {len(table.columns)}")
    metadata, counts = _json(row, "json_metadata"), _json(row, "custom_counts") or {}
    if not isinstance(counts, dict) or not all(isinstance(n, int) for n in counts.values()):
        raise ValueError("custom_counts must hold whole numbers by name")
    shots, errors, discards = (_count(row, name) for name in COLUMNS[:3])
    if errors + discards > shots:
        raise ValueError(f"{errors} errors and {discards} discards are more than {shots} shots")
    if not row["strong_id"]:
        raise ValueError("strong_id is empty")
    result = Result(
        method=row["decoder"],
        metadata=metadata if isinstance(metadata, dict) else {},
        shots=shots - discards,
        failures=errors,
        seconds=_seconds(row["seconds"]),
        counts=Counter(counts),
        stored_id=row["strong_id"],
    )
    # A cut just before the last cell looks like a whole row without counts.
    tallied = errors and not {"weight", "per_logical", "has_outcome"}.isdisjoint(result.metadata)
    if unfinished and _is_ours(result) and (tallied or "by_gap" in result.metadata) and not counts:
        raise _CutShortError("the row is cut short")
    return result


def _json(row: dict[str, str], name: str) -> Any:
    try:
        return json.loads(row.get(name) or "null")
    except (ValueError, RecursionError):
        raise _CutShortError(f"{name} is not JSON: {shorten(row[name])!r}") from None


def _count(row: dict[str, str], name: str) -> int:
    digits = row[name].removesuffix(".0")
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(
            f"{name} must be a whole number in plain digits, not {shorten(row[name])!r}"
        )
    return int(digits)


def _seconds(cell: str) -> float:
    try:
        seconds = float(cell.replace(",", "."))
    except ValueError:
        seconds = -1.0
    if not seconds >= 0:
        raise ValueError(f"seconds must be a number of 0 or more, not {shorten(cell)!r}")
    return seconds


def _add(totals: dict[str, Result], row: Result) -> None:
    earlier = totals.get(row.strong_id)
    if earlier and (earlier.method, earlier.metadata) != (row.method, row.metadata):
        raise ValueError("an earlier row has the same strong_id, but another decoder or metadata")
    totals[row.strong_id] = earlier + row if earlier else row
