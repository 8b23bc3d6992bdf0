"""The schedules with one symmetry and so many steps, of which ever fewer are left to try.

Each light logical of a schedule becomes a clause against all that share its causes.
"""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tdn.ring.gf2 import Ints
from tdn.schedules.formula import Formula
from tdn.schedules.gates import Gates
from tdn.schedules.screen import Logical, Memory, Screen
from tdn.schedules.symmetries import Symmetry
from tdn.support.clock import Clock
from tdn.tuning import PROOF, SCHEDULES


class Candidate(NamedTuple):
    """Its `distance` is that within a few rounds, and an estimate where a proof is too long."""

    times: Ints
    steps: int
    classes: Ints
    distance: int


class _Mode(NamedTuple):
    """What is assumed of the times. If it is `strict`, wrong results count for nothing."""

    assumed: tuple[int, ...]
    strict: bool


class Family:
    """`tried` counts the solver's turns. No schedule has the distance `refuted`, or more.

    An exact search of a schedule goes on while it takes at most `most_nodes`.
    """

    def __init__(self, gates: Gates, symmetry: Symmetry, steps: int, most_nodes: float) -> None:
        self._most_nodes = most_nodes
        self.symmetry, self.steps, self.tried, self.refuted = symmetry, steps, 0, np.inf
        self.formula = formula = Formula(gates, symmetry.classes, steps)
        if symmetry.start is not None:
            (formula.fix if symmetry.is_fixed else formula.prefer)(symmetry.start)
        self._kinds = [(formula.aligned,), *[(formula.separate,)] * gates.block.is_css, ()]
        self._modes = dict[int, list[_Mode]]()
        # A clause holds only while the variable for its kind and its logical's weight is assumed.
        self._switches = defaultdict[tuple[bool, int], int](formula.new_variable)
        self._most = 1 + (symmetry.classes.max() + 1) // SCHEDULES.classes_per_clause

    def any_times(self, conflicts: int, clock: Clock) -> Ints | None:
        for assumed in self._kinds if self.refuted else ():
            if verdict := self.formula.solve(list(assumed), conflicts, clock):
                return self.formula.times
            if verdict is False and not assumed:
                self.refuted = 0
        return None

    def _next_times(self, distance: int, clock: Clock) -> Ints | None:
        """The modes take turns, since the narrow ones are quick but may hold nothing."""
        if distance not in self._modes:
            narrow = [_Mode(assumed, True) for assumed in self._kinds[:-1]]
            self._modes[distance] = [*narrow, _Mode(self._kinds[0], False), _Mode((), False)]
        modes = self._modes[distance]
        assumed, strict = modes[0]
        switches = [v for (kind, w), v in self._switches.items() if w < distance and kind <= strict]
        verdict = self.formula.solve([*assumed, *switches], SCHEDULES.conflicts, clock)
        self.tried += 1
        if verdict is False and modes.pop(0) == _Mode((), False):
            self.refuted = distance
        elif verdict is None or self.tried % SCHEDULES.turns == 0:
            modes.append(modes.pop(0))
        return self.formula.times if verdict else None

    def attempt(
        self, distance: int, enough: int, memories: list[Memory], clock: Clock
    ) -> Candidate | None:
        """Return one more schedule, if it has this distance. Its own is found up to `enough`."""
        if distance >= self.refuted or (times := self._next_times(distance, clock)) is None:
            return None
        screens = []
        for memory in memories:
            screens.append(Screen(memory, times, self.steps, self.symmetry.check_moves, self._most))
            if self._forbid(screens[-1].remembered(distance - 1, clock)):
                memories.reverse()
                return None
        if any(self._forbid(screen.sampled(distance - 1, clock)) for screen in screens):
            return None
        weight = self._distance(screens, distance, enough, clock)
        return (
            Candidate(times, self.steps, self.symmetry.classes, weight)
            if weight >= distance
            else None
        )

    def _distance(self, screens: list[Screen], least: int, enough: int, clock: Clock) -> int:
        weight = 1
        with suppress(TimeoutError):
            while weight < enough and screens[0].nodes * PROOF.usual_growth <= self._most_nodes:
                if any(self._forbid(screen.searched(weight, clock)) for screen in screens):
                    return weight
                weight += 1
            return self._estimated(screens, max(weight, least - 1), enough, clock)
        return weight

    def _estimated(self, screens: list[Screen], least: int, upper: int, clock: Clock) -> int:
        """It falls to the weight of each logical that information sets find, until `least`."""
        for screen in screens * SCHEDULES.estimating_turns:
            if upper > least and self._forbid(found := screen.sampled(upper - 1, clock)):
                upper = min(logical.weight for logical in found)
        return upper

    def _forbid(self, logicals: list[Logical]) -> bool:
        formula = self.formula
        for weight, coarse_weight, (splits, orders) in logicals:
            for move in self.symmetry.gate_moves:
                hooks = {
                    -formula.split(move[part].tolist(), move[rest].tolist())
                    for part, rest in splits
                }
                timing = {-formula.before(move[a], move[b], rounds) for a, b, rounds in orders}
                formula.add([-self._switches[False, weight], *(hooks | timing)])
                formula.add([-self._switches[True, coarse_weight], *hooks])
        return bool(logicals)
