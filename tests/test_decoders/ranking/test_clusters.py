"""A few faults that cancel most of each other's detectors, alone and amid noise."""

import numpy as np
import pytest
from support.tight_sets import tight_sets

import decoders

# Each was once taken for a far heavier set. A fault is given by its detectors.
THREE = [
    [231, 244, 245, 259, 260, 261],
    [232, 243, 245, 258, 260, 262],
    [233, 243, 244, 258, 259, 263],
]
FOUR = [
    [3, 152, 161, 208, 211],
    [145, 152, 158, 167, 208, 214],
    [145, 154, 161, 167, 170, 211],
    [148, 154, 157, 164, 170, 179],
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "rounds", "faults"),
    [("IBM90", 3, THREE), ("gross", 4, FOUR)],
)
def test_they_are_corrected_alone_and_amid_noise_in_batches_and_streams(code, rounds, faults):
    decoder = decoders.from_dem(decoders.memory_circuit(code, 1e-3, rounds=rounds))
    model, stream = decoder.model, decoder.stream(correction=True)
    columns, errors = [sorted(c) for c in model.checks.T.tolil().rows], model.sample(60, 0)
    errors[0] = 0
    errors[:, [columns.index(fault) for fault in faults]] ^= 1
    events, flips = model.syndromes_of(errors), model.flips_of(errors)
    streamed = np.array([_correction(stream, shot) for shot in events])
    for found in decoder.decode_batch(events), streamed:
        failed = (model.flips_of(found) != flips).any(axis=1)
        excesses = (found - 1.0 * errors) @ model.weights
        # Noise can make the wrong class about as likely. It was e^12 times less likely, or worse.
        assert not failed[0] and excesses[failed].max(initial=0) < 8


def _correction(stream, events):
    stream.push(events)
    stream.finish()
    return stream.correction


def test_a_heavy_cluster_gets_a_lighter_one_with_its_syndrome_and_a_light_one_stays():
    decoder = decoders.from_dem(decoders.memory_circuit("IBM90", 1e-3, rounds=3))
    cascade = decoder._solver.plans[-1][1].review[-1].cascade
    _, events, flips = tight_sets(decoder.model, 3, 3000)
    quick, clusters = cascade.quick, cascade._clusters
    chosen = quick(cascade.passes.quick, events).chosen
    is_wrong = (quick.flips_of(chosen) != flips).any(axis=1)
    lighter = clusters.lighter(events[is_wrong], chosen[is_wrong])
    assert is_wrong.sum() >= 3 and (quick.flips_of(lighter) != flips[is_wrong]).any(1).mean() < 0.5
    assert not ((lighter ^ chosen[is_wrong]) @ quick.checks.T % 2).any()
    assert not clusters.suspects(chosen[~is_wrong & (chosen.sum(axis=1) <= 3)])
