"""What the lightest logicals of a circuit say of its failures, against all light sets of faults."""

from collections import defaultdict
from itertools import combinations

import pytest
from support.decoding import estimated, surface

import decoders
from decoders.experiments.fault_sets import mean_hits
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


def test_an_estimate_from_few_shots_has_the_leading_term(tmp_path):
    circuit = decoders.memory_circuit("IBM72", 1e-5, rounds=2, schedule="IBM")
    leading = lightest_of(decoders.from_dem(circuit).model, 60).mass
    (estimate,) = estimated(circuit, shots=2_000, out=tmp_path / "rare.csv")
    assert 0.99 * leading < estimate.interval[0] <= estimate.rate < 1.5 * leading
    assert estimate.weights["proved"] == [0, 1, 2] and 3 in estimate.weights["extrapolated"]
    assert estimates_in(decoders.read_results(tmp_path / "rare.csv")) == [estimate]
