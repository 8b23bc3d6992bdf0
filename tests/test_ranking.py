"""The kernels that rank classes, each against a plain counterpart, and the cascade made of them."""

import os
import subprocess
import sys

import numpy as np
import pytest
import stim
from hypothesis import given, settings
from hypothesis import strategies as st
from support import COLOUR, TORIC, generated, rank, times

import decoders
import tdn
from decoders.model.dem import CircuitModel
from decoders.model.factors import Factors
from decoders.ranking.cosets import Cosets
from decoders.ranking.job import Rules
from decoders.ranking.ranker import Ranker
from decoders.ranking.walk import COST_UNIT

MEMORY = decoders.memory_circuit("IBM72", 0.004, rounds=2)
THOROUGH = Rules(4, solves=3, runs=12, calm=12, patience=np.inf, weighs=True, seeks_rivals=True)


def shots_of(model, count):
    faults = model.sample(count, 0)
    return model.syndromes_of(faults), model.flips_of(faults)


def failures(decoder, count):
    syndromes, flips = shots_of(decoder.model, count)
    return int((decoder.predict(syndromes) != flips).any(axis=1).sum())


def random_model(seed, detectors, faults):
    random = np.random.default_rng(seed)
    checks = random.random((detectors, faults)) < 3 / detectors
    flips = random.random((2, faults)) < 0.3
    return decoders.ErrorModel(checks, random.uniform(0.01, 0.2, faults), flips)


@pytest.mark.parametrize("basis", "XZ")
def test_the_sides_of_a_circuit_are_its_two_bases_with_that_of_the_observables_first(basis):
    finite = tdn.named("IBM72")
    circuit = decoders.memory_circuit(finite, 0.001, rounds=3, basis=basis)
    model = CircuitModel(circuit)
    factors, coordinates = Factors.of(model), circuit.get_detector_coordinates()
    first, second = np.split(factors.detectors, [factors.first_detectors])
    assert [len({coordinates[d][3] for d in side}) for side in (first, second)] == [1, 1]
    assert len(first) == 36 * 4 and factors.deciding == (len(first), factors.first_pieces)
    assert factors.piece_count < model.fault_count / 3
    assert not (factors.checks @ factors.members != model.checks[factors.detectors]).nnz


def test_pieces_decide_nothing_if_a_joint_fault_flips_more_than_they_do():
    model = decoders.build("IBM72", noise="depolarizing").model
    assert Factors.of(model).deciding == (72, 144)
    flips = model.observables.toarray()
    flips[0, 72] ^= 1
    assert Factors.of(decoders.ErrorModel(model.checks, 0.01, flips)).deciding is None


def plain_sum_product(checks, priors, syndrome, iterations):
    """Log odds against each fault, once they explain the syndrome; else None."""
    beliefs, rows = np.log((1 - priors) / priors), checks.tolil().rows
    messages = [np.zeros(len(row)) for row in rows]
    for _ in range(iterations):
        for row, old, bit in zip(rows, messages, syndrome, strict=True):
            incoming = beliefs[row] - old
            biases = np.tanh(incoming / 2)
            old[:] = [2 * np.arctanh(np.delete(biases, i).prod()) for i in range(len(row))]
            old *= 1 - 2 * int(bit)
            beliefs[row] = incoming + old
        if np.array_equal(times(checks, beliefs < 0), syndrome):
            return beliefs
    return None


def test_the_vector_kernel_is_plain_layered_sum_product():
    rates = np.random.default_rng(0).uniform(0.03, 0.09, 72)
    model = decoders.build("IBM72", p=rates).model
    syndromes, _ = shots_of(model, 50)
    chosen, outcomes = Ranker.of_faults(Factors.of(model), 0)(Rules(2, 2, solves=0), syndromes)
    assert 10 < outcomes["solved"].sum() < 45
    for syndrome, faults, solved in zip(syndromes, chosen, outcomes["solved"], strict=True):
        beliefs = plain_sum_product(model.checks, model.priors, syndrome, 2)
        assert solved == (beliefs is not None)
        assert not solved or np.array_equal(faults, beliefs < 0)


