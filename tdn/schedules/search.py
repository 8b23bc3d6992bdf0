"""The search for a schedule: first the steps, then the distance, then the failures."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, count

import numpy as np

from tdn.circuits.hardware import Hardware
from tdn.codes.block import CodeBlock
from tdn.errors import LimitError
from tdn.ring.gf2 import Floats, Ints
from tdn.schedules.direct import greedy_times, tightened
from tdn.schedules.failures import failures_by_weight
from tdn.schedules.family import Candidate, Family
from tdn.schedules.gates import Gates
from tdn.schedules.hooks import Errors
from tdn.schedules.schedule import Schedule, from_times
from tdn.schedules.screen import Memory
from tdn.schedules.symmetries import symmetries_of
from tdn.schedules.validity import valid_steps
from tdn.support.clock import Clock, time_limit
from tdn.tuning import SCHEDULES


class Search:
    """No schedule of the code has a distance above `ceiling`, or fewer steps than `fewest_steps`.

    Each method ends at its clock, or after `patience` schedules without a gain. `start` has
    times to try first, with −1 for the gates that have none.
    """

    def __init__(
        self,
        block: CodeBlock,
        ceiling: int,
        seed: int,
        patience: float,
        clock: Clock,
        start: Ints | None = None,
    ) -> None:
        self.gates, self.ceiling, self._patience = Gates(block), ceiling, patience
        self.fewest_steps, self._random = self.gates.fewest_steps, np.random.default_rng(seed)
        self.symmetries = symmetries_of(self.gates, clock.left * SCHEDULES.symmetry_share, start)
        self.families = dict[tuple[int, int], Family]()
        self.memories = [Memory(Errors(self.gates, basis), ceiling) for basis in block.sectors]
        times = greedy_times(self.gates)
        self.plain = Candidate(times, valid_steps(self.gates, times), np.arange(len(times)), 1)
        self.show: Callable[[Candidate], None] = lambda _: None

    def family(self, steps: int, number: int) -> Family:
        if (steps, number) not in self.families:
            symmetry = self.symmetries[number]
            nodes = SCHEDULES.nodes if symmetry.start is None else SCHEDULES.merged_nodes
            self.families[steps, number] = Family(
                self.gates, symmetry, steps, self._patience * nodes
            )
        return self.families[steps, number]

    def any_with(self, steps: int, conflicts: int, clock: Clock) -> Candidate | None:
        """Return any such schedule, and raise TimeoutError if late."""
        with time_limit(clock.left):
            for number, symmetry in enumerate(self.symmetries):
                if (times := self.family(steps, number).any_times(conflicts, clock)) is not None:
                    return Candidate(times, steps, symmetry.classes, 1)
        if not self.family(steps, len(self.symmetries) - 1).refuted:
            self.fewest_steps = max(self.fewest_steps, steps + 1)
        return None

    def shortest(self, clock: Clock) -> Candidate:
        """Return the shortest schedule, raising the steps until one is easily found.

        Then they fall, with ever more effort.
        """
        best, conflicts = self.plain, SCHEDULES.conflicts
        with suppress(TimeoutError):
            rising = range(self.fewest_steps, best.steps + 1)
            best = next(
                filter(None, (self.any_with(each, conflicts, clock) for each in rising)), best
            )
            while (
                best.steps > self.fewest_steps
                and conflicts < self._patience * SCHEDULES.conflicts / 10
            ):
                self.show(best)
                conflicts *= 2
                best = self.any_with(best.steps - 1, conflicts, clock) or best
        return best

    def _turns(self, steps: int, is_open: Callable[[Family], bool], most: int) -> Iterator[Family]:
        """The first open family of the `most` symmetric ones. Once it is slow, others get turns."""
        numbers = list(range(len(self.symmetries)))[:most]
        for turn in count():
            numbers = [
                n
                for n in numbers
                if (steps, n) not in self.families or is_open(self.family(steps, n))
            ]
            if not numbers:
                return
            share = SCHEDULES.leading_share * (numbers[0] == 0)
            is_shared = not share or self.family(steps, 0).tried > SCHEDULES.leading_turns
            number = (
                numbers[turn % len(numbers)]
                if is_shared and self._random.random() > share
                else numbers[0]
            )
            family = self.family(steps, number)
            for _ in range(SCHEDULES.turns):
                if is_open(family):
                    yield family

    def raised(
        self, start: Candidate, least: int, clock: Clock, most: int | None = None
    ) -> list[Candidate]:
        """Return schedules of rising distance with as many steps, from the distance `least` on.

        It looks only in the `most` symmetric families.
        """
        found, idle, wanted = [start], 0, least
        with suppress(TimeoutError), time_limit(clock.left):
            turns = self._turns(
                start.steps, lambda f: f.refuted > wanted, most or len(self.symmetries)
            )
            while (
                wanted <= self.ceiling and idle < self._patience and (family := next(turns, None))
            ):
                idle += 1
                if candidate := family.attempt(wanted, self.ceiling, self.memories, clock):
                    found.append(candidate)
                    idle, wanted = 0, candidate.distance + 1
                    self.show(candidate)
        return found

    def others_like(self, best: Candidate, clock: Clock) -> Iterator[Candidate]:
        """Yield more schedules with its steps, symmetry and distance, from random starts.

        TimeoutError if late.
        """
        numbers = (n for n, each in enumerate(self.symmetries) if each.classes is best.classes)
        family, idle = self.family(best.steps, next(numbers, 0)), 0
        while family.refuted > best.distance and idle < self._patience:
            if not idle:
                family.formula.prefer(self._random.integers(best.steps, size=len(self.gates)))
            idle += 1
            if candidate := family.attempt(best.distance, best.distance, self.memories, clock):
                family.formula.exclude_last()
                idle = 0
                yield candidate

    def schedule(self, candidate: Candidate) -> Schedule:
        times = tightened(self.gates, candidate.classes, candidate.times, candidate.steps)
        schedule = from_times(self.gates, times, candidate.steps)
        schedule._fewest_steps = self.fewest_steps
        return schedule

    def least_failing(
        self, found: list[Candidate], noise: Hardware, at_low_p: bool, clock: Clock, threads: int
    ) -> Schedule:
        """Return the schedule that fails least among the last of these and others like it.

        Unless `at_low_p`, the last but one joins.
        """
        best, least, idle = self.schedule(found[-1]), None, 0
        distance = found[-1].distance
        near = [each for each in found[1:-1] if each.distance == distance - 1 and not at_low_p]

        def merit(failures: Floats) -> tuple[float, ...]:
            return tuple(failures) if at_low_p else (float(failures.sum()),)

        with suppress(TimeoutError, LimitError), time_limit(clock.left):
            for candidate in chain(found[-1:], near, self.others_like(found[-1], clock)):
                schedule = self.schedule(candidate)
                own = merit(
                    failures_by_weight(schedule, noise, distance + (not at_low_p), clock, threads)
                )
                idle += 1
                if least is None or own < least:
                    best, least, idle = schedule, own, 0
                if idle >= min(SCHEDULES.ranked_schedules, math.sqrt(self._patience) / 4):
                    break
        return best
