"""The searches of the subsystem bicycle and stairway families, and their stored tables."""

import pytest
from support import parametrize_thinly
from support.gauges import FLOQUET, SUBSYSTEM, floquet_of, subsystem_of

import decoders
import tdn
from tdn.cli.main import main
from tdn.dynamics.quick_faults import quick_distance

STORED = sorted(tdn.best_of_family("subsystem") + tdn.best_of_family("stairway"), key=lambda c: c.n)


def check(code):
    """Its circuit distance came from the hooks alone, so the real circuit is a second route."""
    block = code.block
    assert (block.n, block.k, block.distance(seconds=120)) == (code.n, code.k, code.d)
    if code.family != "stairway":
        circuits = (decoders.memory_circuit(block, 0.001, rounds=2, basis=b) for b in "XZ")
        assert min(int(tdn.circuit_distance(each, 120)) for each in circuits) == code.circuit_d


def test_the_families_have_the_reference_codes():
    assert tdn.subsystem_bicycle("y", "x/y", "x^-3") == subsystem_of(SUBSYSTEM[9])
    assert tdn.named("stairway").k == floquet_of(FLOQUET[4]).on((2, 0), (1, 6)).k


@parametrize_thinly(1000, "code", [c for c in STORED if c.circuit_d <= 7], ids=repr)
def test_a_stored_code_has_its_distances(code):
    check(code)


def test_a_search_finds_the_published_27_and_resumes(tmp_path):
    options = {"min_k": 6, "out": tmp_path / "journal.jsonl", "threads": 1}
    for _ in range(60):
        if found := tdn.search_family("subsystem", 27, 0.3, **options):
            break
    assert [(code.k, code.d, code.beats) for code in found] == [(6, 3, None)]
    check(found[0])
    assert tdn.search_family("subsystem", 27, 0, **options) == found


@parametrize_thinly(100, "row", FLOQUET[4:7], ids=lambda row: row["name"])
def test_the_screen_of_stairway_codes_never_bounds_too_low(row):
    (torus,) = row["tori"]
    assert quick_distance(floquet_of(row).on(*torus["periods"]), 0) >= torus["em3_distance"]


@pytest.mark.parametrize(
    ("n", "k", "d", "beats"),
    [
        (108, 12, 6, None),
        (108, 6, 8, None),
        (108, 12, 7, "[[108,12,6]]"),
        (147, 14, 7, "kd²/n = 4"),
    ],
)
def test_a_code_is_marked_only_if_it_beats_a_published_row(n, k, d, beats):
    assert tdn.FamilyCode("subsystem-bicycle", (), tdn.Torus(n // 3, 1), k, d, d).beats == beats


def test_the_table_is_printed_and_its_codes_are_saved(tmp_path, capsys):
    assert main(["best", "192", "--family", "stairway", "--save", str(tmp_path)]) == 0
    assert "[[192,8,6]]" in capsys.readouterr().out
    saved = {tdn.load(path) for path in tmp_path.iterdir()}
    assert saved == {code.block for code in tdn.best_of_family("stairway", 192)}
