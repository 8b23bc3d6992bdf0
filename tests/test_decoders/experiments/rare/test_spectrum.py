import math
from collections import Counter

import decoders
from decoders.experiments.rare.distributions import Binomial
from decoders.experiments.rare.spectrum import Known, Spectrum
from decoders.experiments.rare.strata import Stratum


def test_a_fit_does_not_narrow_the_limits_of_a_weight_that_contradicts_it():
    def row(weight, shots, failures):
        about = {"weight": weight, "weights": 1, "counted": False}
        return decoders.Result("", about, shots, failures, 0, Counter({f"w{weight}": failures}))

    flat = [row(weight, 10**6, 100 * math.comb(weight, 2)) for weight in range(4, 9)]
    spectrum = Spectrum(Known(Binomial(1000, 1), 1, 2), [row(2, 10**6, 1), *flat])
    assert spectrum.shares.low[2] < spectrum.shares.high[2] / 3 < 2e-6


def test_strata_cover_each_weight_once():
    distribution = Binomial(5000, 1)
    strata = {Stratum.around(weight, distribution) for weight in range(1, 5001)}
    assert [w for s in sorted(strata) for w in range(s.first, s.stop)] == list(range(1, 5001))
