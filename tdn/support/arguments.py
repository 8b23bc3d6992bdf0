"""Argument checks that both packages share."""

import difflib
import operator
import os
import re
from collections.abc import Iterable
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

from tdn import limits
from tdn.errors import InputError, LimitError

Kind = TypeVar("Kind")
_MAX_NAME = 200
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


class Default(str):
    """A default that a function can tell from the same text given by its caller."""


def shorten(value: object, length: int = 60) -> str:
    text = value if isinstance(value, str) else repr(value)
    return text if len(text) <= length else text[: length - 1] + "…"


def described(value: object) -> str:
    return "None" if value is None else f"the {type(value).__name__} {shorten(repr(value))}"


def instance(value: Any, kind: type[Kind], what: str) -> Kind:
    if not isinstance(value, kind):
        article = "an" if kind.__name__[0] in "AEIOU" else "a"
        raise InputError(f"{what} must be {article} {kind.__name__}, not {described(value)}")
    return value


def file_path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in os.fspath(value) or value == "":
        raise InputError(f"expected the path of a file, not {described(value)}")
    return Path(value)


def code_name(value: Any) -> str | None:
    if value is None:
        return None
    one_line = isinstance(value, str) and not _CONTROL.search(value)
    if not one_line or len(value) > _MAX_NAME:
        raise InputError(
            f"a name is one line of at most {_MAX_NAME} characters, not {described(value)}"
        )
    return str(value) or None


def whole(value: Any, what: str, minimum: int | None = None) -> int:
    """Return `value` as an int. Numpy integers pass; floats and booleans do not."""
    try:
        number = None if isinstance(value, bool) else operator.index(value)
    except TypeError:
        number = None
    if number is None:
        raise InputError(f"{what} must be a whole number, not {shorten(repr(value))}")
    if minimum is not None and number < minimum:
        raise InputError(f"{what} must be at least {minimum}, not {number}")
    return number


def optional_limit(value: Any, what: str) -> int | None:
    return None if value is None else whole(value, what, 0)


def thread_count(value: Any, what: str) -> int:
    if (count := whole(value, what, 1)) > limits.MAX_THREADS:
        raise LimitError(f"{what} is over the limit of {limits.MAX_THREADS:,}")
    return count


def pair(value: Any, what: str) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise InputError(f"{what} must be two whole numbers, not {shorten(value)}") from None
    return whole(first, what), whole(second, what)


def choose(value: object, options: Iterable[str], what: str) -> str:
    """Return the option that `value` names in any case, or an error that suggests the nearest."""
    by_key = {option.casefold(): option for option in options}
    key = str(value).strip().casefold()
    if key in by_key:
        return by_key[key]
    near = difflib.get_close_matches(key[:100], by_key, n=1)
    hint = f"did you mean {by_key[near[0]]!r}? Choose" if near else "choose"
    raise InputError(
        f"unknown {what} {shorten(str(value))!r}; {hint} from {', '.join(by_key.values())}"
    )


def budget(seconds: Any) -> float:
    if not isinstance(seconds, Real) or not float(seconds) >= 0:
        raise InputError(
            f"the time budget must be a number of seconds ≥ 0, not {shorten(repr(seconds))}"
        )
    return float(seconds)
