"""No command writes over a file that it reads."""

import os
import subprocess

import pytest
from support import BIN, TORIC

import decoders
import tdn
from decoders.cli.main import main as decode_main
from tdn.cli.main import main

BLOCK = TORIC.on(3, 3)
COMMANDS = """
tdn explore a.toml -o a.toml
tdn explore page.html
tdn explore toric --torus 3x3 --schedule times.toml -o ./times.toml
tdn lift a.toml -o link.toml
tdn decouple decoupling.stim
tdn logicals a.toml -o a.toml
tdn distance a.toml -o a.toml
tdn schedule a.toml -o a.toml
tdn schedule a.toml --given times.toml -o times.toml
tdn shrink a.toml -o hard.toml
tdn patch a.toml -d 3 -o a.toml
tdn measure toric X0 --beside a.toml --save a.toml
tdn export b.npz -o b --format npz
tdn export b.mtx -o b.mtx
tdn export b.hx.mtx -o b.mtx
tdn export --hx b.hx.mtx --hz b.hz.mtx -o b.mtx
tdn export c.stabilizers.mtx -o c.mtx
tdn gates gates/shift-by-x.stim -o gates
tdn-decode circuit a.toml -p 0.01 -o a.toml
tdn-decode simulate a.toml -p 0.01 -o a.toml
tdn-decode plot rates.svg -o rates.svg
tdn-decode predict --dem a.dem --in events.01 --in_format 01 --out events.01
tdn-decode predict --dem a.dem --in events.01 --in_format 01 --out_gaps a.dem
"""


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("inputs")
    (path / "gates").mkdir()
    for name in "a.toml", "page.html", "decoupling.stim", "gates/shift-by-x.stim":
        BLOCK.save(path / name)
    (path / "link.toml").symlink_to("a.toml")
    os.link(path / "a.toml", path / "hard.toml")
    tdn.named_schedule(BLOCK, "best").save(path / "times.toml")
    for name in "b.npz", "b.mtx":
        tdn.export(BLOCK, path / name)
    tdn.export(tdn.from_matrices(stabilizers=["ZZZZ", "XXXX"]), path / "c.mtx")
    decoders.simulate(BLOCK, p=0.1, shots=1, workers=1, out=path / "rates.svg")
    (path / "a.dem").write_text("error(0.1) D0 L0")
    (path / "events.01").write_text("1\n")
    return path


@pytest.mark.parametrize("command", COMMANDS.strip().splitlines())
def test_it_refuses_and_every_file_stays(command, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    program, *words = command.split()
    before = contents(folder)
    assert (main if program == "tdn" else decode_main)(words) == 2
    assert "is an input of this command" in capsys.readouterr().err
    assert contents(folder) == before


def test_standard_input_is_an_input_too(folder):
    command = [BIN / "tdn-decode", "predict", "--dem", "a.dem", "--out", "events.01"]
    with open(folder / "events.01") as events:
        done = subprocess.run(command, cwd=folder, stdin=events, capture_output=True, text=True)
    assert "is an input" in done.stderr and (folder / "events.01").read_text() == "1\n"


def test_two_outputs_are_two_files(capsys):
    assert main(["measure", "toric", "X0", "-o", "m.toml", "--save", "./m.toml"]) == 2
    assert "--out and --save must be two files" in capsys.readouterr().err


def test_a_program_may_save_over_what_it_read(tmp_path):
    path = BLOCK.save(tmp_path / "a.toml")
    assert tdn.load(tdn.load(path).with_name("new").save(path)).name == "new"
