import json

import numpy as np
import pytest
from support import TORIC, times
from support.codes import FIVE

import tdn

BLOCK = TORIC.on(3, 5, name="mine")


@pytest.fixture
def entry(tmp_path):
    return json.loads(tdn.export(BLOCK, tmp_path / "code.json")[0].read_text())


def test_an_entry_has_a_witness_of_each_type(entry):
    assert (entry["name"], entry["n"], entry["k"], entry["distance"]["d"]) == ("mine", 30, 2, 3)
    for basis, other in "XZ", "ZX":
        side = entry["distance"][basis]
        witness = np.isin(np.arange(30), side["witness"])
        assert (side["value"], side["confidence"], witness.sum()) == (3, "exact", 3)
        assert not times(BLOCK.detector_matrix(other), witness).any()
        assert times(BLOCK.logicals(other), witness).any()


def test_a_bound_is_not_called_exact(tmp_path):
    (path,) = tdn.export("two-gross", tmp_path / "code.json", seconds=0)
    assert json.loads(path.read_text())["distance"]["X"]["confidence"] == "upper_bound"
    assert (tdn.load(path).name, tdn.load(path).published_distance) == ("BB288", 18)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda e: e.update(k=3), "says k = 3"),
        (lambda e: e.update(n=29), "qubit 29, but with n = 29"),
        (lambda e: e.update(field="GF(3)"), r"GF\(3\)"),
        (lambda e: e["checks"]["Z"][0].append(e["checks"]["Z"][0][0]), "twice"),
        (lambda e: e["checks"].pop("Z"), "keys X and Z"),
        (lambda e: e["distance"].update(d=4), "d = 4"),
        (lambda e: e["distance"]["X"].update(value=2), "weight 3, not 2"),
        (lambda e: e["distance"]["X"].update(witness=e["checks"]["X"][0]), "no X logical"),
    ],
)
def test_an_entry_that_disagrees_with_itself_is_refused(tmp_path, entry, change, cause):
    change(entry)
    (tmp_path / "code.json").write_text(json.dumps(entry))
    with pytest.raises(tdn.InputError, match=cause):
        tdn.load(tmp_path / "code.json")


def test_only_a_css_code_is_an_entry(tmp_path):
    with pytest.raises(tdn.InputError, match="CSS"):
        tdn.export(tdn.from_matrices(stabilizers=FIVE), tmp_path / "code.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "left"), [("mine", "keys schema"), (None, "keys name, schema")])
def test_a_warning_names_the_required_keys_that_an_entry_lacks(name, left, tmp_path):
    with pytest.warns(tdn.ReadingWarning, match=f"{left}_version, provenance"):
        (path,) = tdn.export(BLOCK.with_name(name), tmp_path / "code.json")
    assert json.loads(path.read_text())["code_type"] == "CSS"
