import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats
from support.decoding import TORIC

import decoders
from decoders.experiments.fault_sets import combinations, fault_sets


def test_combinations_are_numbered_without_gap_or_repeat():
    for n, size in [(7, 3), (6, 6), (9, 1), (8, 6), (72, 70)]:
        found = combinations(np.arange(math.comb(n, size)), np.arange(n)[:, None], size)
        assert sorted(map(tuple, found)) == list(itertools.combinations(range(n), size))


def test_drawn_sets_are_distinct_places_and_uniform():
    model = decoders.build(TORIC.on(2, 2), noise="depolarizing").model
    uniforms = np.random.default_rng(0).random((50_000, 2))
    faults = fault_sets(model).drawn(uniforms, np.full(len(uniforms), 2))
    assert (faults[:, 0] % 8 != faults[:, 1] % 8).all()
    seen = Counter(map(tuple, np.sort(faults).tolist()))
    assert len(seen) == 28 * 9 and stats.chisquare(list(seen.values())).pvalue > 1e-3


@pytest.mark.parametrize("size", [1, 2, 4])
def test_the_multisets_of_a_circuit_have_all_the_probability(size):
    sets = fault_sets(decoders.ErrorModel(np.eye(4), [0.01, 0.2, 0.03, 0.004], np.ones((1, 4))))
    rows = sets.numbered(np.arange(math.comb(size + 3, size)), size)
    assert sets.probabilities(rows).sum() == pytest.approx(1)
