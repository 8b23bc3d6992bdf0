"""Argument checks that both packages share."""

import difflib
import operator
from collections.abc import Iterable
from typing import Any

from tdn.errors import InputError


def shorten(value: object, length: int = 60) -> str:
    text = value if isinstance(value, str) else repr(value)
    return text if len(text) <= length else text[: length - 1] + "…"


def whole(value: Any, what: str, minimum: int | None = None) -> int:
    """`value` as an int. Numpy integers pass; floats and booleans do not."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{what} must be a whole number, not {shorten(repr(value))}")
    number = operator.index(value)
    if minimum is not None and number < minimum:
        raise InputError(f"{what} must be at least {minimum}, not {number}")
    return number


def pair(value: Any, what: str) -> tuple[int, int]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise InputError(f"{what} must be two whole numbers, not {shorten(value)}") from None
    return whole(first, what), whole(second, what)


def choose(value: object, options: Iterable[str], what: str) -> str:
    """The option that `value` names in any case, or an error that suggests the nearest."""
    by_key = {option.casefold(): option for option in options}
    key = str(value).strip().casefold()
    if key in by_key:
        return by_key[key]
    near = difflib.get_close_matches(key[:100], by_key, n=1)
    hint = f"did you mean {by_key[near[0]]!r}? Choose" if near else "choose"
    raise InputError(
        f"unknown {what} {shorten(str(value))!r}; {hint} from {', '.join(by_key.values())}"
    )
