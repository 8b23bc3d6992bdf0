"""The stages that choose a shot's likeliest class, which need not hold its likeliest correction."""

from functools import cached_property

import numpy as np

from decoders.model.factors import Factors
from decoders.model.part import Part
from decoders.ranking.job import Rules
from decoders.ranking.ranker import Ranker, Ranking
from decoders.stages.batch import BP, UNSOLVED, WALK, Batch
from decoders.stages.search import Search
from tdn.interface import Bits, Ints


class KeepMinimal:
    """Closes the shots whose correction is minimal and has at most `radius` faults."""

    def __init__(self, radius: int) -> None:
        self._radius = radius

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        closed = batch.held.cost[shots] <= batch.held.floor[shots]
        closed[closed] = batch.held.faults[shots[closed]].sum(axis=1) <= self._radius
        return np.asarray(shots[~closed])


class Completion:
    """Finds faults for the deciding pieces, in their class and with the whole syndrome."""

    def __init__(self, factors: Factors, rules: Rules, seed: int) -> None:
        self._factors, self._rules, self._seed = factors, rules, seed

    @cached_property
    def _ranker(self) -> Ranker:
        return Ranker.within_a_class(self._factors, self._seed)

    def __call__(self, syndromes: Bits, pieces: Bits, flips: Bits) -> Bits:
        found = self._ranker(self._rules, np.hstack([syndromes, flips]), hints=pieces)
        assert found.outcomes["solved"].all()
        return found.chosen


def _ranked(ranker: Ranker, rules: Rules, batch: Batch, shots: Ints) -> tuple[Ranking, Ints]:
    """The ranking, which starts from the corrections held, and which shots have one."""
    seeded, seeds = batch.held.cost[shots] < UNSOLVED, None
    if rules.solves and seeded.any():
        seeds = np.zeros((len(shots), ranker.flips_of.width), np.uint8)
        seeds[seeded] = ranker.columns_of(batch.held.faults[shots[seeded]])
    return ranker(rules, batch.syndromes_of(shots), seeds=seeds, seeded=seeded), seeded


class SettleClearShots:
    """Closes the shots whose best class leads by `margin`, unless the one held is of another."""

    def __init__(
        self, part: Part, ranker: Ranker, rules: Rules, margin: float, completion: Completion
    ) -> None:
        self._part, self._ranker, self._rules = part, ranker, rules
        self._margin, self._completion = margin, completion

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        (chosen, outcomes), seeded = _ranked(self._ranker, self._rules, batch, shots)
        flips = self._ranker.flips_of(chosen)
        clear = outcomes["solved"] & (outcomes["margin"] >= self._margin)
        held_flips = self._part.flips_of(batch.held.faults[shots[seeded]])
        clear[seeded] &= (held_flips == flips[seeded]).all(axis=1)
        new = clear & ~seeded
        if batch.owed_flips is not None:
            batch.owed_flips[shots[new]] = flips[new]
        else:
            faults = chosen[new]
            if self._ranker.is_of_pieces:
                faults = self._completion(batch.syndromes[shots[new]], faults, flips[new])
            batch.offer(shots[new], faults, WALK)
            batch.held.stage[shots[new & (outcomes["margin"] == np.inf)]] = BP
        return np.asarray(shots[~clear])


class RankClasses:
    """Takes the best solution of the likeliest class, unless the guarantee needs another."""

    def __init__(self, part: Part, ranker: Ranker, rules: Rules, guard: Search) -> None:
        self._part, self._ranker, self._rules, self._guard = part, ranker, rules, guard

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        (chosen, outcomes), seeded = _ranked(self._ranker, self._rules, batch, shots)
        assert outcomes["solved"].all()
        held_flips = self._part.flips_of(batch.held.faults[shots])
        changed = seeded & (held_flips != self._ranker.flips_of(chosen)).any(axis=1)
        batch.offer(shots, chosen, WALK)
        batch.replace(shots[changed], chosen[changed], WALK)
        self._guard(batch, shots[changed])
        return shots[:0]
