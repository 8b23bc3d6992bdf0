"""Turn checks into ancillas, cheapest first, while some entry of one is a single monomial."""

import heapq
import random
from collections.abc import Callable
from functools import cache

from tdn.decoupling.cell import unpacked
from tdn.decoupling.descent import descend
from tdn.decoupling.tableau import Move, Tableau
from tdn.tuning import DECOUPLING


def simplify(
    table: Tableau, seed: int = 0, advance: Callable[[int], None] = lambda _: None
) -> None:
    """Eliminate all that can be. `advance` hears of new ancillas, and the seed breaks near ties.

    Eliminating fills in the other checks. A descent after each round thins them again, which
    saves more gates than it costs and leaves a core that is nearly toric codes already.
    """
    while True:
        count = eliminate(table, seed, max(2, int(DECOUPLING.round_share * len(table.checks()))))
        advance(count)
        if not descend(table) and not count:
            return


def kicked(table: Tableau, seed: int, rounds: int) -> Tableau:
    """Return a smaller table if one is near: a few moves that each cancel a term, and then
    `simplify`.
    """
    draw = random.Random(seed)
    for _ in range(rounds if table.checks() else 0):
        trial = table.copy()
        for _ in range(draw.randint(1, 3)):
            column, step = draw.choice(terms := trial.terms(row := draw.choice(trial.checks())))
            other, other_step = draw.choice(terms)
            rival = draw.choice(list(trial.columns[column]))
            if rival != row and draw.random() < 0.3:
                trial.add_row(row, rival, step - draw.choice(list(trial.rows[rival][column])))
            elif other != column:
                trial.apply(Move(column, other, step - other_step))
        simplify(trial)
        if (len(trial.qubits()), trial.size()) < (len(table.qubits()), table.size()):
            table = trial
        if not table.checks():
            break
    return table


def eliminate(table: Tableau, seed: int, most: int) -> int:
    """Make up to `most` ancillas, and say how many."""
    rate, count = _Rating(table, seed), 0
    queue = [(found[0], row) for row in table.checks() if (found := rate(row))]
    heapq.heapify(queue)
    while queue and count < most:
        cost, row = heapq.heappop(queue)
        if row not in table.rows or cost != rate.last.get(row) or not (found := rate(row)):
            continue
        if found[0] > cost:
            heapq.heappush(queue, (found[0], row))
            continue
        pivot = found[1]
        touched = {*table.columns[pivot], *table.columns[pivot ^ 1]} - {row}
        table.eliminate(row, pivot)
        count += 1
        for other in touched:
            if found := rate(other):
                heapq.heappush(queue, (found[0], other))
    return count


class _Rating:
    """The cost of a check's best pivot: its gates, the terms they add, and their reach."""

    def __init__(self, table: Tableau, seed: int) -> None:
        draw, cell = random.Random(seed), table.cell
        self._table, self.last = table, dict[int, float]()
        self._noise = {row: 1 + DECOUPLING.noise * draw.random() for row in table.checks()}
        self._site = cache(lambda qubit: complex(*cell.fraction(cell.sites[qubit % cell.area])))
        self._corner = cache(lambda step: complex(*unpacked(step)))

    def __call__(self, row: int) -> tuple[float, int] | None:
        entries, columns = self._table.rows[row], self._table.columns
        self.last.pop(row, None)
        spots = [(c, self._site(c // 2) + self._corner(s)) for c in entries for s in entries[c]]
        options = [(column, spot) for column, spot in spots if len(entries[column]) == 1]
        if not options:
            return None
        centre = sum(spot for _, spot in spots) / len(spots)
        radius = max(abs(spot - centre) for _, spot in spots)
        cost, pivot = min(
            (
                (1 + DECOUPLING.fill * (len(columns[column]) - 1))
                * (1 + radius + abs(spot - centre)),
                column,
            )
            for column, spot in options
        )
        self.last[row] = (len(spots) - 1) * cost * self._noise[row]
        return self.last[row], pivot
