"""Code files: TOML with A and B, hx and hz, or x and z, and perhaps a torus."""

import os
import tomllib
from collections.abc import Callable
from typing import Any

from tdn import limits
from tdn.codes.code import Code, bicycle, css, stabilizer
from tdn.codes.finite import FiniteCode
from tdn.codes.torus import Torus
from tdn.errors import InputError, LimitError, TdnError
from tdn.files.text import read_text
from tdn.support.arguments import choose

_FORMS: dict[tuple[str, str], Callable[[Any, Any], Code]] = {
    ("A", "B"): bicycle,
    ("hx", "hz"): css,
    ("x", "z"): stabilizer,
}
# Text pasted from a paper or a word processor. None of these can be part of a polynomial.
_TYPOGRAPHY = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'", "\xa0": " ", "−": "-"})


def load(path: str | os.PathLike[str]) -> Code | FiniteCode:
    """The code in a TOML file: on its torus if the file has one, else on the plane."""
    code, torus = read_code_file(path)
    return code.on(torus) if torus else code


def read_code_file(path: str | os.PathLike[str]) -> tuple[Code, Torus | None]:
    text = read_text(path, limits.MAX_FILE_BYTES).translate(_TYPOGRAPHY)
    try:
        return from_definition(tomllib.loads(text))
    except TdnError as error:
        raise type(error)(f"{path}: {error}") from None
    except RecursionError:
        raise LimitError(f"{path}: its lists nest beyond the limit of the TOML reader") from None
    except ValueError as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write one key a line, as in A = "1 + x + y"'
        ) from None


def from_definition(table: dict[str, Any]) -> tuple[Code, Torus | None]:
    """The inverse of `Code.definition`, with keys in any case."""
    known, values = [*(key for form in _FORMS for key in form), "torus"], {}
    for written, value in table.items():
        if (key := choose(written, known, "key")) in values:
            raise InputError(f"the key {key} is given twice")
        values[key] = value
    torus = Torus.of(values.pop("torus")) if "torus" in values else None
    for form, build in _FORMS.items():
        if set(form) == set(values):
            return build(values[form[0]], values[form[1]]), torus
    found = ", ".join(values) or "none of these"
    raise InputError(f"a code needs A and B, or hx and hz, or x and z; found {found}")
