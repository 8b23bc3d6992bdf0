"""The checker refuses whatever is false."""

import ast
import json
import sys
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import COLOUR, ROOT, TORIC, WEN, known, topological
from support.certificates import data_of, is_true, refusal, with_one_change
from support.codes import FIVE, STEANE, small_codes
from support.models import any_faults, dem_of, faults_in_rounds, fewest_faults

import tdn
from tdn import verify

SUBJECTS = {
    "torus": lambda: TORIC.on(3, 3),
    "five": lambda: tdn.from_matrices(FIVE),
    "subsystem": lambda: tdn.subsystem(x=[["1 + x"], [0]], z=[[0], ["1 + y"]]).on(3, 3),
    "measurement": lambda: tdn.measure_logical(STEANE, "X0", threads=1),
    "model": lambda: dem_of([{"D0", "L0"}, {"D0", "D1"}, {"D1", "D2"}, {"D2"}, {"D1", "L1"}]),
    "copies": lambda: COLOUR,
    "wen": lambda: WEN,
    "redundant": lambda: tdn.css(hx=[["1+y^-1", "1+x^-1"]], hz=[["1+x", "1+y"], ["x+x^2", "x+xy"]]),
    "gauge anyons": lambda: tdn.named("subsystem-toric").code,
}


@cache
def _text(name):
    return json.dumps(data_of(SUBJECTS[name]()))


def fresh(name):
    return json.loads(_text(name))


def test_it_imports_only_the_standard_library():
    tree = ast.parse((ROOT / "tdn" / "verify.py").read_text(encoding="utf-8"))
    names = [n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)]
    names += [a.name for n in ast.walk(tree) if isinstance(n, ast.Import) for a in n.names]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


@pytest.mark.parametrize("name", SUBJECTS)
@settings(max_examples=settings().max_examples * 8)
@given(st.data())
def test_after_any_one_change_it_refuses_or_the_claim_is_true(name, drawn):
    changed = drawn.draw(with_one_change(fresh(name)))
    assert refusal(changed) or is_true(changed)


_models = (any_faults() | faults_in_rounds()).map(dem_of).filter(lambda dem: fewest_faults(dem, 6))
_blocks = small_codes().map(lambda case: case[0]).filter(lambda block: block.distance() <= 3)


@given(_models | _blocks | topological | known, st.data())
def test_that_holds_for_random_subjects_too(subject, drawn):
    data = data_of(subject)
    assert is_true(data)
    for _ in range(10):
        changed = drawn.draw(with_one_change(data))
        assert refusal(changed) or is_true(changed)


def overstated(data):
    """The same with a heavier witness and a claim to match, so that only the search can tell."""
    data["witness"] += data["witness"][:1] * 2
    d = data["claim"].pop("d")
    data["claim"] |= {"lower": d + 1, "upper": d + 2}
    return data


@settings(max_examples=settings().max_examples * 2)
@given(_models | small_codes().map(lambda case: case[0]), st.sampled_from([0, 30, 300_000]))
def test_the_search_finds_a_lightest_logical_whatever_its_table(subject, size):
    data = overstated(data_of(subject))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(verify, "TABLE_SIZE", size)
        assert refusal(data) == "a lighter logical exists"


@pytest.mark.parametrize("size", [0, 300_000])
@pytest.mark.parametrize("block", ["IBM72", "IBM90", TORIC.patch(7, 7), WEN.on(5, 5)], ids=str)
def test_it_finds_one_in_larger_codes_too(block, size, monkeypatch):
    monkeypatch.setattr(verify, "TABLE_SIZE", size)
    assert refusal(overstated(data_of(block))) == "a lighter logical exists"


@pytest.mark.parametrize("sides", [(3, 5), (5, 3)])
def test_a_light_logical_of_either_basis_is_found(sides):
    assert refusal(overstated(data_of(TORIC.patch(*sides)))) == "a lighter logical exists"


def test_a_state_that_failed_is_tried_again_with_more_faults(monkeypatch):
    """In a ring with chords, a detour reaches each node before or after the straight path."""
    monkeypatch.setattr(verify, "TABLE_SIZE", 0)
    for length in range(9, 20):
        steps = [(a, b) for a in range(length) for b in (a + 1, a + 2) if b <= length]
        faults = [{f"D{a}" if a else "L0", *[f"D{b}"] * (b < length)} for a, b in steps]
        assert refusal(overstated(data_of(dem_of(faults)))) == "a lighter logical exists"


