import tracemalloc

import numpy as np
import pytest

import tdn
from tdn.morphing.rounds import Gate
from tdn.morphing.translations import groups_of, own_action


@pytest.mark.parametrize("sites", [1, 2, 3, 4])
def test_a_group_agrees_with_the_table_of_its_permutations(sites):
    block, random = tdn.named("gross").on(6, 12, 4), np.random.default_rng(sites)
    torus, orbits = own_action(block)
    for group in groups_of((torus, random.permutation(block.n)[orbits]), sites):
        table = {tuple(range(block.n))}
        while len(table) < len(group):
            table |= {tuple(move[list(row)]) for row in table for move in group.generators}
        table = np.array(list(table))
        assert len(table) == torus.sites // sites and group.leaders == set(table.min(axis=0))
        for a, b, c in (random.permutation(block.n)[:3].tolist() for _ in range(20)):
            pairs = set(map(tuple, table[:, [a, b]].tolist()))
            assert {gate[:2] for gate in group.orbit(Gate(a, b))} == pairs
            assert group.pair(a, b) == min(pairs)
            least, other, *_ = sorted(np.sort(table[:, [a, b, c]]).tolist())
            assert group.leads(least) and group.leads(other) == (other == least)


def test_a_large_torus_needs_no_table_of_its_translations():
    action = own_action(tdn.named("toric").on(60, 60))
    tracemalloc.start()
    (group,) = groups_of(action, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(group) == 3600 and peak < 10**7
