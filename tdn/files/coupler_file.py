"""Lists of couplers: a line for each, with its two qubits."""

import os
import re
from pathlib import Path

import networkx

from tdn.errors import InputError
from tdn.files.forms import blamed_on
from tdn.files.text import read_text
from tdn.files.writing import write_whole
from tdn.limits import MAX_FILE_BYTES
from tdn.support.arguments import file_path, shorten

FORMAT = 1
_FORMAT = re.compile(r"\W*format\W+(\d+)\W*", re.I)
_QUBIT = r"q?([0-9]{1,9})(?:\.0+)?"
_PART = re.compile(rf"[(\[]?{_QUBIT}(?:\s*[-–_,;| \t]\s*{_QUBIT})?[)\]]?", re.I)
_HAS_QUBIT = re.compile(r"\bq?[0-9]", re.I)
# A spreadsheet's error, such as #REF!, is no comment.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")
# Spreadsheets leave quotes and empty cells, and networkx leaves empty attributes.
_PADDING = re.compile(r"""["']|\{\}|^[\s,;|]+|[\s,;|]+$""")


def part_of(text: str) -> tuple[int, ...]:
    """Return the one number of a qubit, or the two of a coupler."""
    if not (match := _PART.fullmatch(text)):
        raise InputError(f"cannot read {shorten(text)!r}; write a qubit as 5 and a coupler as 3-8")
    qubits = tuple(int(number) for number in match.groups() if number)
    if len(set(qubits)) < len(qubits):
        raise InputError(f"the coupler {text} has the same qubit at both ends")
    return qubits


def save_couplers(graph: networkx.Graph, path: str | os.PathLike[str]) -> Path:
    """Write a table in CSV. A qubit without couplers has a line of its own."""
    rows = [*graph.edges, *((qubit, "") for qubit in networkx.isolates(graph))]
    lines = [f"# format {FORMAT}", "qubit,partner", *(f"{one},{other}" for one, other in rows)]
    write_whole(path, "\n".join([*lines, ""]).encode())
    return file_path(path)


def read_couplers(path: str | os.PathLike[str]) -> networkx.Graph:
    """Return the graph of such a table. Lines without a number may come before its first row."""
    text, graph, lone = read_text(path, MAX_FILE_BYTES), networkx.Graph(), dict[int, int]()
    with blamed_on(file_path(path)):
        for number, line in enumerate(text.split("\n"), start=1):
            if stated := _FORMAT.fullmatch(line):
                _require_known(stated[1])
                continue
            row = _PADDING.sub("", _PADDING.sub("", _COMMENT.sub("", line)))
            if not row or not (graph or _HAS_QUBIT.search(row)):
                continue
            try:
                networkx.add_path(graph, part := part_of(row))
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            lone |= dict.fromkeys(part if len(part) == 1 else (), number)
        if not graph.edges:
            raise InputError("it has no couplers; write one on each line, as 3,8")
        for qubit in filter(graph.degree, lone):
            raise InputError(f"line {lone[qubit]}: the partner of qubit {qubit} is missing")
    return graph


def _require_known(number: str) -> None:
    if number != str(FORMAT):
        raise InputError(f"it has the format {shorten(number)}, and this version reads {FORMAT}")
