"""Decoding with the knowledge of which atoms were found missing."""

import pickle
from functools import cache

import numpy as np
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st
from support import generated, rank
from support.circuits import random_circuit

import decoders
import tdn
from decoders.circuits.lossy_sampler import LossySampler
from decoders.cli.main import main
from decoders.methods.direct import DirectRanking
from decoders.model.envelopes import spots_of
from decoders.model.loss_model import LossModel
from decoders.model.shot_priors import ShotPriors
from tdn.circuits.loss import with_loss

SURFACE = generated("surface_code:rotated_memory_z", 3, 3, 0.001)


@cache
def surface_decoder():
    return decoders.from_dem(SURFACE, loss=0.01)


def failures(decoder, events, flips, lost):
    return int((decoder.predict(events, lost=lost) != flips).any(axis=1).sum())


def assert_within_the_envelopes(circuit, loss, shots):
    """Without other noise, all that a shot flips is a sum of faults in its losses' envelopes."""
    marked = with_loss(circuit, loss)
    sampler, model = LossySampler(marked), LossModel(marked)
    whole, converter = ShotPriors(model).model, circuit.compile_m2d_converter()
    effects = np.vstack([whole.checks.toarray(), whole.observables.toarray()]).T
    for shot, losses in sampler.losses(shots, np.random.default_rng(0)).items():
        results = sampler.results(losses, int(shot))[None]
        flipped = converter.convert(measurements=results, append_observables=True)
        spots = (spots_of(model._atoms.lives[life], step) for life, step in losses.items())
        allowed = effects[sorted(model.losses._faults_on(s for own in spots for s in own))]
        assert rank(np.vstack([allowed, flipped])) == rank(np.vstack([allowed, 0 * flipped]))


@given(st.integers(2, 4), st.integers(0, 999))
@pytest.mark.filterwarnings("ignore::tdn.DetectorWarning")
def test_no_loss_does_more_than_its_envelope_in_any_circuit(qubits, seed):
    circuit = random_circuit(qubits, seed)
    gates = (step for step in circuit if stim.gate_data(step.name).is_unitary)
    undone = stim.Circuit("\n".join(line for line in map(str, gates) if "rec" not in line))
    ending = stim.Circuit(f"M {' '.join(map(str, range(qubits)))}")
    for each in circuit, undone + undone.inverse() + ending:
        assert_within_the_envelopes(tdn.add_detectors(each, nonlocal_too=True), 0.1, 20)


@pytest.mark.parametrize("gates", ["CX", "CZ", "ISWAP"])
def test_nor_does_it_in_a_memory(gates):
    circuit = decoders.memory_circuit(tdn.named("toric").on(2, 2), rounds=2, gates=gates)
    assert_within_the_envelopes(circuit, 0.01, 40)


def test_nor_does_it_under_pair_measurements():
    circuit = decoders.memory_circuit(tdn.named("honeycomb").on(2, 2), 0, noise="em3", rounds=2)
    assert_within_the_envelopes(circuit.without_noise(), 0.01, 20)
    events, flips, lost = decoders.sample_with_loss(circuit, 0.003, 40)
    assert failures(decoders.from_dem(circuit, loss=0.003), events, flips, lost) < 15


def test_two_lost_data_atoms_are_corrected_at_distance_three():
    circuit = generated("repetition_code:memory", 3, 3, 0)
    marked = tdn.NoiseModel(qubits={0: {"loss": 0.3}, 2: {"loss": 0.3}}).apply(circuit)
    events, flips, lost = decoders.sample_with_loss(marked, None, 200)
    assert (lost.sum(axis=1) == 2).any()
    assert failures(decoders.from_dem(marked), events, flips, lost) == 0


def test_it_fails_far_less_often_than_a_blind_decoder():
    events, flips, lost = decoders.sample_with_loss(SURFACE, 0.01, 1000)
    blind = failures(decoders.from_dem(SURFACE), events, flips, None)
    assert 3 * failures(surface_decoder(), events, flips, lost) < blind
    packed = (np.packbits(rows, axis=1, bitorder="little") for rows in (events, lost))
    copy = pickle.loads(pickle.dumps(surface_decoder()))
    predicted = copy.predict(next(packed), lost=next(packed), bit_packed=True)
    assert np.array_equal(predicted, surface_decoder().predict(events, lost=lost))
    shot = lost.any(axis=1).argmax()
    assert surface_decoder().predict_with_gap(events[shot], lost=lost[shot])[0] == predicted[shot]


