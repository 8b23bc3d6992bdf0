"""The results of long searches, which come with the package as a file for each split."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus
from tdn.design.front import FoundCode, Front
from tdn.design.request import lengths_of, splits_of
from tdn.errors import InputError
from tdn.support.arguments import whole

COLUMNS = "n", "k", "d", "proved", "complete", "A", "B", "M", "N", "twist"
_WEIGHTS = 6, 8


def rows_of(front: Front) -> Iterator[tuple[Any, ...]]:
    """Yield the rows of the table, in which an n without a code has a row with k = 0."""
    for n, complete in front.searched.items():
        codes = [code for code in front if code.n == n]
        for code in codes:
            torus = code.torus.M, code.torus.N, code.torus.twist
            blocks = (str(block).replace(" ", "") for block in code.polynomials)
            yield n, code.k, code.d, int(code.proved), int(complete), *blocks, *torus
        if not codes:
            yield n, 0, 0, 1, int(complete), *[""] * 5


def stored_rows(split: tuple[int, int]) -> list[dict[str, str]]:
    """Return the stored rows of the codes with so many terms in A and in B."""
    text = files("tdn.design").joinpath("best_{}_{}.csv".format(*split)).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def best_codes(n: Any = None, weight: int = 6, *, terms: Any = "all") -> Front:
    """Return what `search` found for these n, or for all that it was run on, from a stored table.

    The table has connected two-block CSS codes on tori, with checks of weight 6 or 8. `terms` is as
    for `search`: a pair such as (3, 3) gives the best codes with so many terms in A and in B.

    >>> from tdn import best_codes
    >>> [(code.k, code.d) for code in best_codes(72, terms=(3, 3))]
    [(4, 10), (8, 8), (12, 6), (16, 2)]
    """
    if (weight := whole(weight, "the weight")) not in _WEIGHTS:
        raise InputError(f"the table has the weights 6 and 8, not {weight}; use search")
    splits = splits_of(weight, terms)
    stored, complete = defaultdict(list), defaultdict(set)
    for split in splits:
        for row in stored_rows(split):
            stored[int(row["n"])].append(row)
            if row["complete"] == "1":
                complete[int(row["n"])].add(split)
    lengths = list(stored) if n is None else lengths_of(n)
    if missing := [length for length in lengths if length not in stored]:
        raise InputError(
            f"for weight {weight} the table ends at {max(stored)}; search for n = {missing[0]}"
        )
    searched = {n: len(complete[n]) == len(splits) for n in lengths}
    codes = [_code(row, searched[n]) for n in lengths for row in _unbeaten(stored[n])]
    return Front(codes, searched)


def _unbeaten(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    """Return the codes that no other beats, by rising k.

    An upper bound beats no proved code, and of equals the first row stays.
    """
    kept, best, best_proved = [], 0, 0
    for row in sorted(rows, key=lambda row: (-int(row["k"]), -int(row["d"]), -int(row["proved"]))):
        d, is_proved = int(row["d"]), row["proved"] == "1"
        if d > (best_proved if is_proved else best):
            kept.append(row)
            best, best_proved = max(best, d), d if is_proved else best_proved
    return kept[::-1]


def _code(row: dict[str, str], complete: bool) -> FoundCode:
    torus = Torus(*(int(row[key]) for key in ("M", "N", "twist")))
    return FoundCode(
        bicycle(row["A"], row["B"]), torus, int(row["d"]), row["proved"] == "1", complete
    )
