import functools
import itertools
import json
import operator
from collections import Counter

import numpy as np
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st
from support import generated
from support.proofs import proved_alone, with_one_logical

import tdn
from tdn.cli.main import main
from tdn.distance.sector import Sector
from tdn.faults.dem import read_dem
from tdn.prover import weight_search
from tdn.prover.bounds import Bounds
from tdn.prover.proof import Proof
from tdn.support.clock import Clock


def test_a_proof_resumes_from_any_byte_of_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(weight_search, "PROOF", weight_search.PROOF._replace(task_nodes=2_000))
    path, finite = tmp_path / "proof.jsonl", tdn.named("two-gross")
    assert finite.distance(out=path) == 18 and finite.distance(seconds=0, out=path) == 18
    data = path.read_bytes()
    parts = data.count(b'"part"')
    assert parts > 8 and tdn.named("gross").distance(seconds=0, out=path).lower <= 2
    for length in 5, len(data) // 2, len(data) - 300:
        path.write_bytes(data[:length])
        assert not finite.distance(seconds=0, out=path).proved
        assert finite.distance(out=path) == 18 and path.read_bytes().count(b'"part"') == parts


def test_a_foreign_or_altered_file_is_refused_and_kept(tmp_path):
    path, finite = tmp_path / "proof.jsonl", tdn.named("IBM72")
    finite.distance(out=path)
    header, *_, last = path.read_text().splitlines()
    false = json.dumps({"run": json.loads(last)["run"], "witness": [1, 2], "basis": "Z"})
    for text, cause in [
        ("my notes", "not a journal"),
        (f"{header}\n[]\n", "line 2"),
        (f"{header}\n{false}\n", "altered"),
    ]:
        path.write_text(text)
        assert main(["distance", "IBM72", "-o", str(path)]) == 2 and path.read_text() == text
        with pytest.raises(tdn.InputError, match=cause):
            finite.distance(out=path)


def proved(system):
    bounds = Bounds([system], seed=0)
    bounds.search_quickly()
    Proof(bounds, Clock(60)).run()
    assert bounds.lower == bounds.upper == len(bounds.witness)
    return bounds


def assert_logical(dem, faults, witness):
    """By stim's own account of the first line of each fault."""
    lines = [line for line in dem.flattened() if line.type == "error"]
    firsts = [lines[faults.members[fault].indices[0]] for fault in witness]
    targets = Counter(str(target) for line in firsts for target in line.targets_copy())
    odd = [target for target, count in targets.items() if count % 2]
    assert odd and all(target.startswith("L") for target in odd)


@pytest.mark.parametrize(("kind", "distance"), [("surface", 3), ("surface", 5), ("repetition", 7)])
def test_the_distance_of_a_detector_error_model_is_stims(kind, distance):
    task = {"surface": "surface_code:rotated_memory_z", "repetition": "repetition_code:memory"}[
        kind
    ]
    dem = generated(task, distance, 2, 0.001).detector_error_model()
    bounds = proved((faults := read_dem(dem)).system)
    assert bounds.upper == len(dem.shortest_graphlike_error(ignore_ungraphlike_errors=True))
    assert_logical(dem, faults, bounds.witness)


def test_a_code_and_its_detector_error_model_are_proved_alike():
    finite = tdn.named("IBM72")
    columns = np.vstack([finite.hz.toarray(), finite.logicals("Z")]).T
    names = np.array([*(f"D{i}" for i in range(36)), *(f"L{i}" for i in range(12))])
    lines = (f"error(0.01) {' '.join(names[column > 0])}" for column in columns)
    system = read_dem(stim.DetectorErrorModel("\n".join(lines))).system
    assert proved(system).upper == proved(Sector.of(finite, "Z")).upper == finite.distance() == 6


@given(st.lists(st.sets(st.integers(0, 7), min_size=1, max_size=6), min_size=4, max_size=11))
def test_a_proof_with_no_witness_search_agrees_with_brute_force(columns):
    names = [*(f"D{i}" for i in range(6)), "L0", "L1"]
    text = "\n".join(f"error(0.1) {' '.join(names[i] for i in column)}" for column in columns)
    weights = []
    for chosen in itertools.product([False, True], repeat=len(columns)):
        flipped = functools.reduce(operator.xor, itertools.compress(columns, chosen), set())
        weights += [sum(chosen)] * bool(flipped and min(flipped) >= 6)
    faults = read_dem(dem := stim.DetectorErrorModel(text))
    assert faults.system.has_logicals == bool(weights)
    if weights:
        Proof(bounds := Bounds([faults.system], seed=0), Clock(60)).run()
        assert bounds.lower == bounds.upper == min(weights)
        assert_logical(dem, faults, bounds.witness)


def test_the_one_logical_of_a_dense_system_is_looked_up():
    assert {proved_alone(with_one_logical(5, seed)) for seed in range(60)} == {5}


@pytest.mark.parametrize("weights", [(3, 4), (4, 3), (4, 5), (6, 4)])
def test_an_even_system_does_not_hide_an_odd_one(weights):
    systems = [with_one_logical(weight, 0) for weight in weights]
    assert [system.is_even for system in systems] == [weight % 2 == 0 for weight in weights]
    assert proved_alone(*systems) == min(weights)


def test_two_codes_of_one_size_share_no_record(tmp_path):
    toric, path = tdn.named("toric"), tmp_path / "proof.jsonl"
    assert toric.on(6, 6).distance(out=path) == 6
    assert toric.on(4, 9).distance(seconds=0, out=path).lower == 1
