"""Upper bounds: light logicals from information sets, with the faults in promising orders."""

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import bmat
from scipy.sparse.csgraph import dijkstra

from tdn.faults.system import FaultSystem
from tdn.prover.information_sets import Tableau, find_lighter
from tdn.ring import gf2
from tdn.ring.gf2 import Floats, Ints, Sparse
from tdn.support.clock import heed_limit
from tdn.tuning import WITNESS


class WitnessSearch:
    """A logical is found most easily if nearly all its faults come early in the order.

    `best` is the lightest that `step` has found, and `work` what that has cost.
    """

    def __init__(self, system: FaultSystem, seed: Any) -> None:
        self.system, self.random = system, np.random.default_rng(seed)
        self.best: Ints | None = None
        self.work, self._orders = 0.0, self._promising_orders()
        self._count, self._columns = system.fault_count, system.checks.tocsc()
        # Random sums of the observables miss a logical once in 2⁶⁴ times.
        self._flips = gf2.column_hashes(system.observables)

    @cached_property
    def _tanner(self) -> Sparse:
        checks = self.system.checks
        return bmat([[None, checks.T], [checks, None]], format="csr", dtype=float)

    def around(self, faults: Ints) -> Floats:
        """Return keys that grow outward from these faults."""
        steps = dijkstra(self._tanner, indices=faults, unweighted=True, min_only=True)
        noise = self.random.random(self._count) * self.random.choice([1, 3, 5, 9])
        return np.asarray(steps[: self._count] + noise)

    def _along(self, line: Floats) -> Floats:
        return np.asarray(line + self.random.random(self._count) * self.random.choice([0.5, 2, 4]))

    def _promising_orders(self) -> Iterator[tuple[Floats, bool]]:
        """Keys to sort the faults by, and whether to go on to other information sets from there."""
        system, random, lines = self.system, self.random, self.system.lines
        yield from ((self._along(line), False) for line in lines)
        for turn in itertools.count():
            yield random.random(self._count), True
            if self.best is not None:
                yield self.around(self.best), False
            if lines and turn % 2:
                yield self._along(lines[turn // 2 % len(lines)]), False
            elif lines and turn % 4:
                # Some lightest logicals keep to one orbit of locations.
                orbits = np.resize(system.orbits[: system.location_count], self._count)
                yield random.random(self._count) + (orbits != random.choice(orbits)), False
            else:
                yield self.around(random.integers(self._count, size=1)), False

    def step(self, enough: int) -> Ints | None:
        """Try the next order. It takes a logical as light as its best too, to keep moving."""
        keys, goes_on = next(self._orders)
        order = np.argsort(keys)[: WITNESS.eliminated_faults]
        rows = min(len(order), self.system.checks.shape[0])
        cost = len(order) ** 2 * (rows // 64 + 1) / 4
        tries = max(int(min(WITNESS.order_work, self.work / 8) / cost), 1) if goes_on else 1
        below = self._count + 1 if self.best is None else len(self.best) + 1
        found = self.lighter(order, below, tries, enough)
        self.work += WITNESS.order_overhead + tries * cost
        self.best = self.best if found is None else found
        return found

    def lighter(self, order: Ints, below: int, tries: int = 1, enough: int = 0) -> Ints | None:
        """Return a logical among these faults, if one of a weight `below` this turns up."""
        own = self._columns[:, order].tocoo()
        checks, rows = np.unique(own.row, return_inverse=True)
        seed = int(self.random.integers(1 << 63))
        tableau = Tableau.empty(len(checks), len(order), self._flips, seed)
        bits = np.uint64(1) << (rows & 63).astype(np.uint64)
        np.bitwise_or.at(tableau.columns, (rows >> 6, own.col), bits)
        tableau.outside[:], tableau.best[0] = order, below
        find_lighter(tableau, tries, enough)
        return tableau.best[1 : 1 + tableau.best[0]] if tableau.best[0] < below else None

    def attempt(self) -> Ints:
        """Return the lightest logical of one information set among all faults.

        There must be some.
        """
        return np.asarray(self.lighter(self.some_order(), self._count + 1))

    def some_order(self) -> Ints:
        """Return an order of all the faults: at random, or outward from a random one."""
        is_local = self.random.random() < 0.5
        start = self.random.integers(self._count, size=1)
        keys = self.around(start) if is_local else self.random.random(self._count)
        return np.argsort(keys)

    def nearest(self) -> Ints:
        """Return some logical, from as few faults around an observable as hold one.

        There must be some.
        """
        start = self.random.choice(np.flatnonzero(self._flips), size=1)
        order, count = np.argsort(self.around(start)), WITNESS.eliminated_faults
        while (found := self.lighter(order[:count], self._count + 1)) is None:
            heed_limit()
            count *= 2
        return found
