"""The paper's belief propagation: flooding min-sum, scaled by 1 − 2^−t in iteration t."""

import numpy as np

from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
from tdn.support.jit import kernel

# Messages grow geometrically on a shot that never converges; this keeps their sums finite.
_HUGE = 1e100


@kernel
def _flood(
    starts: Ints,
    faults: Ints,
    priors: Floats,
    iterations: int,
    syndromes: Bits,
    beliefs: Floats,
    converged: Bits,
) -> None:
    messages, totals = np.zeros(len(faults)), np.zeros(len(priors))
    for shot in range(len(syndromes)):
        syndrome, belief, scale = syndromes[shot], beliefs[shot], 0.0
        messages[:] = 0.0
        for fault in range(len(priors)):
            belief[fault] = priors[fault]
        for _ in range(iterations):
            scale = (1 + scale) / 2
            for fault in range(len(priors)):
                totals[fault] = priors[fault]
            for check in range(len(syndrome)):
                least, second, odd = _HUGE, _HUGE, syndrome[check] != 0
                for slot in range(starts[check], starts[check + 1]):
                    incoming = messages[slot] = belief[faults[slot]] - messages[slot]
                    odd ^= incoming <= 0
                    second, least = (
                        min(second, max(least, abs(incoming))),
                        min(least, abs(incoming)),
                    )
                for slot in range(starts[check], starts[check + 1]):
                    size = scale * (second if abs(messages[slot]) == least else least)
                    messages[slot] = size * (1 - 2 * (odd ^ (messages[slot] <= 0)))
                    totals[faults[slot]] += messages[slot]
            for fault in range(len(priors)):
                belief[fault] = totals[fault]
            odd = False
            for check in range(len(syndrome)):
                odd = syndrome[check] != 0
                for slot in range(starts[check], starts[check + 1]):
                    odd ^= belief[faults[slot]] <= 0
                if odd:
                    break
            if not odd:
                converged[shot] = 1
                break


class FloodingBP:
    """As ldpc's BpDecoder with minimum_sum and ms_scaling_factor=0, for a batch of shots."""

    def __init__(self, checks: Sparse, weights: Floats, iterations: int) -> None:
        self._graph = checks.indptr.astype(np.uint32), checks.indices.astype(np.uint32)
        self.weights, self.iterations = np.ascontiguousarray(weights), iterations

    def __call__(self, syndromes: Bits) -> tuple[Floats, Ints]:
        """Posterior log-likelihood ratios (≤ 0 marks a fault), and which shots converged."""
        beliefs = np.empty((len(syndromes), len(self.weights)))
        converged = np.zeros(len(syndromes), np.uint8)
        _flood(*self._graph, self.weights, self.iterations, syndromes, beliefs, converged)
        return beliefs, converged.view(bool)
