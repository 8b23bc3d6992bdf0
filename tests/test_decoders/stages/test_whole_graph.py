"""Graph-like models: correlated matching, and more for the shots with a close rival."""

import numpy as np
import pymatching
import pytest
import stim
from support import CIRCUITS, generated
from support.decoding import needs_circuits

import decoders
import tdn
from decoders.stages.rival_paths import RivalPaths

CIRCUIT = generated("surface_code:rotated_memory_z", 5, 5, 0.008)
SPLIT = CIRCUIT.detector_error_model(decompose_errors=True)


def shots(circuit, count):
    return circuit.compile_detector_sampler(seed=1).sample(count, separate_observables=True)


def correlated(dem, events):
    peer = pymatching.Matching.from_detector_error_model(dem, enable_correlations=True)
    return peer.decode_batch(events, enable_correlations=True)


@pytest.mark.slow
def test_a_quarter_of_the_effort_is_correlated_matching_and_the_default_is_better():
    events, actual = shots(CIRCUIT, 6000)
    theirs, quick = correlated(SPLIT, events), decoders.from_dem(SPLIT, effort=0.25)
    assert (quick.predict(events) != theirs).mean() < 0.02
    assert (quick.predict(events) != actual).sum() <= (theirs != actual).sum()
    assert np.array_equal(quick.predict(events), quick.model.flips_of(quick.decode_batch(events)))
    ours = decoders.from_dem(SPLIT).predict(events)
    assert (ours != actual).sum() < 0.95 * (theirs != actual).sum()


@pytest.mark.parametrize("effort", [0.25, 1])
def test_the_splits_that_stim_writes_change_no_answer(effort):
    events, _ = shots(CIRCUIT, 400)
    with_splits, without = (decoders.from_dem(each, effort=effort) for each in (SPLIT, CIRCUIT))
    assert np.array_equal(with_splits.predict(events), without.predict(events))


def test_two_matched_edges_that_are_one_y_error_are_returned_as_that():
    decoder = decoders.from_dem(CIRCUIT, effort=0.25)
    single = decoder.model.checks.T[::7].toarray()
    assert (decoder.decode_batch(single).sum(axis=1) == 1).mean() > 0.95


def test_the_quick_gap_of_a_chain_is_that_of_its_complement():
    priors = np.array([0.01, 0.1, 0.02, 0.2, 0.05, 0.03])
    model = decoders.ErrorModel(np.eye(5, 6) + np.eye(5, 6, 1), priors, np.eye(1, 6))
    split = model._splitting
    errors = (np.arange(64)[:, None] >> np.arange(6) & 1).astype(np.uint8)
    gaps = RivalPaths(model, split).gaps(errors[:, split.edge_faults].copy())
    assert gaps == pytest.approx((1 - 2.0 * errors) @ model.weights, abs=0.2)


@pytest.mark.slow
def test_without_a_boundary_every_shot_is_ranked_and_far_fewer_fail():
    terms = {"p": 0.12, "noise": "depolarizing"}
    usual, quick = (
        decoders.build(tdn.named("toric").on(10, 10), effort=e, **terms) for e in (1, 0.25)
    )
    errors = usual.model.sample(1000, 0)
    events, actual = usual.model.syndromes_of(errors), usual.model.flips_of(errors)
    ours, matched = ((each.predict(events) != actual).any(axis=1).sum() for each in (usual, quick))
    assert matched > 50 and ours < 0.8 * matched


@needs_circuits
@pytest.mark.slow
@pytest.mark.parametrize("name", ["honeycomb_6x9_em3v2_p0.002", "honeycomb_8x12_em3v1_p0.002"])
def test_on_honeycomb_codes_it_fails_no_more_often_than_correlated_matching(name):
    circuit = stim.Circuit.from_file(CIRCUITS / f"{name}.stim")
    (events, actual), dem = (
        shots(circuit, 60_000),
        circuit.detector_error_model(decompose_errors=True),
    )
    ours, theirs = decoders.from_dem(dem).predict(events), correlated(dem, events)
    assert (ours != actual).any(axis=1).sum() <= 1.15 * (theirs != actual).any(axis=1).sum()
