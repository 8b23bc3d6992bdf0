"""Counts, lists and bases of logicals, against brute force and published values."""

import json
from collections import Counter

import pytest
from hypothesis import given, settings
from support import TORIC, every_logical, rank, shuffled, times
from support.codes import classes_of, small_codes

import tdn
from tdn.cli.main import main


# arXiv:2409.18175, arXiv:2506.03094 and arXiv:2609.39395.
@pytest.mark.parametrize(
    ("name", "d", "count", "classes"),
    [
        ("IBM72", 6, 84, 84),
        ("IBM90", 10, 558, 72),
        ("IBM108", 10, 54, 9),
        ("gross", 12, 1_884, 246),
        pytest.param("two-gross", 18, 336, 84, marks=pytest.mark.slow),
    ],
)
def test_published_counts(name, d, count, classes):
    finite = tdn.named(name)
    found = finite.list_logicals(d, "Z")
    assert (found.count, len(found.by_class()), found.complete) == (count, classes, True)
    assert finite.count_logicals(d, "X") == count and finite.count_logicals(d - 2, "Z") == 0


def test_the_gross_code_at_weight_14():
    assert tdn.named("gross").count_logicals(14, "Z") == 19_728


@settings(max_examples=25)
@given(small_codes())
def test_lists_are_those_of_brute_force_at_every_weight(code):
    block, basis = code
    rows, weights = every_logical(block, basis)
    for weight in range(1, block.n + 2):
        found, expected = block.list_logicals(weight, basis), rows[weights == weight]
        assert found.count == block.count_logicals(weight, basis) == len(expected)
        assert sorted(found.operators().tolist()) == sorted(expected.tolist())
        assert found.by_class() == Counter(map(tuple, classes_of(block, expected, basis).tolist()))


def test_the_rows_up_to_shifts_lead_distinct_orbits():
    finite = tdn.named("IBM90")
    found = finite.list_logicals(10)
    orbits = [
        {finite.translate(row, i, j).tobytes() for i in range(15) for j in range(3)}
        for row in found.up_to_shifts
    ]
    assert list(map(len, orbits)) == found.orbit_sizes.tolist()
    assert len(set.union(*orbits)) == 558


def test_a_short_budget_gives_the_bounds_that_it_has():
    finite = tdn.named("two-gross")
    with pytest.raises(tdn.LimitError, match="at least"):
        finite.count_logicals(26, seconds=0.05)
    assert repr(finite.list_logicals(26, seconds=0.05)).startswith("at least")
    found = finite.lightest_logicals(seconds=0)
    assert not found.proved and rank(times(found.operators, found.partners.T)) == 12


def test_bad_requests():
    for call, cause in [
        (lambda: tdn.named("gross").count_logicals(0), "weight"),
        (lambda: tdn.named("gross").count_logicals(4, "Y"), "basis"),
        (lambda: tdn.named("gross").on(5, 5).lightest_logicals(), "k = 0.*`tdn sizes`"),
        (lambda: shuffled(TORIC.on(3, 3)).lightest_logicals().polynomials(), "on a torus"),
    ]:
        with pytest.raises(tdn.InputError, match=cause):
            call()


def test_the_command(capsys):
    assert main(["logicals", "IBM72", "-w", "6"]) == 0
    assert "84 Z logicals of weight 6, 3 up to shifts, in 84 classes" in capsys.readouterr().out
    assert main(["logicals", "IBM108", "--basis", "x", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["weights"] == [10] * 4 + [12] * 4


def test_no_logical_is_heavier_than_the_code_is_long():
    block = TORIC.on(4, 4)
    assert block.list_logicals(10**12).count == block.count_logicals(10**30) == 0
