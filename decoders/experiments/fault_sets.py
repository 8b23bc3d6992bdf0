"""Sets of a given number of faults: random ones, or all in turn. A set is a row of faults."""

import math
from functools import lru_cache
from itertools import count

import numpy as np
import stim
from scipy import sparse
from scipy.special import gammaln

from decoders.experiments.channels import disjoint_outcomes
from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from tdn.interface import Bits, Floats, Ints, kernel


def mean_hits(priors: Floats) -> Floats:
    """A fault is as if it hit a Poisson number of times, with this mean, and pairs cancelled."""
    return -0.5 * np.log1p(-2 * priors)


@kernel
def _unrank(binomials: Ints, places: Ints, numbers: Ints, faults: Ints) -> None:
    size, kinds = faults.shape[1], places.shape[1]
    for row, number in enumerate(numbers):
        rank, pattern = divmod(number, kinds**size)
        for turn in range(size - 1, -1, -1):
            faults[row, turn] = np.searchsorted(binomials[turn + 1], rank, side="right") - 1
            rank -= binomials[turn + 1, faults[row, turn]]
        for turn in range(size):
            pattern, kind = divmod(pattern, kinds) if pattern else (0, 0)
            faults[row, turn] = places[faults[row, turn], kind]


def combinations(numbers: Ints, places: Ints, size: int) -> Ints:
    """Return sets of places in colexicographic order, each with every choice from their rows in
    turn.
    """
    binomials = np.ones((size + 1, len(places)), np.int64)
    for turn in range(size):
        # Those beyond all numbers are capped, lest they overflow.
        below = np.cumsum(binomials[turn]) - binomials[turn]
        binomials[turn + 1] = np.minimum(below, numbers.max(initial=0) + 1)
    faults = np.empty((len(numbers), size), np.int64)
    _unrank(binomials, places, numbers, faults)
    return faults


@kernel
def _draw_distinct(uniforms: Floats, sizes: Ints, places: Ints, faults: Ints) -> None:
    """Floyd's sampling, which takes one random number for each place."""
    total, kinds = places.shape
    taken_by = np.full(total, -1)
    for shot in range(len(faults)):
        for turn in range(sizes[shot]):
            last = total - sizes[shot] + turn
            place, kind = divmod(int(uniforms[shot, turn] * ((last + 1) * kinds)), kinds)
            if taken_by[place] == shot:
                place = last
            taken_by[place] = shot
            faults[shot, turn] = places[place, kind]


@kernel
def _drop_later_hits(channels: Ints, faults: Ints, sizes: Ints) -> None:
    """Keep the first hit of each channel, and move the rest up."""
    hit_by = np.full(channels.max() + 1, -1)
    for shot in range(len(faults)):
        size = 0
        for fault in faults[shot, : sizes[shot]]:
            channel = channels[fault]
            if channel < 0 or hit_by[channel] != shot:
                faults[shot, size] = fault
                size += 1
            if channel >= 0:
                hit_by[channel] = shot
        sizes[shot] = size


@kernel
def _add_columns(starts: Ints, rows: Ints, faults: Ints, sizes: Ints, sums: Bits) -> None:
    for shot in range(len(faults)):
        for fault in faults[shot, : sizes[shot]]:
            for entry in range(starts[fault], starts[fault + 1]):
                sums[shot, rows[entry]] ^= 1


class FaultSets:
    def __init__(self, model: ErrorModel) -> None:
        columns = sparse.vstack([model.checks, model.observables]).tocsc()
        self._columns = columns.indptr.astype(np.int64), columns.indices.astype(np.int64)
        self._detectors, self._height = model.detector_count, columns.shape[0]

    def drawn(self, uniforms: Floats, sizes: Ints) -> Ints:
        """Only the first `sizes` entries of the rows count."""
        raise NotImplementedError

    def numbered(self, numbers: Ints, size: int) -> Ints:
        raise NotImplementedError

    def spread(self, start: int, stop: int, size: int) -> Ints:
        """Return the numbers of the sets that a count of this size takes in these turns."""
        return np.arange(start, stop)

    def effects(self, faults: Ints, sizes: Ints) -> tuple[Bits, Bits]:
        """Return the syndromes and the observable flips."""
        sums = np.zeros((len(faults), self._height), np.uint8)
        _add_columns(*self._columns, faults, sizes, sums)
        return sums[:, : self._detectors].copy(), sums[:, self._detectors :]


class OnPlaces(FaultSets):
    """Of a code: on distinct places, and all equally likely."""

    def __init__(self, model: CodeModel) -> None:
        super().__init__(model)
        self._places = model.faults_by_place()

    def drawn(self, uniforms: Floats, sizes: Ints) -> Ints:
        faults = np.zeros(uniforms.shape, np.int64)
        _draw_distinct(uniforms, sizes, self._places, faults)
        return faults

    def numbered(self, numbers: Ints, size: int) -> Ints:
        return combinations(numbers, self._places, size)

    def spread(self, start: int, stop: int, size: int) -> Ints:
        """In strides of the golden ratio, so that an unfinished count is a fair sample."""
        places, kinds = self._places.shape
        sets = math.comb(places, size) * kinds**size
        stride = next(n for n in count(int(0.381966 * sets)) if math.gcd(n, sets) == 1)
        return np.asarray((start * stride % sets + np.arange(stop - start) * stride) % sets)


class Hits(FaultSets):
    """Of a circuit: independent, each by its probability, so that a fault may come twice.

    The faults of one of the disjoint `channels` exclude each other, and its first hit counts.
    """

    def __init__(self, model: ErrorModel, channels: Ints | None = None) -> None:
        super().__init__(model)
        self._channels, self.means = channels, mean_hits(model.priors)
        if channels is not None:
            is_disjoint = channels >= 0
            totals = np.bincount(channels + 1, model.priors)[channels + 1][is_disjoint]
            self.means[is_disjoint] = model.priors[is_disjoint] * -np.log1p(-totals) / totals
        self._shares = self.means / self.means.sum()
        self._borders = np.cumsum(self._shares)[:-1]

    def effects(self, faults: Ints, sizes: Ints) -> tuple[Bits, Bits]:
        if self._channels is not None:
            _drop_later_hits(self._channels, faults := faults.copy(), sizes := sizes.copy())
        return super().effects(faults, sizes)

    def drawn(self, uniforms: Floats, sizes: Ints) -> Ints:
        return np.searchsorted(self._borders, uniforms, side="right")

    def numbered(self, numbers: Ints, size: int) -> Ints:
        places = np.arange(len(self._shares) + size - 1)[:, None]
        return combinations(numbers, places, size) - np.arange(size)

    def probabilities(self, faults: Ints) -> Floats:
        """Return the probability of drawing each of these ascending rows, in any order."""
        size = faults.shape[1]
        logs, repeats = np.log(self._shares[faults]).sum(axis=1), np.ones(len(faults))
        for place in range(1, size):
            repeats = np.where(faults[:, place] == faults[:, place - 1], repeats + 1, 1)
            logs -= np.log(repeats)
        return np.asarray(np.exp(logs + gammaln(size + 1)))


@lru_cache(maxsize=1, typed=True)
def fault_sets(model: ErrorModel) -> FaultSets:
    return OnPlaces(model) if isinstance(model, CodeModel) else Hits(model)


@lru_cache(maxsize=1)
def disjoint_hits(circuit_text: str) -> Hits | None:
    """Return the hits of the circuit's disjoint channels, or None if it has none."""
    outcomes = disjoint_outcomes(stim.Circuit(circuit_text))
    return outcomes and Hits(*outcomes)
