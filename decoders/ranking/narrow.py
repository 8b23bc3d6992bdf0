"""The cascade for a model that a narrow frontier can cross, which then is the full pass."""

import numpy as np

from decoders.ranking.cascade import Cascade, Inputs
from decoders.ranking.frontier import Beam, likeliest_classes
from decoders.ranking.passes import Passes
from decoders.ranking.ranker import Ranker, Ranking
from decoders.ranking.steps import Steps
from tdn.interface import Bits, Ints, gf2


class NarrowCascade(Cascade):
    """The `quick` ranker must search among faults. `step_of` is from `narrow_order`.

    A frontier errs where it drops the likeliest class, which it seldom does in both directions. So
    a shot is crossed backwards too, unless the first crossing confirms its class by the margin.
    """

    def __init__(self, passes: Passes, quick: Ranker, step_of: Ints, effort: float) -> None:
        super().__init__(passes, quick)
        self._beam = Beam.at(effort)
        self._forwards = Steps.of(quick.projections, step_of)
        self._backwards = Steps.of(quick.projections, step_of.max() - step_of)

    def _full_pass(self, inputs: Inputs, shots: Ints, so_far: Ranking) -> Ranking:
        syndromes, faults = inputs.syndromes[shots], so_far.chosen
        changes = self._changes(syndromes, faults)
        if (changed := changes.any(axis=1)).any():
            flips = self.quick.flips_of(faults[changed]) ^ changes[changed]
            faults[changed] = self.within_classes(syndromes[changed], flips)
        return so_far

    def _changes(self, syndromes: Bits, faults: Bits) -> Bits:
        """The observables in which each shot's likeliest class differs from that of its faults."""
        quick = self.quick
        syndromes = syndromes.take(quick.projections.detectors, axis=1)
        shared = quick.graph, quick.bp_odds, self._beam
        found = likeliest_classes(self._forwards, *shared, syndromes, faults)
        is_clear = (found["change"] == 0) & (found["best"] > found["second"] + self.passes.margin)
        again = np.flatnonzero(~is_clear)
        back = likeliest_classes(self._backwards, *shared, syndromes[again], faults[again])
        # The last bits of a logarithm differ between machines, and must not break a tie.
        is_likelier = back["best"] > found["best"][again] + 1e-3
        found[again[is_likelier]] = back[is_likelier]
        return gf2.from_words(found["change"][:, None], quick.flips_of.height)
