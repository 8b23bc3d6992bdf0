"""The halves of logical sets of faults, and how much of them any decoder must fail on.

Two halves of such a set have the same syndrome and different classes, so one of them must fail.
"""

import math

import numpy as np

from decoders.experiments.fault_sets import mean_hits
from decoders.experiments.tuning import ESTIMATE
from decoders.model.error_model import ErrorModel
from tdn.interface import Ints, bit, gf2, heed_limit, kernel, lowest, sums_over, without_lowest

# A half is kept as the bits of a word.
HEAVIEST = 60
_ROWS_PER_CALL = 1 << 17
_HALF = np.dtype([("key", "u8"), ("syndrome", "u8"), ("flips", "u8"), ("mass", "f8")])


@kernel
def _null_space(words: Ints, basis: Ints) -> int:
    """Fill in a basis of the subsets of the words that add up to zero, and give its size."""
    subsets, size = np.empty(len(words), np.uint64), 0
    for row in range(len(words)):
        subsets[row] = bit(row)
        for earlier in range(row):
            pivot = words[earlier] ^ without_lowest(words[earlier])
            if words[row] & pivot:
                words[row] ^= words[earlier]
                subsets[row] ^= subsets[earlier]
        if not words[row]:
            basis[size] = subsets[row]
            size += 1
    return size


@kernel
def _halves(logicals: Ints, syndromes: Ints, mask: np.uint64) -> Ints:
    """Those whose syndrome's hash is zero under the mask. All rows are padded with −1."""
    width = (logicals.shape[1] + 1) // 2
    found, basis = [0][:0], np.empty(HEAVIEST, np.uint64)
    for padded in logicals:
        faults, subset = padded[padded >= 0], np.uint64(0)
        dimension = _null_space(syndromes[faults] & mask, basis)
        for turn in range(1, 1 << dimension):
            # A Gray code goes through the span.
            subset ^= basis[lowest(np.uint64(turn))]
            size = np.int64(0)
            for place in range(len(faults)):
                size += (subset & bit(place)) != 0
            if abs(2 * size - len(faults)) > 1:
                continue
            for place in range(len(faults)):
                if subset & bit(place):
                    found.append(faults[place])
            for _ in range(size, width):
                found.append(-1)
    return np.array(found).reshape(-1, width)


class Halves:
    """Once they are too many, it keeps those of a random share of the syndromes."""

    def __init__(self, model: ErrorModel) -> None:
        self._syndromes, self._flips = map(gf2.column_hashes, (model.checks, model.observables))
        # The last entries serve the padding.
        self._keys = np.append(gf2.random_words(model.fault_count), np.uint64(0))
        self._means = np.append(mean_hits(model.priors), 1)
        self._kept, self._offered, self._bits = [np.zeros(0, _HALF)], 0, 0

    def add(self, logicals: Ints) -> None:
        """Add rows of faults, padded with −1. They may have been added before."""
        weight = logicals.shape[1]
        self._offered += len(logicals) * math.comb(weight, weight // 2)
        bits = (self._offered // ESTIMATE.kept_halves).bit_length()
        mask = np.uint64((1 << bits) - 1)
        if bits > self._bits:
            self._kept = [each[each["syndrome"] & mask == 0] for each in self._kept]
            self._bits = bits
        for start in range(0, len(logicals), _ROWS_PER_CALL):
            heed_limit()
            rows = logicals[start : start + _ROWS_PER_CALL].astype(np.int64)
            self._kept.append(self._records(_halves(rows, self._syndromes, mask)))

    def _records(self, halves: Ints) -> Ints:
        records = np.empty(len(halves), _HALF)
        records["key"] = self._keys[halves].sum(axis=1)
        records["syndrome"] = sums_over(halves, self._syndromes)
        records["flips"] = sums_over(halves, self._flips)
        records["mass"] = self._means[halves].prod(axis=1)
        # The empty syndrome is in every sample, and so would count too much.
        return np.asarray(records[records["syndrome"] != 0] if self._bits else records)

    def lost_mass(self) -> float:
        """Return the probability of all but the likeliest class of each syndrome.

        A half's is the product of its means.

        From a sample it is two standard errors less than the estimate, as it serves as a bound.
        """
        halves = np.concatenate(self._kept)
        halves = halves[np.unique(halves["key"], return_index=True)[1]]
        # The hashes of flips and of syndromes come from the same keys, and must not cancel.
        labels = halves["syndrome"] ^ halves["flips"] * np.uint64(0x9E3779B97F4A7C15)
        _, firsts, classes = np.unique(labels, return_index=True, return_inverse=True)
        masses, syndromes = np.bincount(classes, halves["mass"]), halves["syndrome"][firsts]
        order = np.lexsort([-masses, syndromes])
        is_lost = syndromes[order][1:] == syndromes[order][:-1]
        # Each syndrome starts with its likeliest class.
        lost = np.bincount(np.cumsum(~is_lost), masses[order][1:] * is_lost)
        share = 2.0**-self._bits
        error = math.sqrt((1 - share) * (lost**2).sum())
        return max(float(lost.sum()) - 2 * error, 0) / share
