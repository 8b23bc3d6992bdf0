"""The paper's decoders."""

import numpy as np
import pymatching
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    GROSS,
    PAPER_CODES,
    PUBLISHED,
    TILE_8,
    TORIC,
    WEN,
    bicycles,
    errors_of_weight,
    failures,
    finite_of,
    known,
    parametrize_thinly,
    published,
    times,
    tori,
)
from support.decoding import sampled

import decoders
import tdn

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


@pytest.mark.parametrize("name", PAPER_CODES)
def test_symatch_corrects_every_single_error(name):
    finite = tdn.named(name)
    errors, decoder = errors_of_weight(finite.n, 1), decoders.build(finite, "symatch")
    assert failures(finite, decoder, errors) == 0 == decoder.undecided


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("TC72", 2),
        ("CC72", 2),
        ("CC72", 3),
        ("D180", 2),
        ("LC162", 2),
        pytest.param("D180", 3, marks=pytest.mark.slow),
    ],
)
def test_symatch_corrects_every_error_below_half_the_distance(name, weight):
    finite = tdn.named(name)
    assert (
        failures(finite, decoders.build(finite, "symatch"), errors_of_weight(finite.n, weight)) == 0
    )


@pytest.mark.parametrize("row", published(PUBLISHED, 67))
def test_every_published_code_gets_a_decoder(row):
    finite = finite_of(row)
    plain = decoders.build(finite, "symatch", p=0.03)
    _, syndromes = sampled(plain, 20)
    assert np.array_equal(times(plain.decode_batch(syndromes), finite.hz.T), syndromes)
    if int(row["d"] or finite.distance(seconds=0).upper) >= 4:
        assert (
            failures(finite, decoders.build(finite, "bp-symatch"), errors_of_weight(finite.n, 1))
            == 0
        )


@parametrize_thinly(
    3,
    ("method", "weight", "paper"),
    [
        ("symatch", 2, (81, 296)),
        ("simplex", 2, (10, 0)),
        ("lr-symatch", 2, (0, 126)),
        ("lr-simplex", 2, (0, 0)),
        ("bp-symatch", 3, (0, 0)),
        pytest.param("symatch", 3, (19691, 51771), marks=pytest.mark.slow),
        pytest.param("simplex", 3, (2062, 1121), marks=pytest.mark.slow),
        pytest.param("lr-symatch", 3, (13029, 38438), marks=pytest.mark.slow),
        pytest.param("lr-simplex", 3, (1061, 822), marks=pytest.mark.slow),
    ],
)
def test_the_papers_exhaustive_table(method, weight, paper):
    counts = decoders.exhaust(tdn.named("gross"), weight, method, workers=1).counts
    for direction, theirs in zip(("vertical", "horizontal"), paper, strict=True):
        assert counts[direction] <= (0 if "bp" in method else max(1.15 * theirs, theirs + 5))


@pytest.mark.slow
@given(
    bicycles | known,
    tori,
    st.sampled_from(["bit-flip", "phase-flip", "depolarizing"]),
    st.sampled_from([1, 1, 3]),
)
def test_every_method_reproduces_its_syndrome(code, torus, noise, rounds):
    finite, noise = code.on(torus), noise if code.is_css else "depolarizing"
    checks = finite.detector_matrix({"bit-flip": "Z", "phase-flip": "X"}.get(noise))
    for method in decoders.METHODS:
        decoder = decoders.build(finite, method, p=0.08, noise=noise, rounds=rounds)
        _, syndromes = sampled(decoder, 4)
        detail = decoder.decode_with_detail(syndromes)
        assert np.array_equal(times(detail.faults, decoder.model.checks.T), syndromes)
        assert np.array_equal(
            times(detail.corrections, checks.T), syndromes.reshape(4, rounds, -1).sum(axis=1) % 2
        )


@pytest.mark.parametrize("rounds", [1, 4])
def test_on_the_toric_code_symatch_is_pymatching(rounds):
    decoder = decoders.build(TORIC.on((8, 8)), "symatch", p=0.08 / rounds, rounds=rounds)
    _, syndromes = sampled(decoder, 500)
    direct = pymatching.Matching(decoder.model.checks).decode_batch(syndromes)
    assert np.array_equal(decoder.decode_with_detail(syndromes).weights, direct.sum(axis=1))


@pytest.mark.slow
def test_added_stages_help_on_the_gross_code():
    gross = tdn.named("gross")
    errors, _ = sampled(decoders.build(gross, p=0.04), 300)
    counts = {
        m: failures(gross, decoders.build(gross, m, p=0.04), errors)
        for m in ("symatch", "simplex", "correlated", "bp-symatch")
    }
    assert (
        max(counts["simplex"], counts["correlated"], counts["bp-symatch"]) < counts["symatch"] / 3
    )


@parametrize_thinly(
    3,
    ("block", "noise"),
    [
        (TILE_8.patch(12, 12), "bit-flip"),
        (GROSS.patch(14, 14), "phase-flip"),
        (TORIC.patch(5, 5), "depolarizing"),
        (WEN.on((6, 6)), "depolarizing"),
    ],
)
@pytest.mark.parametrize("method", ["symatch", "bp-simplex", "auto"])
def test_patches_and_non_css_codes(block, noise, method):
    decoder = decoders.build(block, method, noise=noise)
    model = decoder.model
    assert np.array_equal(decoder.predict(model.checks.T), model.observables.T.toarray())
    if method == "symatch":
        assert decoder.undecided == 0
        for graph in decoder.graphs():
            is_open_or_glued = "boundary" in graph or "sheet" in graph.nodes[0]
            assert is_open_or_glued == isinstance(block, tdn.Patch)
