"""Batches of shots through sliding windows. It stands in for a `Solver`."""

from functools import cached_property

import numpy as np

from decoders.methods.plan import Plan
from decoders.methods.settings import Settings
from decoders.methods.solver import Solver
from decoders.methods.table import Method
from decoders.model.error_model import ErrorModel
from decoders.model.part import Part
from decoders.model.shots import ShotError, Shots
from decoders.stages.batch import WINDOWS
from decoders.windows.guard import Guard
from decoders.windows.pairs import Pairing
from decoders.windows.sequence import WindowSequence
from tdn import LimitError
from tdn.interface import Bits, Ints

# Lanes run empty at the end of each window's turn, so a smaller chunk costs more for each shot.
_CHUNK_EVENTS, _FEWEST_SHOTS, _MOST_SHOTS = 1 << 27, 64, 512
STUCK = (
    "has a syndrome that no error can produce, or one that no window can explain by itself. Check "
    "that it comes from this model, in this order of detectors; a longer window may also help"
)


class Sliding:
    """`sequences` has one for each basis. The first `deciding` ones are enough for the flips.

    If the sizes are `usual`, and not the user's, a stream may commit earlier.
    """

    plans: tuple[tuple[Part, Plan], ...] = ()

    def __init__(
        self,
        model: ErrorModel,
        sequences: list[WindowSequence],
        deciding: int,
        radius: int,
        whole: tuple[Method, Settings],
        is_usual: bool,
    ) -> None:
        self.model, self.sequences, self.deciding = model, sequences, sequences[:deciding]
        self.timeline, self._whole_terms, self.is_usual = sequences[0].timeline, whole, is_usual
        self.guard, self.guaranteed_weight = Guard(self.timeline, radius), radius
        shots = _CHUNK_EVENTS // model.detector_count
        self.chunk_shots = min(max(shots, _FEWEST_SHOTS), _MOST_SHOTS)
        self._pairing = Pairing(self.timeline)

    def flips(self, shots: Shots) -> Bits:
        events = self.timeline.in_time_order(shots.bits)
        flips, solved = self._slide(events, self.deciding, None)
        if len(sparse := self._sparse(events)):
            fired = [np.flatnonzero(events[shot].view(bool)) for shot in sparse]
            solved[sparse] &= ~self.guard.disputes(fired, flips[sparse])
        for shot in np.flatnonzero(~solved):
            flips[shot] = self.correct(shots.only([shot]))[1][0]
        return flips

    def faults(self, shots: Shots) -> Bits:
        return self.correct(shots)[0]

    def detail(self, shots: Shots) -> tuple[Bits, Ints, Bits]:
        is_empty = np.asarray(~shots.bits.any(axis=1) & (not self.timeline.assumes))
        return self.faults(shots), is_empty, np.full(len(is_empty), WINDOWS, np.uint8)

    def correct(self, shots: Shots) -> tuple[Bits, Bits]:
        """Return rows of the model's faults, and their flips."""
        events, guard = self.timeline.in_time_order(shots.bits), self.guard
        faults = np.zeros((len(events), self.model.fault_count), np.uint8)
        flips, solved = self._slide(events, self.sequences, faults)
        self.pair(faults)
        for shot in self._sparse(events):
            found = guard.cheapest(np.flatnonzero(events[shot]))
            so_far = np.flatnonzero(faults[shot])
            if found is not None and (not solved[shot] or guard.cost(found) < guard.cost(so_far)):
                faults[shot, so_far] = 0
                faults[shot, found] = 1
                flips[shot], solved[shot] = guard.flips(found), True
        faults = self.timeline.in_model_order(faults)
        if not solved.all():
            faults[~solved] = self._as_a_whole(shots.only(~solved))
            flips[~solved] = self._whole.model.flips_of(faults[~solved])
        return faults, flips

    def pair(self, faults: Bits) -> None:
        if len(self.sequences) > 1:
            self._pairing(faults)

    def _sparse(self, events: Bits) -> Ints:
        fired = np.count_nonzero(events, axis=1)
        return np.flatnonzero((fired > 0) & (fired <= self.guard.most_fired))

    def _slide(
        self, events: Bits, sequences: list[WindowSequence], faults: Bits | None
    ) -> tuple[Bits, Ints]:
        """The flips, and which shots every window solved. `faults` gets what is committed."""
        flips = np.zeros((len(events), self.model.observable_count), np.uint8)
        solved, events = np.ones(len(events), bool), self.timeline.without_assumed(events)
        for sequence in sequences:
            left = events.copy()
            for window, first_event, first_fault, _ in sequence.steps():
                syndromes = left.take(first_event + window.places, axis=1)
                chosen, found = sequence.solver_of(window).solve(syndromes)
                window.apply(chosen, left, first_event, flips)
                solved &= found
                if faults is not None:
                    committed = first_fault + window.committed_faults
                    faults[:, committed] ^= chosen[:, window.committed]
        return flips ^ self.timeline.assumed_flips, solved

    @cached_property
    def _whole(self) -> Solver:
        return Solver(self.model._written_out, *self._whole_terms)

    def _as_a_whole(self, shots: Shots) -> Bits:
        """What was committed of earlier windows can leave a later one with no solution."""
        try:
            return self._whole.faults(shots)
        except LimitError:
            raise ShotError(int(shots.numbers[0]), STUCK) from None
