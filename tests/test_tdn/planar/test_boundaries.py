"""Counting and listing boundaries and domain walls."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ANCILLA, COLOUR, GROSS, TORIC, WEN, known, rank, times

import tdn


@pytest.mark.parametrize(("code", "counts"), [(TORIC, (2, 6, 2)), (COLOUR, (6, 270, 72))])
def test_the_counts_of_arxiv_2410_11942(code, counts):
    every, walls = tdn.boundaries(code), tdn.domain_walls(code)
    assert (every.total, walls.total, walls.invertible_total) == counts
    invertible = [wall for wall in walls if wall.is_invertible]
    assert (len(set(every)), len({w.pairs.tobytes() for w in walls}), len(invertible)) == counts
    assert all(walls.of(wall.action) == wall for wall in invertible)


def test_the_list_has_the_subgroups_that_brute_force_finds():
    code = tdn.direct_sum(COLOUR, WEN)
    theory = code.anyons()
    bosons = [a for a in itertools.product((0, 1), repeat=6) if any(a) and theory.spin(a) == 1]
    found = {
        tdn.Boundary(code, rows)
        for rows in itertools.combinations(bosons, 3)
        if not times(rows, theory.braiding, np.transpose(rows)).any() and rank(np.array(rows)) == 3
    }
    assert found == set(tdn.boundaries(code)) and len(found) == 30


@given(known, st.integers(0, 10**12))
def test_a_boundary_knows_its_number_and_its_period(code, number):
    every = tdn.boundaries(code)
    boundary = every[number % every.total]
    assert boundary.number == number % every.total and every[boundary.name] == boundary
    moved = (times(boundary.anyons, code.anyons().translation(n, 2 * n).T) for n in range(1, 99))
    first = next(n for n, rows in enumerate(moved, 1) if tdn.Boundary(code, rows) == boundary)
    assert boundary.period((1, 2)) == boundary.period((-2, -4)) == first


def test_the_walls_of_the_translations():
    walls, theory = tdn.domain_walls(GROSS), GROSS.anyons()
    assert np.array_equal(walls.px.action[:8, :8], theory.px) and walls[walls.px.number] == walls.px
    assert np.array_equal(walls.py.action[:8, :8], theory.py) and walls.px != walls.py
    assert tdn.domain_walls(TORIC).px.action.tolist() == [[1, 0], [0, 1]]
    # A step exchanges e and m in the XZZX code.
    e, m = WEN.anyons().decoupled.types
    assert np.array_equal(times(tdn.domain_walls(WEN).px.action, e), m)


def test_wrong_requests_name_their_cause():
    for call, cause in [
        (lambda: tdn.Boundary(TORIC, [[1, 1]]), "fermion"),
        (lambda: tdn.Boundary(TORIC, [[1, 0], [0, 1]]), "braid"),
        (lambda: tdn.Boundary(COLOUR, [[1, 0, 0, 0]]), "K = 2"),
        (lambda: tdn.boundaries(TORIC)[2], "there are 2 boundaries"),
        (lambda: tdn.boundaries(TORIC)["rough"], "choose from e, m"),
        (lambda: tdn.boundaries(TORIC)[0].edge((0, 0)), "direction"),
        (lambda: tdn.domain_walls(TORIC).of([[1, 1], [0, 1]]), "spin"),
        (lambda: len(tdn.domain_walls(GROSS)), "use .total"),
        (lambda: tdn.boundaries(tdn.bicycle("1+x", "1+x")), "not topological"),
    ]:
        with pytest.raises(tdn.TdnError, match=cause):
            call()
    assert tdn.boundaries(ANCILLA).total == tdn.domain_walls(ANCILLA).invertible_total == 1
