"""Gaps, priors of each shot and error lines: their values, their errors, and their files."""

import numpy as np
import pytest
import stim
from support import generated, times
from support.decoding import CHAIN, FINE

import decoders
import tdn

GROSS = tdn.named("gross")
SURFACE = generated("surface_code:rotated_memory_z", 3, 3, 0.01)


def erasures(shots, p, share=0.3):
    random = np.random.default_rng(0)
    priors = np.where(random.random((shots, GROSS.n)) < share, 0.5, p)
    return priors, (random.random(priors.shape) < priors).astype(np.uint8)


def test_the_gap_of_a_circuit_is_close_to_the_exact_log_odds():
    decoder = decoders.from_dem(generated("surface_code:rotated_memory_z", 3, 2, 0.01))
    model, places = decoder.model, 1 << np.arange(17)
    probabilities, outcomes = np.eye(1, 1 << 17)[0], np.arange(1 << 17)
    effects = places @ np.vstack([model.checks.toarray(), model.observables.toarray()])
    for prior, effect in zip(model.priors, effects, strict=True):
        probabilities = (1 - prior) * probabilities + prior * probabilities[outcomes ^ effect]
    events = model.syndromes_of(model.sample(2000, 0))
    flips, gaps = decoder.predict_with_gap(events)
    assert np.array_equal(flips, decoder.predict(events))
    chosen = np.hstack([events, flips]) @ places
    exact = np.log(probabilities[chosen] / probabilities[chosen ^ places[-1]])
    for low, high, error in (0, 1, 0.1), (1, 3, 0.2), (3, 6, 0.4), (6, np.inf, 1):
        assert abs(gaps - exact)[(low < gaps) & (gaps <= high)].mean() < error


def test_a_gap_depends_only_on_its_shot_and_any_method_has_one():
    decoder = decoders.build("IBM72", "symatch", p=0.05)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(60, 0))
    flips, gaps = decoder.predict_with_gap(syndromes)
    assert np.array_equal(flips, decoder.predict(syndromes)) and gaps.min() == 0 < gaps.max() < 30
    assert [decoder.predict_with_gap(row)[1] for row in syndromes] == gaps.tolist()
    packed = np.packbits(syndromes, axis=1, bitorder="little")
    packed_flips, same = decoder.predict_with_gap(packed, bit_packed=True)
    assert np.array_equal(packed_flips, decoder.predict(packed, bit_packed=True))
    assert np.array_equal(same, gaps)
    assert [part.shape for part in decoder.predict_with_gap(syndromes[:0])] == [(0, 12), (0,)]


def test_the_gap_of_a_quiet_shot_is_near_that_of_the_lightest_logicals():
    gap = decoders.build(GROSS, p=0.01).predict_with_gap(np.zeros(72, int))[1]
    of_one = 12 * np.log(99)
    assert of_one - np.log(1884) <= gap <= of_one + np.log(99)


def test_a_fault_that_no_detector_sees_bounds_every_gap():
    dem = SURFACE.detector_error_model() + stim.DetectorErrorModel("error(0.2) L0")
    _, gaps = decoders.from_dem(dem).predict_with_gap(dem.compile_sampler(seed=0).sample(50)[0])
    assert gaps.max() == pytest.approx(np.log(4), abs=0.02)


def test_erasures_alone_are_corrected_within_the_erased_qubits():
    priors, errors = erasures(300, 0.0)
    decoder, syndromes = decoders.build(GROSS), times(errors, GROSS.hz.T)
    corrections = decoder.decode_batch(syndromes, priors=priors)
    assert np.array_equal(times(corrections, GROSS.hz.T), syndromes)
    assert not corrections[priors == 0].any()
    flips, gaps = decoder.predict_with_gap(syndromes, priors=priors)
    assert (gaps[(flips != decoder.model.flips_of(errors)).any(axis=1)] < 0.5).all()
    assert np.isinf(gaps).mean() > 0.95


def test_a_fault_that_a_shot_rules_out_is_in_no_correction_however_well_it_fits():
    decoder, syndrome = decoders.build(GROSS), GROSS.hz[:, 7].toarray().ravel()
    priors = np.full(GROSS.n, 1e-9)
    priors[7] = 0
    correction = decoder.decode(syndrome, priors=priors)
    assert correction.sum() == 5 and not correction[7]
    with pytest.raises(tdn.InputError, match="shot 0 has a syndrome that no error can produce"):
        decoder.decode(syndrome, priors=priors * 0)


