"""Take a code without anyons to ancillas alone. This is the sure method behind the greedy one.

The checks must reach only from one row of cells, a layer, to the next. Within a layer all is
polynomial in x, so Euclid's algorithm applies. The lower halves of the checks commute with all
upper halves. So if one lower half commutes with its own translates, gates within the layer make it
one Pauli, whose conjugate then occurs in lower halves only. Euclid on those gives a pivot.

That last step needs layers that are thick enough, and that lie in a generic direction: one in which
each member of a Gröbner basis of the checks has a single first and a single last site.
"""

from collections.abc import Callable, Iterable, Iterator

from tdn.decoupling.cell import X_STEP, Y_STEP, Cell, unpacked
from tdn.decoupling.strings import System, clashes
from tdn.decoupling.tableau import Move, Tableau

Span = tuple[int, int]
_THICKER_EVERY = 4


def slicings(table: Tableau, slope: int) -> Iterator[Cell]:
    """Yield cells whose rows run along (slope, ±1) or (1, ±slope), thin ones first.

    Each is high enough that a check meets two layers only, and more so the steeper it is.
    """
    cells = []
    for (a, b), across in {
        (slope, 1): (1, 0),
        (slope, -1): (1, 0),
        (1, slope): (0, 1),
        (1, -slope): (0, 1),
    }.items():
        levels = [
            [a * dy - b * dx for dx, dy in (unpacked(step) for _, step in table.terms(row))]
            for row in table.checks()
        ]
        along, up = (table.cell.moved((0, 0), *step) for step in ((a, b), across))
        turn = 1 if along[0] * up[1] > along[1] * up[0] else -1
        height = max(1, *(max(own) - min(own) for own in levels)) * (1 + slope // _THICKER_EVERY)
        cells.append(Cell(along, up).times(1, turn * height))
    yield from sorted(cells, key=lambda cell: cell.area)


def disentangle(table: Tableau, growth: int) -> bool:
    """Return whether all checks became ancillas before they grew to this many times their terms."""
    most = growth * table.size()
    while table.checks():
        if table.size() > most:
            return False
        _settle(table)
        row = _row_with_commuting_half(table)
        if row is not None and _split_off(table, row):
            continue
        flat = _flat_row(table, 1)
        flat = _flat_row(table, 0) if flat is None else flat
        if flat is None:
            return False
        _settle(table)
        _split_off(table, flat)
    return True


def _settle(table: Tableau) -> None:
    """Put the lower half of each check in layer 0."""
    for row in table.checks():
        table.shift(row, -Y_STEP * min(unpacked(step)[1] for _, step in table.terms(row)))


def _span(steps: Iterable[int], layer: int = 0) -> Span | None:
    """The lowest and highest power of x in one layer."""
    powers = [dx for dx, dy in map(unpacked, steps) if dy == layer]
    return (min(powers), max(powers)) if powers else None


def _half(table: Tableau, row: int) -> list[tuple[int, int]]:
    return [term for term in table.terms(row) if unpacked(term[1])[1] == 0]


def _euclid(
    members: list[int], span_of: Callable[[int], Span | None], add: Callable[[int, int, int], None]
) -> int | None:
    """Add members to each other until one at most is nonzero, and return that one."""
    while spans := {member: span for member in members if (span := span_of(member))}:
        pivot = min(spans, key=lambda member: spans[member][1] - spans[member][0])
        if len(spans) == 1:
            return pivot
        low, high = spans[pivot]
        for other in spans.keys() - {pivot}:
            while (span := span_of(other)) and span[1] - span[0] >= high - low:
                add(other, pivot, (span[1] - high) * X_STEP)
    return None


def _row_with_commuting_half(table: Tableau) -> int | None:
    """Shortens lower halves, as far as their commutation shows, until one commutes with itself.

    Each half has an interval such that two clash only at steps that their intervals allow. While
    the clashes at the farthest such steps are dependent, one interval can shrink.
    """
    rows = table.checks()
    halves = {row: _half(table, row) for row in rows}
    bounds = {row: _span(step for _, step in halves[row]) or (0, 0) for row in rows}
    forms = {(a, b): clashes(halves[a], halves[b]) for a in rows for b in rows}
    while not (commuting := [row for row in rows if not forms[row, row]]):
        leading = System(
            (a, [b for b in rows if (bounds[a][1] - bounds[b][0]) * X_STEP in forms[a, b]])
            for a in rows
        )
        if not leading.kernel:
            return None
        group = leading.chosen(leading.kernel[0])
        widest = max(group, key=lambda row: bounds[row][1] - bounds[row][0])
        for other in set(group) - {widest}:
            table.add_row(widest, other, (bounds[widest][1] - bounds[other][1]) * X_STEP)
        bounds[widest] = bounds[widest][0], bounds[widest][1] - 1
        halves[widest] = _half(table, widest)
        for other in rows:
            forms[widest, other] = clashes(halves[widest], halves[other])
            forms[other, widest] = frozenset(-step for step in forms[widest, other])
    return min(commuting, key=lambda row: len(halves[row]))


def _flat_row(table: Tableau, layer: int) -> int | None:
    """A product of checks with nothing in this layer, by an echelon form of the halves there."""
    rows = table.checks()
    for column in list(table.columns):

        def span_of(row: int, column: int = column) -> Span | None:
            return _span(table.rows[row].get(column, ()), layer)

        pivot = _euclid(rows, span_of, table.add_row)
        rows = [row for row in rows if row != pivot]
    return next((row for row in rows if table.rows[row]), None)


def _onto_one_column(table: Tableau, row: int) -> int:
    """Gates within the layer that leave a commuting lower half on one column, which it returns."""

    def span_of(column: int) -> Span | None:
        return _span(table.rows[row].get(column, ()))

    def width(column: int) -> int:
        low, high = span_of(column) or (0, 0)
        return high - low

    while len(columns := [c for c in table.rows[row] if span_of(c)]) > 1:
        pivot = min(columns, key=width)
        # The two entries of one qubit share their centre once they are all that is left.
        others = [c for c in columns if c // 2 != pivot // 2] or [pivot ^ 1]
        _, high = span_of(pivot) or (0, 0)
        for other in others:
            while (span := span_of(other)) and width(other) >= width(pivot):
                table.apply(Move(other, pivot, (span[1] - high) * X_STEP))
    return columns[0]


def _split_off(table: Tableau, row: int) -> bool:
    if not _half(table, row):
        return True  # It has become a flat check, or none at all.
    column = _onto_one_column(table, row)
    rivals = table.columns[column ^ 1]
    pivot = _euclid(list(rivals), lambda other: _span(rivals.get(other, ())), table.add_row)
    if pivot is None:
        # The Pauli commutes with every check, so it is one.
        table.eliminate(table.new_row([(column, 0)]), column)
    elif len(rivals[pivot]) == 1:
        table.eliminate(pivot, column ^ 1)
    return pivot is None or pivot not in table.rows
