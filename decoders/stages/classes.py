"""The stages that choose a shot's likeliest class, which need not hold its likeliest correction."""

import numpy as np

from decoders.model.part import Part
from decoders.ranking.cascade import Answers, Cascade, Inputs
from decoders.stages.batch import BP, UNSOLVED, WALK, Batch
from decoders.stages.exact_search import ExactSearch
from tdn.interface import Ints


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
        if quick.is_of_projections and self.cascade.regional and quick.projections.are_all_faults:
            # An OSD of the whole model would take longer than all the rest.
            chosen = quick.projections.faults_for(chosen)
        elif quick.is_of_projections:
            flips = quick.flips_of(chosen)
            chosen = self.cascade.within_classes(batch.syndromes[shots], flips, hints=chosen)
        batch.offer(shots, chosen, WALK)
        batch.best.stage[shots[outcomes["margin"] == np.inf]] = BP

    def _take_full(self, batch: Batch, answers: Answers, was_solved: Ints) -> None:
        shots, (faults, outcomes), _ = answers
        assert outcomes["solved"].all()
        changed = was_solved & self._part.flips_of(batch.best.faults[shots] ^ faults).any(axis=1)
        batch.offer(shots, faults, WALK)
        batch.replace(shots[changed], faults[changed], WALK)
        self._guard(batch, shots if self._guards_all else shots[changed])
