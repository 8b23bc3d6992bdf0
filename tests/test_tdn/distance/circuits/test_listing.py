"""The light logical sets of a circuit, and the distance of each observable."""

import json
import math
from collections import Counter
from functools import reduce
from itertools import combinations
from operator import xor

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import TORIC, generated
from support.models import (
    any_faults,
    check_witness,
    dem_of,
    faults_in_rounds,
    lines_of,
    logical_weights,
    minimal_logicals,
)

import decoders
import tdn
from tdn.cli.main import main
from tdn.distance.circuits import rounds
from tdn.prover import dense_search
from tdn.tuning import DENSE_TREE

models = (any_faults() | faults_in_rounds()).map(lambda faults: dem_of(set(map(frozenset, faults))))


@settings(max_examples=3 * settings().max_examples)
@given(models, st.integers(0, 5))
def test_the_list_is_that_of_brute_force_also_above_d(dem, more):
    assume(len(weights := logical_weights(dem)))
    most = int(weights.min()) + more
    assume((weights <= most).sum() < 3_000)
    expected, lines = minimal_logicals(dem, most), lines_of(dem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dense_search, "DENSE_TREE", DENSE_TREE._replace(traded_weight=0))
        patch.setattr(rounds, "_is_loose", lambda _: False)
        sets = tdn.circuit_distance(dem, threads=1).logical_sets(most, threads=1)
    assert {frozenset(lines[number] for number in each) for each in sets} == expected
    assert sets.counts == Counter(map(len, expected)) and len(sets[:2]) == min(len(sets), 2)
    assert sets.probability == pytest.approx(sum(0.01 ** len(each) for each in expected))


def test_the_sets_with_y_errors_are_listed_too():
    circuit = generated("surface_code:rotated_memory_x", 3, 2, 0.001)
    lines, found = lines_of(circuit.detector_error_model()), tdn.circuit_distance(circuit)
    triples = (frozenset([a, b, a ^ b ^ {"L0"}]) for a, b in combinations(set(lines), 2))
    expected = set(filter(set(lines).issuperset, triples))
    assert {frozenset(lines[n] for n in each) for each in found.logical_sets()} == expected
    assert found.count() == len(expected) > found.count(one_basis=True)


def test_the_summed_probability_is_the_rate_of_undetected_failures():
    circuit = generated("repetition_code:memory", 3, 1, 0.02)
    dem = circuit.detector_error_model()
    sets = tdn.circuit_distance(circuit).logical_sets(9)
    events, flips = circuit.compile_detector_sampler(seed=0).sample(
        10**6, separate_observables=True
    )
    quiet = ~events.any(axis=1)
    assert flips[quiet].mean() == pytest.approx(sets.probability, rel=0.3)
    priors = [line.args_copy()[0] for line in dem if line.type == "error"]
    chances = [(len(each), -math.prod(priors[number] for number in each)) for each in sets]
    assert np.allclose(chances, sorted(chances))


@settings(max_examples=2 * settings().max_examples)
@given(models)
def test_each_observable_has_the_distance_of_brute_force(dem):
    assume(len(logical_weights(dem)))
    found = tdn.circuit_distance(dem, threads=1).by_observable(threads=1)
    lines = lines_of(dem)
    for number, own in enumerate(found):
        weights = logical_weights(dem, 1 << number).tolist()
        assert own == min(weights, default=None)
        if weights:
            check_witness(dem, own)
            assert f"L{number}" in reduce(xor, (lines[i] for i in np.flatnonzero(own.witness)))


def test_neither_the_witness_nor_the_bound_of_one_observable_is_that_of_another():
    dem = dem_of([{"L0"}, {"D0", "L1", "L2"}, {"D0", "D1"}, {"D1"}])
    found = tdn.circuit_distance(dem).by_observable()
    assert found == [1, 3, 3] == found[1].by_observable()


def test_the_command_prints_both(tmp_path, capsys):
    decoders.memory_circuit(TORIC.on(2, 3), 0.001, rounds=1).to_file(
        path := str(tmp_path / "a.stim")
    )
    assert main(["distance", path, "--by-observable", "--list", "3", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert sorted(each["upper"] for each in data["observables"]) == [2, 3]
    assert len(data["sets"]) == sum(data["counts"].values()) > data["counts"]["2"] > 0
    assert main(["distance", path, "--by-observable", "--list", "3"]) == 0
    assert "summed probability" in capsys.readouterr().out
    assert main(["distance", "toric", "--list", "3"]) == 2


def surface_code(basis, d):
    circuit = generated(f"surface_code:rotated_memory_{basis}", d, 3, 0.001)
    places = circuit.get_detector_coordinates()
    own = {tuple(place[:2]) for place in places.values() if place[2] == 0}
    return circuit, {f"D{number}" for number, place in places.items() if tuple(place[:2]) in own}


def torus(basis, d):
    circuit = decoders.memory_circuit(TORIC.on(d, d + 1), 0.001, rounds=2, basis=basis)
    places = circuit.get_detector_coordinates().items()
    return circuit, {f"D{number}" for number, place in places if place[3] == "xz".index(basis)}


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("basis", "xz")
@pytest.mark.parametrize("make", [surface_code, torus])
def test_one_basis_leaves_out_the_sets_that_need_a_y(make, basis, d):
    circuit, detectors = make(basis, d)
    found, lines = tdn.circuit_distance(circuit), lines_of(circuit.detector_error_model())
    fired = (
        {name for n in each for name in lines[n] if name[0] == "D"} for each in found.logical_sets()
    )
    assert found == d and found.count(one_basis=True) == sum(own <= detectors for own in fired)
