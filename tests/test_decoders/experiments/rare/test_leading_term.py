"""What the lightest logicals of a circuit say of its failures, against all light sets of faults."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest
import stim
from support.decoding import estimated, surface

import decoders
from decoders.experiments.fault_sets import mean_hits
from decoders.experiments.rare import halves
from decoders.experiments.rare.estimates import estimates_in
from decoders.experiments.rare.leading_term import lightest_of
from tdn.ring import gf2


def least_loss(model, sizes):
    """The best decoder's, over every set of these sizes."""
    syndromes, flips = gf2.to_ints(model.checks.T), gf2.to_ints(model.observables.T)
    means, classes = mean_hits(model.priors).tolist(), defaultdict(lambda: defaultdict(float))
    for faults in (each for size in sizes for each in combinations(range(len(means)), size)):
        syndrome, flip, mass = 0, 0, 1.0
        for fault in faults:
            syndrome, flip, mass = (
                syndrome ^ syndromes[fault],
                flip ^ flips[fault],
                mass * means[fault],
            )
        classes[syndrome][flip] += mass
    return sum(sum(sorted(masses.values())[:-1]) for masses in classes.values())


@pytest.mark.parametrize("distance", [2, 4])
def test_the_leading_term_is_the_loss_of_the_best_decoder(distance):
    model = decoders.from_dem(surface(1e-4, distance)).model
    found = lightest_of(model, 60)
    assert found.lower == distance and found.is_leading
    assert found.mass == pytest.approx(least_loss(model, [distance // 2]))


def test_at_an_odd_distance_it_is_only_a_part_of_that():
    model = decoders.from_dem(surface(1e-4, 3)).model
    found, least = lightest_of(model, 60), least_loss(model, [1, 2])
    assert not found.is_leading and 0.2 * least < found.mass < least


@pytest.mark.slow
@pytest.mark.parametrize("distance", [2, 3])
def test_heavier_logicals_come_near_the_loss_on_one_more_fault(distance):
    model = decoders.from_dem(surface(1e-2, distance)).model
    found, least = lightest_of(model, 60, 600), least_loss(model, range(1, (distance + 5) // 2))
    assert 1.02 * lightest_of(model, 60).mass < found.mass + found.next_mass <= least


@pytest.mark.slow
def test_a_sample_of_the_halves_stands_for_all(monkeypatch):
    model = decoders.from_dem(surface(1e-3, 6)).model
    whole = lightest_of(model, 60).mass
    monkeypatch.setattr(halves, "ESTIMATE", halves.ESTIMATE._replace(kept_halves=1_000_000))
    assert 0.8 * whole < lightest_of(model, 60).mass < whole


@pytest.mark.parametrize(("rare", "safe"), [(4e-4, [0, 1, 2]), (5e-5, [0, 1])])
def test_a_weight_is_safe_only_if_it_costs_less_than_the_rest_of_a_logical(rare, safe):
    """The two dearest flips of five cost 12.4 or 14.5, and the other three 13.8."""
    rates = [rare, 0.01, 0.01, 0.01, 0.01]
    lines = [f"X_ERROR({p}) {qubit}" for qubit, p in enumerate(rates)]
    lines += ["M 0 1 2 3 4", "OBSERVABLE_INCLUDE(0) rec[-1]"]
    lines += [f"DETECTOR rec[-{k}] rec[-{k + 1}]" for k in range(1, 5)]
    circuit = stim.Circuit("\n".join(lines))
    decoder, pairs = decoders.from_dem(circuit), np.array(list(combinations(range(5), 2)))
    errors = np.eye(5, dtype=np.uint8)[pairs].sum(axis=1, dtype=np.uint8)
    model = decoder.model
    is_right = (decoder.predict(model.syndromes_of(errors)) == model.flips_of(errors)).all()
    (estimate,) = estimated(circuit, shots=200)
    assert estimate.weights["proved"] == safe and is_right == (2 in safe)


def test_an_estimate_from_few_shots_has_the_leading_term(tmp_path):
    circuit = decoders.memory_circuit("IBM72", 1e-5, rounds=2, schedule="IBM")
    leading = lightest_of(decoders.from_dem(circuit).model, 60).mass
    (estimate,) = estimated(circuit, shots=2_000, out=tmp_path / "rare.csv")
    assert 0.99 * leading < estimate.interval[0] <= estimate.rate < 1.5 * leading
    assert estimate.weights["proved"] == [0, 1, 2] and 3 in estimate.weights["extrapolated"]
    assert estimates_in(decoders.read_results(tmp_path / "rare.csv")) == [estimate]
