"""Code files: TOML with A and B, hx and hz, or x and z, and perhaps a torus and a name."""

import json
import os
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from tdn import limits
from tdn.codes.block import CodeBlock, has_x, with_distance
from tdn.codes.code import ClashError, Code
from tdn.codes.given import as_any_kind
from tdn.codes.makers import bicycle, css, stabilizer
from tdn.codes.matrix_code import (
    MatrixCode,
    are_pauli_strings,
    code_of,
    named_readings,
    readings_of,
    with_idle_x_checks,
)
from tdn.codes.merged_code import MergedCode
from tdn.codes.placing import Placing
from tdn.errors import InputError, LimitError
from tdn.files.gauge_file import with_gauges
from tdn.files.patch_file import PATCH_KEYS, read_qubits, require_format, stored_patch
from tdn.files.writing import write_whole
from tdn.notation.readings import Reading, combined
from tdn.paulis import as_texts
from tdn.planar.patch import FORMAT
from tdn.ring import gf2
from tdn.support.arguments import choose, file_path, pair, whole

_FORMS: dict[tuple[str, str], Callable[..., Any]] = {
    ("A", "B"): bicycle,
    ("hx", "hz"): css,
    ("x", "z"): stabilizer,
}
KEYS = [
    *(key for form in _FORMS for key in form),
    "stabilizers",
    "qubits",
    "idle_x_checks",
    "extends",
    "format",
    *PATCH_KEYS,
    "torus",
    "patch",
    "name",
    "distance",
    "logicals",
]
GAUGE_KEYS = "kind", "gauges", "rounds", "relabel"
# The table that makes the file of a merged code that of its measurement.
MEASUREMENT = "measurement"
_TYPOGRAPHY = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'", "\xa0": " "})
# Outside quotes a printer's minus starts a number. Inside, the polynomial's reader wants to see it.
_MINUS_OF_A_NUMBER = re.compile(r"(?<=[\[,=])(\s*)[−–]")


def save(code: Any, path: str | os.PathLike[str]) -> Path:
    """Write a code, with its name, size and chosen logicals, as a TOML file that `load` reads.

    >>> import tdn
    >>> print(tdn.save("toric", "toric.toml").read_text(), end="")
    name = "TC72"
    A = "1 + x"
    B = "1 + y"
    torus = [6, 6, 0]
    distance = 6
    """
    data = code_lines(as_any_kind(code)).encode()
    write_whole(path, data)
    return file_path(path)


def code_lines(code: Any) -> str:
    """Return the text of a code's file."""
    text = toml_lines(keys := _keys_of(code))
    _require_readable(keys, len(text.encode()))
    return text


def _keys_of(code: Any) -> dict[str, Any]:
    keys = {"name": code.name, **code.definition()}
    if not isinstance(code, Code | CodeBlock):
        keys = {"format": FORMAT, "kind": "floquet" if "rounds" in keys else "subsystem", **keys}
    if isinstance(code, CodeBlock):
        keys["distance"] = code.published_distance
        if (chosen := code.chosen_logicals) is not None:
            keys["logicals"] = as_texts(chosen)
    if isinstance(code, MatrixCode) and "stabilizers" in keys:
        # A check on no qubit does not show its type.
        is_idle_x = has_x(code) & (code.stabilizers.getnnz(axis=1) == 0)
        keys["idle_x_checks"] = np.flatnonzero(is_idle_x).tolist() or None
    if isinstance(code, MergedCode):
        keys = {"format": FORMAT, **keys, "extends": list(map(_keys_of, code.blocks))}
    return {key: value for key, value in keys.items() if value is not None}


