"""Removing qubits while k and d stay."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GROSS, TORIC, WEN, every_logical, scrambled, shuffled, times
from support.codes import small_codes
from support.planar import EIGHT, SIX, heaviest, longest

import tdn
from tdn.codes.weights import most_checks
from tdn.ring import gf2
from tdn.shrinking import walking
from tdn.shrinking.annealing import Annealer
from tdn.shrinking.distances import Distances
from tdn.shrinking.lengths import separations
from tdn.support.clock import Clock


def least_weight(block):
    return min(every_logical(block, basis)[1].min() for basis in block.sectors)


@given(small_codes(), st.integers(0, 3))
def test_k_and_d_stay_by_brute_force(case, more):
    block = case[0]
    if block.is_css or block.n + block.k <= 13:
        smaller = tdn.shrink(block, 0.05, max_weight=heaviest(block) + more, threads=1)
        assert smaller.k == block.k and least_weight(smaller) >= least_weight(block)
        assert (
            smaller.n == block.n
            or not smaller.stabilizers.nnz
            or heaviest(smaller) <= heaviest(block) + more
        )


@settings(max_examples=settings().max_examples // 3)
@given(st.booleans(), st.integers(0, 999), st.integers(3, 4))
def test_the_search_from_one_root_agrees_with_a_whole_proof(is_css, seed, distance):
    code = SIX if is_css else scrambled(TORIC, 3, random.Random(seed))
    block = tdn.shaped_patch(code, tdn.Shape.rectangle(7, 7))
    distance = min(distance, int(block.distance()))
    annealer = Annealer(block, Distances(distance, distance), 99, np.ones((block.n,) * 2), [seed])
    walk, verdicts = annealer.walk, []
    annealer.descend(Clock(60))
    while len(verdicts) < 12 and walking.wander(annealer.rules, walk, 1.0, 0.0, 10**9):
        found = annealer._search.light_logical(Distances(distance, distance), Clock(60))
        rows = gf2.from_words(walk.rows[walk.roles == walking.CHECK], block.n)
        rows = rows[:, :, gf2.from_words(walk.kept, block.n) == 1].reshape(len(rows), -1)
        verdicts.append(not len(found[0]))
        assert (tdn.MatrixCode(rows).distance(threads=1) >= distance) == verdicts[-1]
        walking.settle(annealer.rules, walk, *found, False)


def test_a_patch_gets_below_the_published_size_and_keeps_its_place():
    patch = tdn.shaped_patch(SIX, tdn.Shape.rectangle(6, 8))
    smaller = tdn.shrink(patch, 1)
    assert (patch.n, smaller.k, smaller.distance()) == (88, 6, 6) and smaller.n < 78
    assert heaviest(smaller) <= 6 and longest(smaller) <= 2 * SIX.span
    assert not times(smaller.hx, smaller.hz.T).any() and smaller.code == SIX
    assert set(map(tuple, smaller.qubit_sites)) < set(map(tuple, patch.qubit_sites))
    # Matching on the plane's symmetries still sees each error at an even number of checks, inside.
    odd = times(smaller.matching_symmetries("Z"), smaller.hz).any(axis=0)
    assert len(smaller.matching_symmetries("Z")) == 6 and not odd.all()


def test_the_limits_can_be_set():
    planar = TORIC.patch(4, 4)
    assert tdn.shrink(planar, 0.2).n == 25 > tdn.shrink(planar, 0.2, max_weight=5).n
    short = tdn.shrink(planar, 0.2, max_weight=8, max_length=1)
    assert short.n < 25 and (longest(short), short.distance()) == (1, 4)
    with pytest.raises(tdn.LimitError, match="max_length"):
        tdn.shrink(planar, 0.1, max_length=0)
    with pytest.raises(tdn.LimitError, match="raise max_weight"):
        tdn.shrink(planar, 0.1, max_weight=2)
    with pytest.raises(tdn.InputError, match="no lattice"):
        tdn.shrink(shuffled(planar), max_length=3)
    with pytest.raises(tdn.InputError, match="k = 0"):
        tdn.shrink(GROSS.on(5, 5))


@pytest.mark.parametrize("wanted", [(2, 4), (4, 2), (3, 3)])
def test_each_type_of_logical_keeps_its_own_distance(wanted):
    smaller = tdn.shrink(TORIC.patch(4, 4), 0.2, distance=wanted, threads=1)
    assert tuple(every_logical(smaller, basis)[1].min() for basis in "XZ") == wanted
    with pytest.raises(tdn.InputError, match="logical Z of weight 4"):
        tdn.shrink(TORIC.patch(4, 4), 0.2, distance=(3, 5))
    with pytest.raises(tdn.InputError, match="only a CSS code"):
        tdn.shrink(WEN.on(4, 4), 0.2, distance=(3, 4))


def test_no_qubit_gets_more_checks_than_the_degree():
    patch = tdn.shaped_patch(SIX, tdn.Shape.rectangle(6, 8))
    free, bound = (tdn.shrink(patch, 0.3, max_weight=9, max_degree=most) for most in (None, 6))
    assert most_checks(free) > 6 >= most_checks(bound) and bound.n < 80 and bound.distance() == 6
    with pytest.raises(tdn.LimitError, match="raise max_degree"):
        tdn.shrink(patch, 0.1, max_degree=2)


def test_a_code_that_cannot_shrink_is_returned():
    block = WEN.on(3, 3).with_name("mine")
    assert tdn.shrink(block, 0.1, max_length=1) is block


@given(st.builds(tdn.Torus, st.integers(1, 9), st.integers(1, 5), st.integers(0, 8)))
def test_lengths_on_a_torus_are_the_shortest_of_all_windings(torus):
    sites = WEN.on(torus).qubit_sites
    windings = (np.indices((25, 25)).reshape(2, -1).T - 12) @ np.array(torus.periods)
    steps = sites[:, None, None, 1:] - sites[None, :, None, 1:] + windings
    assert np.array_equal(separations(sites, torus), abs(steps).max(axis=3).min(axis=2))


@pytest.mark.slow
def test_the_best_known_patch_of_distance_twelve():
    smaller = tdn.shrink(tdn.shaped_patch(EIGHT, tdn.Shape.rectangle(12, 12)), 30)
    assert (smaller.k, smaller.distance(), heaviest(smaller)) == (8, 12, 6) and smaller.n <= 260
