"""The cascade that ranks classes: up to four passes, each on the shots that the last left unclear.

1. BP on the basis that decides the observables, where the noise is low enough for that.
2. The regional pass of a large model: BP, and one OSD around each place where that fails.
3. The quick pass: BP on both bases, and where that fails, one OSD with a local search.
4. The full pass: many runs of BP with OSD and local search, until the gap is stable.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from decoders.model.parity import Parity
from decoders.ranking.clusters import HeavyClusters
from decoders.ranking.job import OUTCOME, Options, Posteriors
from decoders.ranking.passes import Passes
from decoders.ranking.ranker import Ranker, Ranking
from decoders.ranking.regional_pass import RegionalPass
from tdn.interface import Bits, Floats, Ints

# BP scales smaller priors or raises them to a floor, so it may believe in too rare a fault.
_LEAST_TRUSTED = 1e-12


class Inputs(NamedTuple):
    """A row for each shot of a batch.

    priors: the shots' own, of at most ½.
    initial: faults with the right syndrome to start from, for the shots that `has_initial` marks.
    posteriors: of a BP that has already failed, which stands in for that of the first passes.
    """

    syndromes: Bits
    priors: Floats | None = None
    initial: Bits | None = None
    has_initial: Ints | None = None
    posteriors: Posteriors | None = None


class Answers(NamedTuple):
    """The `ranking` that one pass gives some `shots`."""

    shots: Ints
    ranking: Ranking
    is_full: bool


class Cascade:
    """The `quick` ranker may search among projections. The `full` one searches among faults.

    If it `is_thorough`, the full pass seeks rivals, and runs again where a heavy cluster has a
    lighter one.
    """

    def __init__(
        self,
        passes: Passes,
        quick: Ranker,
        is_thorough: bool = False,
        regional: RegionalPass | None = None,
    ) -> None:
        self.passes, self.quick, self.regional = passes, quick, regional
        self._is_thorough = is_thorough

    @cached_property
    def full(self) -> Ranker:
        quick = self.quick
        return Ranker.of_faults(quick.projections, quick.seed) if quick.is_of_projections else quick

    def __call__(self, inputs: Inputs, shots: Ints) -> Iterator[Answers]:
        """Each shot is answered once."""
        for first_pass in self._first_passes(inputs):
            if len(shots):
                found = first_pass(inputs, shots)
                is_clear = self._is_clear(found, inputs, shots)
                yield Answers(shots[is_clear], found.only(is_clear), False)
                shots = shots[~is_clear]
        if len(shots):
            yield Answers(shots, self._full_pass(inputs, shots, found.only(~is_clear)), True)

    def _first_passes(self, inputs: Inputs) -> Iterator[Callable[[Inputs, Ints], Ranking]]:
        if self.passes.one_basis and not inputs.posteriors:
            yield partial(_rank, self.quick, self.passes.one_basis)
        if (regional := self.regional) and not inputs.posteriors:
            yield lambda inputs, shots: regional(inputs.syndromes[shots])
        yield self._quick_pass

    def within_classes(self, syndromes: Bits, flips: Bits, hints: Bits | None = None) -> Bits:
        """Return light faults with these syndromes and flips, near the projections in `hints`."""
        options = Options(self.passes.quick.iterations, loops_per_event=4)
        found = self._within_a_class(options, np.hstack([syndromes, flips]), hints=hints)
        assert found.outcomes["solved"].all()
        return found.chosen

    @cached_property
    def _within_a_class(self) -> Ranker:
        return Ranker.within_a_class(self.quick.projections, self.quick.seed)

    def _quick_pass(self, inputs: Inputs, shots: Ints) -> Ranking:
        return _rank(self.quick, self.passes.quick, inputs, shots)

    def _full_pass(self, inputs: Inputs, shots: Ints, so_far: Ranking) -> Ranking:
        hints = self._projections_of(so_far.chosen)
        if not self._is_thorough:
            return _rank(self.full, self.passes.full, inputs, shots, hints)
        found = self._with_rivals(inputs, shots, hints, so_far.outcomes["gap"])
        chosen = self.quick.columns_of(found.chosen)
        lighter = self._clusters.lighter(inputs.syndromes[shots], chosen)
        if (again := self.quick.flips_of(lighter ^ chosen).any(axis=1)).any():
            found.chosen[again], found.outcomes[again] = self.full(
                self.passes.full,
                inputs.syndromes[shots[again]],
                priors=None if inputs.priors is None else inputs.priors[shots[again]],
                initial=found.chosen[again],
                hints=self._projections_of(lighter[again]),
            )
        return found

    def _with_rivals(self, inputs: Inputs, shots: Ints, hints: Bits, gaps: Floats) -> Ranking:
        """The full pass. Where no close rival is known, it sets loops aside to meet one."""
        seeks = gaps > self.passes.close_gap
        if self.passes.full.seeks_rivals or not seeks.any():
            return _rank(self.full, self.passes.full, inputs, shots, hints)
        chosen = np.empty((len(shots), self.full.flips_of.width), np.uint8)
        outcomes = np.empty(len(shots), OUTCOME)
        for own, seeks_rivals in (seeks, True), (~seeks, False):
            options = self.passes.full._replace(seeks_rivals=seeks_rivals)
            chosen[own], outcomes[own] = _rank(self.full, options, inputs, shots[own], hints[own])
        return Ranking(chosen, outcomes)

    @cached_property
    def _clusters(self) -> HeavyClusters:
        return HeavyClusters(self.quick, self.passes.quick.iterations)

    @cached_property
    def _projections_of(self) -> Callable[[Bits], Bits]:
        quick = self.quick
        return np.asarray if quick.is_of_projections else Parity(quick.projections.members)

    def _is_clear(self, found: Ranking, inputs: Inputs, shots: Ints) -> Ints:
        """Return whether a shot's best class leads by the margin, and nothing speaks against it."""
        is_clear = found.outcomes["solved"] & (found.outcomes["margin"] >= self.passes.margin)
        if inputs.priors is not None:
            is_clear &= ~(found.chosen.view(bool) & (inputs.priors < _LEAST_TRUSTED)[shots]).any(1)
        if inputs.initial is not None and inputs.has_initial is not None:
            known = inputs.has_initial[shots]
            initial = self.quick.columns_of(inputs.initial[shots[known]])
            is_clear[known] &= ~self.quick.flips_of(initial ^ found.chosen[known]).any(axis=1)
        return np.asarray(is_clear)


def _rank(
    ranker: Ranker, options: Options, inputs: Inputs, shots: Ints, hints: Bits | None = None
) -> Ranking:
    initial = known = None
    if options.eliminations and inputs.initial is not None and inputs.has_initial is not None:
        known = inputs.has_initial[shots]
        initial = np.zeros((len(shots), ranker.flips_of.width), np.uint8)
        initial[known] = ranker.columns_of(inputs.initial[shots[known]])
    rows = slice(None) if len(shots) == len(inputs.syndromes) else shots
    priors = None if inputs.priors is None else inputs.priors[rows]
    syndromes = inputs.syndromes[rows]
    return ranker(
        options, syndromes, priors=priors, initial=initial, has_initial=known, hints=hints
    )
