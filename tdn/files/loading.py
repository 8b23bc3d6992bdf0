"""`load`: the code in a file of any form."""

import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from tdn.codes.placing import Placing
from tdn.errors import InputError
from tdn.files.challenge import entry_code
from tdn.files.code_file import GAUGE_KEYS, KEYS, MEASUREMENT, from_definition, toml_table
from tdn.files.forms import blamed_on, content_of, json_table
from tdn.files.matrix_files import (
    exported_checks,
    exported_gauges,
    read_export,
    read_gauges,
    read_whole_code,
)
from tdn.support.arguments import file_path

_ASSIGNMENT = re.compile(r"^[^#%\n]*=", re.MULTILINE)
# A and B may also label Pauli strings, or be the blocks in a script.
_ONLY_IN_TOML = re.compile(
    r"""^\W*((?i:torus|patch)\W*=|[ABab][ "']*=(?! *(\[|[IXYZ][IXYZ\d_ ]+$))|(?i:name) *= *")""",
    re.MULTILINE,
)


def load(path: str | os.PathLike[str]) -> Any:
    """Return the code in a file: a `CodeBlock` if the file gives a size or matrices, else a `Code`.

    A TOML file has the keys A and B, or hx and hz, or x and z. It may also have `torus` or `patch`,
    `name`, a known `distance` and chosen `logicals`, or hold a `ShapedPatch`. The file of a
    `Measurement` gives its merged code, and one with the key `kind` a subsystem or a Floquet code.
    Matrices and Pauli strings may be text, CSV, JSON, alist,
    Matrix Market, npz, npy or MATLAB files, and the content tells which. Any fault in a file raises
    an `InputError` that names it, and a `ReadingWarning` says how a doubtful one was read.

    >>> import tdn
    >>> path = tdn.bicycle("1+x+y", "1+y+y/x").on(6, 6, name="colour").save("colour.toml")
    >>> tdn.load("colour.toml").label
    'colour [[72,4]] on the 6×6 torus'
    """
    placing = read_code_file(path)
    return placing.any_block() if placing.is_finite else placing.any_code


def read_code_file(path: str | os.PathLike[str]) -> Placing:
    if gauges := exported_gauges(path := file_path(path)):
        return Placing(read_gauges([gauges]))
    if files := exported_checks(path):
        return Placing(read_export(files))
    content = content_of(path)
    with blamed_on(path):
        table = json_table(content, path.suffix.lower())
        if table and isinstance(table.get("checks"), dict):
            return Placing(entry_code(table, str(path)))
        if table and _is_definition(table):
            return from_definition(table, str(path))
        if isinstance(content, str) and _ASSIGNMENT.search(content) and not table:
            return _of_assignments(content, path)
        return Placing(read_whole_code(content, path))


def _is_definition(table: dict[str, Any]) -> bool:
    keys = {key.lower() for key in table}
    return keys <= {key.lower() for key in (*KEYS, *GAUGE_KEYS, MEASUREMENT)}


def _of_assignments(text: str, path: Path) -> Placing:
    """TOML, or else named matrices or labelled checks."""
    must_be_toml = bool(_ONLY_IN_TOML.search(text))
    should_be_toml = must_be_toml or path.suffix.lower() == ".toml"
    try:
        table = toml_table(text)
    except tomllib.TOMLDecodeError as error:
        if not should_be_toml:
            return Placing(read_whole_code(text, path))
        with suppress(InputError):
            if not must_be_toml and not re.search(r"""["'“]|=\s*\[\s*\[""", text):
                return Placing(read_whole_code(text, path))
        raise InputError(
            f'it is not valid TOML: {error}. Write one key a line, as in A = "1 + x + y"'
        ) from None
    if "times" in table or "morphing" in table:
        raise InputError("it is a schedule, which tdn.load_schedule reads, or the flag --schedule")
    # TOML takes a row such as 1010 for a number.
    has_numbers_only = all(isinstance(value, int) for value in table.values())
    if should_be_toml or (_is_definition(table) and not has_numbers_only):
        return from_definition(table, str(path))
    return Placing(read_whole_code(text, path))
