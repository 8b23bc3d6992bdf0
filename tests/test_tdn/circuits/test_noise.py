"""A `NoiseModel` puts each of its rates where it says."""

import math

import numpy as np
import pytest
import stim
from support import quick_first
from support.circuits import faults, published_circuit

import decoders
import tdn
from tdn import NoiseModel

PATCH = tdn.named("toric").patch(3, 3)


def lines(model, text):
    return str(model.apply(stim.Circuit(text.replace(";", "\n")))).replace("\n", "; ")


def test_each_kind_of_operation_has_its_own_rate():
    model = NoiseModel(0.01, 0.02, 0.03, 0.04, 0.05)
    assert lines(model, "RX 0; R 1 2; TICK; CZ 0 1; TICK; H 0; M 1") == (
        "RX 0; Z_ERROR(0.04) 0; R 1 2; X_ERROR(0.04) 1 2; TICK; "
        "CZ 0 1; DEPOLARIZE2(0.01) 0 1; DEPOLARIZE1(0.05) 2; TICK; "
        "H 0; DEPOLARIZE1(0.02) 0; M(0.03) 1; DEPOLARIZE1(0.05) 2"
    )


def test_a_table_overrides_single_qubits_and_couplers():
    model = NoiseModel(0.01, measure=0.02, qubits={2: {"measure": 0.3}}, couplers={(3, 2): 0.2})
    assert lines(model, "CX 0 1 2 3; TICK; M 1 2 3") == (
        "CX 0 1 2 3; DEPOLARIZE2(0.01) 0 1; DEPOLARIZE2(0.2) 2 3; TICK; "
        "M(0.02) 1; M(0.3) 2; M(0.02) 3"
    )


@pytest.mark.parametrize("bias", [0, 0.5, 100, math.inf])
def test_the_bias_is_the_ratio_of_z_to_x_and_y(bias):
    circuit = NoiseModel(one_qubit=0.03, bias=bias).apply(stim.Circuit("H 0"))
    rates = circuit[1].gate_args_copy()
    x, y, z = rates if len(rates) == 3 else [rates[0] / 3] * 3
    assert x == y and x + y + z == pytest.approx(0.03)
    assert (z / (x + y) if x else math.inf) == pytest.approx(bias)


def test_erasure_is_heralded_and_moves_no_detector():
    clean = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=4)
    noisy = NoiseModel(erasure=0.02).apply(clean)
    heralds = noisy.num_measurements - clean.num_measurements
    assert heralds == 4 * 8 == noisy.num_detectors - clean.num_detectors
    events, flips = noisy.compile_detector_sampler(seed=1).sample(4000, separate_observables=True)
    is_herald = np.array([not place for place in noisy.get_detector_coordinates().values()])
    is_quiet = ~events[:, is_herald].any(axis=1)
    assert events[:, is_herald].mean() == pytest.approx(0.02, rel=0.1)
    assert events[:, ~is_herald].any() and not events[is_quiet].any() and not flips[is_quiet].any()


def test_em3_ties_a_wrong_result_to_a_random_pair_of_paulis():
    """Half of all 32 faults flip the result, and a quarter flip both it and the qubit."""
    circuit = NoiseModel(pair_measure=0.2).apply(stim.Circuit("MZZ 0 1\nTICK\nM 0"))
    results = circuit.compile_sampler(seed=1).sample(100_000)
    assert results.mean(axis=0) == pytest.approx([0.1, 0.1], rel=0.05)
    assert results.all(axis=1).mean() == pytest.approx(0.05, rel=0.05)


@pytest.mark.parametrize("name", ["uniform", "si1000"])
@pytest.mark.parametrize("block", [PATCH, tdn.stabilizer(x=[["1+xy"]], z=[["x+y"]]).on(4, 4)])
def test_a_preset_gives_the_faults_of_the_released_circuit(name, block):
    released = faults(decoders.memory_circuit(block, 0.002, noise=name, rounds=3))
    model = getattr(NoiseModel, name)(0.002)
    assert faults(decoders.memory_circuit(block, noise=model, rounds=3)) == pytest.approx(released)


@pytest.mark.parametrize(
    "name",
    quick_first(
        [
            "colour5_si1000_p0.002_z",
            "surface7_si1000_p0.002_z",
            "bb72_si1000_p0.001_x",
            "bb144_si1000_p0.002_z",
            "transversal_cx5_si1000_p0.002",
        ]
    ),
)
def test_si1000_gives_the_published_error_models_again(name):
    theirs = published_circuit(name)
    ours = NoiseModel.si1000(float(name.split("_p")[1].split("_")[0])).apply(theirs.without_noise())
    assert faults(ours) == pytest.approx(faults(theirs))


def test_a_model_is_scaled_as_a_whole():
    assert NoiseModel.si1000(0.001).at(0.003) == NoiseModel.si1000(0.003)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: NoiseModel(measure=1.5), r"measure is 1.5, which is outside \[0, 1\]"),
        (lambda: NoiseModel(idle=math.nan), "outside"),
        (lambda: NoiseModel.si1000(0.3), "outside"),
        (lambda: NoiseModel(bias=-1), "bias"),
        (lambda: NoiseModel(qubits={0: {"idle": -1}}), "idle of qubit 0"),
        (lambda: lines(NoiseModel(qubits={7: {"idle": 0.1}}), "H 0"), "unknown qubit 7"),
        (lambda: lines(NoiseModel(couplers={(0, 9): 0.1}), "H 0"), "unknown qubit 9"),
        (lambda: lines(NoiseModel(0.1), "M(0.1) 0"), "already has noise"),
    ],
)
def test_a_wrong_model_or_circuit_is_refused(call, message):
    with pytest.raises(tdn.InputError, match=message):
        call()


@pytest.mark.parametrize("letters", ["XX", "YZ", "ZY"])
def test_em3_has_the_faults_of_its_definition(letters):
    """Bell pairs show each Pauli that commutes with the measurement, and the wrong result."""
    a, b = letters
    c, d = ("Z" if letter == "X" else "X" for letter in letters)
    flows = [f"{a}0*{a}2", f"{b}1*{b}3", f"{c}0*{c}2*{d}1*{d}3", f"{a}0*{b}1"]
    looks = "".join(f"MPP[noiseless] {word}\n" for word in flows)
    detectors = "".join(f"DETECTOR rec[-{i}] rec[-{i + 5}]\n" for i in range(1, 5))
    text = f"{looks}MPP {a}0*{b}1\nDETECTOR rec[-1] rec[-2]\n{looks}{detectors}"
    events = NoiseModel(pair_measure=0.5).apply(stim.Circuit(text)).compile_detector_sampler(seed=1)
    counts = np.unique(events.sample(64_000), axis=0, return_counts=True)[1]
    assert sorted(counts) == pytest.approx([2000] * 15 + [34_000], rel=0.1)
