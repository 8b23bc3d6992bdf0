"""Experiments and their commands take a `NoiseModel`, and results record it."""

import json

import pytest
import stim

import decoders
import tdn
from decoders.cli.main import main

TORIC = tdn.named("toric")
PATCH, MODEL = TORIC.patch(3, 3), tdn.NoiseModel.uniform(0.01, bias=10)
RUN = {"shots": 200, "workers": 1}


def test_a_result_file_records_the_model_and_keeps_two_apart(tmp_path):
    other = tdn.NoiseModel.uniform(0.01, bias=10, measure=0.05)
    for model in MODEL, other, MODEL:
        decoders.simulate(PATCH, "symatch", noise=model, out=tmp_path / "a.csv", **RUN)
    results = decoders.read_results(tmp_path / "a.csv")
    assert [result.shots for result in results] == [200, 200]
    in_units_of_p = sorted(result.metadata["noise_model"]["measure"] for result in results)
    assert in_units_of_p == [1, 5]


def test_a_model_is_scaled_to_each_p():
    low, high = decoders.simulate(PATCH, "symatch", p=[0.001, 0.03], noise=MODEL, **RUN)
    assert (low.metadata["p"], high.metadata["p"]) == (0.001, 0.03)
    assert low.failures < high.failures


def test_a_clean_circuit_gets_the_noise_and_a_noisy_one_refuses_it():
    clean = stim.Circuit.generated("repetition_code:memory", distance=3, rounds=3)
    (result,) = decoders.simulate(clean, "symatch", noise=tdn.NoiseModel(measure=0.3), **RUN)
    assert result.failures
    with pytest.raises(tdn.InputError, match="already has noise"):
        decoders.simulate(MODEL.apply(clean), noise=MODEL, **RUN)


@pytest.mark.slow
def test_an_estimate_agrees_with_sampling():
    (found,) = decoders.estimate(PATCH, p=[0.005], noise=MODEL, shots=20_000, workers=1)
    (sampled,) = decoders.simulate(PATCH, p=0.005, noise=MODEL, shots=40_000, workers=1)
    assert found.rate == pytest.approx(sampled.rate, rel=0.25)


@pytest.mark.slow
def test_below_the_threshold_of_a_model_a_larger_patch_is_better_and_above_it_worse():
    blocks, model = [TORIC.patch(d, d) for d in (3, 5, 7)], tdn.NoiseModel(0.01, measure=0.05)
    terms = {"noise": model, "shots": 4000, "workers": 1}
    value = decoders.threshold(blocks, "symatch", **terms).value
    for factor in 0.6, 1.5:
        small, large = decoders.simulate(blocks[::2], "symatch", p=factor * value, **terms)
        assert (large.rate < small.rate) == (factor < 1)


@pytest.mark.slow
def test_erasure_is_decoded_better_than_the_same_errors_without_heralds():
    block = TORIC.patch(5, 5)
    erased, plain = (
        decoders.simulate(block, noise=model, shots=2000, workers=1)[0]
        for model in (tdn.NoiseModel(erasure=0.015), tdn.NoiseModel(0.0225))
    )
    assert 3 * erased.failures < plain.failures


def test_a_schedule_is_chosen_under_a_model():
    assert tdn.best_schedule(TORIC.patch(2, 2), seconds=5, noise=MODEL, threads=1).steps == 5


def test_the_commands_take_a_models_file(tmp_path, capsys):
    code, noise = "toric --patch 3x3", f"--noise {MODEL.save(tmp_path / 'model.toml')}"
    assert main(f"circuit {code} {noise} --gates CZ".split()) == 0
    circuit = stim.Circuit(capsys.readouterr().out)
    assert circuit == decoders.memory_circuit(PATCH, noise=MODEL, gates="CZ")
    assert len(circuit.get_final_qubit_coordinates()) == circuit.num_qubits
    assert main(f"simulate {code} {noise} -m symatch --shots 50 --workers 1 --json".split()) == 0
    assert json.loads(capsys.readouterr().out)[0]["noise_model"]["bias"] == 10
