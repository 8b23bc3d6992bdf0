"""Sliding windows: rounds, repeat blocks, accuracy and the guarantee."""

import itertools
import pickle

import numpy as np
import pytest
import stim
from support import generated

import decoders
import tdn
from decoders.model.long_dem import LongModel
from decoders.windows.guard import Guard
from decoders.windows.rounds import ends_of, rounds_of
from decoders.windows.timeline import Timeline

SURFACE, COLOUR = "surface_code:rotated_memory_z", "color_code:memory_xyz"
# Faults of three detectors, so that it is ranked. The last line reaches two rounds on.
LADDER = """
    error(0.02) D0 L0
    error(0.03) D0 D1
    error(0.02) D1 D2
    error(0.01) D2
    error(0.02) D0 D3
    error(0.02) D1 D4
    error(0.02) D2 D5
    error(0.004) D0 D2 D4
    error(0.003) D1 D3 D5 L0
    error(0.002) D1 D3 D7
    shift_detectors 3
"""


def ladder(rounds, more=""):
    return stim.DetectorErrorModel(f"repeat {rounds} {{\n{more}\n{LADDER}\n}}")


def timeline_of(model):
    short, folds = model._shortened
    rounds = rounds_of(short.checks, short._coordinates)
    return Timeline(short, folds, rounds, np.zeros(short.detector_count, np.uint8))


def failures(decoder, events, flips):
    return int((decoder.predict(events) != flips).any(axis=1).sum())


def shots_of(circuit, count):
    return circuit.compile_detector_sampler(seed=1).sample(count, separate_observables=True)


def renumbered(dem, numbers, with_coordinates):
    lines = []
    for line in dem.flattened():
        if line.type == "error" or with_coordinates:
            targets = [
                f"D{numbers[t.val]}" if t.is_relative_detector_id() else str(t)
                for t in line.targets_copy()
            ]
            lines.append(f"{line.type}({str(line.args_copy())[1:-1]}) {' '.join(targets)}")
    return stim.DetectorErrorModel("\n".join(lines))


@pytest.mark.parametrize(
    "dem",
    [
        ladder(61),
        ladder(40, "error(0.9) D1 D2 D5 L0"),
        ladder(30) + ladder(3, "error(0.1) D2 D3") + ladder(35, "error(0.01) D0 D5"),
        (ladder(30) + ladder(1, "error(0.1) D2 D3")) * 3,
        (ladder(2) + ladder(1, "error(0.1) D2 D3")) * 70,
        generated(SURFACE, 3, 60, 0.01).detector_error_model(),
        generated(COLOUR, 3, 200, 0.01).detector_error_model(),
    ],
)
def test_a_folded_model_has_the_faults_of_the_written_out_one(dem):
    model, plain = (decoders.from_dem(d, window=6).model for d in (dem, dem.flattened()))
    assert isinstance(model, LongModel) and "_written_out" not in vars(model)
    assert model.fault_count == plain.fault_count
    timeline = timeline_of(model)
    whole = timeline.excerpt(0, timeline.round_count)
    assert (whole.checks != plain.checks).nnz == (whole.observables != plain.observables).nnz == 0
    assert np.allclose(whole.priors, np.minimum(plain.priors, 1 - plain.priors))
    assert model == plain


@pytest.mark.parametrize("method", ["auto", "bposd"])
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


@pytest.mark.parametrize("has_coordinates", [False, True])
def test_rounds_are_found_from_the_order_or_from_the_coordinates(has_coordinates):
    circuit = generated(SURFACE, 3, 40, 0.004)
    count, (events, flips) = circuit.num_detectors, shots_of(circuit, 2000)
    numbers = np.random.default_rng(1).permutation(count) if has_coordinates else np.arange(count)
    dem = renumbered(circuit.detector_error_model(), numbers, has_coordinates)
    decoder = decoders.from_dem(dem, window=8)
    assert decoder.windows == (8, 4)
    whole = failures(decoders.from_dem(circuit, window=0), events, flips)
    assert whole > 50 and failures(decoder, events[:, np.argsort(numbers)], flips) <= 1.1 * whole


def test_no_fault_spans_more_than_two_rounds_that_were_found_by_order():
    model = decoders.from_dem(ladder(25).flattened(), window=0).model
    rounds = rounds_of(model.checks, model._coordinates)
    first, last = ends_of(model.checks, rounds)
    assert (last - first).max() == 1 and rounds.max() >= 12


def test_the_guard_finds_what_brute_force_does():
    model = decoders.from_dem(ladder(16), window=6).model
    guard, columns = Guard(timeline_of(model), 2), model.checks.T.toarray()
    cheapest = {}
    for size in (1, 2):
        for faults in map(list, itertools.combinations(range(model.fault_count), size)):
            fired = tuple(np.flatnonzero(columns[faults].sum(axis=0) % 2))
            cheapest[fired] = min(cheapest.get(fired, np.inf), model.weights[faults].sum())
    for fired, cost in cheapest.items():
        found = guard.cheapest(np.array(fired))
        assert tuple(np.flatnonzero(columns[found].sum(axis=0) % 2)) == fired
        assert guard.cost(found) == pytest.approx(cost)
    assert (0, 20, 40) not in cheapest and guard.cheapest(np.array([0, 20, 40])) is None


def test_the_guarantee_holds_even_in_the_shortest_windows():
    dem = ladder(14)
    decoder = decoders.from_dem(dem, window=2, commit=1)
    model, pairs = decoder.model, itertools.combinations(range(decoder.model.fault_count), 2)
    assert decoder.windows == (2, 1) and decoder.guaranteed_weight >= 2
    faults = np.eye(model.fault_count, dtype=np.uint8)[list(pairs)].sum(axis=1, dtype=np.uint8)
    events = model.syndromes_of(faults)
    corrections = decoder.decode_batch(events)
    assert (corrections @ model.weights <= faults @ model.weights + 1e-9).all()
    assert np.array_equal(decoder.predict(events), model.flips_of(corrections))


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
