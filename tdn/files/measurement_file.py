"""Measurement files: the code file of the merged code, with a table [measurement]."""

import hashlib
import os
import tomllib
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from tdn import paulis
from tdn.codes.merged_code import MergedCode
from tdn.distance.value import Distance
from tdn.errors import InputError, TdnError
from tdn.files.code_file import (
    MEASUREMENT,
    code_lines,
    from_definition,
    known_keys,
    toml_lines,
    toml_table,
)
from tdn.files.forms import blamed_on
from tdn.files.text import read_text
from tdn.files.writing import write_whole
from tdn.limits import MAX_FILE_BYTES
from tdn.notation.pauli_strings import strings_reading
from tdn.ring.gf2 import Bits
from tdn.support.arguments import file_path, pair, whole
from tdn.surgery.blocks import side_by_side
from tdn.surgery.graph import Merge
from tdn.surgery.measurement import Measurement, parts_of

_NEEDED = "operator", "sign", "vertices", "edges", "block_distance", "dressed_distance", "digest"
_KEYS = *_NEEDED, "distance", "basis"


def save_measurement(measurement: Measurement, path: str | os.PathLike[str]) -> Path:
    """Write the file that `load_measurement` reads."""
    keys = _keys_of(measurement)
    table = toml_lines({**keys, "digest": _digest(measurement)})
    write_whole(path, f"{code_lines(measurement.code)}\n[{MEASUREMENT}]\n{table}".encode())
    return file_path(path)


def _keys_of(measurement: Measurement) -> dict[str, Any]:
    block_distance, basis = parts_of(measurement)
    keys = {
        "operator": paulis.as_text(measurement.operator),
        "sign": measurement.sign,
        "vertices": measurement.vertices.tolist(),
        "edges": measurement.edges.tolist(),
        "block_distance": list(block_distance),
        "dressed_distance": _distance_keys(measurement.dressed_distance),
    }
    if measurement.distance is not None:
        keys["distance"] = _distance_keys(measurement.distance)
    if basis is not None:
        keys["basis"] = paulis.as_texts(basis)
    return keys


def _distance_keys(distance: Distance) -> dict[str, Any]:
    witness = paulis.as_text(paulis.of_type(distance.witness, distance.basis))
    return {"lower": distance.lower, "witness": witness}


def _digest(measurement: Measurement) -> str:
    """It ties the stored bounds to the checks for which they were proved. Names may change."""
    code = measurement.code
    chosen = [block.chosen_logicals for block in code.blocks]
    facts = [code.digest, _keys_of(measurement), [block.n for block in code.blocks]]
    facts.append([None if rows is None else paulis.as_texts(rows) for rows in chosen])
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def is_measurement_file(path: str | os.PathLike[str]) -> bool:
    """Return whether a file is TOML with the table of a measurement."""
    try:
        with warnings.catch_warnings(action="ignore"):
            text = read_text(path, MAX_FILE_BYTES)
        return MEASUREMENT in text.lower() and MEASUREMENT in map(str.lower, toml_table(text))
    except (TdnError, tomllib.TOMLDecodeError, RecursionError):
        return False


def load_measurement(path: str | os.PathLike[str]) -> Measurement:
    """Return the `Measurement` in a file that `Measurement.save` wrote, with no new search.

    Its proved bounds are believed, so a file whose checks or bounds were edited is refused with an
    `InputError`. `tdn.load` reads the same file as the merged code.

    >>> import tdn
    >>> path = tdn.measure_logical(tdn.named("toric").on(3, 3), "X0").save("x0.toml")
    >>> tdn.load_measurement(path).keeps_distance, tdn.load(path).k
    (True, 1)
    """
    text = read_text(path, MAX_FILE_BYTES)
    with blamed_on(file_path(path)):
        table = toml_table(text)
        own = [value for key, value in table.items() if key.lower() == MEASUREMENT]
        if not own or not isinstance(own[0], dict):
            raise InputError(
                f"it has no table [{MEASUREMENT}]; `tdn measure --save` and Measurement.save "
                "write one, and tdn.load reads a code"
            )
        code, values = from_definition(table, str(path)).block(), known_keys(own[0], _KEYS)
        missing = [key for key in _NEEDED if key not in values]
        if missing or not isinstance(code, MergedCode):
            raise InputError(f"it lacks the key {[*missing, 'extends'][0]}")
        measurement = _measurement(code, values)
        if _digest(measurement) != str(values["digest"]).strip().lower():
            raise InputError(
                "it has been altered since it was saved, so its proofs may not hold; "
                "search for the measurement again"
            )
        return measurement


def _measurement(code: MergedCode, values: dict[str, Any]) -> Measurement:
    block = side_by_side(code.blocks)
    vertices = [whole(qubit, "a vertex") for qubit in values["vertices"]]
    ends = [list(map(vertices.index, pair(edge, "an edge"))) for edge in values["edges"]]
    (operator,) = _rows([values["operator"]], block.n)
    merge = Merge(block, operator, np.array(vertices), np.array(ends, np.int64), code.stabilizers)
    return Measurement(
        list(code.blocks),
        merge,
        whole(values["sign"], "the sign"),
        _distance(values["distance"], code.n, code.is_css) if "distance" in values else None,
        pair(values["block_distance"], "block_distance"),
        _rows(values["basis"], block.n) if "basis" in values else None,
        dressed=_distance(values["dressed_distance"], code.n, is_css=False),
    )


def _rows(texts: Any, n: int) -> Bits:
    reading = strings_reading(list(map(str, texts)), n, "operator")
    return np.asarray(reading.matrices["stabilizers"].toarray())


def _distance(table: Any, n: int, is_css: bool) -> Distance:
    values = known_keys(dict(table), ["lower", "witness"])
    (row,), lower = _rows([values["witness"]], n), whole(values["lower"], "a lower bound", 1)
    if not is_css:
        return Distance(lower, paulis.weight(row), row, None)
    letter = "X" if row[:n].any() else "Z"
    return Distance(lower, paulis.weight(row), row[:n] | row[n:], letter)
