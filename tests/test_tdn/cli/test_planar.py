"""The commands for boundaries and patches."""

import json

import pytest

import tdn
from tdn.cli.main import main


def run(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_boundaries(capsys):
    found = run(capsys, "boundaries colour")
    assert [found[key] for key in ("boundaries", "domain_walls", "invertible")] == [6, 270, 72]
    assert [row["period"] for row in found["listed"]] == [1, 3, 3, 1, 3, 1]
    assert main(["boundaries", "toric", "--boundary", "m", "--direction", "1,1"]) == 0
    assert "along (1, 1), with the period 1" in capsys.readouterr().out


def test_from_polynomials_to_a_file_that_other_commands_take(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = run(capsys, "patch -A 1+x -B 1+y -d 3 --seconds 1 -o a.toml --plot a.png")
    assert (found["n"], found["k"], found["d"]) == (9, 1, 3) and (tmp_path / "a.png").exists()
    assert run(capsys, "distance a.toml")["upper"] == 3
    assert run(capsys, "analyze a.toml")["boundaries"] == list("emem")
    assert run(capsys, "analyze a.toml --torus 4x4")["n"] == 32
    assert run(capsys, "plot a.toml --kind graph")["files"] == ["graph.png"]
    assert run(capsys, "plot toric --patch 3x3 --kind patch")["files"] == ["patch.png"]
    assert (
        run(capsys, "shrink toric --patch 3x3 --seconds 1 -o b.toml")["n"]
        == tdn.load("b.toml").n
        < 13
    )


def test_the_table(capsys, tmp_path):
    (row,) = run(capsys, f"best --planar -k 6 -d 6 --save {tmp_path}")["patches"]
    assert tdn.load(next(tmp_path.iterdir())).n == row["n"] < row["published"] == 72


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("patch toric -d 3 -o nowhere/a.toml", "folder"),
        ("shrink toric --plot a.png", "needs a patch"),
        ("boundaries toric --direction up", "write it as 1,0"),
        ("best -k 8", "add --planar"),
    ],
)
def test_a_mistake_is_named_before_any_search(capsys, line, cause):
    assert main(line.split()) == 2 and cause in capsys.readouterr().err


def test_crowded_qubits_are_reported_and_can_be_ruled_out(capsys):
    every = run(capsys, "best --planar -k 8")["patches"]
    few = run(capsys, "best --planar -k 8 --degree 6")["patches"]
    assert few == [row for row in every if row["degree"] <= 6] != every
    found = run(capsys, "shrink toric --patch 3x3 -d 2,3 --max-degree 4 --seconds 0.2")
    assert (found["n"], found["surface_qubits"]) == (6, 7) and found["degree"] <= 4
