"""One shot at a time, as its detectors come."""

import numpy as np
import pytest
import stim
from support import generated, parametrize_thinly
from support.windows import COLOUR, SURFACE, failures, ladder, renumbered, shots_of

import decoders
import tdn


@pytest.fixture(scope="module")
def bicycle():
    circuit = decoders.memory_circuit("IBM72", 0.004, rounds=10)
    return decoders.from_dem(circuit), *shots_of(circuit, 320)


def streamed(stream, events, size):
    flips = []
    for shot in events:
        for start in range(0, len(shot), size):
            stream.push(shot[start : start + size])
        flips.append(stream.finish())
    return np.array(flips)


@pytest.mark.slow
def test_a_stream_is_as_accurate_as_a_batch_however_its_shots_are_cut(bicycle):
    decoder, events, flips = bicycle
    stream = decoder.stream()
    answers, whole = streamed(stream, events, 72), failures(decoder, events, flips)
    assert whole >= 5 and (answers != flips).any(axis=1).sum() <= 1.3 * whole + 2
    for size in (7, 10_000):
        assert np.array_equal(streamed(stream, events[:30], size), answers[:30])


def test_the_correction_so_far_explains_the_settled_detectors(bicycle):
    decoder, events, _ = bicycle
    stream, model = decoder.stream(correction=True), decoder.model
    for shot in events[:4]:
        settled = []
        for start in range(0, len(shot), 72):
            stream.push(shot[start : start + 72])
            so_far = stream.correction[None]
            settled.append(count := stream.settled)
            assert np.array_equal(model.syndromes_of(so_far)[0, :count], shot[:count])
            assert np.array_equal(model.flips_of(so_far)[0], stream.flips)
        assert settled == sorted(settled) and settled[0] == 0 < settled[-2]
        assert np.array_equal(stream.finish(), model.flips_of(stream.correction[None])[0])
        assert np.array_equal(model.syndromes_of(stream.correction[None])[0], shot)


@parametrize_thinly(
    2,
    ("dem", "method", "settings"),
    [
        (ladder(90), "auto", {}),
        (ladder(50, "error(0.9) D1 D2 D5 L0"), "auto", {}),
        (ladder(1), "auto", {}),
        (ladder(20), "bposd", {"window": 4}),
        (generated(COLOUR, 3, 40, 0.003).detector_error_model(), "auto", {}),
        (generated(SURFACE, 3, 90, 0.003).detector_error_model(), "auto", {}),
        (generated(SURFACE, 3, 5, 0.01).detector_error_model(), "symatch", {}),
    ],
)
def test_any_model_streams_with_any_method(dem, method, settings):
    decoder = decoders.from_dem(dem, method, **settings)
    events, flips, _ = dem.compile_sampler(seed=1).sample(60)
    stream = decoder.stream(correction=True)
    answers = streamed(stream, events, 11)
    assert np.array_equal(decoder.model.syndromes_of(stream.correction[None])[0], events[-1])
    assert np.array_equal(decoder.model.flips_of(stream.correction[None])[0], answers[-1])
    assert (answers != flips).any(axis=1).sum() <= 1.3 * failures(decoder, events, flips) + 3


@pytest.mark.slow
def test_detectors_that_are_not_in_order_of_time_wait_for_their_turn():
    dem = generated(SURFACE, 3, 30, 0.01).detector_error_model()
    numbers = np.random.default_rng(1).permutation(dem.num_detectors)
    decoder = decoders.from_dem(renumbered(dem, numbers, True), window=6)
    events = dem.compile_sampler(seed=1).sample(30)[0][:, np.argsort(numbers)]
    assert np.array_equal(streamed(decoder.stream(), events, 9), decoder.predict(events))


def test_a_stream_keeps_the_guarantee():
    decoder = decoders.from_dem(ladder(14), window=2, commit=1)
    model, random = decoder.model, np.random.default_rng(1)
    singles = np.eye(model.fault_count, dtype=np.uint8)
    first = random.integers(model.fault_count - 30, size=400)
    events = model.syndromes_of(singles[first] ^ singles[first + random.integers(30, size=400)])
    likeliest = model.flips_of(decoder.decode_batch(events))
    assert np.array_equal(streamed(decoder.stream(), events, 3), likeliest)


def test_a_stream_is_usable_after_each_error(bicycle):
    decoder, events, _ = bicycle
    stream, shot = decoder.stream(), events[0]
    expected = streamed(stream, events[:1], 72)[0]
    stream.push(shot[:300])
    for call, message in [
        (stream.finish, "too early.*720 detectors, and only 300"),
        (lambda: stream.push(shot), "too many"),
        (lambda: stream.push([0, 2]), "0 or 1"),
        (lambda: stream.push(np.array([1, 2, 0], np.uint8)), "0 or 1"),
        (lambda: stream.push([0.5]), "0 or 1"),
        (lambda: stream.push(events[:2, :5]), "one row"),
        (lambda: stream.push("01"), "one row"),
        (lambda: stream.correction, "correction=True"),
    ]:
        with pytest.raises(tdn.InputError, match=message):
            call()
    stream.push([])
    stream.push(shot[300:].tolist())
    assert np.array_equal(stream.finish(), expected)
    with pytest.raises(tdn.InputError, match="too early"):
        stream.finish()
    stream.push(events[1, :500])
    stream.reset()
    assert np.array_equal(streamed(stream, events[:1], 72)[0], expected)


@pytest.mark.parametrize("window", [0, 4])
def test_an_impossible_shot_ends_with_an_error_and_the_next_is_decoded(window):
    ring = "error(0.1) D0 D1 L0\nerror(0.1) D1 D2\nerror(0.1) D2 D0\nerror(0.1) D0 D3\n"
    dem = stim.DetectorErrorModel(f"repeat 30 {{\n{ring}shift_detectors 3\n}}")
    stream, shot = decoders.from_dem(dem, window=window).stream(), np.zeros(dem.num_detectors, bool)
    shot[39] = True
    stream.push(shot)
    with pytest.raises(tdn.InputError, match="no error"):
        stream.finish()
    shot[40] = True
    stream.push(shot)
    assert stream.finish().tolist() == [1]
