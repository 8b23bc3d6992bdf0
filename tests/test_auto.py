import os
import platform
import subprocess
import sys

import numpy as np
import pymatching
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import COLOUR, PAPER_CODES, TORIC, bicycles, errors_of_weight, failures, times, tori

import decoders
import tdn
from decoders.model.normal_form import NormalForm
from decoders.stages.batch import Batch
from decoders.stages.min_sum import integer_priors
from decoders.stages.ordered_solve import OrderedSolver
from decoders.stages.relay import Relay, Schedule
from decoders.stages.search import Search
from tdn.ring.gf2 import from_ints


def largest_part(finite, p):
    return NormalForm(decoders.build(finite, p=p).model).parts[-1]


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


def test_every_error_of_weight_three_on_the_gross_code():
    gross = tdn.named("gross")
    assert failures(gross, decoders.build(gross), errors_of_weight(144, 3)) == 0


@given(bicycles, tori.filter(lambda torus: 3 <= torus.sites <= 7), st.booleans(), st.integers(1, 4))
def test_the_search_agrees_with_brute_force(code, torus, uniform, radius):
    finite, random = code.on(torus), np.random.default_rng(0)
    model = decoders.build(finite, p=0.1 if uniform else random.uniform(0.01, 0.3, finite.n)).model
    parts = NormalForm(model).parts
    assume(parts)
    part = parts[-1]
    every = from_ints(range(1 << part.fault_count), part.fault_count)
    all_syndromes = times(every, part.checks.T)
    batch = Batch(part, all_syndromes[random.integers(len(every), size=8)].astype(np.uint8))
    Search(part, radius)(batch, np.arange(8))
    for shot, syndrome in enumerate(batch.syndromes):
        rivals = every[(all_syndromes == syndrome).all(axis=1)].astype(int)
        within = rivals[rivals.sum(axis=1) <= radius] @ part.costs
        assert batch.held.cost[shot] == within.min(initial=1 << 60)
        assert batch.held.floor[shot] <= (rivals @ part.costs).min()


def plain_layered_bp(checks, costs, syndrome, iterations, scale):
    beliefs, rows = costs.astype(int), checks.tolil().rows
    messages = [np.zeros(len(row), int) for row in rows]
    for iteration in range(1, iterations + 1):
        for row, old, bit in zip(rows, messages, syndrome, strict=True):
            incoming = beliefs[row] - old
            for i in range(len(row)):
                others = np.delete(incoming, i)
                size = min(abs(others).min(), 3000)
                size -= size * round((1 - scale) * 65536) >> 16
                old[i] = -size if ((others < 0).sum() + bit) % 2 else size
            beliefs[row] = incoming + old
        if np.array_equal(times(checks, beliefs < 0), syndrome):
            return beliefs < 0, iteration
    return np.zeros(len(costs), bool), iterations


def test_the_vector_kernel_is_plain_layered_min_sum():
    part = largest_part("IBM72", 0.07)
    batch = Batch(part, part.syndromes_of(part.sample(40, 0)))
    spent, _ = Relay(part, Schedule(6), 0, 0).run(batch, np.arange(40))
    assert len(set(spent)) > 3
    for syndrome, faults, used in zip(batch.syndromes, batch.held.faults, spent, strict=True):
        expected, iterations = plain_layered_bp(part.checks, integer_priors(part), syndrome, 6, 0.9)
        assert used == iterations and np.array_equal(faults, expected)


def test_the_ordered_solve_is_ldpcs_osd_0_and_the_sweep_only_helps():
    from ldpc import BpOsdDecoder

    gross, random = tdn.named("gross"), np.random.default_rng(0)
    model = largest_part(gross, random.uniform(0.08, 0.12, 144))
    peer = BpOsdDecoder(
        gross.hz,
        error_channel=model.priors.tolist(),
        max_iter=1,
        bp_method="minimum_sum",
        osd_method="OSD_0",
    )
    for syndrome in model.syndromes_of(model.sample(20, random)):
        expected, given_ = (
            peer.decode(syndrome).copy(),
            (syndrome[None], np.array([peer.log_prob_ratios])),
        )
        assert not peer.converge and np.array_equal(OrderedSolver(model)(*given_)[0], expected)
        swept = OrderedSolver(model, sweep=100)(*given_)[0]
        assert (
            np.array_equal(times(gross.hz, swept), syndrome)
            and swept @ model.weights <= expected @ model.weights + 0.1
        )


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 instructions")
def test_the_inner_loop_is_vector_code():
    import numba

    from decoders.stages.min_sum import Lanes, Tanner, sweep

    tanner = Tanner(np.zeros(1, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.int16))
    fresh = numba.njit(sweep.py_func)
    fresh(tanner, Lanes.of(tanner), 0)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    assert all(name in assembly for name in ("paddsw", "psubsw", "pabsw"))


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


def test_effort_buys_accuracy_and_auto_is_no_worse_than_bposd():
    finite = tdn.named("gross")
    errors = decoders.build(finite, p=0.06).model.sample(3000, np.random.default_rng(0))
    low, usual = (
        failures(finite, decoders.build(finite, p=0.06, effort=e), errors) for e in (0.02, 1)
    )
    assert usual < low and usual <= failures(
        finite, decoders.build(finite, "bposd", p=0.06), errors
    )


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    # Root can write anywhere, so files stand where the cache folders would have to go.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "probe.py").write_text(
        "from tdn.support.jit import kernel\n@kernel\ndef one():\n    return 1\nprint(one())"
    )
    blocked = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "__pycache__")
    )
    assert (
        subprocess.check_output([sys.executable, tmp_path / "probe.py"], env=os.environ | blocked)
        == b"1\n"
    )
