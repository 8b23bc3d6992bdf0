"""`tdn encode`, `compile`, `detectors` and `noise`, each on the file of the one before."""

import json
from pathlib import Path

import pytest
import stim
from support.circuits import without_detectors

import tdn
from tdn.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("logical.stim").write_text("MZZ 0 1\nOBSERVABLE_INCLUDE(0) rec[-1]")

    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr()

    return run


def test_each_command_takes_the_file_of_the_one_before(run):
    report = json.loads(run("encode logical.stim toric toric --patch 2x2 -o a.stim --json").out)
    assert report["qubits"] == stim.Circuit.from_file("a.stim").num_qubits
    assert report["measurements"] == [
        {"operator": "Z0*Z1", "graph": 0, "rounds": 2, "lower": 2, "upper": 2}
    ]
    run("compile a.stim --gates cz -o b.stim")
    without_detectors(stim.Circuit.from_file("b.stim")).to_file("c.stim")
    assert "added to its 0" in run("detectors c.stim -o d.stim").out
    printed = run("noise d.stim --noise si1000 -p 0.001 --bias 10 --save model.toml").out
    assert tdn.load_noise("model.toml") == tdn.NoiseModel.si1000(0.001, bias=10)
    assert run("noise d.stim --noise model.toml").out == printed
    assert tdn.circuit_distance(stim.Circuit(printed)) == 2


def test_a_table_serves_alone_or_on_top_of_a_preset(run):
    Path("table.csv").write_text("qubit,measure\n1,0.25")
    assert run("noise logical.stim --table table.csv").out.startswith("MZZ(0.25) 0 1\nOBS")
    assert "DEPOLARIZE2(0.01)" in run("noise logical.stim --table table.csv -p 0.01").out


@pytest.mark.parametrize(
    ("text", "command", "message"),
    [
        ("T 0", "encode a.stim gross", "T is not a Clifford gate"),
        ("M 0", "encode a.stim", "give a code"),
        ("M 0", "noise a.stim", "needs an error rate"),
        ("M 0", "noise a.stim -p 2", "outside [0, 1]"),
        ("M 0", "noise a.stim -p 0.1 -o a.stim", "a.stim"),
        ("M(0.1) 0", "noise a.stim -p 0.1", "already has noise"),
        ("M 0", "compile a.stim --gates XX", "unknown native gate"),
        ("junk", "detectors a.stim", "not a stim circuit"),
    ],
)
def test_wrong_input_gets_one_message_and_loses_nothing(run, text, command, message):
    Path("a.stim").write_text(text)
    assert message in run(command, 2).err
    assert Path("a.stim").read_text() == text