def test_erasure_with_noise_fails_no_more_often_than_with_ldpc():
    from ldpc import BpOsdDecoder

    priors, errors = erasures(500, 0.01)
    decoder, syndromes = decoders.build(GROSS, threads=2), times(errors, GROSS.hz.T)
    peer = BpOsdDecoder(GROSS.hz, error_rate=0.01, max_iter=50, osd_method="OSD_CS", osd_order=10)
    theirs = []
    for syndrome, row in zip(syndromes, priors, strict=True):
        peer.update_channel_probs(row)
        theirs.append(peer.decode(syndrome).copy())
    ours = decoder.decode_batch(syndromes, priors=priors)
    counts = [
        decoder.model.flips_of(errors ^ c).any(axis=1).sum() for c in (ours, np.array(theirs))
    ]
    assert counts[0] <= counts[1]
    alone = [decoder.decode(s, priors=row) for s, row in zip(syndromes[:30], priors, strict=False)]
    assert np.array_equal(alone, ours[:30])


def test_the_models_own_priors_change_nothing():
    dem = SURFACE.detector_error_model(decompose_errors=True)
    events = dem.compile_sampler(seed=0).sample(100)[0]
    own = [line.args_copy()[0] for line in dem.flattened() if line.type == "error"]
    decoder = decoders.from_dem(dem)
    given = decoder.decode_batch(events, priors=np.tile(own, (100, 1)))
    assert np.array_equal(given, decoder.decode_batch(events))


@pytest.mark.parametrize("method", ["auto", "bposd", "bp-symatch"])
@pytest.mark.parametrize("noise", [{"noise": "depolarizing"}, {"rounds": 2}])
def test_a_rate_for_each_qubit_holds_for_every_kind_of_fault_and_round(method, noise):
    finite = tdn.named("IBM72")
    decoder = decoders.build(finite, method, p=0.001, **noise)
    logical = np.flatnonzero(finite.distance(seconds=0).witness)[:6] % finite.n
    priors, error = np.full(finite.n, 0.001), np.zeros((1, decoder.model.fault_count), np.uint8)
    priors[logical[:4]], error[0, logical[:4]] = 0.45, 1
    syndrome, flips = decoder.model.syndromes_of(error)[0], decoder.model.flips_of(error)[0]
    assert not np.array_equal(decoder.predict(syndrome), flips)
    assert np.array_equal(decoder.predict(syndrome, priors=priors), flips)


def test_a_correction_maps_back_to_the_lines_of_its_model():
    dem = SURFACE.detector_error_model(decompose_errors=True)
    sampler, decoder = dem.compile_sampler(seed=0), decoders.from_dem(dem)
    events = sampler.sample(100)[0]
    lines = decoder.decode_to_lines(events).astype(bool)
    replayed, flips, _ = sampler.sample(100, recorded_errors_to_replay=lines)
    assert np.array_equal(replayed, events) and np.array_equal(flips, decoder.predict(events))
    with pytest.raises(tdn.InputError, match="from_dem"):
        decoders.build(GROSS).decode_to_lines(np.zeros(72, int))


def test_a_line_of_probability_0_keeps_its_column_and_can_be_switched_on():
    decoder, row = decoders.from_dem(CHAIN), [0.1, 0.5, 0.1, 0.1, 0.2]
    assert decoder.decode_to_lines([1, 0, 1]).tolist() == [1, 0, 0, 0, 1]
    assert decoder.decode_to_lines([1, 0, 1], priors=row).tolist() == [0, 1, 0, 0, 0]
    assert decoder.predict([1, 0, 1], priors=row).tolist() == [0]
    with pytest.raises(tdn.InputError, match=r"shot 0 .* use decode_to_lines"):
        decoder.decode([1, 0, 1], priors=row)


