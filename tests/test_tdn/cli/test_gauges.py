"""The commands and the files of subsystem and Floquet codes."""

import json
from pathlib import Path

import pytest

import tdn
from tdn.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        assert main(command.split()) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in command else printed.out + printed.err

    return run


@pytest.mark.parametrize("name", [*tdn.names("subsystem"), *tdn.names("floquet")])
def test_a_named_code_is_as_the_list_says_and_comes_back_from_its_file(run, name):
    block = tdn.named(name)
    for code in block, block.code.with_name("plane"):
        again = tdn.load(code.save("code.toml"))
        assert (again, again.name) == (code, code.name)
    assert Path("code.toml").read_text().startswith("format = 1\nkind = ")
    assert (
        eval(repr(block.code), {"subsystem": tdn.subsystem, "floquet": tdn.floquet}) == block.code
    )


def test_analyze_reports_both_kinds(run):
    facts = run("analyze Bombin --torus 6x6 --json")
    assert (facts["three_fermions"], facts["k"], facts["gauge_qubits"]) == (True, 2, 144)
    assert "of order 2, on the anyons" in run("analyze honeycomb")
    Path("bad.toml").write_text(
        '[[rounds]]\nx = [["1+x"]]\nz = [[0]]\n[[rounds]]\nx = [[0]]\nz = [["1+y"]]'
    )
    assert "round 0 takes k from 3 to 1" in run("analyze bad.toml --torus 3x3")


def test_distance_and_sizes(run):
    assert run("distance subsystem-toric --bare --json")["upper"] == 6
    assert run("distance honeycomb --torus 2x2 --json")["upper"] == 2
    for name in "Bombin", "Kitaev", "honeycomb", "SHYPS":
        for row in run(f"sizes {name} --max 3 --twists --json"):
            assert row["k"] == tdn.named(name).on(row["M"], row["N"], row["twist"]).k


@pytest.mark.parametrize("suffix", ["npz", "mtx", "alist", "toml"])
def test_gauge_checks_go_through_any_file(run, suffix):
    block = tdn.from_gauges(tdn.named("Bombin").gauges)
    block.save("a.toml") if suffix == "toml" else run(f"export Bombin -o a.{suffix}")
    assert tdn.load(f"a.{suffix}") == block


def test_a_flag_reads_any_file_as_gauge_checks(run):
    Path("a.txt").write_text("XXII\nIIXX\nZIZI\nIZIZ")
    assert "--gauges" in run("distance a.txt", 2)
    assert run("analyze --gauges a.txt --json")["gauge_qubits"] == 1


def test_both_kinds_are_drawn_and_exported(run):
    for command in "plot Bombin", "plot honeycomb --kind rounds", "export stairway -o a.npz":
        assert Path(run(f"{command} --json")["files"][0]).stat().st_size


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("decouple Bombin", "this is a subsystem code"),
        ("logicals honeycomb", "this is a Floquet code"),
        ("measure Bombin X0", "this is a subsystem code"),
        ("distance Bombin --patch 3x3", "a patch needs a stabilizer code"),
        ("distance toric --bare", "for a subsystem code"),
        ("export Bombin -o a.json", "this is a subsystem code"),
        ("plot toric --kind rounds", "only a Floquet code"),
        ("search 100 --family stairway", "16 qubits a cell"),
        ("best --family stairway --planar", "does not go with --family"),
    ],
)
def test_what_does_not_apply_is_refused(run, command, message):
    assert message in run(command, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('kind = "subsystem"\nx = [[1]]', "needs the key z"),
        ('kind = "subsystem"\nx = [[1]]\nz = [[1]]\npatch = [2, 2]', "takes no key patch"),
        ('kind = "qudit"\nx = [[1]]', "unknown kind of code"),
        ('format = 2\ngauges = ["XX"]', "has the format 2"),
    ],
)
def test_a_wrong_file_is_refused(run, text, message):
    Path("a.toml").write_text(text)
    assert message in run("analyze a.toml", 2)
