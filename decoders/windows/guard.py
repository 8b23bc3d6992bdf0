"""The guarantee, which no window can give: an exact search over all rounds for a few faults.

A few faults leave most rounds quiet. With the quiet repeats cut out, the shot fits a fault system
of a fixed size, however long the experiment.
"""

from functools import cached_property

import numpy as np

from decoders.stages.batch import UNSOLVED, Candidates
from decoders.stages.exact_search import ExactSearch
from decoders.windows.rounds import ends_of, first_of
from decoders.windows.timeline import Timeline
from tdn.interface import Bits, Ints


class Guard:
    """Searches the sets of up to `radius` faults, which fire at most `most_fired` detectors.

    Detectors and faults are numbered in order of time.
    """

    def __init__(self, timeline: Timeline, radius: int) -> None:
        self._timeline, self.radius, short = timeline, radius, timeline.short
        possible = short.checks[:, short.priors > 0]
        self.most_fired = radius * int(possible.getnnz(axis=0).max(initial=1))
        self._observables = short.observables.T.tocsr()
        self._repeats = list(zip(timeline.detector_repeats, timeline.fault_repeats, strict=True))
        # Faults that hang together stay within so many detectors of each other.
        first, last = ends_of(possible, np.arange(short.detector_count))
        self._span = radius * int((last - first).max(initial=0)) + 1
        # Enough for `radius` such clusters, with twice the span between and around them.
        shortest = min((repeat.period for repeat in timeline.detector_repeats), default=1)
        self._copies = (2 * radius + 3) * self._span // shortest + radius + 1

    @cached_property
    def _abridged(self) -> tuple[ExactSearch, Ints]:
        """The search, and the first detector of each of its faults."""
        system = self._timeline.abridged(self._copies, 1).written_out()
        return ExactSearch(system, self.radius), first_of(system.checks)

    def cheapest(self, fired: Ints) -> Ints | None:
        """The likeliest such set that fires these detectors, or None if there is none."""
        if not 0 < len(fired) <= self.most_fired or not (cut := self._without_quiet_repeats(fired)):
            return None
        (fired, faults_cut), (search, begins) = cut, self._abridged
        syndromes = np.zeros((1, search.system.checks.shape[0]), np.uint8)
        syndromes[0, fired] = 1
        best = Candidates.none(1, len(begins))
        search.improve(syndromes, np.zeros(1, np.int64), best)
        if best.cost[0] == UNSOLVED:
            return None
        faults = np.flatnonzero(best.faults.view(bool))
        nearest = np.abs(begins[faults, None] - fired).argmin(axis=1)
        return np.asarray(faults + faults_cut[nearest])

    def _without_quiet_repeats(self, fired: Ints) -> tuple[Ints, Ints] | None:
        """The detectors in the abridged timeline, and how many faults were cut out before each.

        None if too few rounds are quiet for a few faults to be the cause.
        """
        faults_cut, added = np.zeros_like(fired), 0
        for (start, period, extra), in_faults in self._repeats:
            kept, start = min(extra, self._copies), start + added
            stop = start + (extra + 1) * period
            marks = np.concatenate([[start], np.minimum(np.maximum(fired, start), stop), [stop]])
            spare = np.maximum(marks[1:] - marks[:-1] - 2 * self._span, 0) // period
            cut = np.minimum(spare.cumsum(), extra - kept)
            if cut[-1] < extra - kept:
                return None
            fired = fired - cut[:-1] * period
            faults_cut += cut[:-1] * in_faults.period
            added += kept * period
        return fired, faults_cut

    def _in_the_short_model(self, faults: Ints) -> Ints:
        for _, (start, period, extra) in self._repeats:
            faults = faults - np.clip((faults - start) // max(period, 1), 0, extra) * period
        return faults

    def cost(self, faults: Ints) -> float:
        return float(self._timeline.short.weights[self._in_the_short_model(faults)].sum())

    def flips(self, faults: Ints) -> Bits:
        starts, flipped = self._observables.indptr, self._observables.indices
        flips = np.zeros(self._observables.shape[1], np.uint8)
        for fault in self._in_the_short_model(faults):
            flips[flipped[starts[fault] : starts[fault + 1]]] ^= 1
        return flips

    def disputes(self, fired: Ints, flips: Bits) -> bool:
        """Whether a few faults explain the shot with other flips."""
        found = self.cheapest(fired)
        return found is not None and not np.array_equal(self.flips(found), flips)
