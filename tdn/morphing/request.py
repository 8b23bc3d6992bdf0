"""What a search is asked for, and what all of its stages share."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from random import Random

from tdn.codes.finite_checks import FiniteChecks
from tdn.morphing.checks import Checks, surviving_logicals
from tdn.morphing.contest import Contest
from tdn.morphing.judging import Candidate, Judge
from tdn.morphing.rounds import (
    Coupler,
    Rounds,
    compacted,
    degree_of,
    depth_of,
    each_gate,
    without_swaps,
)
from tdn.morphing.tuning import MORPHING


@dataclass(frozen=True)
class Request:
    """The arguments of `best_morphing`. `swaps` is as in `Rules`, and `show` gets each new best."""

    block: FiniteChecks
    seconds: float
    swaps: tuple[bool, ...] = (False,)
    degree: int | None = None
    couplers: frozenset[Coupler] | None = None
    dead: frozenset[int] = frozenset()
    most_layers: int | None = None
    most_rounds: int | None = None
    distance: int | None = None
    seed: int = 0
    threads: int = 1
    show: Callable[[Candidate], None] = lambda best: None

    @cached_property
    def random(self) -> Random:
        """The one source of its choices."""
        return Random(self.seed)

    @property
    def patience(self) -> float:
        """A stage ends after so many circuits without a gain."""
        return MORPHING.least_patience + MORPHING.patience * self.seconds

    @property
    def tried_swaps(self) -> tuple[bool, ...]:
        """The gates of the search. A chip without CXSWAP makes one of two CX."""
        return tuple(sorted({*self.swaps, True}))

    @property
    def gate_sets(self) -> list[tuple[bool, ...]]:
        """The gates to try in turn. Swaps on couplers that it may choose only lower the degree."""
        is_free = self.couplers is None and self.degree is None
        return [self.swaps] if is_free else list(dict.fromkeys([self.swaps[:1], self.tried_swaps]))

    def native(self, rounds: Rounds) -> Rounds:
        """Return some rounds as the chip runs them."""
        return compacted(rounds) if True in self.swaps else without_swaps(rounds)

    def length(self, rounds: Rounds) -> int:
        """Return the steps of a whole period."""
        return sum(2 * len(each.layers) + 2 for each in self.native(rounds))

    def contest(self) -> Contest:
        """Return a new one."""
        return Contest(self.seconds * MORPHING.proof_share, self.threads, self.length, self.show)

    def judge(self, checks: Checks, dead: Collection[int]) -> Judge:
        """Return that of some checks, which must leave the block's logicals."""
        logicals = surviving_logicals(self.block, checks.rows, dead)
        assert logicals
        return Judge(checks, logicals, self.seed)

    @property
    def periods(self) -> list[int]:
        """The numbers of rounds to try."""
        return [count for count in MORPHING.periods if count <= (self.most_rounds or count)]

    def depths(self, least: int, more: int = MORPHING.further_layers) -> range:
        """Return the numbers of layers to try."""
        most = least + more if self.most_layers is None else self.most_layers
        return range(least, min(least + more, most) + 1)

    def has_room_for(self, rounds: Rounds) -> bool:
        """Return whether some rounds keep to the most layers and rounds."""
        if self.most_layers is None and self.most_rounds is None:
            return True
        own = self.native(rounds)
        is_shallow = self.most_layers is None or depth_of(own) <= self.most_layers
        return is_shallow and len(own) <= (self.most_rounds or len(own))

    def allows(self, rounds: Rounds) -> bool:
        """Return whether they keep to the couplers and the degree too."""
        couplers = {gate.coupler for gate in each_gate(rounds)}
        return (
            (self.couplers is None or couplers <= self.couplers)
            and (self.degree is None or degree_of(rounds, self.block.n) <= self.degree)
            and self.has_room_for(rounds)
        )

    def is_met(self, best: Candidate | None, judge: Judge, least: int | None = None) -> bool:
        """Return whether it has the distance that is asked for, or else this one, or the most."""
        wanted = min(self.distance or least or judge.ceiling, judge.ceiling)
        return best is not None and best.distance >= wanted
