"""The stabilizers and bare logicals of finitely many gauge checks.

The stabilizers are the centre of the gauge group: the products of checks that commute with all.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from tdn import paulis
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.clock import heed_limit, heeding
from tdn.tuning import CENTRE


def clashes_of(first: Sparse, second: Sparse) -> Sparse:
    """Return a sparse 1 for each row of the first and each of the second that anticommute."""
    return gf2.mod2(first @ paulis.conjugate(second).T)


def bare_logicals(gauges: Sparse, is_css: bool) -> Bits:
    """Return a basis X̄₀ … Z̄₀ … of what commutes with the gauge group, modulo that group."""
    n = gauges.shape[1] // 2
    commuting = gf2.left_null_space(paulis.conjugate(gauges).T)
    rows = commuting[gf2.independent_rows(commuting, modulo=gauges)]
    if not is_css:
        return paulis.symplectic_basis(rows)
    # An elimination never adds an X to a Z, so these rows are of one type each.
    is_x = rows[:, :n].any(axis=1)
    xs, zs = rows[is_x], rows[~is_x]
    return np.vstack([gf2.matmul(gf2.inverse(paulis.symplectic_product(xs, zs)), xs), zs])


class Centre:
    """Finds light stabilizers of the `gauges`. Rows [X | Z] are integers here."""

    def __init__(self, gauges: Sparse) -> None:
        self._n, self._count = int(gauges.shape[1]) // 2, int(gauges.shape[0])
        clashes = clashes_of(gauges, gauges)
        self._neighbours, self._clashes = gf2.column_lists(clashes), gf2.to_ints(clashes)
        self._gauges = gf2.to_ints(gauges)
        self.gauge_qubits = len(gf2.Span(self._clashes)) // 2
        self.rank = len(gf2.Span(self._gauges)) - 2 * self.gauge_qubits

    def beyond(self, known: Sparse, orbit: Callable[[int], list[int]]) -> list[int]:
        """Return stabilizers that span all with the known ones. Each comes with its `orbit`."""
        rows = gf2.to_ints(known)
        span, found = gf2.Span(rows), list[int]()
        if len(span) == self.rank:
            return found
        factors = self._candidates(rows)
        ranks = {row: (self._weight(row), count) for row, count in factors.items()}
        worst = 0, 0
        for row in heeding(sorted(ranks, key=lambda row: (ranks[row], row))):
            if row not in span:
                worst = ranks[row]
                found += (translates := orbit(row))
                for translate in translates:
                    span.add(translate)
        if known.shape[0]:
            return found
        # Matching needs every check of a torus, though one of them is the product of the rest.
        spare = (row for row in sorted(ranks) if ranks[row] == worst)
        return list(dict.fromkeys([*found, *(each for row in spare for each in orbit(row))]))

    def _support(self, row: int) -> int:
        return (row | row >> self._n) & (1 << self._n) - 1

    def _weight(self, row: int) -> int:
        return self._support(row).bit_count()

    def _candidates(self, known: list[int]) -> dict[int, int]:
        """Return stabilizers that span all, each with the fewest checks seen to make it."""
        factors, span = dict[int, int](), gf2.Span(known)

        def take(products: Iterable[tuple[int, int]]) -> None:
            for row, count in products:
                if row not in factors:
                    span.add(row)
                factors[row] = min(count, factors.get(row, count))

        for root in heeding(range(self._count)):
            take(self._products(self._around(root), until=root))
        choice = random.Random(0)
        for _ in range(CENTRE.orders if len(span) < self.rank or self._count < CENTRE.few else 0):
            take(self._products(choice.sample(range(self._count), self._count)))
        return self._lightened(factors, known)

    def _around(self, root: int) -> Iterator[int]:
        """Yield the checks by their distance from one, in steps between those that anticommute."""
        queue, seen = [root], {root}
        for check in queue:
            yield check
            for other in self._neighbours[check] if len(queue) < CENTRE.ball else ():
                if other not in seen:
                    seen.add(other)
                    queue.append(other)

    def _products(self, order: Iterable[int], until: int = -1) -> Iterator[tuple[int, int]]:
        """Yield each stabilizer of an elimination in this order, and its factors' count."""
        span = gf2.Span()
        for check in order:
            rest, tag = span.insert(
                self._clashes[check], self._gauges[check] << self._count | 1 << check
            )
            if not rest and (row := tag >> self._count):
                yield row, (factors := tag ^ row << self._count).bit_count()
                if until >= 0 and factors >> until & 1:
                    return

    def _lightened(self, factors: dict[int, int], known: list[int]) -> dict[int, int]:
        """Each takes on lighter ones while that makes it lighter, and goes if it reaches 1."""
        on_qubit, kept = defaultdict[int, list[int]](list), dict[int, int]()

        def keep(row: int) -> None:
            for qubit in gf2.set_bits(self._support(row)):
                on_qubit[qubit].append(row)

        for row in known:
            keep(row)
        span = gf2.Span(known)
        for row in sorted(factors, key=lambda row: (self._weight(row), factors[row], row)):
            count, is_needed = factors[row], row not in span
            if not is_needed and (known or self._weight(row) > self._weight(next(reversed(kept)))):
                continue
            while row:
                heed_limit()
                near = {other for q in gf2.set_bits(self._support(row)) for other in on_qubit[q]}
                best = min((row ^ other for other in sorted(near)), key=self._weight, default=row)
                if self._weight(best) >= self._weight(row):
                    break
                row = best
            if row:
                span.add(row)
                kept[row] = count
                keep(row)
        return kept
