import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import (
    GROSS,
    PUBLISHED,
    WEN,
    XYZ2,
    bicycles,
    every_logical,
    finite_of,
    known,
    published,
    shuffled,
    times,
    tori,
)

import tdn
from tdn.automorphisms.group import automorphisms_of
from tdn.cli.main import main
from tdn.distance.sector import Sector
from tdn.prover import weight_search
from tdn.prover.weight_search import WeightSearch
from tdn.support.threads import Clock


def is_in_reach(row):
    weight = row["A"].count("+") + row["B"].count("+") + 2
    return int(row["d"]) <= {6: 18, 8: 12}.get(weight, 8 * (int(row["n"]) <= 100))


SMALL = [row for row in PUBLISHED if row["d_kind"] == "exact" and is_in_reach(row)]


def least_weight(sector, nodes=0):
    """By the tree alone, with no witness to stop it."""
    search = WeightSearch(sector)
    for weight in itertools.count(1):
        for task in search.tasks(weight, nodes):
            if (found := search.find(task, Clock(60))[0]) is not None:
                assert sector.is_logical(found) and len(sector.reduced(found)) == weight
                return weight


def assert_x_logical(finite, witness):
    """From the matrices, as `Sector.is_logical` is part of what is tested."""
    assert not times(finite.hz, witness).any()
    assert times(finite.logicals("Z"), witness).any()


def with_all_automorphisms(sector):
    generators = automorphisms_of(sector.block, np.inf).generators
    return replace(sector, automorphisms=list(map(sector.on_faults, generators)))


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


@given(bicycles | known, tori.filter(lambda torus: torus.sites <= 10), st.booleans())
def test_the_proof_alone_agrees_with_brute_force(code, torus, as_paulis):
    finite = code.on(torus)
    basis = None if as_paulis or not finite.is_css else "Z"
    assume(finite.k and finite.n + finite.k <= (18 if basis is None else 32))
    sector = Sector.of(finite, basis)
    least = every_logical(finite, sector.logical_basis)[1].min()
    for each in sector, replace(sector, automorphisms=[]), with_all_automorphisms(sector):
        assert least_weight(each) == least


@pytest.mark.parametrize("terms", [(3, 3), (2, 4), (3, 4), (4, 4), (5, 5)])
def test_the_cuts_lose_no_lightest_logical(terms):
    """The search that lists has none of the cuts by stabilizers and by finished pairs."""
    random, tried = np.random.default_rng(terms), 0
    while tried < 8:
        torus = tdn.Torus(*random.choice([(6, 3), (7, 3), (12, 2), (15, 1), (21, 1)]).tolist())
        sites = (random.choice(torus.sites, count, replace=False).tolist() for count in terms)
        finite = tdn.bicycle(*(tdn.Laurent(divmod(s, torus.N) for s in own) for own in sites)).on(
            torus
        )
        if finite.k:
            least = next(w for w in itertools.count(1) if finite.count_logicals(w, "X"))
            sector, tried = Sector.of(finite, "Z"), tried + 1
            for each in sector, replace(sector, automorphisms=[]), with_all_automorphisms(sector):
                assert least_weight(each) == least


@pytest.mark.parametrize(("name", "d"), [("IBM90", 10), ("IBM108", 10), ("two-gross", 18)])
def test_the_proof_finds_a_deep_witness_unaided_and_in_tasks(name, d):
    sector = Sector.of(tdn.named(name), "Z")
    assert least_weight(sector) == least_weight(with_all_automorphisms(sector), nodes=2e6) == d


def test_the_tasks_of_a_proof_have_each_node_below_the_split_once():
    search = WeightSearch(Sector.of(tdn.named("two-gross"), "Z"))
    tasks = search.tasks(14, 1e6)
    whole, top = search.tasks(14, 0)[0], tasks[0]._replace(number=-1)
    all_nodes, shared, *own = (search.find(task, Clock(60))[1] for task in (whole, top, *tasks))
    assert len(tasks) == 5 and sum(own) - 4 * shared == all_nodes


@pytest.mark.parametrize("finite", [tdn.named("two-gross"), XYZ2.on(5, 5)])
def test_a_code_from_shuffled_matrices_has_the_same_distance(finite):
    found = shuffled(finite).distance()
    assert found.proved and found == finite.distance(threads=1)


def test_a_proof_resumes_from_any_byte_of_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(weight_search, "PROOF", weight_search.PROOF._replace(task_nodes=2_000))
    path, finite = tmp_path / "proof.jsonl", tdn.named("two-gross")
    assert finite.distance(out=path) == 18 and finite.distance(seconds=0, out=path) == 18
    data = path.read_bytes()
    parts = data.count(b'"part"')
    assert parts > 8 and tdn.named("gross").distance(seconds=0, out=path).lower <= 2
    for length in 5, len(data) // 2, len(data) - 300:
        path.write_bytes(data[:length])
        assert not finite.distance(seconds=0, out=path).proved
        assert finite.distance(out=path) == 18 and path.read_bytes().count(b'"part"') == parts


def test_a_foreign_or_altered_file_is_refused_and_kept(tmp_path):
    path, finite = tmp_path / "proof.jsonl", tdn.named("IBM72")
    finite.distance(out=path)
    header, *_, last = path.read_text().splitlines()
    false = json.dumps({"run": json.loads(last)["run"], "witness": [1, 2], "basis": "Z"})
    for text, cause in [
        ("my notes", "not a journal"),
        (f"{header}\n[]\n", "line 2"),
        (f"{header}\n{false}\n", "altered"),
    ]:
        path.write_text(text)
        assert main(["distance", "IBM72", "-o", str(path)]) == 2 and path.read_text() == text
        with pytest.raises(tdn.InputError, match=cause):
            finite.distance(out=path)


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
