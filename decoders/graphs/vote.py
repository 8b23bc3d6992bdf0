"""Over-matching: decode the outer (simplex) code with a Walsh–Hadamard transform."""

import numpy as np

from tdn.interface import Bits, Floats, Ints, gf2, kernel

# A transform of 2^12 scores costs about as much as ten matchings.
MAX_BLOCK = 12


@kernel
def walsh_hadamard(scores: Floats) -> None:
    """Transform in place, so that scores[c] becomes Σ_v (−1)^(c·v) scores[v]."""
    half = 1
    while half < len(scores):
        for start in range(0, len(scores), 2 * half):
            for low in range(start, start + half):
                a, b = scores[low], scores[low + half]
                scores[low], scores[low + half] = a + b, a - b
        half *= 2


@kernel
def _best_words(votes: Bits, places: Ints, weights: Floats, size: int) -> Ints:
    best, scores = np.zeros(len(votes), np.int64), np.zeros(size)
    for shot in range(len(votes)):
        scores[:] = 0
        for voter in range(len(places)):
            scores[places[voter]] += -weights[voter] if votes[shot, voter] else weights[voter]
        walsh_hadamard(scores)
        best[shot] = scores.argmax()
    return best


class Vote:
    """Voter v reports the sum of the basis logicals marked in row v of `sums`.

    The basis is decided in `blocks` of at most MAX_BLOCK bits, each given the earlier ones, so
    the outer code stays bounded however many logicals there are.
    """

    def __init__(self, sums: Bits, weights: Floats, blocks: list[range]) -> None:
        self.sums, self.weights, self.blocks = sums, weights, blocks
        rows = gf2.to_ints(sums)
        self._plain = [rows.index(1 << bit) for bit in range(sums.shape[1])]
        self._last = np.array([row.bit_length() - 1 for row in rows], np.int64)

    def plain(self, votes: Bits) -> tuple[Bits, Ints]:
        """Return what the basis voters alone say, and the shots on which another
        voter disagrees.
        """
        bits = np.ascontiguousarray(votes[:, self._plain])
        return bits, np.flatnonzero((gf2.matmul(bits, self.sums.T) != votes).any(axis=1))

    def decide(self, votes: Bits) -> Bits:
        """Return the basis bits that agree with the most weight of votes."""
        bits, split = self.plain(votes)
        for block in self.blocks if len(split) else ():
            voters = np.flatnonzero(np.isin(self._last, block))
            sums = self.sums[voters]
            # Voting on the change from the plain answer lets that answer win ties.
            against = votes[split][:, voters] ^ gf2.matmul(bits[split], sums.T)
            places = np.array(gf2.to_ints(sums[:, block]), np.int64)
            change = _best_words(
                np.ascontiguousarray(against), places, self.weights[voters], 1 << len(block)
            )
            bits[split, block.start : block.stop] ^= (
                change[:, None] >> np.arange(len(block)) & 1
            ).astype(np.uint8)
        return bits
