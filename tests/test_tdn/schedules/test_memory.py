"""A schedule's circuit measures the checks, as stim sees it."""

import numpy as np
import pytest
import stim
from hypothesis import assume, given
from hypothesis import strategies as st
from support import WEN, quick_first
from support.codes import FIVE, STEANE
from support.schedules import random_schedule

import decoders
import tdn
from tdn.schedules.direct import greedy_times, tightened
from tdn.schedules.gates import Gates
from tdn.schedules.schedule import from_times


@st.composite
def stabilizer_codes(draw):
    """Some rows of a random Clifford circuit's tableau, and a product of two of them."""
    random, n = np.random.default_rng(draw(st.integers(0, 1 << 30))), draw(st.integers(3, 7))
    names, simulator = ["CX"] if draw(st.booleans()) else ["CX", "CY", "CZ", "YCY"], stim.Circuit()
    simulator.append("H", range(n // 2))
    simulator.append("I", range(n))
    for _ in range(2 * n):
        simulator.append(random.choice(names), random.choice(n, 2, replace=False))
    rows = [np.concatenate(simulator.to_tableau().z_output(q).to_numpy()) for q in range(n - 1)]
    return tdn.MatrixCode(np.array([*rows, rows[-1] ^ rows[-2]], np.uint8))


def moments(circuit):
    lines = str(circuit.flattened().without_noise()).split("TICK")
    return [stim.Circuit(text) for text in lines]


def check_circuit(schedule, basis):
    block = schedule.block
    circuit = decoders.memory_circuit(block, 0.001, rounds=4, basis=basis, schedule=schedule)
    assert circuit.detector_error_model().num_observables == block.k
    for moment in moments(circuit):
        targets = (t for step in moment if step.name != "DETECTOR" for t in step.targets_copy())
        qubits = [t.qubit_value for t in targets if t.qubit_value is not None]
        assert len(qubits) == len(set(qubits))
    longer = decoders.memory_circuit(block, 0.001, rounds=5, basis=basis, schedule=schedule)
    assert longer.num_ticks - circuit.num_ticks == schedule.steps
    assert longer.num_detectors - circuit.num_detectors == block.stabilizers.shape[0]
    check_flows(block, circuit)


def check_flows(block, circuit):
    """Each result of an ancilla is its check, with the sign, and the data keep their logicals."""
    rounds, ancillas = stim.Circuit(), []
    for step in circuit.flattened().without_noise():
        qubits = [target.qubit_value for target in step.targets_copy()]
        if None not in qubits and (on_ancillas := [q for q in qubits if q >= block.n]):
            is_gate = step.name[0] == "C"
            rounds.append(step.name, qubits if is_gate else on_ancillas)
            ancillas += on_ancillas * (step.name[0] == "M")

    def pauli(row):
        return stim.PauliString.from_numpy(xs=row[: block.n] > 0, zs=row[block.n :] > 0)

    checks = list(map(pauli, block.stabilizers.toarray()))
    flows = [stim.Flow(input=each, output=each) for each in map(pauli, block.logicals())]
    flows += [
        stim.Flow(input=checks[q - block.n], measurements=[i]) for i, q in enumerate(ancillas)
    ]
    assert len(ancillas) == 4 * len(checks) and rounds.has_all_flows(flows)


@given(stabilizer_codes(), st.integers(0, 99), st.sampled_from("XZ"))
def test_any_valid_schedule_measures_the_checks_with_their_signs(block, seed, basis):
    check_circuit(random_schedule(block, seed), basis)


@given(stabilizer_codes(), st.integers(0, 99))
def test_so_do_the_greedy_and_the_tightened_one(block, seed):
    gates, loose = Gates(block), random_schedule(block, seed, more_steps=2)
    check_circuit(from_times(gates, greedy_times(gates), None), "Z")
    times = tightened(gates, np.arange(len(gates)), loose._times, loose.steps)
    assert np.subtract(*gates.ends(times)).sum() >= np.subtract(*gates.ends(loose._times)).sum()
    check_circuit(from_times(gates, times, loose.steps), "X")


@given(stabilizer_codes(), st.integers(0, 99))
def test_times_that_are_refused_as_not_measuring_do_not_measure(block, seed):
    schedule, gates = random_schedule(block, seed, more_steps=3), Gates(block)
    times, pairs = schedule._times.copy(), gates.on_one_check
    assume(pairs.size)
    pair = pairs[:, seed % pairs.shape[1]]
    times[pair] = times[pair[::-1]]
    try:
        check_circuit(from_times(gates, times, schedule.steps), "Z")
    except tdn.InputError as error:
        assume("clash" not in str(error))
        schedule._times = times
        with pytest.raises((ValueError, AssertionError)):
            check_circuit(schedule, "Z")


@pytest.mark.slow
@pytest.mark.parametrize(
    "block",
    quick_first([tdn.from_matrices(FIVE), STEANE, WEN.on(4, 4), tdn.named("toric").patch(3, 3)]),
    ids=str,
)
def test_a_code_that_had_no_circuit_gets_the_best(block):
    check_circuit(schedule := tdn.named_schedule(block, "best"), "X")
    assert decoders.memory_circuit(block, 0.01) == decoders.memory_circuit(
        block, 0.01, schedule=schedule
    )
    (result,) = decoders.simulate(block, p=0.002, noise="si1000", shots=200, workers=1)
    assert result.failures < 40 and result.metadata["times"] == " | ".join(schedule.lines)
