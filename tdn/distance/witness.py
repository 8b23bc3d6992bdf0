"""Upper bounds: light logical operators from random information sets."""

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse


class WitnessSearch:
    """Eliminates the faults in a random order; each dependent one closes an undetected error."""

    def __init__(self, checks: Sparse, observables: Bits, seed: int) -> None:
        from scipy.sparse import bmat

        self.k, self.count = observables.shape
        self.columns, self.flips = gf2.to_ints(checks.T), gf2.to_ints(observables.T)
        self.tanner = bmat([[None, checks.T], [checks, None]], format="csr")
        self.random = np.random.default_rng(seed)

    @property
    def has_logicals(self) -> bool:
        both = (
            column << self.k | flips for column, flips in zip(self.columns, self.flips, strict=True)
        )
        return len(gf2.Span(both)) > len(gf2.Span(self.columns))

    def _order(self) -> Ints:
        from scipy.sparse.csgraph import dijkstra

        keys = self.random.random(self.count)
        if self.random.random() < 0.5:
            # Growing outward from one fault finds the straight strings of large tori.
            steps = dijkstra(self.tanner, indices=self.random.integers(self.count), unweighted=True)
            keys = steps[: self.count] + keys * self.random.choice([1, 4, 8])
        return np.argsort(keys)

    def attempt(self) -> Bits:
        """The lightest set of faults, found in one try, that flips an observable and no check."""
        span, harmful = gf2.Span(), []
        for fault in self._order().tolist():
            rest, tag = span.insert(self.columns[fault], 1 << self.k + fault | self.flips[fault])
            if not rest and tag % (1 << self.k):
                harmful.append(tag >> self.k)
        return np.asarray(gf2.from_ints([min(harmful, key=int.bit_count)], self.count)[0])
