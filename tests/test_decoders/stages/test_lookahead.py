"""The exact search of circuits, which looks ahead among projections."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import generated
from support.tight_sets import tight_sets

import decoders
from decoders.stages import exact_search
from decoders.stages.batch import UNSOLVED, Candidates
from decoders.stages.lookahead import Lookahead
from tdn.interface import FaultSystem, gf2


def searched(system, radius, syndromes, looks_ahead):
    exact_search._LOOKAHEADS[system] = Lookahead.of(system) if looks_ahead else None
    best = Candidates.none(len(syndromes), system.fault_count)
    exact_search.ExactSearch(system, radius).improve(syndromes, np.arange(len(syndromes)), best)
    return best


@given(st.integers(0, 2**32), st.integers(1, 5), st.booleans())
def test_it_finds_the_cheapest_set_as_brute_force_does(seed, radius, has_two_bases):
    random = np.random.default_rng(seed)
    halves = [(random.random((6, 7)) < 0.35)[:, random.integers(7, size=14)] for _ in range(2)]
    checks, costs = np.vstack(halves).astype(np.uint8), random.integers(3, 12, 14)
    bases = (np.arange(12) >= 6).astype(np.uint8) if has_two_bases else None
    system = FaultSystem(gf2.mod2(checks), gf2.mod2(checks[:0]), costs, bases=bases)
    errors = np.array(list(itertools.product([0, 1], repeat=14)), np.uint8)
    names = errors @ checks.T % 2 @ (1 << np.arange(12))
    shots = random.integers(len(errors), size=30)
    syndromes = (errors[shots] @ checks.T % 2).astype(np.uint8)
    best, is_few = searched(system, radius, syndromes, True), errors.sum(axis=1) <= radius
    for shot, faults, cost, bound in zip(shots, *best[:3], strict=True):
        fits = names == names[shot]
        assert cost == (errors[fits & is_few] @ costs).min(initial=UNSOLVED)
        assert bound <= (errors[fits] @ costs).min()
        assert cost == UNSOLVED or np.array_equal(checks @ faults % 2, checks @ errors[shot] % 2)


@settings(max_examples=3)
@given(st.integers(0, 2**32))
def test_on_a_circuit_it_agrees_with_the_plain_tree(seed):
    model = decoders.from_dem(generated("surface_code:rotated_memory_x", 5, 3, 0.003)).model
    system = decoders.Decoder(model)._solver.plans[-1][0]._system
    syndromes = model.syndromes_of(model.sample(200, seed))
    plain, quick = (searched(system, 3, syndromes, looks_ahead) for looks_ahead in (False, True))
    assert np.array_equal(plain.cost, quick.cost) and 0.2 < (plain.cost < UNSOLVED).mean() < 1


@pytest.mark.slow
@pytest.mark.parametrize("window", [0, 4])
def test_the_guarantee_of_a_circuit_holds_on_faults_that_hide_each_other(window):
    decoder = decoders.from_dem(decoders.memory_circuit("IBM90", 1e-3, rounds=5), window=window)
    model = decoder.model
    assert decoder.guaranteed_weight >= 3
    faults, events, flips = tight_sets(model, 3, 1500)
    assert np.array_equal(decoder.predict(events), flips)
    found = decoder.decode_batch(events[:100])
    assert (found @ model.weights <= model.weights[faults[:100]].sum(axis=1) + 1e-6).all()
