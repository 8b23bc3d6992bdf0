"""The distance of circuits, against brute force, stim and published values."""

import json
import re

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from support import CIRCUITS, generated
from support.models import (
    any_faults,
    check_witness,
    dem_of,
    faults_in_rounds,
    lines_of,
    logical_weights,
)

import decoders
import tdn
from tdn.cli.main import main
from tdn.distance.circuits import rounds
from tdn.distance.circuits.counting import basis_logicals
from tdn.distance.circuits.model import CircuitFaults
from tdn.prover import dense_search, proof
from tdn.support.clock import Clock
from tdn.tuning import DENSE_TREE, PROOF

COLOUR = generated("color_code:memory_xyz", 5, 3, 0.001)


@pytest.fixture(scope="module")
def ibm72():
    return decoders.memory_circuit("IBM72", 0.001, rounds=2)


def agrees_with_brute_force(dem):
    if not len(weights := logical_weights(dem)):
        with pytest.raises(tdn.InputError, match="no set of faults flips an observable"):
            tdn.circuit_distance(dem)
        return
    found = tdn.circuit_distance(dem, threads=1)
    check_witness(dem, found)
    assert found == weights.min() and found.count(threads=1) == (weights == weights.min()).sum()


@settings(max_examples=4 * settings.default.max_examples)
@given(any_faults())
def test_any_small_model_has_the_distance_and_count_of_brute_force(faults):
    agrees_with_brute_force(dem_of(faults))


@settings(max_examples=3 * settings.default.max_examples)
@given(faults_in_rounds())
def test_so_has_one_with_rounds_hooks_and_bases(faults):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dense_search, "DENSE_TREE", DENSE_TREE._replace(traded_weight=0))
        patch.setattr(proof, "PROOF", PROOF._replace(automorphism_nodes=0))
        patch.setattr(rounds, "_is_loose", lambda _: False)
        agrees_with_brute_force(dem_of(faults))


@pytest.mark.parametrize(
    "kind",
    ["surface_code:rotated_memory_x", "surface_code:unrotated_memory_z", "repetition_code:memory"],
)
@pytest.mark.parametrize("distance", [2, 5])
def test_a_graph_has_the_distance_that_stim_finds(kind, distance):
    circuit = generated(kind, distance, 3, 0.001)
    dem = circuit.detector_error_model(decompose_errors=True)
    check_witness(dem, found := tdn.circuit_distance(dem))
    assert found == len(dem.shortest_graphlike_error()) == tdn.circuit_distance(circuit)


def test_bases_rounds_and_translations_are_found_in_any_numbering(ibm72):
    dem = ibm72.detector_error_model()
    numbers = np.random.default_rng(0).permutation(dem.num_detectors)
    renamed = dem_of(
        {f"D{numbers[int(t[1:])]}" if t[0] == "D" else t for t in f} for f in lines_of(dem)
    )
    check_witness(renamed, found := tdn.circuit_distance(renamed))
    (system,) = found._faults.symmetric_systems
    coarse = system.relaxation.coarse
    assert found == 6 and coarse.checks.shape == (36, 180) and coarse.orbits.max() < 5


def test_the_quick_list_is_that_of_a_plain_search(ibm72, monkeypatch):
    faults = tdn.circuit_distance(ibm72)._faults
    quick = basis_logicals(faults.symmetric_systems[0], 6, Clock(600), threads=2)
    monkeypatch.setattr(dense_search, "DENSE_TREE", DENSE_TREE._replace(traded_weight=99))
    plain = basis_logicals(faults.systems[0], 6, Clock(600))
    assert len(quick) > 100 and set(map(frozenset, quick)) == set(map(frozenset, plain))


def test_translations_serve_though_they_move_the_only_observable(ibm72):
    one = stim.Circuit(re.sub(r"OBSERVABLE_INCLUDE\((?!3\)).*", "", str(ibm72)))
    check_witness(one.detector_error_model(), found := tdn.circuit_distance(one))
    (system,) = found._faults.systems
    assert found._faults.symmetric_systems[0].automorphisms
    assert found.count(one_basis=True) == len(basis_logicals(system, int(found), Clock(600)))


@pytest.mark.parametrize("tiny", [[{"L0"}], [{"D0", "D1", "L0"}, {"D0", "D1"}]])
def test_a_logical_of_one_or_two_faults_is_in_no_basis(tiny):
    rest = [{"D0"}, {"D1"}, {"D2"}, {"D2", "D3"}, {"D3", "L1"}]
    assert tdn.circuit_distance(dem_of(tiny + rest), 1) == len(tiny)


