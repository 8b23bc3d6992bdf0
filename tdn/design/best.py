"""The results of long searches, which come with the package as `best_WEIGHT.csv`."""

import csv
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus
from tdn.design.front import FoundCode, Front
from tdn.design.request import lengths_of
from tdn.errors import InputError
from tdn.support.arguments import whole

COLUMNS = "n", "k", "d", "proved", "complete", "A", "B", "M", "N", "twist"
_WEIGHTS = 6, 8


def rows_of(front: Front) -> Iterator[tuple[Any, ...]]:
    """An n without a code has a row with k = 0."""
    for n, complete in front.searched.items():
        codes = [code for code in front if code.n == n]
        for code in codes:
            torus = code.torus.M, code.torus.N, code.torus.twist
            blocks = (str(block).replace(" ", "") for block in code.polynomials)
            yield n, code.k, code.d, int(code.proved), int(complete), *blocks, *torus
        if not codes:
            yield n, 0, 0, 1, int(complete), *[""] * 5


def stored_rows(weight: int) -> list[dict[str, str]]:
    if (weight := whole(weight, "the weight")) not in _WEIGHTS:
        raise InputError(f"the table has the weights 6 and 8, not {weight}; use search")
    text = files("tdn.design").joinpath(f"best_{weight}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def best_codes(n: Any = None, weight: int = 6) -> Front:
    """What `search` found for these n, or for all that it was run on, from a stored table.

    The table has the weights 6 and 8, with as many terms in A as in B.

    >>> [(code.k, code.d) for code in best_codes(72)]
    [(4, 10), (8, 8), (12, 6), (16, 2)]
    """
    rows = stored_rows(weight)
    searched = {int(row["n"]): row["complete"] == "1" for row in rows}
    lengths = list(searched) if n is None else lengths_of(n)
    if missing := [length for length in lengths if length not in searched]:
        raise InputError(
            f"for weight {weight} the table ends at {max(searched)}; search for n = {missing[0]}"
        )
    codes = [_code(row) for n in lengths for row in rows if int(row["n"]) == n and int(row["k"])]
    return Front(codes, {length: searched[length] for length in lengths})


def _code(row: dict[str, str]) -> FoundCode:
    torus = Torus(*(int(row[key]) for key in ("M", "N", "twist")))
    flags = row["proved"] == "1", row["complete"] == "1"
    return FoundCode(bicycle(row["A"], row["B"]), torus, int(row["d"]), *flags)
