"""The whole experiment of a logical measurement."""

import json
from functools import cache

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from support import TORIC, quick_first
from support.surgery import code_checks, codes_with_operators, pauli, prepared, run

import decoders
import tdn
from decoders.cli.main import main
from tdn.distance.circuits import model


@cache
def of_ibm72():
    return tdn.measure_logical("IBM72", "Z0", 5)


def without_the_ends(circuit, n):
    """Without what prepares, measures or reads the first n qubits, which the test does itself."""
    kept = stim.Circuit()
    for step in circuit.flattened():
        is_end = step.name in ("R", "RX", "M", "MX", "MPP")
        targets = step.target_groups() if is_end else []
        for group in targets:
            if group[0].value >= n:
                kept.append(step.name, group)
            elif step.name[0] == "M":
                kept.append("MPAD", [0])
        if not is_end:
            kept.append(step)
    return kept


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=settings().max_examples // 2)
@given(codes_with_operators(), st.sampled_from("XZ"), st.integers(1, 4))
def test_without_noise_it_measures_the_operator_with_its_sign(case, basis, rounds):
    block, operator = case
    found = tdn.measure_logical(block, operator, 0.3, threads=1)
    circuit = decoders.measurement_circuit(found, 0, rounds, basis, code_rounds=1 + rounds % 3)
    circuit.detector_error_model()
    first = circuit.num_observables - (block.k - 1)
    survivors = list(map(pauli, np.split(found.survivors, 2)["XZ".index(basis)]))
    for sign in 1, -1:
        simulator = prepared([*code_checks(block), sign * operator, *survivors], rounds)
        parities = run(simulator, without_the_ends(circuit, block.n))
        assert not first or parities[0] == (sign < 0)
        # The corrections are only tracked, so the checks may have changed their signs.
        assert simulator.peek_observable_expectation(found.sign * pauli(found.operator)) == sign
        for index, survivor in enumerate(survivors, start=first):
            assert simulator.peek_observable_expectation(survivor) == 1 - 2 * parities.get(index, 0)


@pytest.mark.parametrize("noise", ["uniform", "si1000"])
def test_it_has_the_usual_form(noise):
    found = of_ibm72()
    circuit, longer = (decoders.measurement_circuit(found, 0.001, r, noise=noise) for r in (6, 7))
    assert (
        longer.num_ticks - circuit.num_ticks == 9 and circuit.num_qubits == 144 + found.added_qubits
    )
    busy = []
    for step in circuit.flattened():
        gate = stim.gate_data(step.name)
        if gate.is_unitary or gate.is_reset or gate.produces_measurements:
            busy += [target.value for target in step.targets_copy()]
        assert len(busy) == len(set(busy))
        busy = [] if step.name == "TICK" else busy


@pytest.mark.parametrize("rounds", quick_first([5, 7]))
def test_the_halves_of_the_circuit_give_the_distance_of_the_whole(rounds, monkeypatch):
    circuit = decoders.measurement_circuit(of_ibm72(), 0.001, rounds, code_rounds=1)
    quick = tdn.circuit_distance(circuit)
    assert len(quick._faults.proof_systems) == 3 and quick <= rounds
    monkeypatch.setattr(model, "halves_of", lambda _: None)
    assert tdn.circuit_distance(circuit) == quick and quick.proved


@pytest.mark.slow
def test_failures_of_the_outcome_are_counted_apart(tmp_path):
    found = tdn.measure_logical(TORIC.on(3, 3), "X0")
    circuit = decoders.measurement_circuit(found, 0.01, rounds=1, basis="X")
    (result,) = decoders.simulate(
        circuit, shots=500, workers=1, per_logical=True, out=tmp_path / "a.csv"
    )
    outcome, others = result.by_outcome()
    assert [outcome.failures, others.failures] == [one.failures for one in result.by_logical()]
    assert min(outcome.failures, others.failures) > 0 and "in the outcome" in repr(result)
    assert decoders.read_results(tmp_path / "a.csv")[0].by_outcome()[0].failures == outcome.failures


@pytest.mark.slow
def test_windows_and_streams_decode_it():
    circuit = decoders.measurement_circuit(of_ibm72(), 0.001, rounds=14)
    events, flips = circuit.compile_detector_sampler(seed=1).sample(60, separate_observables=True)
    decoder = decoders.from_dem(circuit, window=8, commit=4)
    assert (decoder.predict(events) != flips).any(axis=1).sum() <= 1 < flips.any(axis=1).sum()
    stream, wrong = decoder.stream(), 0
    for shot, flipped in zip(events[:10], flips, strict=False):
        stream.push(shot[:1000])
        assert stream.settled
        stream.push(shot[1000:])
        wrong += (stream.finish() != flipped).any()
    assert wrong <= 1


@pytest.mark.slow
def test_the_symmetries_survive_the_merge_only_with_all_loops():
    counts = []
    for all_loops in False, True:
        found = tdn.measure_logical(TORIC.on(3, 3), "X0", all_loops=all_loops)
        circuit = decoders.measurement_circuit(found, 0.001)
        counts.append(len(decoders.from_dem(circuit, "bposd").model.symmetries))
    assert counts == [0, 1]


@pytest.mark.slow
def test_an_estimate_agrees_with_sampling():
    found = tdn.measure_logical(TORIC.on(3, 3), "Z0")
    circuit = decoders.measurement_circuit(found, 0.003)
    (estimated,) = decoders.estimate(circuit, shots=20_000, workers=1)
    (sampled,) = decoders.simulate(circuit, shots=10_000, workers=1)
    assert 0.7 < estimated.rate / sampled.rate < 1.4


@pytest.mark.slow
def test_the_command_writes_it(capsys):
    assert (
        main(["circuit", "toric", "--torus", "3x3", "--measure", "Y1", "-p", "0.001", "--json"])
        == 0
    )
    assert stim.Circuit(json.loads(capsys.readouterr().out)["circuit"]).num_observables == 2


@pytest.mark.slow
@pytest.mark.parametrize("basis", "XZ")
def test_a_gross_measurement_has_nine_steps_and_the_distance_ten(basis):
    found = tdn.measure_logical("gross", "X0")
    assert tdn.named_schedule(found.code, "best").steps == 9
    assert (
        tdn.circuit_distance(decoders.measurement_circuit(found, 0.001, basis=basis), 120).lower
        >= 10
    )
