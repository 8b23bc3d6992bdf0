"""Sliding windows: rounds, repeat blocks, accuracy and the guarantee."""

import pickle

import numpy as np
import pytest
import stim
from support import generated, parametrize_thinly
from support.windows import SURFACE, failures, ladder

import decoders
import tdn


@parametrize_thinly(2, "method", ["auto", "bposd"])
@pytest.mark.parametrize(
    "dem",
    [
        ladder(41),
        ladder(30, "error(0.9) D1 D2 D5 L0"),
        generated(SURFACE, 3, 30, 0.01).detector_error_model(),
    ],
)
def test_a_correction_from_windows_has_the_syndrome_and_the_predicted_flips(dem, method):
    decoder = decoders.from_dem(dem, method, window=6, commit=2)
    events = dem.compile_sampler(seed=1).sample(40)[0]
    faults = decoder.decode_batch(events)
    assert decoder.windows == (6, 2)
    assert np.array_equal(decoder.model.syndromes_of(faults), events)
    assert np.array_equal(decoder.model.flips_of(faults), decoder.predict(events))
    assert np.array_equal(pickle.loads(pickle.dumps(decoder)).decode_batch(events), faults)


@pytest.mark.parametrize("noise", ["phenomenological", "depolarizing"])
def test_a_code_over_many_rounds_is_decoded_in_windows(noise):
    decoder, whole = (
        decoders.build("IBM72", p=0.015, noise=noise, rounds=30, window=size) for size in (None, 0)
    )
    assert decoder.windows and not whole.windows
    faults = decoder.model.sample(200, 1)
    events, flips = decoder.model.syndromes_of(faults), decoder.model.flips_of(faults)
    detail = decoder.decode_with_detail(events)
    assert np.array_equal(decoder.model.syndromes_of(detail.faults), events)
    assert failures(decoder, events, flips) <= 1.3 * failures(whole, events, flips) + 2


def test_a_million_rounds_are_not_written_out():
    decoder = decoders.from_dem(generated(SURFACE, 3, 1_000_000, 0.001))
    assert decoder.windows and decoder.model.detector_count == 8_000_000
    with pytest.raises(tdn.LimitError, match="no gaps"):
        decoder.predict_with_gap(np.zeros(8_000_000, bool))


def test_a_window_too_short_for_the_faults_is_refused():
    with pytest.raises(tdn.InputError, match=r"too short for this model.*at least 4"):
        decoders.from_dem(generated(SURFACE, 3, 20, 0.01), window=3, commit=3)
    with pytest.raises(tdn.InputError, match="too short"):
        decoders.build("IBM72", noise="phenomenological", window=1)
    with pytest.raises(tdn.InputError, match="no setting 'window'"):
        decoders.build("IBM72", "symatch", noise="phenomenological", window=4)


def test_an_impossible_syndrome_is_refused_in_windows_too():
    ring = "error(0.1) D0 D1 L0\nerror(0.1) D1 D2\nerror(0.1) D2 D0\nerror(0.1) D0 D3\n"
    dem = stim.DetectorErrorModel(f"repeat 30 {{\n{ring}shift_detectors 3\n}}")
    events = np.zeros((2, dem.num_detectors), bool)
    events[1, 40] = True
    with pytest.raises(tdn.InputError, match="shot 1"):
        decoders.from_dem(dem, window=4).predict(events)
