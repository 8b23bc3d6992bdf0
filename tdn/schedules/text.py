"""A schedule as lines of text, one for each check.

`X5@2` is an X on qubit 5 at time 2. `X0[x*y]@2` is one on qubit 0 of the cell xy away, and a line
of those stands for that check on every site. A line of the first kind overrides it for one check.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from tdn.errors import InputError
from tdn.paulis import LETTERS
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Laurent, poly
from tdn.schedules.cells import Term, cell_checks, reduced, term_numbers
from tdn.schedules.gates import Gates
from tdn.support.arguments import shorten

_GATE = re.compile(
    r"[\s,]*([XYZ])([0-9]{1,9})(?:\s*\[([^\[\]]*)\])?\s*@\s*([-+]?[0-9]{1,6})(?![^\s,])[\s,]*", re.I
)


def _term_text(term: Term) -> str:
    return f"{LETTERS[term.pauli]}{term.qubit}[{Laurent([term.offset])}]"


def _line(names: Iterable[str], times: Iterable[int]) -> str:
    return " ".join(f"{name}@{time}" for time, name in sorted(zip(times, names, strict=True)))


def _names(gates: Gates, check: int) -> list[str]:
    return [f"{LETTERS[gates.paulis[g]]}{gates.qubits[g]}" for g in gates.of_check(check)]


def _with_copies(gates: Gates, checks: Ints) -> list[int]:
    """The copies of a repeated check take their lines in turn, so each of them needs one."""
    if not len(checks):
        return []
    names = [tuple(_names(gates, check)) for check in range(gates.check_count)]
    wanted = {names[check] for check in checks}
    return [check for check, own in enumerate(names) if own in wanted]


def lines_of(gates: Gates, times: Ints) -> list[str]:
    """Return as few lines as it takes: each term has its time at its first gate, and other checks
    follow.
    """
    numbers, rows = term_numbers(gates), cell_checks(gates.block)
    of_terms = np.full(sum(map(len, rows)) + 1, -1)
    of_terms[numbers[::-1]] = times[::-1]
    of_terms[-1], lines, first = -1, [], 0
    for row in filter(None, rows):
        own = of_terms[first : (first := first + len(row))]
        if (own >= 0).all():
            lines.append(_line(map(_term_text, row), own))
        else:
            own.fill(-1)
    for check in _with_copies(gates, gates.checks[of_terms[numbers] != times]):
        lines.append(_line(_names(gates, check), times[gates.of_check(check)]))
    return lines


def _read(gates: Gates, text: str) -> dict[Any, int]:
    """The time of each name of a qubit's Pauli, or of each term."""
    found, place = dict[Any, int](), 0
    while place < len(text):
        if not (match := _GATE.match(text, place)):
            raise InputError(
                f"cannot read a gate from {shorten(text[place:].strip())!r}; write X5@2 for an X "
                "on qubit 5 at time 2, or X0[x*y]@2 for one on every site"
            )
        key: Any = f"{match[1].upper()}{int(match[2])}"
        if match[3] is not None:
            if len(monomial := poly(match[3])) != 1:
                raise InputError(f"a gate has one monomial, not {shorten(match[3])!r}")
            offset = reduced(gates.block, next(iter(monomial)))
            key = Term(LETTERS.index(match[1].upper()), int(match[2]), offset)
        if key in found:
            raise InputError(f"the gate {shorten(match[0].strip())} is twice in one line")
        found[key], place = int(match[4]), match.end()
    return found


def times_of(gates: Gates, lines: Iterable[str]) -> Ints:
    """Return the times of the gates, which undoes `lines_of`.

    Lines find their checks by their gates, in any order.
    """
    numbers, rows = term_numbers(gates), cell_checks(gates.block)
    terms = [t._replace(offset=reduced(gates.block, t.offset)) for row in rows for t in row]
    # The terms have their entries after those of the gates.
    keys, waiting, first = list[Any](), defaultdict[frozenset[Any], list[range]](list), 0
    for check in range(gates.check_count):
        keys += _names(gates, check)
    keys += terms
    for size in [*gates.weights.tolist(), *map(len, rows)]:
        entries = range(first, first := first + size)
        waiting[frozenset(keys[entry] for entry in entries)].append(entries)
    times = np.full(len(keys) + 1, np.nan)
    for text in filter(None, map(str.strip, lines)):
        if not (places := waiting.get(frozenset(found := _read(gates, text)))):
            raise InputError(_no_such_check(gates, text, found, places is not None))
        entries = places.pop(0)
        times[entries] = [found[keys[entry]] for entry in entries]
    times = np.where(
        np.isnan(times[: len(gates)]), times[len(gates) :][numbers], times[: len(gates)]
    )
    if len(missing := gates.checks[np.isnan(times)]):
        raise InputError(
            f"check {missing[0]} has no line; it is {' '.join(_names(gates, missing[0]))}"
        )
    return times.astype(np.int64)


def _no_such_check(gates: Gates, text: str, found: dict[Any, int], is_taken: bool) -> str:
    if is_taken:
        return f"the check of the line {shorten(text)!r} has a line already"
    if any(isinstance(key, Term) for key in found):
        rows = "; ".join(" ".join(map(_term_text, row)) for row in cell_checks(gates.block))
        hint = f"those of the cell are {rows}" if rows else "it has no cell, so number its qubits"
    else:
        checks = (_names(gates, check) for check in range(gates.check_count))
        nearest = max(checks, key=lambda names: len(found.keys() & names), default=["none"])
        hint = f"the nearest is {' '.join(nearest)}"
    return f"the line {shorten(text)!r} is no check of {gates.block.label}; {hint}"
