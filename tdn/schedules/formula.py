"""The valid schedules of so many steps, as a formula for a SAT solver.

A time is in order encoding: one variable for each k says that it is at least k. All else is said
with variables for the order of two gates.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, product

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.schedules.gates import Gates
from tdn.support.clock import heeding
from tdn.support.sat import TRUE, Sat

# Gates on one qubit are less than two rounds apart.
_SHIFTS = -1, 0, 1


class Formula(Sat):
    """Gates of one of the `classes` have one time. Two variables narrow it further, if assumed.

    aligned: all gates of a round come before those of the next.
    separate: on each qubit, all X checks of a round come before all its Z checks.
    """

    def __init__(self, gates: Gates, classes: Ints, steps: int) -> None:
        super().__init__()
        self.gates, self.classes, self.steps = gates, classes.tolist(), steps
        self._orders, self._splits = dict[tuple[int, int, int], int](), dict[frozenset[int], int]()
        self.aligned, self.separate = self.new_variable(), self.new_variable()
        # Each check may begin within the first round, and so ends before this.
        self._stop = max(2 * steps - 3, steps + 1)
        self._at_least = [self._new_time() for _ in heeding(range(max(self.classes) + 1))]
        self._keep_apart()
        self._keep_commuting()

    def _new_time(self) -> list[int]:
        variables = [TRUE, *(self.new_variable() for _ in range(1, self._stop)), -TRUE]
        for lower, higher in pairwise(variables):
            self.add([-higher, lower])
        self.add([-self.aligned, -variables[self.steps]])
        return variables

    def _require_lead(self, first: int, second: int, lead: int, unless: int) -> None:
        """The time of the second class is at least that of the first plus the lead."""
        own, other = self._at_least[first], self._at_least[second]
        for time in range(max(1 - lead, 0), min(self._stop, max(self._stop + 1 - lead, 1))):
            self.add([unless, -own[time], other[min(time + lead, self._stop)]])

    def before(self, gate: int, other: int, rounds: int = 0) -> int:
        """Return the literal that a gate comes before another, so many rounds later.

        They cannot clash.
        """
        first, second = self.classes[gate], self.classes[other]
        if first == second or rounds not in _SHIFTS:
            return TRUE if rounds > 0 else -TRUE
        if first > second:
            return -self.before(other, gate, -rounds)
        if (literal := self._orders.get((first, second, rounds))) is None:
            literal = self._orders[first, second, rounds] = self.new_variable()
            self._require_lead(first, second, 1 - rounds * self.steps, -literal)
            self._require_lead(second, first, 1 + rounds * self.steps, literal)
        return literal

    def _distinct(self, pairs: Ints) -> Iterable[list[int]]:
        """One pair of gates for each pair of classes."""
        firsts = np.unique(np.array(self.classes)[pairs], axis=1, return_index=True)[1]
        return heeding(pairs.T[firsts].tolist())

    def _keep_apart(self) -> None:
        for gate, other in self._distinct(self.gates.on_one_check):
            self.before(gate, other)
            first, second = self.classes[gate], self.classes[other]
            self._require_lead(first, second, 3 - self.steps, -TRUE)
            self._require_lead(second, first, 3 - self.steps, -TRUE)
        for pair in self._distinct(self.gates.on_one_qubit):
            of_x, of_z = sorted(pair, key=self.gates.paulis.__getitem__)
            earlier, now, _ = (self.before(of_x, of_z, rounds) for rounds in _SHIFTS)
            if self.gates.paulis[of_x] != self.gates.paulis[of_z]:
                self.add([-self.separate, now])
                self.add([-self.separate, -earlier])

    def _keep_commuting(self) -> None:
        (pairs, overlaps), sums = self.gates.overlaps, defaultdict[tuple[int, int], list[int]](list)
        for (gate, other), overlap in zip(
            heeding(pairs.T.tolist()), overlaps.tolist(), strict=True
        ):
            for rounds in _SHIFTS:
                sums[overlap, rounds].append(self.before(gate, other, rounds))
        for literals in heeding(sorted({tuple(sorted(each)) for each in sums.values()})):
            self._require_even(literals)

    def _require_even(self, literals: Sequence[int]) -> None:
        while len(literals) > 4:
            carry = self.new_variable()
            self._require_even([*literals[:3], carry])
            literals = [carry, *literals[3:]]
        for signs in product((1, -1), repeat=len(literals)):
            if signs.count(-1) % 2:
                self.add([sign * literal for sign, literal in zip(signs, literals, strict=True)])

    def split(self, part: Sequence[int], rest: Sequence[int]) -> int:
        """Return a literal that holds if some gates of a check come all before, or all after, the
        rest.
        """
        orders = [self.before(gate, other) for gate in part for other in rest]
        key = min(frozenset(orders), frozenset(-each for each in orders), key=min)
        if key not in self._splits:
            self._splits[key] = self.new_variable()
            self.add([self._splits[key], *key])
            self.add([self._splits[key], *(-each for each in key)])
        return self._splits[key]

    def exclude_last(self) -> None:
        """Allow no later solution with the order of the last one."""
        self.add([-self.model[variable - 1] for variable in self._orders.values()])

    def fix(self, times: Ints) -> None:
        """Give each gate its time, unless that is −1."""
        for gate in np.flatnonzero(times >= 0).tolist():
            variables = self._at_least[self.classes[gate]]
            time = min(int(times[gate]), self._stop - 1)
            self.add([variables[time]])
            self.add([-variables[time + 1]])

    def prefer(self, times: Ints) -> None:
        """Have the solver try these times of the gates first."""
        own = np.zeros(len(self._at_least), np.int64)
        own[self.classes] = times
        phases = [
            variable if time >= least else -variable
            for time, variables in zip(own.tolist(), self._at_least, strict=True)
            for least, variable in enumerate(variables[1:-1], start=1)
        ]
        for (first, second, rounds), variable in self._orders.items():
            phases.append(variable if own[first] < own[second] + rounds * self.steps else -variable)
        self.try_first(phases)

    @property
    def times(self) -> Ints:
        """Of the gates, in the last solution."""
        variables = np.array(self._at_least)[:, 1:-1]
        return np.asarray((np.array(self.model)[variables - 1] > 0).sum(axis=1)[self.classes])