def test_a_dropped_pair_of_logicals_cannot_hide_a_light_one():
    """The light logicals of a 2×5 torus all flip the same one of each basis."""
    data = data_of(TORIC.on(2, 5))
    del data["logicals"][::2]
    data["claim"]["k"] = 1
    assert refusal(data) == "some logicals are missing"


def test_a_dropped_stabilizer_cannot_pass_for_a_logical():
    data = fresh("subsystem")
    data["logicals"].append(data["stabilizers"].pop())
    assert refusal(data) == "the logicals are not in pairs"


def test_a_permutation_that_only_keeps_the_syndromes_is_no_automorphism():
    """It exchanges two cycles, of which one is a logical."""
    faults = sorted([0b00111, 0b01100, 0b01010, 0b0110000, 0b1100000, 0b1010000])
    with pytest.raises(verify.Refusal, match="false"):
        verify.check_automorphism(faults, 1, [3, 4, 5, 0, 1, 2])
    verify.check_automorphism(faults, 1, [1, 2, 0, 3, 4, 5])


def test_nor_is_one_that_only_keeps_the_sums():
    with pytest.raises(verify.Refusal, match="false"):
        verify.check_automorphism([0b010, 0b011, 0b100], 1, [2, 1, 0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda parts: parts.pop(), "leave out an observable"),
        (lambda parts: parts[0]["observables"].pop(), "leave out an observable"),
        (lambda parts: parts[0]["checks"].append([0]), "a check is an observable"),
        (lambda parts: parts[0]["automorphisms"].append([0] * 18), "no permutation"),
        (lambda parts: parts[0]["automorphisms"].append([1, 0, *range(2, 18)]), "false"),
        (lambda parts: parts[0].update(checks=[], automorphisms=[]), "a lighter logical"),
    ],
)
def test_a_false_reduction_is_refused(change, cause):
    change((data := fresh("torus"))["parts"])
    assert cause in refusal(data)


def test_too_few_checks_are_no_topological_code():
    data = fresh("wen")
    for key in "xz":
        data["code"][key][0].append("0")
    (module,) = data["modules"]
    for vector in [*module["errors"], *module["hops"][0], *module["hops"][1]]:
        vector[:] = vector[0], "0", vector[1], "0"
    assert refusal(data) == "the checks are too few for a topological code"


def test_a_basis_that_misses_anyons_is_refused():
    """One anyon on which x and y act as 1 is a quotient of the two of Wen's code."""
    data = fresh("wen")
    one = {"px": [[1]], "py": [[1]]}
    hops = [[["0", "0"]]] * 2
    data["modules"][0] |= {**one, "basis": [["1"]], "types": [[0]], "hops": hops}
    assert refusal(data) == "a hop does not move its anyon"
    data["modules"][0] |= {"px": [], "py": [], "basis": [], "types": [[]], "hops": [[], []]}
    assert refusal(data) == "the basis does not span the anyons"
    data["modules"][0] |= {"redundancy": [["1"]], "errors": [["0", "0"]]}
    assert refusal(data) == "E·S is not 0"


def test_a_basis_with_a_trivial_anyon_is_refused():
    module = (data := data_of(TORIC))["modules"][0]
    module |= {"px": [[1, 0], [0, 1]], "py": [[1, 0], [0, 1]], "basis": [*module["basis"], ["0"]]}
    for hops in module["hops"]:
        hops.append(["0"] * 4)
    assert refusal(data) == "a type is wrong"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: b"\xff\xfe\xfd", "no JSON"),
        (lambda text: "[" * 100_000, "too deeply nested"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "only format 1"),
        (lambda text: text.replace('"d": 3', '"d": 4, "d": 3'), "a key comes twice"),
        (lambda text: text.replace('"d": 3', '"d": 3.0'), "another claim"),
        (lambda text: text.replace('"d": 3', '"d": 3, "toric_copies": 9'), "another claim"),
        (lambda text: text.replace("[3, 3, 0]", "[30000, 30000, 0]"), "too large"),
        (lambda text: text.replace("1 + x", "__import__('os')"), "misspelt"),
        (lambda text: text.replace('"witness"', '"other"'), "missing"),
    ],
)
def test_a_damaged_file_gets_a_clear_refusal(spoil, cause):
    with pytest.raises(verify.Refusal, match=cause):
        verify.verify(spoil(_text("torus")), str)


def test_a_file_over_the_limit_is_not_read(monkeypatch, tmp_path, capsys):
    (path := tmp_path / "c.json").write_text(_text("torus"))
    assert verify.main([str(path)]) == 0 and "X on (" in capsys.readouterr().out
    monkeypatch.setattr(verify, "MOST_BYTES", 100)
    assert verify.main([str(path)]) == 2 and "over the limit" in capsys.readouterr().err
