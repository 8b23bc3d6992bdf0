"""Sets of a given number of faults: random ones, or all in turn. A set is a row of faults."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from decoders.experiments.rare.laws import mean_hits
from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from tdn.interface import Bits, Floats, Ints, kernel


def combinations(ranks: Ints, n: int, size: int) -> Ints:
    """The subsets of range(n) with these ranks in colexicographic order, each ascending."""
    binomials = [np.ones(n, np.int64)]
    for _ in range(size):
        binomials.append(np.cumsum(binomials[-1]) - binomials[-1])
    chosen = np.empty((len(ranks), size), np.int64)
    for place in reversed(range(size)):
        chosen[:, place] = np.searchsorted(binomials[place + 1], ranks, side="right") - 1
        ranks = ranks - binomials[place + 1][chosen[:, place]]
    return chosen


@kernel
def _draw_distinct(uniforms: Floats, sizes: Ints, places: Ints, faults: Ints) -> None:
    """Floyd's sampling, which takes one random number for each place."""
    count, kinds = places.shape
    taken_by = np.full(count, -1)
    for shot in range(len(faults)):
        for turn in range(sizes[shot]):
            last = count - sizes[shot] + turn
            place, kind = divmod(int(uniforms[shot, turn] * ((last + 1) * kinds)), kinds)
            if taken_by[place] == shot:
                place = last
            taken_by[place] = shot
            faults[shot, turn] = places[place, kind]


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

    def effects(self, faults: Ints, sizes: Ints) -> tuple[Bits, Bits]:
        """The syndromes and the observable flips."""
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
        count, kinds = self._places.shape
        ranks, patterns = np.divmod(numbers, kinds**size)
        digits = patterns[:, None] // kinds ** np.arange(size) % kinds
        return np.asarray(self._places[combinations(ranks, count, size), digits])


class Hits(FaultSets):
    """Of a circuit: independent, each by its probability, so that a fault may come twice."""

    def __init__(self, model: ErrorModel) -> None:
        super().__init__(model)
        means = mean_hits(model.priors)
        self._shares = means / means.sum()
        self._borders = np.cumsum(self._shares)[:-1]

    def drawn(self, uniforms: Floats, sizes: Ints) -> Ints:
        return np.searchsorted(self._borders, uniforms, side="right")

    def numbered(self, numbers: Ints, size: int) -> Ints:
        return combinations(numbers, len(self._shares) + size - 1, size) - np.arange(size)

    def chances(self, faults: Ints) -> Floats:
        """Of drawing each of these ascending rows, in any order."""
        size = faults.shape[1]
        logs, repeats = np.log(self._shares[faults]).sum(axis=1), np.ones(len(faults))
        for place in range(1, size):
            repeats = np.where(faults[:, place] == faults[:, place - 1], repeats + 1, 1)
            logs -= np.log(repeats)
        return np.asarray(np.exp(logs + gammaln(size + 1)))


@lru_cache(maxsize=1, typed=True)
def fault_sets(model: ErrorModel) -> FaultSets:
    return OnPlaces(model) if isinstance(model, CodeModel) else Hits(model)
