"""`tdn measure`."""

import json

import pytest

import tdn
from tdn.cli.main import main


@pytest.mark.slow
def test_it_reports_saves_and_draws(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (
        main(
            [
                "measure",
                "toric",
                "Y0",
                "--torus",
                "3x3",
                "--reach",
                "--json",
                "-o",
                "a.toml",
                "--plot",
                "a.png",
            ]
        )
        == 0
    )
    data = json.loads(capsys.readouterr().out)
    assert data["keeps_distance"] and tdn.load("a.toml").n == data["n"] == 18 + len(data["edges"])
    assert data["reachable"][0] == "Y0" and data["reachable_count"] >= len(data["reachable"])
    assert main(["measure", "D36", "X0*Z4", "--beside", "D36", "--plot", "b.png"]) == 0
    assert "the distance is kept" in capsys.readouterr().out and (tmp_path / "b.png").exists()


def test_it_uses_the_names_that_tdn_logicals_prints(capsys):
    assert main(["logicals", "toric", "--patch", "3x4"]) == 0
    printed = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("Z0"))
    assert main(["measure", "toric", "Z0", "--patch", "3x4", "--json"]) == 0
    assert printed.endswith(json.loads(capsys.readouterr().out)["operator"])
    assert main(["measure", "toric", "X2"]) == 2 and "k = 2" in capsys.readouterr().err


def test_a_flag_may_stand_between_the_code_and_the_operator(capsys):
    assert main(["measure", "toric", "--torus", "3x3", "Z1", "--json"]) == 0
    between = capsys.readouterr().out
    assert main(["measure", "toric", "Z1", "--torus", "3x3", "--json"]) == 0
    assert json.loads(between)["operator"] == json.loads(capsys.readouterr().out)["operator"]
    assert main(["measure", "toric", "--torus", "3x3", "Z1", "Z0"]) == 2
