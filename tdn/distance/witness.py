"""Upper bounds: light logical operators from information sets, taken in promising orders."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse


class WitnessSearch:
    """A set is found most easily if nearly all its faults come early in the order."""

    def __init__(self, checks: Sparse, observables: Bits, seed: Any) -> None:
        self.checks, self._observables = checks, observables
        self.count, self.random = checks.shape[1], np.random.default_rng(seed)
        self._columns = checks.tocsc()
        # Random sums of the observables miss a harmful set once in 2⁶⁴ times.
        words = np.random.default_rng(0).integers(0, 1 << 64, len(observables), np.uint64)
        rows, faults = np.nonzero(observables)
        self._flips = np.zeros(self.count, np.uint64)
        np.bitwise_xor.at(self._flips, faults, words[rows])

    @property
    def has_logicals(self) -> bool:
        columns, flips = gf2.to_ints(self.checks.T), gf2.to_ints(self._observables.T)
        both = (c << len(self._observables) | f for c, f in zip(columns, flips, strict=True))
        return len(gf2.Span(both)) > len(gf2.Span(columns))

    @cached_property
    def _tanner(self) -> Sparse:
        from scipy.sparse import bmat

        return bmat([[None, self.checks.T], [self.checks, None]], format="csr", dtype=float)

    def around(self, faults: Ints) -> Floats:
        """Keys that grow outward from these faults."""
        from scipy.sparse.csgraph import dijkstra

        steps = dijkstra(self._tanner, indices=faults, unweighted=True, min_only=True)
        noise = self.random.random(self.count) * self.random.choice([1, 3, 5, 9])
        return np.asarray(steps[: self.count] + noise)

    def lighter(self, order: Ints, below: int, tries: int = 1, enough: int = 0) -> Ints | None:
        """A harmful set of these faults, if one of fewer than `below` turns up."""
        from tdn.distance.information_sets import Tableau, lighten

        own = self._columns[:, order].tocoo()
        checks, rows = np.unique(own.row, return_inverse=True)
        seed = int(self.random.integers(1 << 63))
        tableau = Tableau.empty(len(checks), len(order), self._flips, seed)
        bits = np.uint64(1) << (rows & 63).astype(np.uint64)
        np.bitwise_or.at(tableau.columns, (rows >> 6, own.col), bits)
        tableau.outside[:], tableau.best[0] = order, below
        lighten(tableau, tries, enough)
        return tableau.best[1 : 1 + tableau.best[0]] if tableau.best[0] < below else None

    def attempt(self) -> Bits:
        """The lightest harmful set that one try finds. There must be some."""
        is_local = self.random.random() < 0.5
        start = self.random.integers(self.count, size=1)
        keys = self.around(start) if is_local else self.random.random(self.count)
        bits = np.zeros(self.count, np.uint8)
        bits[self.lighter(np.argsort(keys), self.count + 1)] = 1
        return bits
