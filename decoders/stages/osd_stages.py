"""The stages of `auto` that end in OSD."""

from functools import cached_property

import numpy as np

from decoders.graphs.ensemble import Ensemble
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.stages.batch import MATCHING, RELAY, SOLVE, Batch
from decoders.stages.osd import Osd
from decoders.stages.relay import Relay
from decoders.tuning import Schedule
from tdn.interface import Ints, gf2

# So many loops are all that a code of a few thousand qubits has.
_LOOPS = 2_000


class OsdAfterBp:
    """A short BP run, and OSD in the order of its beliefs. It solves every shot."""

    def __init__(self, part: Part, schedule: Schedule, seed: int) -> None:
        self._part, self._bp = part, Relay(part, schedule, seed, RELAY)

    @cached_property
    def _osd(self) -> Osd:
        return Osd(self._part, loops=_LOOPS)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        _, beliefs = self._bp.run(batch, shots, with_beliefs=True)
        batch.offer(shots, self._osd(batch.syndromes_of(shots), beliefs), SOLVE)
        return batch.unproved(shots)


class OsdInErasure:
    """Solves with the faults of the heralds that fired, and no others.

    Each such herald needs one of its faults, which bounds the cost from below.
    """

    def __init__(self, part: Part) -> None:
        self._heralds, outcomes = part.heralds, part.checks[part.heralds]
        self._cheapest = np.minimum.reduceat(part.costs[outcomes.indices], outcomes.indptr[:-1])
        self._erased, self._osd = Parity(outcomes.T), Osd(part, loops=_LOOPS)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        fired = syndromes[:, self._heralds]
        batch.best.lower_bound[shots] = np.maximum(
            batch.best.lower_bound[shots], fired @ self._cheapest
        )
        faults, solved = self._osd.within(syndromes, self._erased(fired).view(bool))
        batch.offer(shots[solved], faults[solved], SOLVE)
        return batch.unproved(shots)


class ConfirmByMatching:
    """Accepts an OSD-0 solution whose class every symmetry graph confirms. It follows a BP."""

    def __init__(self, part: Part, ensemble: Ensemble) -> None:
        self._part, self._ensemble = part, ensemble
        self._osd_0 = Osd(part)
        self._osd_in_class = Osd(part, ensemble.decided, _LOOPS)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        assert batch.beliefs is not None
        ensemble = self._ensemble
        syndromes = batch.syndromes_of(shots)
        beliefs = batch.beliefs[shots]
        batch.offer(shots, self._osd_0(syndromes, beliefs), MATCHING)
        votes = ensemble.vote(syndromes)
        classes = gf2.matmul(self._part.flips_of(batch.best.faults[shots]), ensemble.decided.T)
        disputed = (gf2.matmul(classes, ensemble.outer_code.sums.T) != votes).any(axis=1)
        voted = ensemble.outer_code.decide(votes[disputed])
        offered = self._osd_in_class(syndromes[disputed], beliefs[disputed], voted)
        batch.offer(shots[disputed], offered, MATCHING)
        return np.asarray(shots[disputed])