def test_a_fault_whose_part_is_no_fault_joins_its_two_bases():
    """The wide fault is a short cut across the chain, which alone has the distance 6."""
    chain = [{"D0", "L0"}, *({f"D{i}", f"D{i + 1}"} for i in range(4)), {"D4"}]
    other = {"D5", "D6", "D7"}
    assert tdn.circuit_distance(dem_of([*chain, {"D0", "D4", *other}, other]), 1) == 4


def test_a_line_that_cannot_happen_keeps_its_place_and_is_not_used():
    dem = stim.DetectorErrorModel("error(0) L0\nerror(0) D0 L0\nerror(0.1) D0 L0\nerror(0.1) D0")
    found = tdn.circuit_distance(dem)
    assert found.witness.tolist() == [0, 0, 1, 1]
    assert found.places() == ["error line 2: error(0.1) D0 L0", "error line 3: error(0.1) D0"]


def test_the_places_are_faults_that_the_circuit_does_not_detect():
    circuit = generated("surface_code:rotated_memory_z", 3, 2, 0.001)
    places = tdn.circuit_distance(circuit).places()
    flips = [name for place in places for name in place.split("flips ")[1].split()]
    assert len(places) == 3 and all(place.startswith("after tick") for place in places)
    assert {name for name in flips if flips.count(name) % 2} == {"L0"}


def test_no_time_gives_honest_bounds_and_a_journal_resumes(ibm72, tmp_path):
    dem, out = ibm72.detector_error_model(), tmp_path / "proof.jsonl"
    check_witness(dem, early := tdn.circuit_distance(dem, seconds=0))
    assert early.lower <= 6 <= early.upper and not early.proved
    with pytest.raises(tdn.TdnError, match="is no number"):
        early.count()
    assert tdn.circuit_distance(dem, out=out) == 6 == tdn.circuit_distance(dem, seconds=0, out=out)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("gross", "a code has the method distance"),
        (COLOUR.without_noise(), "has noise"),
        (stim.Circuit("H 0\nM 0\nDETECTOR rec[-1]"), "non-deterministic"),
        (stim.Circuit("H 0\nM(0.1) 0\nOBSERVABLE_INCLUDE(0) rec[-1]"), "non-deterministic obs"),
        (stim.Circuit("REPEAT 1000000000 {\nM(0.1) 0\nDETECTOR rec[-1]\n}"), "fewer rounds"),
    ],
)
def test_what_has_no_distance_is_refused_with_the_cause(source, message):
    with pytest.raises(tdn.TdnError, match=message):
        tdn.circuit_distance(source)


@pytest.mark.parametrize("source", [COLOUR, COLOUR.detector_error_model()])
def test_the_command_reads_a_circuit_or_a_model(source, tmp_path, capsys):
    source.to_file(path := str(tmp_path / "given.txt"))
    assert main(["distance", path, "--json", "--count"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["upper"] == len(data["places"]) == len(data["witness"]) == 3 <= data["count"]
    assert main(["distance", path, "--torus", "4x4"]) == 2
    assert "--torus is for a code" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "distance"), [("bb90_si1000_p0.001_z", 8), ("bb144_uniform_p0.001_z", 10)]
)
def test_ibms_circuits_have_their_published_distances(name, distance):
    if not (path := CIRCUITS / f"{name}.stim").exists():
        pytest.skip("the published circuits are not here")
    dem = stim.Circuit.from_file(path).detector_error_model()
    check_witness(dem, found := tdn.circuit_distance(dem))
    assert found == distance


@pytest.mark.slow
def test_rounds_are_found_where_qubits_have_just_two_checks():
    block = tdn.bicycle("1 + x^-1*y", "1 + y + x^-2*y + x*y^2").on(tdn.Torus(64, 1, 50))
    lines = [
        "X1[1]@0 X1[x*y^-1]@1 X0[x^2*y^-1]@2 X0[x^-1*y^-2]@3 X0[y^-1]@4 X0[1]@5",
        "Z1[1]@2 Z1[y]@3 Z1[x*y^2]@4 Z1[x^-2*y]@5 Z0[x^-1*y]@6 Z0[1]@7",
    ]
    circuit = decoders.memory_circuit(block, 1e-3, rounds=6, schedule=tdn.Schedule(block, lines))
    model = decoders.from_dem(circuit).model
    (system,) = CircuitFaults(model._system, model.priors).systems
    assert np.bincount(system.groups).tolist() == [7] * 64
