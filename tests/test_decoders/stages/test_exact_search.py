import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from support import bicycles, times, tori

import decoders
from decoders.model.normal_form import NormalForm
from decoders.stages.batch import Batch
from decoders.stages.exact_search import ExactSearch
from tdn.ring.gf2 import from_ints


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
    ExactSearch(part._system, radius)(batch, np.arange(8))
    for shot, syndrome in enumerate(batch.syndromes):
        rivals = every[(all_syndromes == syndrome).all(axis=1)].astype(int)
        within = rivals[rivals.sum(axis=1) <= radius] @ part.costs
        assert batch.best.cost[shot] == within.min(initial=1 << 60)
        assert batch.best.lower_bound[shot] <= (rivals @ part.costs).min()
