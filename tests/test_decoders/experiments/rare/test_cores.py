"""The cores of failing sets, against planted ones and against the weights that they predict."""

from collections import Counter

import numpy as np
import pytest
import stim
from support.decoding import estimated, surface

import decoders
from decoders.experiments.fault_sets import Hits
from decoders.experiments.rare.cores import EXAMINED, CoreFinder, shares_by_cores
from decoders.experiments.rare.strata import Stratum


@pytest.mark.parametrize(("length", "largest"), [(3, 6), (9, 6), (21, 6)])
def test_the_core_of_a_failing_repetition_code_is_its_majority(length, largest):
    """The other faults flip detectors of their own."""
    lines = [f"error(0.01) D{bit} D{bit + 1}" for bit in range(length - 2)]
    lines += ["error(0.01) D0 L0", f"error(0.01) D{length - 2}"]
    lines += [f"error(0.01) D{length + other}" for other in range(3_000)]
    decoder = decoders.from_dem(stim.DetectorErrorModel("\n".join(lines)))
    random, checks = np.random.default_rng(0), decoder.model.checks
    is_bit = checks[: length - 1].getnnz(axis=0) > 0
    majority = np.flatnonzero(is_bit)[: length // 2 + 1]
    faults = random.permutation([*majority, *np.flatnonzero(~is_bit)[:40]])
    size = CoreFinder(decoder, Hits(decoder.model), largest).size(faults, random)
    assert min(size, largest + 1) == min(len(majority), largest + 1)


def test_without_a_failure_the_limit_is_that_of_no_count():
    row = decoders.Result("", {}, 10_000, 0, counts=Counter({EXAMINED: 10_000}))
    best, low, high = shares_by_cores({Stratum(10, 11): row}, np.array([3, 11]), 3)
    assert not best.any() and not low.any() and high[1] >= 1
    # Garwood's 3.69, widened twofold, among the 120 triples of each shot.
    assert high[0] == pytest.approx(2 * 3.689 / 10_000 / 120, rel=1e-3)


@pytest.mark.slow
def test_the_cores_of_heavier_sets_predict_what_sampling_finds(tmp_path):
    circuit, path = surface(1e-3, 5), tmp_path / "rare.csv"
    (estimate,) = estimated(circuit, shots=300_000, p=1e-4, prior=1e-3)
    rows = estimate._spectrum.rows
    heavier = {s: row for s, row in estimate._spectrum.examined.items() if s.first > 3}
    (low,), (high,) = shares_by_cores(heavier, np.array([3]), 3)[1:]
    assert rows[Stratum(3, 4)].failures > 10
    assert high / 30 < low < rows[Stratum(3, 4)].rate < high

    for shots in 23_456, 60_000:
        resumed = estimated(circuit, shots=shots, p=1e-4, prior=1e-3, out=path)
    assert resumed == estimated(circuit, shots=60_000, p=1e-4, prior=1e-3)
