"""The stages that choose a shot's likeliest class, which need not hold its likeliest correction."""

from functools import cached_property

import numpy as np

from decoders.model.part import Part
from decoders.ranking.cascade import Answers, Cascade, Inputs
from decoders.ranking.job import Options
from decoders.ranking.ranker import Ranker
from decoders.stages.batch import BP, UNSOLVED, WALK, Batch
from decoders.stages.exact_search import ExactSearch
from tdn.interface import Bits, Ints


class KeepMinimal:
    """Closes the shots whose correction is proved minimal and has at most `radius` faults."""

    def __init__(self, radius: int) -> None:
        self._radius = radius

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        closed = batch.best.cost[shots] <= batch.best.lower_bound[shots]
        if self._radius < batch.best.faults.shape[1]:
            closed[closed] = batch.best.faults[shots[closed]].sum(axis=1) <= self._radius
        return np.asarray(shots[~closed])


class RankClasses:
    """Gives each shot the best solution of its likeliest class.

    Where that is another class than the shot's correction had, the `guard` has the last word. If
    it `guards_all`, it has that on every shot of the full pass.
    """

    def __init__(self, part: Part, cascade: Cascade, guard: ExactSearch, guards_all: bool) -> None:
        self._guards_all = guards_all
        self._part, self.cascade, self._guard = part, cascade, guard

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        is_solved = batch.best.cost < UNSOLVED
        inputs = Inputs(batch.syndromes, initial=batch.best.faults, has_initial=is_solved)
        for answers in self.cascade(inputs, shots):
            take = self._take_full if answers.is_full else self._take_clear
            take(batch, answers, is_solved[answers.shots])
        return shots[:0]

    def _take_clear(self, batch: Batch, answers: Answers, was_solved: Ints) -> None:
        """A shot that had a correction keeps it, since the class is the same."""
        quick, shots = self.cascade.quick, answers.shots[~was_solved]
        chosen, outcomes = (
            answers.ranking.only(~was_solved) if was_solved.any() else answers.ranking
        )
        if batch.known_flips is not None:
            batch.known_flips[shots] = quick.flips_of(chosen)
            return
        faults = self._completed(batch, shots, chosen) if quick.is_of_projections else chosen
        batch.offer(shots, faults, WALK)
        batch.best.stage[shots[outcomes["margin"] == np.inf]] = BP

    def _take_full(self, batch: Batch, answers: Answers, was_solved: Ints) -> None:
        shots, (faults, outcomes), _ = answers
        assert outcomes["solved"].all()
        changed = was_solved & self._part.flips_of(batch.best.faults[shots] ^ faults).any(axis=1)
        batch.offer(shots, faults, WALK)
        batch.replace(shots[changed], faults[changed], WALK)
        self._guard(batch, shots if self._guards_all else shots[changed])

    @cached_property
    def _within_a_class(self) -> Ranker:
        return Ranker.within_a_class(self._part.projections, self.cascade.quick.seed)

    def _completed(self, batch: Batch, shots: Ints, projections: Bits) -> Bits:
        """Faults in the class of these projections, with the syndrome of both bases."""
        options = Options(self.cascade.passes.quick.iterations, loops_per_event=4)
        wanted = np.hstack([batch.syndromes[shots], self.cascade.quick.flips_of(projections)])
        found = self._within_a_class(options, wanted, hints=projections)
        assert found.outcomes["solved"].all()
        return found.chosen
