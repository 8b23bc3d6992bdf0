import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import rank, times
from support.decoding import shots_of

import decoders
from decoders.model.projections import Projections
from decoders.ranking.cosets import Cosets
from decoders.ranking.job import Options
from decoders.ranking.local_search import COST_UNIT
from decoders.ranking.ranker import Ranker

THOROUGH = Options(
    4,
    eliminations=3,
    runs=12,
    stable=12,
    halving_gap=np.inf,
    counts_degeneracy=True,
    seeks_rivals=True,
)


def random_model(seed, detectors, faults):
    random = np.random.default_rng(seed)
    checks = random.random((detectors, faults)) < 3 / detectors
    flips = random.random((2, faults)) < 0.3
    return decoders.ErrorModel(checks, random.uniform(0.01, 0.2, faults), flips)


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
    chosen, outcomes = Ranker.of_faults(Projections.of(model), 0)(
        Options(2, 2, eliminations=0), syndromes
    )
    assert 10 < outcomes["solved"].sum() < 45
    for syndrome, faults, solved in zip(syndromes, chosen, outcomes["solved"], strict=True):
        beliefs = plain_sum_product(model.checks, model.priors, syndrome, 2)
        assert solved == (beliefs is not None)
        assert not solved or np.array_equal(faults, beliefs < 0)


@given(st.integers(0, 10**6), st.integers(4, 12))
def test_local_search_finds_the_likeliest_solution_and_the_gap_of_a_small_model(seed, detectors):
    model = random_model(seed, detectors, detectors + 8)
    syndromes, _ = shots_of(model, 20)
    ranker, cosets = Ranker.of_faults(Projections.of(model), 0), Cosets.of(model)
    lightest, _ = ranker(THOROUGH._replace(counts_degeneracy=False), syndromes)
    assert np.array_equal(times(lightest, model.checks.T), syndromes)
    if cosets:
        excess = (
            lightest.astype(int) - cosets.likeliest(lightest, model.priors[None])
        ) @ model.weights
        assert excess.max() < 4 * COST_UNIT
        chosen, outcomes = ranker(THOROUGH, syndromes)
        exact = cosets.gaps(chosen, model.priors[None])
        assert np.array_equal(np.isinf(exact), np.isinf(outcomes["gap"]))
        odds = np.exp((chosen[:, None] ^ cosets._loops) @ -model.weights)
        is_rival = model.flips_of(cosets._loops).any(axis=1)
        if is_rival.any():
            to_all = np.log(odds[:, ~is_rival].sum(axis=1) / odds[:, is_rival].sum(axis=1))
            assert np.median(abs(np.maximum(to_all, 0) - outcomes["gap"])) < 0.5


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(500, 1100))
def test_just_the_syndromes_in_the_span_are_solved_however_many_words_they_take(seed, detectors):
    model, random = random_model(seed, detectors, detectors), np.random.default_rng(seed)
    syndromes, _ = shots_of(model, 3)
    syndromes[0, random.integers(detectors)] ^= 1
    chosen, outcomes = Ranker.of_faults(Projections.of(model), 0)(Options(2), syndromes)
    widened = np.c_[model.checks.toarray(), syndromes[0]]
    assert outcomes["solved"].tolist() == [rank(widened) == rank(model.checks), True, True]
    assert np.array_equal(times(chosen[1:], model.checks.T), syndromes[1:])
