import numpy as np
import pytest
from hypothesis import given
from support import (
    GROSS,
    PUBLISHED,
    WEN,
    XYZ2,
    every_logical,
    finite_of,
    published,
    shuffled,
    times,
)
from support.codes import small_codes
from support.proofs import without_witness_search

import tdn
from tdn.distance.finding import proof_of
from tdn.distance.sector import Sector
from tdn.prover.bounds import Bounds
from tdn.support.clock import Clock
from tdn.support.journal import Journal


def is_in_reach(row):
    weight = row["A"].count("+") + row["B"].count("+") + 2
    return int(row["d"]) <= {6: 18, 8: 12}.get(weight, 8 * (int(row["n"]) <= 100))


SMALL = [row for row in PUBLISHED if row["d_kind"] == "exact" and is_in_reach(row)]


def assert_x_logical(finite, witness):
    """From the matrices, as `Sector.is_logical` is part of what is tested."""
    assert not times(finite.hz, witness).any()
    assert times(finite.logicals("Z"), witness).any()


@pytest.mark.parametrize("row", published(SMALL, 6))
def test_published_distance_is_proved(row):
    found = finite_of(row).distance()
    assert found.lower == found.upper == found.witness.sum() == int(row["d"])


@pytest.mark.parametrize(
    ("a", "b", "height", "d"),
    [("1+x^27*y+x^6*y^2", "x^24+x^15+y^2", 5, 20), ("1+x^27+x^6*y^2", "1+x^24*y^4+x^15*y", 6, 22)],
)
def test_two_published_upper_bounds_are_two_too_high(a, b, height, d):
    finite = tdn.bicycle(a, b).on(31, height)
    found = finite.distance(seconds=0)
    assert (found.witness.sum(), found.basis) == (d, "X")
    assert_x_logical(finite, found.witness)


def test_a_code_published_with_d_at_most_32_has_a_logical_of_weight_30():
    # The search needs about a minute to find it, so the witness is written out.
    finite = tdn.bicycle("1+x^5+x^28+x^155+x^186", "1+x+x^64+x^86+x^161").on(195)
    witness = np.zeros(finite.n, np.uint8)
    witness[[11, 50, 89, 128, 167, 209, 212, 216, 217, 231, 248, 251, 255, 256, 270]] = 1
    witness[[287, 290, 294, 295, 309, 326, 329, 333, 334, 348, 365, 368, 372, 373, 387]] = 1
    assert (finite.n, finite.k, witness.sum()) == (390, 32, 30)
    assert_x_logical(finite, witness)


def test_gross_distance_with_its_witness():
    gross = tdn.named("gross")
    found = gross.distance(seconds=120)
    assert (str(found), found.basis) == ("d = 12", "X")
    assert_x_logical(gross, found.witness)


def test_a_search_alone_prints_a_bound():
    found = tdn.named("two-gross").distance(seconds=0)
    assert not found.proved and str(found) == "1 ≤ d ≤ 18"


@pytest.mark.parametrize(("a", "b", "d"), [(1, 2, 3), (2, 3, 5)])
def test_xzzx_codes(a, b, d):
    finite = WEN.on(((a, b), (-b, a)))
    assert (finite.n, finite.k, str(finite.distance())) == (a * a + b * b, 1, f"d = {d}")


@pytest.mark.parametrize("finite", [tdn.named("two-gross"), XYZ2.on(5, 5)])
def test_a_code_from_shuffled_matrices_has_the_same_distance(finite):
    found = shuffled(finite).distance()
    assert found.proved and found == finite.distance(threads=1)


@pytest.mark.parametrize(
    ("finite", "d"), [(tdn.named("IBM288"), 18), (tdn.named("colour").on(24, 24), 32)]
)
def test_the_quick_bound_is_the_distance(finite, d):
    assert finite.distance(seconds=0).upper == d


@pytest.mark.parametrize("finite", [GROSS.on(60, 60), tdn.named("colour").on(24, 24)])
def test_a_large_code_gets_a_bound_no_worse_than_its_cylinder_logicals(finite):
    found = finite.distance(seconds=0)
    assert found.upper <= min(cut.operator.sum() for cut in tdn.cylinder_logicals(finite))
    assert (finite.logicals("Z") @ found.witness % 2).any()
    assert found.upper == found.witness.sum() and not (finite.hz @ found.witness % 2).any()


def test_no_logical_qubits_no_distance():
    with pytest.raises(ValueError, match="k = 0"):
        GROSS.on((5, 5)).distance()


@given(small_codes())
def test_each_basis_has_the_distance_that_brute_force_finds(drawn):
    block, basis = drawn
    rows, weights = every_logical(block, basis)
    found = block.distance(basis=basis)
    assert found == weights.min()
    assert basis is None or (found.basis == basis and (rows == found.witness).all(axis=1).any())


def test_the_two_bases_of_a_patch_differ_and_share_a_journal(tmp_path):
    patch, out = tdn.named("toric").patch(4, 7), tmp_path / "journal"
    found = [patch.distance(basis, out=out).upper for basis in ("X", "Z", None, "Z", "X")]
    assert sorted(found[:2]) == [4, 7] and found[2:] == [4, *found[1::-1]]
    with pytest.raises(tdn.InputError, match="CSS"):
        WEN.on(4, 4).distance(basis="X")


@pytest.mark.parametrize("turn", [1, -1])
def test_neither_sector_stands_for_the_other_if_they_differ(turn):
    """The colour code with a repetition code on each qubit has d = 4 and 8."""
    doubled = [["1+x+y", "1+x+y", "1+y+y/x", "1+y+y/x"]]
    single = [["1+1/y+x/y", 0, "1+1/x+1/y", 0], [1, 1, 0, 0], [0, 0, 1, 1]]
    finite = tdn.css(*(doubled, single)[::turn]).on(3, 3)
    assert sorted(int(finite.distance(basis)) for basis in "XZ") == [4, 8]
    assert finite.distance() == 4
    bare = shuffled(finite)
    bounds = Bounds([Sector.of(bare, basis) for basis in bare.sectors], 0)
    with without_witness_search(automorphism_nodes=0):
        proof_of(bounds, Clock(20), 1, Journal()).run()
    assert bounds.lower == bounds.upper == 4
