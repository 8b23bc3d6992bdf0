import itertools

import numpy as np
import pytest
from support.windows import (
    ladder,
    timeline_of,
)

import decoders
from decoders.stages.batch import UNSOLVED, Candidates
from decoders.stages.exact_search import ExactSearch
from decoders.windows.guard import Guard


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


@pytest.mark.parametrize(
    "dem",
    [ladder(90), ladder(120) + ladder(3, "error(0.1) D2 D3") + ladder(140, "error(0.01) D0 D5")],
)
def test_cutting_quiet_repeats_loses_no_set_of_a_few_faults(dem):
    """Against the same search on the model written out, with faults both near and far apart."""
    model, random = decoders.from_dem(dem, window=6).model, np.random.default_rng(0)
    guard, whole = Guard(timeline_of(model), 3), ExactSearch(model._system, 3)
    assert guard._search.system.fault_count < 0.9 * model.fault_count
    spreads = random.choice([10, 100, model.fault_count], (600, 1))
    chosen = random.integers(model.fault_count, size=(600, 1)) + random.integers(
        0, spreads, (600, 4)
    )
    faults = np.zeros((600, model.fault_count), np.uint8)
    np.put_along_axis(faults[:500], chosen[:500, :3] % model.fault_count, 1, axis=1)
    np.put_along_axis(faults[500:], chosen[500:] % model.fault_count, 1, axis=1)
    syndromes, best = model.syndromes_of(faults), Candidates.none(600, model.fault_count)
    whole.improve(syndromes, np.arange(600), best)
    assert 20 < (best.cost == UNSOLVED).sum() <= 100
    for syndrome, expected, cost in zip(syndromes, best.faults, best.cost, strict=True):
        found = guard.cheapest(np.flatnonzero(syndrome))
        assert (found is None) == (cost == UNSOLVED or not syndrome.any())
        if found is not None:
            assert np.array_equal(model.checks[:, found].sum(axis=1).A1 % 2, syndrome)
            assert np.array_equal(
                model.observables[:, found].sum(axis=1).A1 % 2, guard.flips(found)
            )
            assert guard.cost(found) == pytest.approx(expected @ model.weights)
            flips = np.array([guard.flips(found), 1 - guard.flips(found)])
            assert guard.disputes([np.flatnonzero(syndrome)] * 2, flips).tolist() == [False, True]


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
