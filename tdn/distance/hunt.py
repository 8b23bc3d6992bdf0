"""The hunt for a lighter logical of a sector: along strings, near the best so far, and anywhere."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from tdn.codes.finite import FiniteCode
from tdn.codes.torus import Torus
from tdn.distance.sector import Sector
from tdn.distance.witness import WitnessSearch
from tdn.ring.gf2 import Floats, Ints
from tdn.ring.laurent import Site

# On a large code an elimination takes only the first so many faults.
_MOST_FAULTS = 4_000
# Operations on words: the random walk of one turn, and what a turn costs besides.
_TURN_WORK, _OVERHEAD = 2e7, 5e6
_DIRECTIONS = 6


def short_periods(torus: Torus) -> list[Site]:
    """The directions in which a straight string closes soonest."""
    first, second = (np.array(period) for period in torus.periods)
    while True:
        first, second = sorted((first, second), key=lambda v: int(v @ v))
        if not (steps := round(first @ second / (first @ first))):
            break
        second = second - steps * first
    mixes = [
        (a, b) for a in range(3) for b in range(-2, 3) if math.gcd(a, b) == 1 and (a, b) > (0, 0)
    ]
    periods = sorted((a * first + b * second for a, b in mixes), key=lambda v: int(v @ v))
    return [(int(x), int(y)) for x, y in periods[:_DIRECTIONS]]


class Hunt:
    """Each turn tries one order of the faults. `best` is the lightest set, and `work` the cost."""

    def __init__(self, sector: Sector, seed: Any) -> None:
        self.sector, self._search = sector, WitnessSearch(sector.checks, sector.observables, seed)
        self.best: Ints | None = None
        self.work, self._orders = 0.0, self._planned()

    def _along(self, period: Site) -> Floats:
        """Keys that grow with the distance from a closed line."""
        block, random = self.sector.block, self._search.random
        assert isinstance(block, FiniteCode)
        _, i, j = np.resize(block.qubit_sites, (self.sector.count, 3)).T
        across = (i * period[1] - j * period[0]) % block.torus.sites / math.hypot(*period)
        return np.asarray(across + random.random(len(i)) * random.choice([0.5, 2, 4]))

    def _planned(self) -> Iterator[tuple[Floats, bool]]:
        """Keys, and whether to wander on from their order."""
        search, block, count = self._search, self.sector.block, self.sector.count
        periods = short_periods(block.torus) if isinstance(block, FiniteCode) else []
        yield from ((self._along(period), False) for period in periods)
        for turn in itertools.count():
            yield search.random.random(count), True
            if self.best is not None:
                yield search.around(self.best), False
            if periods and turn % 2:
                yield self._along(periods[turn // 2 % len(periods)]), False
            elif periods and turn % 4:
                # Some lightest logicals keep to one qubit of the cell.
                cell = np.resize(block.qubit_sites[:, 0], count)
                yield search.random.random(count) + (cell != search.random.choice(cell)), False
            else:
                yield search.around(search.random.integers(count, size=1)), False

    def turn(self, enough: int) -> bool:
        """Whether it found a set as light as its best. To take equal ones keeps it moving."""
        keys, wanders = next(self._orders)
        order = np.argsort(keys)[:_MOST_FAULTS]
        rows = min(len(order), self.sector.checks.shape[0])
        cost = len(order) ** 2 * (rows // 64 + 1) / 4
        tries = max(int(min(_TURN_WORK, self.work / 8) / cost), 1) if wanders else 1
        below = self.sector.count + 1 if self.best is None else len(self.best) + 1
        found = self._search.lighter(order, below, tries, enough)
        self.work += _OVERHEAD + tries * cost
        self.best = self.best if found is None else found
        return found is not None
