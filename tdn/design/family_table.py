"""The results of long searches of the two families, which come with the package."""

import csv
from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import Any

from tdn.codes.torus import Torus
from tdn.design.family import FamilyCode, family_name
from tdn.errors import InputError
from tdn.support.arguments import whole

COLUMNS = "n", "k", "d", "circuit_d", "monomials", "M", "N", "twist"


def rows_of(codes: Iterable[FamilyCode]) -> Iterator[tuple[Any, ...]]:
    """Yield the rows of the table."""
    for code in codes:
        torus = code.torus.M, code.torus.N, code.torus.twist
        yield code.n, code.k, code.d, code.circuit_d, " ".join(code.monomials), *torus


def best_of_family(family: str, n: int | None = None) -> list[FamilyCode]:
    """Return what `search_family` found for this n, or for all that it was run on.

    >>> from tdn import best_of_family
    >>> max(best_of_family("stairway", 192), key=lambda code: code.merit).beats
    '[[192,8,6]]'
    """
    family = family_name(family)
    table = files("tdn.design").joinpath(f"best_{family.replace('-', '_')}.csv")
    codes = [_code(family, row) for row in csv.DictReader(table.read_text("utf-8").splitlines())]
    if n is None:
        return codes
    if not (found := [code for code in codes if code.n == whole(n, "n")]):
        lengths = ", ".join(dict.fromkeys(str(code.n) for code in codes))
        raise InputError(f"the table has n = {lengths}; search for n = {n}")
    return found


def _code(family: str, row: dict[str, str]) -> FamilyCode:
    torus = Torus(*(int(row[key]) for key in COLUMNS[-3:]))
    numbers = (int(row[key]) for key in COLUMNS[1:4])
    return FamilyCode(family, tuple(row["monomials"].split()), torus, *numbers)
