"""Shortest paths on graph-like systems, against brute force, the tree and stim."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import TORIC, WEN, errors_of_weight, every_logical, generated, shuffled, times
from support.proofs import proved_alone

from tdn.codes.torus import tori_with
from tdn.distance.sector import Sector
from tdn.faults.dem import read_dem
from tdn.faults.system import FaultSystem
from tdn.prover.cycles import Cycles
from tdn.ring import gf2
from tdn.support.clock import Clock


def shortest(system):
    found = Cycles.of(system).shortest(system.fault_count + 1, Clock(np.inf))
    assert found is None or system.is_logical(found)
    return None if found is None else len(found)


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 70]))
def test_random_graphs_against_brute_force(seed, height):
    random = np.random.default_rng(seed)
    # The last node is the boundary, and an edge may be a loop.
    ends = random.integers(9, size=(11, 2))
    checks = gf2.sparse(ends.ravel(), np.repeat(np.arange(11), 2), (9, 11))[:8]
    observables = gf2.mod2(random.random((height, 11)) < 0.2 / height)
    weights = (
        w
        for w in range(1, 12)
        for sets in [errors_of_weight(11, w).T]
        if (~times(checks, sets).any(axis=0) & times(observables, sets).any(axis=0)).any()
    )
    assert shortest(FaultSystem(checks, observables, np.ones(11, int))) == next(weights, None)


def test_an_observable_beyond_the_first_word_counts():
    ring = gf2.sparse([0, 1, 1, 2, 2, 0], [0, 0, 1, 1, 2, 2], (3, 3))
    assert shortest(FaultSystem(ring, gf2.sparse([69], [1], (70, 3)), np.ones(3, int))) == 3


def test_a_code_that_is_not_css_is_exact_only_where_it_says_so():
    too_long = 0
    for finite in (WEN.on(torus) for sites in range(2, 14) for torus in tori_with(sites)):
        sector, least = Sector.of(finite, None), every_logical(finite, None)[1].min()
        too_long += (excess := shortest(sector) - least) > 0
        assert excess == 0 or not Cycles.of(sector).is_exact
        assert proved_alone(sector) == least
    assert too_long


def test_a_detector_error_model_against_stim():
    dem = generated("repetition_code:memory", 7, 5, 0.01).detector_error_model()
    assert shortest(read_dem(dem).system) == len(dem.shortest_graphlike_error()) == 7


@pytest.mark.parametrize(
    ("block", "d"),
    [(TORIC.on(25, 25), 25), (shuffled(TORIC.on(31, 27)), 27), (TORIC.patch(21, 21), 21)],
)
@pytest.mark.slow
def test_large_toric_codes_are_proved(block, d):
    assert block.distance() == d


def test_a_large_xzzx_code_is_proved():
    assert WEN.on(24, 24).distance() == 24