def toml_lines(keys: dict[str, Any]) -> str:
    """Return a line of TOML for each key."""
    return "".join(f"{key} = {_toml_value(value)}\n" for key, value in keys.items())


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml_value(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    # JSON's strings and numbers are TOML's too.
    return json.dumps(value, ensure_ascii=False)


def _require_readable(keys: dict[str, Any], size: int) -> None:
    try:
        if size > limits.MAX_FILE_BYTES:
            raise LimitError(f"the file would be over the limit of {limits.MAX_FILE_BYTES:,} bytes")
        if not {"stabilizers", "gauges"} & keys.keys():
            from_definition(keys)
    except LimitError as error:
        raise LimitError(f"the code was not saved, as it could not be loaded: {error}") from None


def toml_table(text: str) -> dict[str, Any]:
    """Return the table of a code file, and take valid TOML as it is.

    Other text may have a word processor's quotes, or LaTeX.
    """
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        plain = _MINUS_OF_A_NUMBER.sub(r"\1-", text.translate(_TYPOGRAPHY))
    try:
        return tomllib.loads(plain)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(plain.replace("\\", "\\\\"))


def known_keys(table: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """Return a table whose keys may be in any case, under these keys. Any other is an error."""
    values: dict[str, Any] = {}
    for written, value in table.items():
        if (key := choose(written, keys, "key")) in values:
            raise InputError(f"the key {key} is given twice")
        values[key] = value
    return values


def from_definition(table: dict[str, Any], source: str = "the input") -> Placing:
    """Return the code of a `definition`, whose keys may be in any case."""
    given = {key: value for key, value in table.items() if key.lower() != MEASUREMENT}
    values = known_keys(given, [*GAUGE_KEYS, *KEYS])
    require_format(values.pop("format", FORMAT))
    if str(values.get("kind")).lower() == "stabilizer":
        del values["kind"]
    if values.keys() & set(GAUGE_KEYS):
        return with_gauges(values, source)
    torus, patch, name, distance, logicals = (values.pop(key, None) for key in KEYS[-5:])

    def ready(block: CodeBlock) -> Placing:
        return Placing(with_distance(block, distance).with_logicals(logicals))

    if torus is not None and patch is not None:
        raise InputError("a code is on a torus or on a patch, not both")
    has_size = torus is not None or patch is not None
    if values.keys() & set(PATCH_KEYS):
        if has_size:
            raise InputError("sides fix the size of a patch, so it takes no key torus or patch")
        return ready(_of_a_shaped_patch(values, source, name))
    if values.keys() - {"qubits", "idle_x_checks", "extends"} == {"stabilizers"}:
        if has_size:
            raise InputError("stabilizers fix the size of a code, so it takes no torus or patch")
        return ready(_of_stabilizers(source, name, **values))
    if not has_size and are_pauli_strings(values):
        return ready(code_of(named_readings(values), source, name))
    if not has_size and values.keys() in ({"hx", "hz"}, {"x", "z"}) and _are_bits(values):
        return ready(code_of(_bit_readings(values), source, name))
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
        return ready(_FORMS[form](**values, torus=torus, name=name))
    if not has_size:
        if distance is not None or logicals is not None:
            what = "a distance" if logicals is None else "a basis of logicals"
            raise InputError(f"{what} belongs to a finite code; add a torus or a patch")
        return Placing(code)
    return Placing(
        code.with_name(None),
        torus=None if torus is None else code.read_torus(torus),
        patch=None if patch is None else pair(patch, "the patch"),
        name=code.name,
        distance=None if distance is None else whole(distance, "the distance", 1),
        logicals=logicals,
    )


def _of_stabilizers(
    source: str,
    name: Any,
    stabilizers: Any,
    qubits: Any = None,
    idle_x_checks: Any = (),
    extends: Any = None,
) -> MatrixCode:
    qubits = None if qubits is None else whole(qubits, "qubits", 1)
    if qubits and qubits <= limits.MAX_QUBITS and stabilizers == []:
        stabilizers = np.zeros((0, 2 * qubits))
    readings = combined([readings_of(stabilizers, "stabilizers", qubits), [Reading({"n": qubits})]])
    block = code_of(readings, source, name)
    weights = block.stabilizers.getnnz(axis=1)
    for row in idle_x_checks:
        if whole(row, "a check", 0) >= len(weights) or weights[row]:
            raise InputError(f"idle_x_checks has {row}, which is no check without qubits")
    if extends is None:
        return with_idle_x_checks(block, list(idle_x_checks))
    if not (isinstance(extends, list) and extends and all(isinstance(t, dict) for t in extends)):
        raise InputError("extends is a list of tables, each with the keys of a code file")
    blocks = [from_definition(table, source).block() for table in extends]
    return MergedCode(block.stabilizers, blocks, name)


def _of_a_shaped_patch(values: dict[str, Any], source: str, name: Any) -> CodeBlock:
    keys = *PATCH_KEYS, "stabilizers"
    if missing := [key for key in keys if key not in values]:
        raise InputError(f"a patch with sides also needs the key {missing[0]}")
    sides, boundaries, sites, stabilizers = map(values.pop, keys)
    code = from_definition(values, source).code
    qubits = read_qubits(code, sites)
    checks = _of_stabilizers(source, name, stabilizers, len(qubits))
    return stored_patch(code, sides, boundaries, qubits, checks)


def _are_bits(values: dict[str, Any]) -> bool:
    """Polynomials are text, even the constant ones in a file that `save` writes."""

    def is_of_bits(value: Any, depth: int) -> bool:
        if isinstance(value, str):
            return depth < 2 and bool(re.fullmatch(r"[\d\s,;.\[\]]{2,}", value))
        return not isinstance(value, list) or all(is_of_bits(v, depth + 1) for v in value)

    return all(isinstance(v, list | str) and is_of_bits(v, 0) for v in values.values())


def _bit_readings(values: dict[str, Any]) -> list[Reading]:
    from scipy.sparse import hstack

    readings = combined(readings_of(value, key) for key, value in values.items())
    if "hx" in values:
        return readings
    x, z = (gf2.as_checks(readings[0].matrices[key], key) for key in "xz")
    if x.shape != z.shape:
        raise InputError(f"x has shape {x.shape} and z has {z.shape}; they must be the same")
    return [readings[0]._replace(matrices={"stabilizers": hstack([x, z])})]