@given(st.integers(0, 10**6), st.integers(4, 12))
def test_the_walk_finds_the_likeliest_solution_and_the_gap_of_a_small_model(seed, detectors):
    model = random_model(seed, detectors, detectors + 8)
    syndromes, _ = shots_of(model, 20)
    ranker, cosets = Ranker.of_faults(Factors.of(model), 0), Cosets.of(model)
    lightest, _ = ranker(THOROUGH._replace(weighs=False), syndromes)
    assert np.array_equal(times(lightest, model.checks.T), syndromes)
    if cosets:
        excess = (
            lightest.astype(int) - cosets.likeliest(lightest, model.priors[None])
        ) @ model.weights
        assert excess.max() < 4 * COST_UNIT
        chosen, outcomes = ranker(THOROUGH, syndromes)
        exact = cosets.gaps(chosen, model.priors[None])
        assert np.array_equal(np.isinf(exact), np.isinf(outcomes["gap"]))
        assert np.median(abs(np.nan_to_num(exact) - np.nan_to_num(outcomes["gap"]))) < 0.5


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(500, 1100))
def test_just_the_syndromes_in_the_span_are_solved_however_many_words_they_take(seed, detectors):
    model, random = random_model(seed, detectors, detectors), np.random.default_rng(seed)
    syndromes, _ = shots_of(model, 3)
    syndromes[0, random.integers(detectors)] ^= 1
    chosen, outcomes = Ranker.of_faults(Factors.of(model), 0)(Rules(2), syndromes)
    widened = np.c_[model.checks.toarray(), syndromes[0]]
    assert outcomes["solved"].tolist() == [rank(widened) == rank(model.checks), True, True]
    assert np.array_equal(times(chosen[1:], model.checks.T), syndromes[1:])


@pytest.mark.parametrize("effort", [0.1, 1, 3])
def test_a_circuit_shot_depends_on_nothing_but_itself_and_predict_follows_decode(effort):
    decoder = decoders.from_dem(MEMORY, effort=effort)
    model, (syndromes, _) = decoder.model, shots_of(decoder.model, 150)
    detail = decoder.decode_with_detail(syndromes)
    assert "walk" in detail.stages
    assert np.array_equal(model.syndromes_of(detail.faults), syndromes)
    assert np.array_equal(decoder.predict(syndromes), model.flips_of(detail.faults))
    threaded = decoders.from_dem(MEMORY, effort=effort, threads=3)
    assert np.array_equal(threaded.decode_batch(syndromes[::-1])[::-1], detail.faults)
    assert np.array_equal([decoder.decode(row) for row in syndromes[:40]], detail.faults[:40])


def test_at_low_noise_one_side_decides_most_shots_and_corrections_are_still_whole_and_light():
    decoder = decoders.from_dem(decoders.memory_circuit("gross", 0.0005, rounds=2))
    assert any(
        getattr(stage, "_rules", THOROUGH).alone for stage in decoder._solver.plans[0][1].review
    )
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


@pytest.mark.parametrize("noise", ["bit-flip", "depolarizing"])
def test_effort_beats_matching_on_the_toric_code_and_keeps_the_guarantee(noise):
    finite, p = TORIC.on(8, 8), 0.08 if noise == "bit-flip" else 0.12
    usual, more = (decoders.build(finite, p=p, noise=noise, effort=e) for e in (1, 2))
    assert failures(more, 1000) < 0.9 * failures(usual, 1000)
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


@pytest.mark.slow
@pytest.mark.parametrize("processor", ["generic", "haswell"])
def test_no_result_depends_on_the_width_of_the_vectors(processor, tmp_path):
    if processor == "haswell" and not np._core._multiarray_umath.__cpu_features__.get("AVX2"):
        pytest.skip("needs AVX2")
    script = """
import hashlib, decoders
decoder = decoders.from_dem(decoders.memory_circuit("IBM72", 0.005, rounds=3))
syndromes = decoder.model.syndromes_of(decoder.model.sample(500, 0))
results = [decoder.decode_batch(syndromes), *decoder.predict_with_gap(syndromes)]
stream = decoder.stream(correction=True)
for syndrome in syndromes[:100]:
    stream.push(syndrome)
    results += [stream.finish(), stream.correction]
print(hashlib.sha256(b"".join(result.tobytes() for result in results)).hexdigest())
"""
    narrow = {
        "NUMBA_CPU_NAME": processor,
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    digests = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | changes)
        for changes in ({}, narrow)
    ]
    assert digests[0] == digests[1]
