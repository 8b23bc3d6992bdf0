"""Random Clifford circuits, and ways to compare what two circuits do."""

import random

import numpy as np
import pytest
import stim
from support import CIRCUITS, rank

_ONE_QUBIT = "H", "S", "X", "Y", "Z", "SQRT_X_DAG", "C_XYZ", "H_YZ", "R", "RX", "RY"
_TWO_QUBIT = sorted(
    name for name, gate in stim.gate_data().items() if gate.is_two_qubit_gate and gate.is_unitary
)


def random_circuit(qubits, seed, length=14):
    """It has every kind of instruction without noise, and ends by measuring each qubit."""
    choice, circuit = random.Random(seed), stim.Circuit()
    for _ in range(length):
        a, *others = choice.sample(range(qubits), qubits)
        sign, (p, q) = choice.choice(["", "!"]), choice.choices("XYZ", k=2)
        lines = [f"{choice.choice(_ONE_QUBIT)} {a}"] * 3
        lines += [f"{choice.choice(['M', 'MX', 'MY', 'MR', 'MRX'])} {sign}{a}", "MPAD 1", "TICK"]
        for b in others[:1]:
            lines += [f"{choice.choice(_TWO_QUBIT)} {a} {b}"] * 2
            lines += [f"MPP {sign}{p}{a}*{q}{b}", f"MZZ {a} {b}", f"SPP {p}{a}*{q}{b}"]
        if circuit.num_measurements:
            lines += [f"C{p} rec[-{choice.randint(1, circuit.num_measurements)}] {a}"] * 2
        circuit += stim.Circuit(choice.choice(lines)) * choice.choice([1, 1, 1, 2])
    for qubit in range(qubits):
        circuit.append(choice.choice(["M", "M", "MX", "MY"]), [qubit])
    return circuit


def with_each_result_observed(circuit):
    circuit, count = circuit.copy(), circuit.num_measurements
    for index in range(count):
        circuit.append("OBSERVABLE_INCLUDE", [stim.target_rec(index - count)], index)
    return circuit


def observed_values(circuit, shots=200):
    """The observables themselves, where stim's samplers give the difference from a reference."""
    results = circuit.compile_sampler(seed=1).sample(shots)
    converter = circuit.compile_m2d_converter(skip_reference_sample=True)
    return converter.convert(measurements=results, separate_observables=True)[1].astype(np.uint8)


def assert_same_outcomes(first, second):
    """Those of a Clifford circuit are uniform on an affine space, which 200 shots span."""
    ours, theirs = observed_values(first), observed_values(second)
    ranks = [rank(rows ^ rows[0]) for rows in (ours, theirs, np.vstack([ours, theirs]))]
    assert len(set(ranks)) == 1


def without_detectors(circuit):
    lines = str(circuit).splitlines()
    return stim.Circuit("\n".join(line for line in lines if "DETECTOR" not in line))


def faults(circuit):
    """The probability of each set of detectors and observables."""
    found = {}
    for line in circuit.detector_error_model(approximate_disjoint_errors=True).flattened():
        if line.type == "error":
            (p,), key = line.args_copy(), " ".join(map(str, line.targets_copy()))
            found[key] = p + found.get(key, 0) * (1 - 2 * p)
    return found


def published_circuit(name):
    if not (path := CIRCUITS / f"{name}.stim").exists():
        pytest.skip("set TDN_CIRCUITS to the folder of the published circuits")
    return stim.Circuit.from_file(path)


def assert_one_operation_a_step(circuit):
    used = []
    for step in circuit.flattened():
        gate = stim.gate_data(step.name)
        if step.name == "TICK":
            used = []
        elif gate.is_unitary or gate.is_reset or step.name in ("M", "MX", "MY", "MPP"):
            if not any(target.is_measurement_record_target for target in step.targets_copy()):
                used += [t.qubit_value for t in step.targets_copy() if t.qubit_value is not None]
            assert len(used) == len(set(used)), step
