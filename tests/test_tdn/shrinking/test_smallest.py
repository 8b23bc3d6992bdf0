"""From polynomials and a distance to a small patch, and the stored table of them."""

import random

import pytest
from support import (
    ANCILLA,
    COLOUR,
    TORIC,
    WEN,
    parametrize_thinly,
    published,
    scrambled,
    table,
    times,
)
from support.planar import SIX, heaviest, longest

import tdn
from tdn.planar.best import patch_of, row_of, stored_rows
from tdn.shrinking import outlines
from tdn.shrinking.annealing import Annealer
from tdn.support.clock import heed_limit

ROWS = [row for row in table("planar_codes.csv") if int(row["d"]) <= 12]


@parametrize_thinly(
    2,
    ("code", "sides", "d", "n"),
    [
        (TORIC, 4, 3, 9),
        (TORIC, 4, 5, 25),
        (COLOUR, 3, 3, 7),
        (COLOUR, 3, 5, 19),
        (WEN, 4, 3, 9),
        (WEN, 4, 5, 25),
    ],
)
def test_it_does_as_well_as_the_textbook_codes(code, sides, d, n):
    patch = tdn.smallest_patch(code, d, 1 if d == 3 else 10, sides=sides)
    assert (patch.k, patch.distance(), patch.published_distance) == (1, d, d) and patch.n <= n


@pytest.mark.parametrize("row", published(ROWS, 99))
def test_it_needs_no_more_qubits_than_the_published_patch(row):
    code, d = tdn.bicycle(row["A"], row["B"]), int(row["d"])
    patch = tdn.smallest_patch(code, d, 1 if d < 5 else 20)
    assert patch.n <= int(row["n"]) and patch.k == int(row["k"]) and patch.distance() >= d
    assert heaviest(patch) <= 6 and longest(patch) <= 2 * code.span


def test_a_light_logical_that_the_quick_search_misses_is_caught(monkeypatch):
    monkeypatch.setattr(outlines.Sizer, "light_logical", lambda *_: None)
    assert tdn.smallest_patch(SIX, 5, 1).distance() >= 5


def test_skewed_coordinates_give_the_same_outline():
    skewed = tdn.bicycle(*(f.substitute((7, 3), (2, 1)) for f in TORIC.polynomials))
    assert tdn.smallest_patch(skewed, 3, 1).n <= 9


def test_wrong_requests_name_their_cause():
    for arguments, options, cause in [
        ((TORIC, 0), {}, "at least 1"),
        ((TORIC, 3), {"sides": 3}, "no logical qubit"),
        ((TORIC, 3), {"sides": 5}, "3 or 4 sides"),
        ((TORIC, 3, 0.1), {"max_weight": 2}, "raise max_weight"),
        ((TORIC, 10**6), {}, "over the limit"),
        ((tdn.bicycle("1+x", "1+x"), 3), {}, "not topological"),
    ]:
        with pytest.raises(tdn.TdnError, match=cause):
            tdn.smallest_patch(*arguments, **options)


@pytest.mark.parametrize("row", published(stored_rows() + stored_rows(weight=8), 31))
def test_a_stored_patch_is_what_its_row_says(row):
    patch = patch_of(row)
    assert {key: str(value) for key, value in row_of(patch).items()} == {**row, "published": ""}
    assert patch.distance(seconds=600) == int(row["d"]) and not times(patch.hx, patch.hz.T).any()
    assert heaviest(patch) <= int(row["weight"]) and longest(patch) <= 2 * patch.span


def test_the_table_beats_the_published_patches_where_it_says_so():
    (patch,) = tdn.best_patches(8, 12)
    assert patch.n <= 260 and stored_rows(8, 12)[0]["published"] == "265"
    for row in ROWS:
        (own,) = stored_rows(int(row["k"]), int(row["d"]))
        assert int(own["published"]) <= int(row["n"])
    with pytest.raises(tdn.InputError, match="use smallest_patch"):
        tdn.best_patches(8, 99)


def test_a_direction_in_which_no_patch_closes_gives_way_to_the_next():
    x = [["y^-1 + x*y^-2", "1 + x*y^-1"], [0, 0]]
    z = [["x + x*y^-1", "1 + x + x^-1 + x*y + x*y^-1 + x^2*y^-1"], [1, "y"]]
    patch = tdn.smallest_patch(tdn.stabilizer(x, z), 3, 1)
    assert patch.k == 1 and patch.distance() >= 3 and patch.n < 30


def test_a_direction_whose_edge_is_slow_gives_way_to_the_next(monkeypatch):
    side_checks = outlines.side_checks

    def slow_along_the_axes(code, subgroup, normal, level):
        while 0 in normal:
            heed_limit()
        return side_checks(code, subgroup, normal, level)

    monkeypatch.setattr(outlines, "side_checks", slow_along_the_axes)
    monkeypatch.setattr(outlines, "PATCHES", outlines.PATCHES._replace(edge_seconds=0.1))
    patch = tdn.smallest_patch(WEN, 3, 1)
    assert patch.distance() >= 3 and all(a and b for a, b, _ in patch.shape.sides)


def test_default_limits_that_cannot_be_met_give_a_patch_and_a_warning(monkeypatch):
    monkeypatch.setattr(Annealer, "best", property(lambda annealer: annealer.block.n + 1))
    with pytest.warns(tdn.ReadingWarning, match="this one is not shrunk"):
        assert tdn.smallest_patch(WEN, 3, 0.2).distance() >= 3
    with pytest.raises(tdn.LimitError, match="raise max_weight"):
        tdn.smallest_patch(WEN, 3, 0.2, max_weight=4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize("base", [TORIC, tdn.direct_sum(COLOUR, ANCILLA)], ids=["toric", "colour"])
def test_a_scrambled_code_gets_a_patch(base, seed):
    code = scrambled(base, 8, random.Random(seed))
    patch = tdn.smallest_patch(code, 4, 20)
    assert patch.k == code.anyons().toric_copies and patch.distance() >= 4 and patch.n < 60


@pytest.mark.parametrize("wanted", [(2, 5), (5, 2)])
def test_separate_distances_give_an_oblong_surface_code(wanted):
    patch = tdn.smallest_patch(TORIC, wanted, 1, max_degree=4)
    assert (patch.n, patch.published_distance) == (10, 2)
    assert tuple(patch.distance(basis) for basis in "XZ") == wanted
