"""A measurement goes through a file to the next command, with no new search."""

import json
import re
from functools import cache

import numpy as np
import pytest
import stim
from support import TORIC, WEN
from support.codes import STEANE, random_basis

import decoders
import tdn
from decoders.cli.main import main as decode_main
from tdn.cli.main import main
from tdn.schedules import named

pytestmark = pytest.mark.filterwarnings("ignore:this operator needed")
SMALL = TORIC.on(3, 3)
CASES = {
    "torus": lambda: tdn.measure_logical(SMALL.with_name('a "b"'), "-Z0").shifted(1, 2),
    "patch": lambda: tdn.measure_logical(TORIC.patch(3, 3), "Z0"),
    "row": lambda: tdn.measure_logical(WEN.on(4, 4), WEN.on(4, 4).logicals()[1]),
    "two blocks": lambda: tdn.measure_logical(
        [STEANE, SMALL.with_logicals(random_basis(SMALL, 0))], "Y0*X2"
    ),
    "no edge": lambda: tdn.measure_logical(tdn.from_matrices(stabilizers=["ZZ"]), "Z0"),
}
FIELDS = "block", "code", "sign", "edge_basis", "distance", "dressed_distance", "keeps_distance"
ARRAYS = "operator", "vertices", "edges", "corrections", "survivors"


@cache
def measured(name):
    return CASES[name]()


@pytest.fixture
def no_search(monkeypatch, tmp_path):
    for name in CASES:
        measured(name).save(tmp_path / f"{name}.toml")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tdn.surgery.search.GraphSearch.__init__", None)
    monkeypatch.setattr("tdn.logical.basis.lightest_basis", None)


@pytest.mark.parametrize("name", CASES)
def test_it_loads_as_it_was(name, no_search):
    found, loaded = measured(name), tdn.load_measurement(f"{name}.toml")
    assert repr(loaded) == repr(found) and loaded.circuit() == found.circuit()
    assert all(getattr(loaded, field) == getattr(found, field) for field in FIELDS)
    assert all(np.array_equal(getattr(loaded, a), getattr(found, a)) for a in ARRAYS)
    assert np.array_equal(loaded.dressed_distance.witness, found.dressed_distance.witness)
    assert tdn.load(f"{name}.toml") == found.code


def test_the_other_commands_take_its_file(no_search, capsys):
    assert main(["schedule", "torus.toml", "--seconds", "0", "-o", "times.toml"]) == 0
    capsys.readouterr()
    given = ["torus.toml", "-p", "0.01", "--schedule", "times.toml", "--json"]
    assert decode_main(["circuit", *given]) == 0
    circuit = stim.Circuit(json.loads(capsys.readouterr().out)["circuit"])
    assert circuit == decoders.measurement_circuit(measured("torus"), 0.01, schedule="times.toml")
    assert decode_main(["simulate", *given, "--shots", "50", "--workers", "1"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert row["has_outcome"] and row["code"].startswith("-Z0 on a")
    for source in "torus.toml", measured("torus"):
        (result,) = decoders.simulate(source, p=0.01, schedule="times.toml", shots=50, workers=1)
        assert result.failures == row["failures"] > 0
    assert decode_main(["circuit", *given, "--measure", "X0"]) == 2


def test_an_experiment_says_when_it_cannot_judge_the_outcome(no_search):
    with pytest.raises(tdn.InputError, match=r"random in the basis X.* use the basis Z"):
        decoders.simulate("patch.toml", p=0.01, basis="X")
    with pytest.warns(tdn.ReadingWarning, match="only the other logicals are judged"):
        decoders.simulate("torus.toml", p=0.01, basis="X", shots=1, workers=1)
    with pytest.raises(tdn.InputError, match="its merged code takes any"):
        decoders.simulate("patch.toml", p=0.01, noise="bit-flip")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("dressed_distance = {lower = 3", "dressed_distance = {lower = 4", "altered"),
        ("sign = 1", "sign = -1", "altered"),
        ("block_distance = [3, 3]", "block_distance = [2, 2]", "altered"),
        ("patch = [3, 3]", "patch = [3, 4]", "not those of the code that it extends"),
        ("format = 1", "format = 2", "has the format 2"),
        ("\ndigest", "\n#", "lacks the key digest"),
        ("\nedges", "\nedgs", "did you mean 'edges'"),
        ("\nvertices = [", "\nvertices = 7 #", "damaged"),
    ],
)
def test_an_edited_file_is_refused(old, new, cause, tmp_path):
    text = measured("patch").save(path := tmp_path / "a.toml").read_text()
    path.write_text(text.replace(old, new))
    with pytest.raises(tdn.InputError, match=cause):
        tdn.load_measurement(path)


def test_its_proof_is_not_taken_for_a_merged_code_with_a_check_less(tmp_path):
    text = measured("patch").save(path := tmp_path / "a.toml").read_text()
    path.write_text(re.sub(r', "[^"]*"]\nextends', "]\nextends", text))
    with pytest.raises(tdn.InputError, match="altered"):
        tdn.load_measurement(path)


def test_the_command_saves_it_and_the_merged_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (
        main(["measure", "toric", "-Y0", "--patch", "2x2", "--save", "a.toml", "-o", "b.toml"]) == 0
    )
    assert (found := tdn.load_measurement("a.toml")).code == tdn.load("b.toml")
    assert found.label.startswith("-Y0 on")
    with pytest.raises(tdn.InputError, match="tdn measure --save"):
        tdn.load_measurement("b.toml")


@pytest.mark.parametrize("name", ["patch", "torus"])
def test_a_merged_code_keeps_the_coordinates_of_its_block(name, no_search):
    found, code = measured(name), tdn.load(f"{name}.toml")
    old, n = found.block, found.block.n
    for sites, own in (code.qubit_sites, old.qubit_sites), (code.check_sites, old.check_sites):
        assert np.array_equal(sites[: len(own)], own) and len(np.unique(sites, axis=0)) == len(
            sites
        )
    assert len(code.qubit_sites) == code.n
    ends = old.qubit_sites[found.edges][:, :, 1:]
    assert name == "torus" or np.array_equal(code.qubit_sites[n:, 1:], ends.sum(axis=1) // 2)
    places = decoders.measurement_circuit(found, 0.001).get_detector_coordinates().values()
    assert {(row, i, j) for i, j, _, row in places} == set(map(tuple, code.check_sites.tolist()))
    assert not hasattr(measured("two blocks").code, "qubit_sites")


def test_its_best_schedule_does_not_depend_on_what_was_asked_before(no_search):
    code = measured("torus").code
    found = []
    for earlier in tdn.MatrixCode(code.stabilizers), tdn.load("torus.toml"):
        named._best_of.cache_clear()
        tdn.named_schedule(earlier, "best")
        found.append(tdn.named_schedule(code, "best"))
    assert found[0] == found[1]


def test_a_merged_code_without_a_logical_qubit_gets_a_schedule_too(no_search):
    assert tdn.load("patch.toml").k == 0
    assert main(["schedule", "patch.toml", "--seconds", "0.2", "-o", "times.toml"]) == 0
    assert main(["schedule", "patch.toml", "--given", "times.toml"]) == 0
    assert decode_main(["circuit", "patch.toml", "-p", "0.01", "--schedule", "times.toml"]) == 0
