"""All that a search for a light set of faults is told, whether of a code or of a circuit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from tdn.ring import gf2
from tdn.ring.gf2 import Floats, Ints, Sparse


@dataclass(frozen=True, eq=False)
class FaultSystem:
    """Fault f flips column f of `checks` and of `observables`, at the whole-number cost `costs[f]`.

    A *logical* is a set of faults that flips an observable and no check. A set's *weight* is its
    number of faults. The other fields hold what else is known, and only make searches quicker.

    automorphisms: permutations of the faults that take logicals to logicals, and checks to checks.
    stabilizers: rows of faults that flip nothing.
    bases: 0 or 1 for each check, if the X and the Z checks each bound a set's weight.
    kinds: 3 if the faults are an X at each location, then a Y at each, then a Z. Else 1.
    lines: for each line that a light logical may follow, the distance of each fault from it.
    weights: those for which a proof needs it. Other systems stand for it at the rest.
    """

    checks: Sparse
    observables: Sparse
    costs: Ints
    automorphisms: Sequence[Ints] = ()
    stabilizers: Sparse | None = None
    bases: Ints | None = None
    kinds: int = 1
    lines: Sequence[Floats] = ()
    weights: range = range(1 << 62)

    @property
    def fault_count(self) -> int:
        return len(self.costs)

    @property
    def location_count(self) -> int:
        return self.fault_count // self.kinds

    @cached_property
    def orbits(self) -> Ints:
        return orbit_labels(self.automorphisms, self.fault_count)

    @cached_property
    def is_even(self) -> bool:
        """Whether every logical has an even weight, because some checks add up to all faults."""
        if (self.checks.getnnz(axis=0) % 2).all():
            return True
        return (1 << self.fault_count) - 1 in gf2.Span(gf2.to_ints(self.checks))

    @property
    def has_logicals(self) -> bool:
        return bool(gf2.independent_rows(self.observables, modulo=self.checks))

    @property
    def narrowest(self) -> Ints | None:
        """The faults on the fewest checks that make some logical. None if no faults do."""
        widths = self.checks.getnnz(axis=0)
        candidates = (np.flatnonzero(widths <= widest) for widest in np.unique(widths))
        return next((faults for faults in candidates if self.only(faults).has_logicals), None)

    def is_logical(self, faults: Ints) -> bool:
        bits = np.bincount(faults, minlength=self.fault_count)
        return not (self.checks @ bits % 2).any() and bool((self.observables @ bits % 2).any())

    def only(self, faults: Ints) -> FaultSystem:
        """Return some of the faults, with nothing else known of them."""
        return FaultSystem(self.checks[:, faults], self.observables[:, faults], self.costs[faults])

    def reduced(self, faults: Ints) -> Ints:
        """Return the product of these faults, which has at most one at each location."""
        kinds, locations = np.divmod(faults, self.location_count)
        # X, Y and Z multiply as 1, 2 and 3 do under XOR.
        products = np.zeros(self.location_count, np.int64)
        np.bitwise_xor.at(products, locations, kinds + 1)
        hit = np.flatnonzero(products)
        return np.asarray((products[hit] - 1) * self.location_count + hit)


def orbit_labels(permutations: Iterable[Ints], count: int) -> Ints:
    """Return the number of each one's orbit, with the orbits in the order of their
    first members.
    """
    images = np.array([np.arange(count), *permutations])
    sources = np.broadcast_to(images[0], images.shape)
    moves = sparse.csr_matrix(
        (np.ones(images.size, bool), (sources.ravel(), images.ravel())), (count, count)
    )
    return np.asarray(connected_components(moves, directed=False)[1])


def permutation_power(permutation: Ints, exponent: int) -> Ints:
    power = np.arange(len(permutation))
    for digit in f"{exponent:b}":
        power = permutation[power[power]] if digit == "1" else power[power]
    return power


def permutation_order(permutation: Ints) -> int:
    return math.lcm(*np.unique(np.bincount(orbit_labels([permutation], len(permutation)))).tolist())
