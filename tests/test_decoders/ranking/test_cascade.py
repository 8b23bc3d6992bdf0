"""The kernels that rank classes, each against a plain counterpart, and the cascade made of them."""

import numpy as np
import pytest
import stim
from support import COLOUR, TORIC, generated, quick_first
from support.decoding import shots_of

import decoders


def failures(decoder, count):
    syndromes, flips = shots_of(decoder.model, count)
    return int((decoder.predict(syndromes) != flips).any(axis=1).sum())


@pytest.mark.parametrize("effort", quick_first([1, 0.1, 3]))
def test_a_circuit_shot_depends_on_nothing_but_itself_and_predict_follows_decode(effort):
    circuit = decoders.memory_circuit("IBM72", 0.004, rounds=2)
    decoder = decoders.from_dem(circuit, effort=effort)
    model, (syndromes, _) = decoder.model, shots_of(decoder.model, 150)
    detail = decoder.decode_with_detail(syndromes)
    assert "walk" in detail.stages
    assert np.array_equal(model.syndromes_of(detail.faults), syndromes)
    assert np.array_equal(decoder.predict(syndromes), model.flips_of(detail.faults))
    threaded = decoders.from_dem(circuit, effort=effort, threads=3)
    assert np.array_equal(threaded.decode_batch(syndromes[::-1])[::-1], detail.faults)
    assert np.array_equal([decoder.decode(row) for row in syndromes[:40]], detail.faults[:40])


def test_at_low_noise_one_basis_decides_most_shots_and_corrections_are_still_whole_and_light():
    decoder = decoders.from_dem(decoders.memory_circuit("gross", 0.0005, rounds=2))
    assert decoder._solver.plans[0][1].review[-1].cascade.passes.one_basis
    model, errors = decoder.model, decoder.model.sample(200, 0)
    corrections = decoder.decode_batch(model.syndromes_of(errors))
    assert not model.syndromes_of(corrections ^ errors).any()
    assert not model.flips_of(corrections ^ errors).any()
    assert np.array_equal(decoder.predict(model.syndromes_of(errors)), model.flips_of(errors))
    assert (corrections @ model.weights).mean() < 1.02 * (errors @ model.weights).mean()


@pytest.mark.parametrize("effort", [1, pytest.param(4, marks=pytest.mark.slow)])
def test_no_pair_of_faults_of_a_circuit_is_likelier_than_its_correction(effort):
    decoder = decoders.from_dem(generated("color_code:memory_xyz", 5, 2, 0.01), effort=effort)
    model, random = decoder.model, np.random.default_rng(0)
    assert decoder.guaranteed_weight >= 2
    pairs = np.zeros((3000, model.fault_count), np.uint8)
    np.put_along_axis(pairs, random.integers(model.fault_count, size=(3000, 2)), 1, axis=1)
    corrections = decoder.decode_batch(model.syndromes_of(pairs))
    assert (corrections @ model.weights <= pairs @ model.weights + 1e-6).all()
    assert np.array_equal(decoder.predict(model.syndromes_of(pairs)), model.flips_of(corrections))


def test_a_circuit_fails_less_often_than_with_bposd():
    circuit = generated("color_code:memory_xyz", 5, 2, 0.01)
    ours, theirs = decoders.from_dem(circuit), decoders.from_dem(circuit, "bposd", iterations=20)
    assert failures(ours, 1000) < failures(theirs, 1000)


def test_depolarizing_noise_on_a_large_colour_code_has_its_y_errors_used():
    finite = COLOUR.on(12, 12)
    joint = failures(decoders.build(finite, p=0.11, noise="depolarizing"), 300)
    assert 3 * joint < failures(decoders.build(finite, p=0.11 * 2 / 3), 300) * 2


@pytest.mark.slow
@pytest.mark.parametrize("noise", ["bit-flip", "depolarizing"])
def test_effort_beats_matching_on_the_toric_code_and_keeps_the_guarantee(noise):
    finite, p = TORIC.on(8, 8), 0.08 if noise == "bit-flip" else 0.12
    matching, more = (decoders.build(finite, p=p, noise=noise, effort=e) for e in (0.25, 2))
    assert failures(more, 1000) < 0.9 * failures(matching, 1000)
    assert more.guaranteed_weight == 3


def test_heralds_help_as_much_as_the_priors_that_they_stand_for():
    plain = generated("surface_code:rotated_memory_z", 3, 2, 0.003).detector_error_model()
    lines = [line for line in plain.flattened() if line.type == "error"]
    erasable = [i for i, line in enumerate(lines) if len(line.targets_copy()) <= 2]
    heralded = plain.flattened()
    for number, i in enumerate(erasable):
        herald = stim.target_relative_detector_id(plain.num_detectors + number)
        heralded.append("error", 0.01, [herald])
        heralded.append("error", 0.01, [*lines[i].targets_copy(), herald])
    events, flips, _ = heralded.compile_sampler(seed=0).sample(4000)
    syndromes, fired = np.split(events, [plain.num_detectors], axis=1)
    priors = np.tile([line.args_copy()[0] for line in lines], (len(events), 1))
    priors[:, erasable] = np.where(fired, 0.5, priors[:, erasable])
    answers = (
        decoders.from_dem(heralded).predict(events),
        decoders.from_dem(plain).predict(syndromes, priors=priors),
        decoders.from_dem(plain).predict(syndromes),
    )
    by_heralds, by_priors, blind = ((answer != flips).sum() for answer in answers)
    assert abs(by_heralds - by_priors) < 0.2 * by_priors and by_priors < blind / 2
