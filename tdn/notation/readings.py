"""The ways in which one input can be read, and the choice among them."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from tdn.errors import InputError
from tdn.support.arguments import shorten
from tdn.support.notices import notify

_CSS_NAME = re.compile(r"[hgs]([xz])|([xz])(?:type)?(?:checks|stabili[sz]ers|generators)")
_WHOLE_NAME = re.compile(r"stabili[sz]ers?|generators|checks|[hs]")
# The matrix in which an export has a chosen logical basis.
CHOSEN = "chosen_logicals"
# The one in which it has the checks of a subsystem code.
GAUGES = "gauges"


class Reading(NamedTuple):
    """`matrices` by their kind: "hx", "hz", or "stabilizers" for [X | Z].

    Beside them may stand "n" and "k" as the input states them, "in_order" for the checks of hx
    and hz in another order, and `CHOSEN`.

    how: what was assumed, if the user should hear of it. It follows the words "it was read".
    is_fallback: whether it counts only where no other reading makes a code.
    is_of_paulis: whether the text had Pauli strings, which leave no doubt about X and Z.
    """

    matrices: dict[str, Any]
    how: tuple[str, ...] = ()
    is_fallback: bool = False
    is_of_paulis: bool = False


def combined(parts: Iterable[list[Reading]]) -> list[Reading]:
    """Return every way to take one reading of each part."""
    return [
        Reading(
            {kind: matrix for each in choice for kind, matrix in each.matrices.items()},
            tuple(dict.fromkeys(words for each in choice for words in each.how)),
            any(each.is_fallback for each in choice),
            any(each.is_of_paulis for each in choice),
        )
        for choice in itertools.product(*parts)
    ]


def remarked(readings: list[Reading], *how: str) -> list[Reading]:
    return combined([[Reading({}, how)], readings])


def choose_reading(readings: list[Reading], build: Callable[..., Any], source: str) -> Any:
    """Return the code of the first reading that makes one. A warning says what was assumed."""
    codes, errors = dict[Any, Reading](), list[tuple[InputError, Reading]]()
    for reading in sorted(readings, key=lambda reading: reading.is_fallback):
        if reading.is_fallback and codes:
            break
        try:
            codes.setdefault(build(**reading.matrices), reading)
        except InputError as error:
            errors.append((error, reading))
    if not codes:
        (first, reading), *others = errors
        opening = f"read {_words(reading)}, " * bool(reading.how)
        closing = "".join(f". Nor is it a code if read {_words(r)}" for _, r in others[-1:])
        raise InputError(f"{opening}{first}{closing}")
    (code, reading), *rivals = codes.items()
    if reading.how or rivals:
        also = "".join(f". If read {_words(r)}, it is a code too" for _, r in rivals[:1])
        notify(f"{source} was read {_words(reading)}, as a [[{code.n},{code.k}]] code{also}")
    return code


def _words(reading: Reading) -> str:
    return " and ".join(reading.how) or "as it stands"


def kind_of(name: str) -> str | None:
    """Return what a matrix of this name is, as H_X is "hx"."""
    plain = re.sub(r"[\W_]", "", name).lower()
    if css := _CSS_NAME.fullmatch(plain):
        return f"h{css[1] or css[2]}"
    return "stabilizers" if _WHOLE_NAME.fullmatch(plain) else None


def names_by_kind(names: list[str], kind: str) -> dict[str, str]:
    """Return those of a file's names that give this kind of matrix, or a whole code for
    "stabilizers".
    """
    choices = [("hx", "hz"), ("stabilizers",)] if kind == "stabilizers" else [(kind,)]
    for kinds in choices:
        found = {each: _names_of(each, names) for each in kinds}
        if not all(found.values()):
            continue
        for each, own in found.items():
            if len(own) > 1:
                raise InputError(f"both {own[0]} and {own[1]} could be {each}; keep one of them")
        return {each: own[0] for each, own in found.items()}
    if len(names) == 1 and (kind != "stabilizers" or not kind_of(names[0])):
        return {kind: names[0]}
    wanted = "hx and hz, or stabilizers" if kind == "stabilizers" else kind
    raise InputError(
        f"it needs arrays named {wanted}; it has {shorten(', '.join(names)) or 'none'}"
    )


def _names_of(kind: str, names: list[str]) -> list[str]:
    """Our own name for the kind comes before the others in use."""
    exact = [name for name in names if re.sub(r"[\W_]", "", name).lower() == kind]
    return exact or [name for name in names if kind_of(name) == kind]
