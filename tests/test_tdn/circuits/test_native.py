"""`to_gates` keeps all that a circuit does, with one two-qubit gate."""

import pytest
import stim
from support import parametrize_thinly
from support.circuits import (
    assert_one_operation_a_step,
    assert_same_outcomes,
    published_circuit,
    random_circuit,
    with_each_result_observed,
)

import decoders
import tdn

GATES = "CZ", "CX", "ISWAP"
PAIR_GATES = [n for n, g in stim.gate_data().items() if g.is_two_qubit_gate and g.is_unitary]
WEN = tdn.stabilizer(x=[["1+xy"]], z=[["x+y"]])


def pair_gates(circuit):
    steps = (step for step in circuit.flattened() if step.name in PAIR_GATES)
    return [step for step in steps if all(t.is_qubit_target for t in step.targets_copy())]


@pytest.mark.parametrize("gate", GATES)
def test_every_gate_of_stim_keeps_its_tableau_and_takes_the_fewest(gate):
    counts = {}
    for name in PAIR_GATES:
        given = stim.Circuit(f"S 0\nH 1\nTICK\n{name} 1 0")
        found = tdn.to_gates(given, gate)
        assert found.to_tableau() == given.to_tableau()
        counts[name] = sum(len(step.targets_copy()) // 2 for step in pair_gates(found))
    wanted = (2, 1, 3) if gate == "ISWAP" else (1, 2, 3)
    assert (counts["YCX"], counts["CXSWAP"], counts["SWAP"]) == wanted


@pytest.mark.parametrize("gate", GATES)
def test_a_random_circuit_keeps_its_signed_flows_and_outcomes(gate):
    for seed in range(40):
        given = with_each_result_observed(random_circuit(4, seed, 25))
        found = tdn.to_gates(given, gate)
        assert {step.name for step in pair_gates(found)} <= {gate}
        assert found.has_all_flows(given.flow_generators()), seed
        assert_same_outcomes(given, found)
        assert_one_operation_a_step(found)


@pytest.mark.parametrize("gate", GATES)
def test_a_block_stays_a_block(gate):
    given = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=10**6 + 1)
    found = tdn.to_gates(given, gate)
    assert len(str(found)) < 20_000
    assert found.detector_error_model().num_detectors == given.num_detectors


def test_gates_on_one_qubit_are_merged():
    assert tdn.to_gates(stim.Circuit("H 0\nTICK\nS 0\nTICK\nS_DAG 0\nH 0"), "CZ") == stim.Circuit()


def test_a_surface_code_in_cz_takes_no_more_steps_than_its_authors_took():
    theirs = published_circuit("surface7_si1000_p0.002_z").without_noise()
    assert tdn.to_gates(tdn.to_gates(theirs, "CX"), "CZ").num_ticks <= theirs.num_ticks


@parametrize_thinly(
    3,
    ("block", "schedule"),
    [
        (tdn.named("toric").patch(3, 3), "best"),
        ("IBM72", "IBM"),
        (WEN.on(4, 4), "best"),
        (tdn.named("colour").code.on(3, 3), None),
        (tdn.named("toric").on(5, 5), None),
        ("gross", "IBM"),
    ],
)
def test_a_cz_circuit_has_the_distance_of_its_cx_circuit(block, schedule):
    circuits = (
        decoders.memory_circuit(block, 0.001, rounds=2, schedule=schedule, gates=gate)
        for gate in (None, "CX", "CZ")
    )
    distances = list(map(tdn.circuit_distance, circuits))
    assert all(each.proved for each in distances)
    assert len({each.upper for each in distances}) == 1


def test_a_noisy_circuit_is_refused():
    with pytest.raises(tdn.InputError, match="already has noise"):
        tdn.to_gates(stim.Circuit("CX 0 1\nDEPOLARIZE2(0.1) 0 1"), "CZ")
