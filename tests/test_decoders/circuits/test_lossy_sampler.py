"""Shots with atom loss, beside a plain simulation that leaves gates out."""

from collections import Counter

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2_contingency
from support import generated
from support.circuits import random_circuit

import decoders
import tdn
from tdn.circuits.loss import with_loss


def plain_shot(circuit, loss, dice):
    """Its results and its lost results. Each gate is taken alone."""
    simulator, gone, lost = stim.TableauSimulator(seed=int(dice.integers(1 << 60))), set(), []
    for step in circuit.flattened():
        gate = stim.gate_data(step.name)
        for group in step.target_groups():
            qubits = {target.qubit_value for target in group} - {None}
            is_operation = gate.is_unitary or gate.produces_measurements
            is_operation &= step.name not in ("II", "MPAD")
            if is_operation and len(qubits) > 1:
                gone |= {qubit for qubit in sorted(qubits) if dice.random() < loss}
            is_skipped = is_operation and bool(gone & qubits)
            if gate.produces_measurements:
                lost.append(is_skipped)
            if is_skipped and gate.produces_measurements:
                simulator.do(stim.Circuit(f"MPAD {dice.integers(2)}"))
                if gate.is_reset:
                    simulator.do(stim.CircuitInstruction(step.name[1:], list(qubits)))
            elif not is_skipped and step.name not in ("DETECTOR", "OBSERVABLE_INCLUDE"):
                targets = stim.target_combined_paulis(group) if gate.takes_pauli_targets else group
                simulator.do(stim.CircuitInstruction(step.name, targets, step.gate_args_copy()))
            if gate.is_reset:
                gone -= qubits
    return simulator.current_measurement_record(), lost


def assert_alike(circuit, loss, shots):
    dice = np.random.default_rng(0)
    results, lost = map(
        np.array, zip(*(plain_shot(circuit, loss, dice) for _ in range(shots)), strict=True)
    )
    events, flips = circuit.compile_m2d_converter().convert(
        measurements=results, separate_observables=True
    )
    sides = (events, flips, lost), decoders.sample_with_loss(circuit, loss, shots)
    counts = [Counter(map(bytes, np.hstack(each))) for each in sides]
    table = np.array([[own[key] for own in counts] for key in counts[0] | counts[1]])
    is_rare = table.sum(axis=1) < 10
    table = np.vstack([table[~is_rare], table[is_rare].sum(axis=0) + 1])
    assert chi2_contingency(table).pvalue > 1e-4


def with_each_result_detected(circuit):
    lines = (f"DETECTOR rec[-{back + 1}]" for back in range(circuit.num_measurements))
    return circuit + stim.Circuit("\n".join(lines))


@pytest.mark.parametrize(
    "text",
    [
        "X 0\nCX 0 1 1 2\nM 0 1 2",
        "RX 0\nCX 0 1\nCX 0 1\nMX 0\nM !1",
        "X 0\nISWAP 0 1\nMR 1\nCXSWAP 0 1\nCX rec[-1] 2\nM 1 2",
        "RX 0 1\nMZZ 0 1\nMPP X0*X1 Z2\nMX 0",
        "X_ERROR(0.3) 0\nCX 0 1\nDEPOLARIZE2(0.2) 0 1\nR 0\nSPP X0*X1\nSPP X0*X1\nM(0.1) 0 1",
    ],
)
def test_small_circuits_have_the_outcomes_of_the_plain_simulation(text):
    assert_alike(with_each_result_detected(stim.Circuit(text)), 0.2, 500)


@pytest.mark.slow
@settings(max_examples=settings().max_examples // 2)
@given(st.integers(2, 3), st.integers(0, 999))
def test_so_have_random_ones(qubits, seed):
    assert_alike(with_each_result_detected(random_circuit(qubits, seed, 8)), 0.15, 3000)


@pytest.mark.slow
def test_so_has_a_repetition_code():
    assert_alike(generated("repetition_code:memory", 3, 2, 0.02), 0.04, 6000)


def test_a_seed_fixes_the_shots_and_a_model_brings_its_own_rates():
    clean = generated("surface_code:rotated_memory_z", 3, 2, 0)
    marked = tdn.NoiseModel(loss=0.02).apply(clean)
    assert marked.without_noise() == clean.without_noise()
    first, again, other = (decoders.sample_with_loss(marked, None, 50, seed) for seed in (1, 1, 2))
    assert all(map(np.array_equal, first, again)) and not np.array_equal(first[2], other[2])
    assert np.array_equal(decoders.sample_with_loss(clean, 0.02, 50, 1)[2], first[2])
    only_one = tdn.NoiseModel(qubits={1: {"loss": 1}}).apply(stim.Circuit("CX 0 1\nM 0 1"))
    assert decoders.sample_with_loss(only_one, None, 1)[2].tolist() == [[False, True]]
    with pytest.raises(tdn.InputError, match="its own rates"):
        with_loss(marked, 0.1)
    with pytest.raises(tdn.InputError, match="no rates of loss"):
        decoders.sample_with_loss(clean, None, 1)