@pytest.mark.slow
def test_it_fails_less_often_than_mixed_priors(monkeypatch):
    circuit = decoders.memory_circuit("IBM72", 0.001, rounds=6, schedule="IBM")
    decoder, shots = (
        decoders.from_dem(circuit, loss=0.006),
        decoders.sample_with_loss(circuit, 0.006, 4000),
    )
    ours = failures(decoder, *shots)
    monkeypatch.setattr(DirectRanking, "loss_times", None)
    assert ours < 0.9 * failures(decoders.from_dem(circuit, loss=0.006), *shots)


def test_a_loss_that_no_measurement_finds_is_a_fault_of_the_model():
    circuit = stim.Circuit("X 0\nCX 0 1\nR 0\nM 1\nDETECTOR rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-1]")
    assert decoders.from_dem(circuit, loss=0.1).predict([1], lost=[0]).tolist() == [1]


@pytest.mark.parametrize(
    ("lost", "cause"),
    [
        ([[0, 0, 0], [0, 0, 1]], "shot 1 has an atom missing at measurement 2, but its qubits"),
        ([[0, 0, 0], [1, 0, 0]], "shot 1 .* measurement 1 finds it again"),
        ([[0, 0], [0, 0]], "shot 0 has length 2 in lost"),
        ([[0, 0, 0], [0, 0]], "shot 1 has the wrong length"),
        ([[0, 0, 0], [0, 2, 0]], "shot 1 has a value other than 0 and 1 in lost"),
        ([[0, 0, 0]], "shot 1 has no row in lost"),
        ([[0, 0, 0]] * 3, "a row for shot 2"),
    ],
)
def test_a_wrong_row_is_refused_by_its_shot(lost, cause):
    circuit = stim.Circuit("CX 0 1\nM(0.1) 0 0 2\nDETECTOR rec[-2]")
    with pytest.raises(tdn.InputError, match=cause):
        decoders.from_dem(circuit, loss=0.1).predict([[0], [0]], lost=lost)


def test_losses_need_a_circuit():
    with pytest.raises(tdn.InputError, match="must be a Circuit"):
        decoders.from_dem(SURFACE.detector_error_model(), loss=0.1)
    with pytest.raises(tdn.InputError, match="knows of no loss"):
        decoders.from_dem(SURFACE).predict([0] * 24, lost=[0] * 33)
    with pytest.raises(tdn.InputError, match="use the noise"):
        decoders.simulate("toric", p=0.01, noise="bit-flip", loss=0.01)
    with pytest.raises(tdn.InputError, match="use simulate"):
        decoders.estimate(with_loss(SURFACE, 0.01))


def test_simulate_counts_the_same_in_any_batches(tmp_path):
    options = {"loss": 0.03, "workers": 1}
    (whole,) = decoders.simulate(SURFACE, shots=150, **options)
    for shots in 70, 150:
        (resumed,) = decoders.simulate(SURFACE, shots=shots, out=tmp_path / "a.csv", **options)
    assert 0 < whole.failures == resumed.failures and whole.metadata["loss"] == 0.03


def test_the_command_reads_the_losses_from_a_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    SURFACE.to_file("a.stim")
    events, _, lost = decoders.sample_with_loss(SURFACE, 0.01, 30)
    np.savetxt("events.01", events, "%d", "")
    line = "predict --circuit a.stim --loss 0.01 --in events.01 --in_format 01 --in_lost lost.01"
    for rows, cause in (lost[1:], "shot 29 has no row"), (lost[:, 1:], "of 33 measurements"):
        np.savetxt("lost.01", rows, "%d", "")
        assert main(line.split()) == 2 and cause in capsys.readouterr().err
    np.savetxt("lost.01", lost, "%d", "")
    assert main([*line.split(), "--out", "flips.01"]) == 0
    expected = surface_decoder().predict(events, lost=lost).ravel()
    assert np.array_equal(np.loadtxt("flips.01"), expected)
