"""The paper's belief propagation: flooding min-sum, scaled by 1 − 2^−t in iteration t."""

import numpy as np

from decoders.model.part import Part
from decoders.stages.batch import BP, Batch
from decoders.stages.min_sum import Tanner
from tdn.interface import Bits, Floats, Ints, Sparse, copy_into, inlined, lean_kernel

# Messages grow geometrically on a shot that never converges; this keeps their sums finite.
_HUGE = 1e100


@inlined
def _update_check(
    tanner: Tanner,
    check: int,
    odd: bool,
    scale: float,
    belief: Floats,
    messages: Floats,
    totals: Floats,
) -> None:
    least = second = _HUGE
    for slot in range(tanner.starts[check], tanner.starts[check + 1]):
        incoming = belief[tanner.faults[slot]] - messages[slot]
        messages[slot] = incoming
        odd ^= incoming <= 0
        second = min(second, max(least, abs(incoming)))
        least = min(least, abs(incoming))
    for slot in range(tanner.starts[check], tanner.starts[check + 1]):
        size = scale * (second if abs(messages[slot]) == least else least)
        messages[slot] = size * (1 - 2 * (odd ^ (messages[slot] <= 0)))
        totals[tanner.faults[slot]] += messages[slot]


@lean_kernel
def _explains(tanner: Tanner, belief: Floats, syndrome: Bits) -> bool:
    for check in range(len(syndrome)):
        odd = syndrome[check] != 0
        for slot in range(tanner.starts[check], tanner.starts[check + 1]):
            odd ^= belief[tanner.faults[slot]] <= 0
        if odd:
            return False
    return True


@lean_kernel
def _flood(
    tanner: Tanner,
    iterations: int,
    syndromes: Bits,
    beliefs: Floats,
    converged: Bits,
    messages: Floats,
    totals: Floats,
) -> None:
    for shot in range(len(syndromes)):
        syndrome, belief = syndromes[shot], beliefs[shot]
        messages[:] = 0.0
        copy_into(tanner.priors, belief)
        scale = 0.0
        for _ in range(iterations):
            scale = (1 + scale) / 2
            copy_into(tanner.priors, totals)
            for check in range(len(syndrome)):
                _update_check(tanner, check, syndrome[check] != 0, scale, belief, messages, totals)
            copy_into(totals, belief)
            if _explains(tanner, belief, syndrome):
                converged[shot] = 1
                break


class FloodingBP:
    """As ldpc's BpDecoder with minimum_sum and ms_scaling_factor=0, for a batch of shots."""

    def __init__(self, checks: Sparse, weights: Floats, iterations: int) -> None:
        self._tanner = Tanner.of(checks, np.ascontiguousarray(weights))
        self._iterations = iterations

    def __call__(self, syndromes: Bits) -> tuple[Floats, Ints]:
        """Posterior log-likelihood ratios (≤ 0 marks a fault), and which shots converged."""
        beliefs = np.empty((len(syndromes), len(self._tanner.priors)))
        converged = np.zeros(len(syndromes), np.uint8)
        messages, totals = np.empty(len(self._tanner.faults)), np.empty(len(self._tanner.priors))
        _flood(self._tanner, self._iterations, syndromes, beliefs, converged, messages, totals)
        return beliefs, converged.view(bool)


class Flood:
    """The stage that accepts what BP converges to, and passes its beliefs on for the rest."""

    def __init__(self, part: Part, iterations: int) -> None:
        self._bp = FloodingBP(part.checks, part.weights, iterations)
        self._columns = part.checks.T.tocsr()
        self._degrees = np.diff(self._columns.indptr)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        beliefs, converged = self._bp(batch.syndromes_of(shots))
        found = (beliefs <= 0)[converged]
        batch.offer(shots[converged], found, BP)
        self._offer_single_faults(batch, shots[converged][found.sum(axis=1) > 1])
        batch.keep_beliefs(shots, beliefs)
        return np.asarray(shots[~converged])

    def _offer_single_faults(self, batch: Batch, shots: Ints) -> None:
        """On very heavy checks BP can wander, and end on several faults where one would do."""
        syndromes = batch.syndromes_of(shots)
        violated = syndromes.sum(axis=1, dtype=np.int64)
        few = violated <= self._degrees.max(initial=0)
        shared = (self._columns @ syndromes[few].astype(np.int64).T).T
        single = (shared == self._degrees) & (shared == violated[few, None])
        exact = single.sum(axis=1) == 1
        batch.offer(shots[few][exact], single[exact], BP)
