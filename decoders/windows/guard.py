"""The guarantee, which no window can give: an exact search over all rounds for a few faults.

A few faults leave most rounds quiet. With the quiet repeats cut out, the shot fits a fault system
of a fixed size, however long the experiment.
"""

from functools import cached_property

import numpy as np
from scipy.special import pdtr

from decoders.model.parity import Parity
from decoders.stages.batch import UNSOLVED, Candidates
from decoders.stages.exact_search import ExactSearch
from decoders.windows.rounds import ends_of, first_of
from decoders.windows.timeline import Timeline
from tdn.interface import Bits, Ints, kernel

# If a smaller share of shots needs the search, the first of them may wait for it to be built.
_NEGLIGIBLE = 1e-9


@kernel
def _cut_quiet_repeats(
    repeats: Ints, copies: int, span: int, fired: Ints, faults_cut: Ints
) -> bool:
    """Move the detectors to the abridged timeline, and count the faults cut out before each.

    False if too few rounds are quiet for a few faults to be the cause.
    """
    added = 0
    for first, period, extra, fault_period in repeats:
        surplus, previous, cut = max(extra - copies, 0), first + added, 0
        stop = previous + (extra + 1) * period
        for place in range(len(fired)):
            mark = min(max(fired[place], previous), stop)
            cut = min(cut + max(mark - previous - 2 * span, 0) // period, surplus)
            fired[place] -= cut * period
            faults_cut[place] += cut * fault_period
            previous = mark
        if cut + max(stop - previous - 2 * span, 0) // period < surplus:
            return False
        added += (extra - surplus) * period
    return True


class Guard:
    """Searches the sets of up to `radius` faults, which fire at most `most_fired` detectors.

    Detectors and faults are numbered in order of time.
    """

    def __init__(self, timeline: Timeline, radius: int) -> None:
        self._timeline, self.radius, short = timeline, radius, timeline.short
        possible = short.checks[:, short.priors > 0]
        self.most_fired = radius * int(possible.getnnz(axis=0).max(initial=1))
        pairs = zip(timeline.detector_repeats, timeline.fault_repeats, strict=True)
        self._repeats = np.array([(*a, b.period) for a, b in pairs], np.int64).reshape(-1, 4)
        # Faults that hang together stay within so many detectors of each other.
        first, last = ends_of(possible, np.arange(short.detector_count))
        self._span = radius * int((last - first).max(initial=0)) + 1
        # Enough for `radius` such clusters, with twice the span between and around them.
        shortest = min((repeat.period for repeat in timeline.detector_repeats), default=1)
        self._copies = (2 * radius + 3) * self._span // shortest + radius + 1

    def prepare(self) -> None:
        """Build the search now, unless hardly any shot has so few faults. It takes much memory."""
        timeline = self._timeline
        expected = timeline.short.priors.sum() * timeline.round_count / timeline.short_round_count
        if pdtr(2 * self.radius, expected) > _NEGLIGIBLE:
            self.may_explain(np.zeros(1, np.int64))
            self.cheapest(np.zeros(1, np.int64))

    @cached_property
    def _search(self) -> ExactSearch:
        return ExactSearch(self._timeline.abridged(self._copies, 1).written_out(), self.radius)

    @cached_property
    def _first_detectors(self) -> Ints:
        return first_of(self._search.system.checks)

    @cached_property
    def _flips_of(self) -> Parity:
        return Parity(self._search.system.observables)

    def _abridged(self, fired: Ints) -> tuple[Ints, Ints] | None:
        """What `_cut_quiet_repeats` makes of these detectors, if it can."""
        fired, faults_cut = fired.astype(np.int64), np.zeros(len(fired), np.int64)
        fits = _cut_quiet_repeats(self._repeats, self._copies, self._span, fired, faults_cut)
        return (fired, faults_cut) if fits else None

    def _best(self, shots: list[Ints]) -> Candidates:
        """Return the best faults for lists of abridged detectors."""
        syndromes = np.zeros((len(shots), self._search.system.checks.shape[0]), np.uint8)
        for row, fired in zip(syndromes, shots, strict=True):
            row[fired] = 1
        best = Candidates.none(len(shots), self._search.system.fault_count)
        self._search.improve(syndromes, np.arange(len(shots)), best)
        return best

    def may_explain(self, fired: Ints) -> bool:
        """Return the result of a quick test, which nearly every shot of more faults fails."""
        abridged = self._abridged(fired)
        return abridged is not None and self._search.may_explain(abridged[0])

    def cheapest(self, fired: Ints) -> Ints | None:
        """Return the likeliest such set that fires these detectors, or None if there is none."""
        if not 0 < len(fired) <= self.most_fired or not (abridged := self._abridged(fired)):
            return None
        fired, faults_cut = abridged
        best = self._best([fired])
        faults = np.flatnonzero(best.faults.view(bool))
        nearest = np.abs(self._first_detectors[faults, None] - fired).argmin(axis=1)
        return None if best.cost[0] == UNSOLVED else np.asarray(faults + faults_cut[nearest])

    def _in_the_short_model(self, faults: Ints) -> Ints:
        for start, period, extra in self._timeline.fault_repeats:
            faults = faults - np.clip((faults - start) // max(period, 1), 0, extra) * period
        return faults

    def cost(self, faults: Ints) -> float:
        return float(self._timeline.short.weights[self._in_the_short_model(faults)].sum())

    def flips(self, faults: Ints) -> Bits:
        flipped = self._timeline.short.observables[:, self._in_the_short_model(faults)]
        return np.asarray(flipped.getnnz(axis=1) % 2, np.uint8)

    def disputes(self, shots: list[Ints], flips: Bits) -> Ints:
        """Return whether a few faults explain each of these lists of detectors with other flips."""
        abridged = enumerate(map(self._abridged, shots))
        likely = {s: got[0] for s, got in abridged if got and self._search.may_explain(got[0])}
        best, disputed = self._best(list(likely.values())), np.zeros(len(shots), bool)
        if (solved := best.cost < UNSOLVED).any():
            shots_solved = np.array(list(likely))[solved]
            differences = self._flips_of(best.faults[solved]) != flips[shots_solved]
            disputed[shots_solved] = differences.any(axis=1)
        return disputed
