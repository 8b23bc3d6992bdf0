import numpy as np
import pymatching
import pytest
from support import COLOUR, PAPER_CODES, TORIC, errors_of_weight, failures

import decoders
import tdn


@pytest.mark.parametrize("name", PAPER_CODES)
def test_errors_inside_a_lightest_logical_are_corrected(name):
    finite, random = tdn.named(name), np.random.default_rng(0)
    decoder, half = decoders.build(finite), (finite.published_distance - 1) // 2
    assert decoder.guaranteed_weight in (half, None)
    support = np.flatnonzero(finite.distance(seconds=0).witness)
    errors = np.zeros((2000, finite.n), np.uint8)
    np.put_along_axis(
        errors, random.permuted(np.tile(support, (2000, 1)), axis=1)[:, :half], 1, axis=1
    )
    assert len(support) == finite.published_distance and failures(finite, decoder, errors) == 0


def test_a_code_too_large_to_search_keeps_part_of_the_guarantee():
    assert decoders.build(tdn.named("IBM360")).guaranteed_weight == 8


@pytest.mark.slow
def test_every_error_of_weight_three_on_the_gross_code():
    gross = tdn.named("gross")
    assert failures(gross, decoders.build(gross), errors_of_weight(144, 3)) == 0


@pytest.mark.parametrize(("finite", "p"), [(tdn.named("gross"), 0.08), (COLOUR.on((18, 18)), 0.07)])
def test_a_shot_does_not_depend_on_its_batch_or_thread(finite, p):
    decoder = decoders.build(finite, p=p)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(200, np.random.default_rng(0)))
    detail = decoder.decode_with_detail(syndromes)
    assert len(set(detail.stages)) > 1
    assert np.array_equal(
        decoders.build(finite, p=p, threads=3).decode_batch(syndromes[::-1])[::-1],
        detail.corrections,
    )
    assert np.array_equal([decoder.decode(row) for row in syndromes[:40]], detail.corrections[:40])
    packed = decoder.decode_batch(
        np.packbits(syndromes, axis=1, bitorder="little"), bit_packed=True
    )
    assert np.array_equal(
        np.unpackbits(packed, axis=1, count=finite.n, bitorder="little"), detail.corrections
    )


def test_the_cascade_follows_structure_and_noise():
    for p, matched in (0.05, True), (0.001, False):
        decoder = decoders.build(COLOUR.on(24, 24), p=p)
        detail = decoder.decode_with_detail(decoder.model.syndromes_of(decoder.model.sample(50, 0)))
        assert ("matching" in detail.stages) == matched
    toric = TORIC.on((9, 9))
    decoder = decoders.build(toric, p=0.1)
    syndromes = decoder.model.syndromes_of(decoder.model.sample(200, np.random.default_rng(0)))
    direct = pymatching.Matching(toric.hz).decode_batch(syndromes)
    assert np.array_equal(decoder.decode_batch(syndromes).sum(axis=1), direct.sum(axis=1))


@pytest.mark.slow
def test_effort_buys_accuracy_and_auto_is_no_worse_than_bposd():
    finite = tdn.named("gross")
    errors = decoders.build(finite, p=0.06).model.sample(3000, np.random.default_rng(0))
    low, usual = (
        failures(finite, decoders.build(finite, p=0.06, effort=e), errors) for e in (0.02, 1)
    )
    assert usual < low and usual <= failures(
        finite, decoders.build(finite, "bposd", p=0.06), errors
    )
