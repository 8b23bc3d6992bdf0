import numpy as np
import pytest
from ldpc import BpDecoder
from support import (
    PUBLISHED,
    errors_of_weight,
    failures,
    finite_of,
)
from support.decoding import sampled

import decoders
import tdn
from decoders.stages.flooding import FloodingBP

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


@pytest.mark.parametrize("p", [0.01, 0.05, 0.1])
def test_bp_that_wanders_does_not_outvote_a_single_fault(p):
    finite = finite_of(PUBLISHED[289])  # Its checks have weight 24, on 42 qubits.
    assert failures(finite, decoders.build(finite, "bp-symatch", p=p), errors_of_weight(42, 1)) == 0


def test_our_bp_is_ldpcs():
    gross = tdn.named("gross")
    priors = np.random.default_rng(0).uniform(0.02, 0.06, gross.n)
    decoder = decoders.build(gross, p=priors)
    syndromes = sampled(decoder, 60)[1]
    syndromes = syndromes[syndromes.any(axis=1)]
    peer = BpDecoder(
        gross.hz,
        error_channel=priors.tolist(),
        max_iter=8,
        bp_method="minimum_sum",
        ms_scaling_factor=0,
    )
    beliefs, converged = FloodingBP(gross.hz, decoder.model.weights, 8)(syndromes)
    for syndrome, belief, done in zip(syndromes, beliefs, converged, strict=True):
        peer.decode(syndrome)
        assert done == peer.converge and np.allclose(belief, peer.log_prob_ratios)
