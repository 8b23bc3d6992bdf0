import math

import numpy as np
import pytest
from scipy import stats
from support.decoding import surface

import decoders
from decoders.circuits.text import with_noise_scaled
from decoders.experiments.fault_sets import mean_hits
from decoders.experiments.rare.distributions import Binomial, Poisson


def test_the_distributions_are_scipys():
    rates = np.array([0, 1e-3, 0.3])
    for distribution, peer in [
        (Binomial(20, 3), stats.binom(20, rates[:, None])),
        (Poisson(50, 0.01, 2.0, 0.0), stats.poisson(200 * rates[:, None] + 1e-300)),
    ]:
        expected = np.hstack([peer.pmf(np.arange(9)), peer.sf(8)])
        assert np.allclose(distribution.probabilities(rates, 9), expected, rtol=1e-9, atol=1e-200)


def test_scaled_noise_is_the_circuit_at_that_rate_and_has_the_distributions_mean():
    assert with_noise_scaled(surface(0.001), 8) == surface(0.008)
    priors = {p: decoders.from_dem(surface(p)).model.priors for p in (0.01, 0.005, 1e-4, 0.03)}
    distribution = Poisson.through(0.01, mean_hits(priors[0.01]), mean_hits(priors[0.005]))
    for p in (1e-4, 0.03):
        none = distribution.probabilities(np.array([p]), 1)[0, 0]
        assert -math.log(none) == pytest.approx(mean_hits(priors[p]).sum(), rel=1e-3)