@pytest.mark.parametrize(
    ("priors", "message"),
    [
        ([FINE, FINE, [0.1, 0.1, 1.5, 0.1, 0.1]], "shot 2 has the prior 1.5 in column 2"),
        ([FINE, [-0.1] * 5, FINE], "shot 1 has the prior -0.1"),
        ([FINE, [np.nan] * 5, FINE], "shot 1 has the prior nan"),
        ([FINE, FINE[1:], FINE], "shot 1 has priors of the wrong length.*5, one per error line"),
        ([FINE[1:]] * 3, "shot 0 has 4 priors"),
        ([FINE, FINE], "shot 2 has no row"),
        ([FINE] * 4, "priors for shot 3"),
        (FINE[1:], "shot 0 has 4 priors"),
        (0.1, "shot 0 has no row of its own"),
        ([FINE, [None] * 5, FINE], "shot 1 has priors that are not numbers"),
        ([FINE, FINE, ["0.1"] * 5], "shot 2 has priors that are not numbers"),
        ([FINE, [0, 0, 0, 0.1, 0.1], FINE], "shot 1 .* D0 fired, which no possible fault"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "bposd"])
def test_bad_priors_are_refused_by_their_shot(method, priors, message):
    decoder = decoders.from_dem(CHAIN, method, threads=2)
    for call in decoder.predict, decoder.decode_batch, decoder.predict_with_gap:
        with pytest.raises(tdn.InputError, match=message):
            call([[1, 0, 0]] * 3, priors=priors)


@pytest.mark.parametrize("method", ["auto", "bposd"])
def test_one_row_of_priors_serves_a_batch(method):
    decoder, row = decoders.build("IBM72", method), np.linspace(0.001, 0.1, 72)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(40, 0))
    each = decoder.decode_batch(syndromes, priors=np.tile(row, (40, 1)))
    for shared in row, row.tolist(), row[None]:
        assert np.array_equal(decoder.decode_batch(syndromes, priors=shared), each)


@pytest.mark.parametrize("power", [8, 30, 130])
def test_a_power_of_all_odds_ranks_corrections_as_before(power):
    decoder, odds = (
        decoders.build(GROSS, p=0.02),
        np.random.default_rng(0).uniform(0.005, 0.05, 144),
    )
    errors = decoder.model.sample(150, 1)
    syndromes, weights = decoder.model.syndromes_of(errors), -np.log(odds)
    found = decoder.decode_batch(syndromes, priors=odds**power)
    assert np.array_equal(decoder.model.syndromes_of(found), syndromes)
    assert (found @ weights > errors @ weights + 0.01).sum() <= 1


def promised_and_seen(decoder, events, actual, least, most):
    flips, gaps = decoder.predict_with_gap(events)
    band = (least <= gaps) & (gaps < most)
    return (1 / (1 + np.exp(gaps[band]))).sum(), (flips != actual).any(axis=1)[band].sum()


@pytest.mark.slow
def test_the_near_ties_of_a_long_shot_add_up():
    circuit = generated("surface_code:rotated_memory_z", 3, 100, 0.004)
    events, actual = circuit.compile_detector_sampler(seed=0).sample(150, separate_observables=True)
    promised, seen = promised_and_seen(decoders.from_dem(circuit), events, actual, 1.5, np.inf)
    assert promised > 2 and seen <= 2 * promised + 3


def test_the_gap_of_independent_rivals_is_their_joint_log_odds():
    lines = [f"error(0.1) D{i} L0\nerror(0.001) D{i}" for i in range(20)]
    decoder, events = (
        decoders.from_dem(stim.DetectorErrorModel("\n".join(lines))),
        np.arange(20) < 5,
    )
    odds = np.where(events, 9 / 999, 1 / 9 / 999)
    exact = -np.log(np.tanh(np.arctanh(odds).sum()))
    assert 0.7 * exact < decoder.predict_with_gap(events)[1] < exact + 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("least", "most"), [(0, 2), (2, 4), (4, 8)])
def test_gaps_promise_the_failures_of_the_gross_code(least, most):
    decoder = decoders.build(GROSS, p=0.05)
    errors = decoder.model.sample(30_000, 7)
    shots = decoder.model.syndromes_of(errors), decoder.model.flips_of(errors)
    promised, seen = promised_and_seen(decoder, *shots, least, most)
    assert promised > 20 and promised / 2 < seen < 2 * promised
