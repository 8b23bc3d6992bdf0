"""Noise models as TOML, with a format number and the arguments of `NoiseModel` as its keys."""

import json
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from tdn.circuits.noise_model import RATES, NoiseModel, definition_of
from tdn.errors import InputError
from tdn.files.calibration import is_table, read_number, read_table
from tdn.files.code_file import known_keys, toml_table
from tdn.files.forms import blamed_on
from tdn.files.text import read_text
from tdn.files.writing import write_whole
from tdn.limits import MAX_FILE_BYTES
from tdn.support.arguments import described, file_path

FORMAT = 1
_KEYS = "format", "name", *RATES, "bias", "qubits", "couplers"


def save_noise(model: NoiseModel, path: str | os.PathLike[str]) -> Path:
    """Write a model, and return the path."""
    values = definition_of(model)
    lines = [f"format = {FORMAT}"]
    if model.name:
        lines.append(f"name = {json.dumps(model.name, ensure_ascii=False)}")
    lines += [f"{key} = {values[key]}" for key in (*RATES, "bias") if key in values]
    if model.qubits:
        lines += ["", "[qubits]"]
        for qubit, own in model.qubits.items():
            lines.append(f"{qubit} = {{{', '.join(f'{k} = {rate}' for k, rate in own.items())}}}")
    if model.couplers:
        lines += [
            "",
            "[couplers]",
            *(f"{key} = {rate}" for key, rate in values["couplers"].items()),
        ]
    write_whole(path, "\n".join([*lines, ""]).encode())
    return file_path(path)


def load_noise(path: str | os.PathLike[str]) -> NoiseModel:
    """Return the `NoiseModel` in a TOML file, or in a calibration table in CSV.

    >>> import tdn
    >>> from tdn import load_noise
    >>> load_noise(tdn.NoiseModel(two_qubit=0.002, bias=100).save("noise.toml"))
    NoiseModel(two_qubit=0.002, bias=100)
    """
    text = read_text(path, MAX_FILE_BYTES)
    with blamed_on(file_path(path)):
        if is_table(text, file_path(path)):
            return read_table(text, NoiseModel())
        try:
            values = known_keys(toml_table(text), _KEYS)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"it is not valid TOML: {error}. Write two_qubit = 0.001") from None
        if not values:
            raise InputError("it is empty; write rates such as two_qubit = 0.001")
        if _number(number := values.pop("format", FORMAT)) != FORMAT:
            raise InputError(f"it has the format {number!r}, and this version reads {FORMAT}")
        values |= {key: _number(values[key]) for key in (*RATES, "bias") if key in values}
        for key, size in ("qubits", 1), ("couplers", 2):
            values[key] = _by_qubits(values.get(key, {}), key, size)
        return NoiseModel(**values)


def _number(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _number(each) for key, each in value.items()}
    return read_number(value) if isinstance(value, str) else value


def _by_qubits(table: Any, what: str, size: int) -> dict[Any, Any]:
    if not isinstance(table, dict):
        raise InputError(f"{what} must be a table, not {described(table)}")
    found = {}
    for key, value in table.items():
        if not re.fullmatch(r"\s*[-, ]\s*".join(["[0-9]{1,9}"] * size), key.strip()):
            raise InputError(f"the key {key!r} of [{what}] must be like {('3', '0-4')[size - 1]}")
        qubits = tuple(map(int, re.findall("[0-9]+", key)))
        if (own := qubits if size > 1 else qubits[0]) in found:
            raise InputError(f"[{what}] has {key} twice")
        found[own] = _number(value)
    return found
