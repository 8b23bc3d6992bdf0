"""The search over polynomials for morphing circuits, and its stored table."""

import pytest
from support import parametrize_thinly, table
from support.morphing import assert_measures_its_checks

import tdn
from tdn.design import morphing_search
from tdn.design.morphing_table import stored_finds


@parametrize_thinly(200, "find", stored_finds())
def test_each_stored_circuit_is_what_its_row_says(find):
    morphing = find.morphing
    assert (morphing.qubits, morphing.block.k, morphing.degree) == (
        find.qubits,
        find.k,
        find.degree,
    )
    assert (
        morphing.steps == find.steps and morphing.find_distance(seconds=200).lower >= find.distance
    )
    assert_measures_its_checks(morphing)


def test_the_table_is_as_good_as_every_known_circuit():
    for row in table("morphing.csv"):
        k, distance, degree = (int(row[key]) for key in ("k", "circuit_distance", "degree"))
        assert stored_finds(k, distance, degree)[0].qubits <= int(row["qubits"])
    with pytest.raises(tdn.InputError, match="search_morphing"):
        tdn.stored_morphing(12, 99)


def test_a_search_resumes_from_its_journal(tmp_path, monkeypatch):
    first = tdn.search_morphing(2, 3, 3, weight=4, gates=["CX"], out=tmp_path / "a.jsonl")
    assert first.distance >= 3 and (first.degree, first.gates) == (3, ["CX"])
    monkeypatch.delattr(morphing_search, "scan")
    assert tdn.search_morphing(2, 3, 3, weight=4, gates=["CX"], out=tmp_path / "a.jsonl") == first


@pytest.mark.slow
@pytest.mark.parametrize(("degree", "qubits"), [(4, 288), (5, 252)])
def test_twelve_logicals_of_distance_twelve(degree, qubits):
    found = tdn.search_morphing(12, 12, degree)
    assert found.qubits <= qubits and found.degree <= degree
    assert found.block.k >= 12 and found.distance.lower >= 12
