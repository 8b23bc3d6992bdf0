import numpy as np
import pytest
from hypothesis import assume, given
from support import REFERENCE, bicycles, known, tori

import tdn
from tdn.distance.finding import _with_automorphisms
from tdn.distance.sector import Sector
from tdn.prover.fixed_sets import FixedSetSearch
from tdn.prover.witness import WitnessSearch


@given(bicycles | known, tori)
def test_what_it_finds_is_a_logical(code, torus):
    assume((finite := code.on(torus)).k)
    sector = Sector.of(finite, finite.sectors[0])
    search = FixedSetSearch(sector, 0)
    found = [search.step(0) for _ in range(4)]
    assert all(sector.is_logical(faults) for faults in found if faults is not None)


def least_with(search, work):
    weights = []
    while search.work < work:
        weights += [len(found)] if (found := search.step(0)) is not None else []
    return min(weights)


def test_it_finds_the_sum_over_a_subgroup():
    # A and B vanish on a subgroup's sum of x^(60 i), which so is a logical of weight 7.
    random = np.random.default_rng(1)
    a, b = (
        tdn.Laurent((i + 60 * int(turn), 0) for i in starts for turn in random.choice(7, 2, False))
        for starts in random.choice(60, (2, 4), replace=False).tolist()
    )
    sector = Sector.of(tdn.bicycle(a, b).on(420), "Z")
    assert least_with(FixedSetSearch(sector, 0), 2e9) == 7


def test_it_finds_a_logical_that_information_sets_miss():
    if not (path := REFERENCE / "dihedral_576_8_32.json").exists():
        pytest.skip("the challenge's entry is not here")
    entry = tdn.load(path)
    (sector, *_) = _with_automorphisms([Sector.of(tdn.from_matrices(entry.hx, entry.hz), "Z")])
    assert least_with(FixedSetSearch(sector, 0), 1e9) == 32
    assert least_with(WitnessSearch(sector, 0), 1e9) > 60
