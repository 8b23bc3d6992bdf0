"""Relations among rows over the Laurent ring, by elimination as far as monomials allow.

A monomial is a unit, so it serves as a pivot. Checks of weight 2 leave little for a Gröbner basis
after that, and the relations come out far lighter than from one.
"""

from collections import Counter
from collections.abc import Sequence

from tdn.ring import modules
from tdn.ring.laurent import ONE, ZERO, Laurent, Vector
from tdn.ring.matrix import LaurentMatrix
from tdn.support.clock import heed_limit

# The entries that are not zero. Those at negative places say which given rows were summed.
_Row = dict[int, Laurent]


def relations(matrix: LaurentMatrix) -> LaurentMatrix:
    """Return rows that generate all c with c·matrix = 0."""
    rows = [
        {~number: ONE} | {column: entry for column, entry in enumerate(row) if entry}
        for number, row in enumerate(matrix)
    ]
    while pivot := _best_pivot(rows):
        heed_limit()
        number, column = pivot
        source = rows.pop(number)
        inverse = source[column].antipode()
        for row in rows:
            if column in row:
                _add(row, row[column] * inverse, source)
    found = [row for row in rows if max(row) < 0]
    if rest := [row for row in rows if max(row) >= 0]:
        columns = sorted({column for row in rest for column in row if column >= 0})
        entries = tuple(tuple(row.get(column, ZERO) for row in rest) for column in columns)
        for factors in modules.kernel(LaurentMatrix(entries, len(rest))):
            total = _Row()
            found.append(total)
            for factor, row in zip(factors, rest, strict=True):
                _add(total, factor, row)
    numbers = range(len(matrix))
    return LaurentMatrix(tuple(tuple(r.get(~n, ZERO) for n in numbers) for r in found), len(matrix))


def _best_pivot(rows: list[_Row]) -> tuple[int, int] | None:
    """Markowitz's rule: the monomial whose row adds the fewest terms to the others."""
    heights = Counter[int]()
    for row in rows:
        heights.update({column: len(entry) for column, entry in row.items()})
    sizes = [sum(map(len, row.values())) for row in rows]
    choices = (
        (sizes[number] * (heights[column] - 1), number, column)
        for number, row in enumerate(rows)
        for column, entry in row.items()
        if column >= 0 and len(entry) == 1
    )
    best = min(choices, default=None)
    return best and best[1:]


def _add(row: _Row, factor: Laurent, source: _Row) -> None:
    for column, entry in source.items() if factor else ():
        row[column] = row.get(column, ZERO) + factor * entry
        if not row[column]:
            del row[column]


def without_redundant(rows: Sequence[Vector], width: int) -> list[Vector]:
    """Return the rows less each that a relation shows to be a sum of others. The last go first."""
    kept = [row for row in rows if any(row)]
    while True:
        found = relations(LaurentMatrix(tuple(kept), width))
        spare = [number for row in found for number, entry in enumerate(row) if len(entry) == 1]
        if not spare:
            return kept
        del kept[max(spare)]
