"""Light logicals among the sets of faults that some automorphisms fix.

Such a set is a union of orbits, and the orbits are the faults of a far smaller system. Information
sets find a light logical of that quickly, where one of the whole system may be out of reach.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tdn.faults.system import FaultSystem, orbit_labels, permutation_order, permutation_power
from tdn.prover.witness import WitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.tuning import WITNESS


class _Quotient(NamedTuple):
    """Fault f of the whole system is in the fault `labels[f]` of the one that `search` has."""

    labels: Ints
    search: WitnessSearch


class FixedSetSearch:
    """It has the `step` and the `work` of a `WitnessSearch`, and tries a subgroup in each step."""

    def __init__(self, system: FaultSystem, seed: Any) -> None:
        self.system, self.work, self._random = system, 0.0, np.random.default_rng(seed)
        self._elements = list(system.automorphisms)
        self._best: _Quotient | None = None
        self._best_weight = math.inf

    def _element(self) -> Ints:
        """A random one, by product replacement, and then a random power of it."""
        elements, random = self._elements, self._random
        elements += [elements[-1]] * (len(self.system.automorphisms) + 4 - len(elements))
        for _ in range(8):
            first, second = random.choice(len(elements), 2, replace=False)
            elements[first] = element = elements[first][elements[second]]
        order = permutation_order(element)
        orders = [each for each in range(2, WITNESS.fixing_order + 1) if order % each == 0]
        return permutation_power(element, order // int(random.choice(orders or [order])))

    def _quotient(self) -> _Quotient | None:
        system, count = self.system, self.system.fault_count
        generators = [self._element() for _ in range(self._random.integers(1, 4))]
        labels = orbit_labels(generators, count)
        members = gf2.sparse(np.arange(count), labels, (count, labels.max() + 1))
        checks, observables = (gf2.mod2(m @ members) for m in (system.checks, system.observables))
        checks = checks[gf2.equal_columns(checks.T)[0]]
        if not observables.nnz:
            return None
        orbits = FaultSystem(checks, observables, np.bincount(labels))
        return _Quotient(labels, WitnessSearch(orbits, self._random.integers(1 << 63)))

    def step(self, enough: int) -> Ints | None:
        """Take a step, of which a share go on with the subgroup that has done best."""
        goes_on = self._best is not None and self._random.random() < WITNESS.best_subgroup_share
        quotient = self._best if goes_on else self._quotient()
        self.work += WITNESS.order_overhead
        if quotient is None:
            return None
        search, before = quotient.search, quotient.search.work
        for _ in range(WITNESS.subgroup_steps):
            search.step(0)
        self.work += search.work - before
        if search.best is None:
            return None
        faults = np.flatnonzero(np.isin(quotient.labels, search.best))
        if len(faults) <= self._best_weight:
            self._best, self._best_weight = quotient, len(faults)
        return faults
