"""Code files: TOML with A and B, hx and hz, or x and z, and perhaps a torus and a name."""

import json
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tdn import limits
from tdn.codes.block import CodeBlock
from tdn.codes.code import ClashError, Code
from tdn.codes.given import as_any_code
from tdn.codes.makers import bicycle, css, stabilizer
from tdn.codes.matrix_code import from_matrices
from tdn.codes.pauli_strings import stabilizer_matrix
from tdn.codes.placing import Placing
from tdn.errors import InputError, LimitError, TdnError
from tdn.files.matrix_files import SUFFIXES, read_block
from tdn.files.text import read_text
from tdn.files.writing import written_whole
from tdn.support.arguments import choose, file_path, pair, whole

_FORMS: dict[tuple[str, str], Callable[..., Any]] = {
    ("A", "B"): bicycle,
    ("hx", "hz"): css,
    ("x", "z"): stabilizer,
}
_KEYS = [
    *(key for form in _FORMS for key in form),
    "stabilizers",
    "qubits",
    "torus",
    "patch",
    "name",
    "distance",
]
_TYPOGRAPHY = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'", "\xa0": " "})
# Outside quotes a printer's minus starts a number. Inside, the polynomial's reader wants to see it.
_MINUS_OF_A_NUMBER = re.compile(r"(?<=[\[,=])(\s*)[−–]")


def load(path: str | os.PathLike[str]) -> Any:
    """The code in a file: a `CodeBlock` if the file gives a size or matrices, else a `Code`.

    A TOML file has the keys A and B, or hx and hz, or x and z. It may also have `torus` or `patch`,
    `name`, and a known `distance`. An npz, npy, alist, mtx or txt file has matrices, as `export`
    writes them. Any fault in a file raises an `InputError` that names it.

    >>> import tdn
    >>> path = tdn.bicycle("1+x+y", "1+y+y/x").on(6, 6, name="colour").save("colour.toml")
    >>> tdn.load("colour.toml").label
    'colour [[72,4]] on the 6×6 torus'
    """
    placing = read_code_file(path)
    return placing.block() if placing.is_finite else placing.code


def save(code: Code | CodeBlock | str, path: str | os.PathLike[str]) -> Path:
    """Write a code, with its name and its torus or patch, as a TOML file that `load` reads.

    >>> import tdn
    >>> print(tdn.save("toric", "toric.toml").read_text(), end="")
    name = "TC72"
    A = "1 + x"
    B = "1 + y"
    torus = [6, 6, 0]
    distance = 6
    """
    code = as_any_code(code)
    keys = {"name": code.name, **code.definition()}
    if isinstance(code, CodeBlock):
        keys["distance"] = code.published_distance
    # JSON's strings, numbers and lists are TOML's too.
    lines = [f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in keys.items() if v]
    with written_whole(path) as scratch:
        scratch.write_text("".join(lines), encoding="utf-8")
    return file_path(path)


def read_code_file(path: str | os.PathLike[str]) -> Placing:
    suffix = file_path(path).suffix.lower()
    if suffix in SUFFIXES and suffix != ".txt":
        return Placing(read_block(path))
    text = read_text(path, limits.MAX_FILE_BYTES)
    if suffix == ".txt" and not re.search(r"^[^#\n]*=", text, re.MULTILINE):
        return Placing(read_block(path))
    try:
        return from_definition(_table(text))
    except TdnError as error:
        raise type(error)(f"{path}: {error}") from None
    except RecursionError:
        raise LimitError(f"{path}: its lists nest beyond the limit of the TOML reader") from None
    except ValueError as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write one key a line, as in A = "1 + x + y"'
        ) from None


def _table(text: str) -> dict[str, Any]:
    """Valid TOML is taken as it is. Other text may have a word processor's quotes, or LaTeX."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        plain = _MINUS_OF_A_NUMBER.sub(r"\1-", text.translate(_TYPOGRAPHY))
    try:
        return tomllib.loads(plain)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(plain.replace("\\", "\\\\"))


def from_definition(table: dict[str, Any]) -> Placing:
    """The inverse of `definition`, with keys in any case."""
    values: dict[str, Any] = {}
    for written, value in table.items():
        if (key := choose(written, _KEYS, "key")) in values:
            raise InputError(f"the key {key} is given twice")
        values[key] = value
    torus, patch, name, distance = (values.pop(key, None) for key in _KEYS[-4:])
    if torus is not None and patch is not None:
        raise InputError("a code is on a torus or on a patch, not both")
    if values.keys() - {"qubits"} == {"stabilizers"}:
        if torus is not None or patch is not None:
            raise InputError("stabilizers fix the size of a code, so it takes no torus or patch")
        qubits = whole(values["qubits"], "qubits", 1) if "qubits" in values else None
        block = from_matrices(
            stabilizers=stabilizer_matrix(values["stabilizers"], qubits), name=name
        )
        return _ready(block, distance)
    form = next((form for form in _FORMS if set(form) == set(values)), None)
    if form is None:
        found = ", ".join(values) or "none of these"
        raise InputError(
            f"a code needs A and B, or hx and hz, or x and z, or stabilizers; found {found}"
        )
    try:
        code = _FORMS[form](**values, name=name)
    except ClashError:
        if torus is None:
            raise
        return _ready(_FORMS[form](**values, torus=torus, name=name), distance)
    if torus is None and patch is None:
        if distance is not None:
            raise InputError("a distance belongs to a finite code; add a torus or a patch")
        return Placing(code)
    return Placing(
        code.with_name(None),
        torus=None if torus is None else code.read_torus(torus),
        patch=None if patch is None else pair(patch, "the patch"),
        name=code.name,
        distance=None if distance is None else whole(distance, "the distance", 1),
    )


def _ready(block: CodeBlock, distance: Any) -> Placing:
    block.published_distance = None if distance is None else whole(distance, "the distance", 1)
    return Placing(block)
