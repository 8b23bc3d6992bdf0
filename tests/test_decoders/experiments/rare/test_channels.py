"""Estimates under noise channels whose outcomes exclude each other, against exact rates."""

import numpy as np
import pytest
import stim
from support.decoding import estimated

from decoders.experiments.channels import disjoint_outcomes
from decoders.experiments.fault_sets import Hits


def repetition(noise, count, is_heralded):
    qubits = " ".join(map(str, range(count)))
    lines = [f"{noise} {qubits}", *(f"DETECTOR rec[-{i + 1}]" for i in range(count * is_heralded))]
    lines += [f"M {qubits}", *(f"DETECTOR rec[-{i}] rec[-{i + 1}]" for i in range(1, count))]
    return stim.Circuit("\n".join([*lines, "OBSERVABLE_INCLUDE(0) rec[-1]"]))


@pytest.mark.parametrize(
    "noise", ["HERALDED_ERASE(0.02)", "HERALDED_PAULI_CHANNEL_1(0.01, 0.005, 0.005, 0)"]
)
def test_a_repetition_code_fails_only_if_all_its_bits_are_erased(noise):
    (found,) = estimated(repetition(noise, 4, True), shots=30_000)
    assert found.rate == pytest.approx(0.02**4 / 2, rel=0.05)
    assert found.interval[0] < 1.03 * 0.02**4 / 2 < 1.06 * found.interval[1]


CHANNELS = {
    "PAULI_CHANNEL_1(0.2, 0, 0.3) 0": [0.5, 0.2, 0.3, 0],
    "PAULI_CHANNEL_2(0, 0, 0, 0.2, 0, 0, 0, 0, 0, 0, 0, 0.3, 0, 0, 0) 0 1": [0.5, 0.2, 0.3, 0],
    "E(0.2) X0\nELSE_CORRELATED_ERROR(0.5) Z0": [0.4, 0.2, 0.4, 0],
    "E(0.2) X0\nELSE_CORRELATED_ERROR(0) Y0\nE(0.4) Z0": [0.48, 0.12, 0.32, 0.08],
    "PAULI_CHANNEL_1(0.2, 0, 0.3) 0\nX_ERROR[channel 0](0.1) 0": [0.47, 0.23, 0.27, 0.03],
}


@pytest.mark.parametrize("noise", CHANNELS)
def test_hits_have_the_channels_own_distribution(noise):
    checks = "MPP Z0*Z2 X0*X2"
    ends = "DETECTOR rec[-2] rec[-4]\nDETECTOR rec[-1] rec[-3]"
    hits = Hits(*disjoint_outcomes(stim.Circuit("\n".join([checks, noise, checks, ends]))))
    random = np.random.default_rng(0)
    sizes = random.poisson(hits.means.sum(), 40_000)
    events, _ = hits.effects(hits.drawn(random.random((len(sizes), sizes.max())), sizes), sizes)
    shares = np.bincount(events @ [1, 2], minlength=4) / len(sizes)
    assert shares == pytest.approx(CHANNELS[noise], abs=0.01)
    assert (shares == 0).tolist() == [share == 0 for share in CHANNELS[noise]]


def test_a_circuit_of_independent_errors_keeps_its_model():
    assert disjoint_outcomes(repetition("DEPOLARIZE1(0.1)", 3, False)) is None
    assert disjoint_outcomes(repetition("PAULI_CHANNEL_1(0.1, 0.1, 0.1)", 3, False)) is None


def test_an_unfinished_count_serves_as_a_sample():
    (few,), (many,) = (estimated("toric", p=1e-3, shots=shots) for shots in (10_000, 50_000))
    assert sum(stratum.shots for stratum in many.strata) > 45_000
    assert np.ptp(many.interval) < np.ptp(few.interval)
    (exact,) = estimated("toric", p=1e-3, shots=500_000)
    assert many.interval[0] < exact.rate < many.interval[1]
