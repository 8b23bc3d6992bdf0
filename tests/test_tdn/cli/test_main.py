import json
import os
import subprocess
import sys

import numpy as np
import pytest
import stim
from matplotlib.image import imread
from support import ROOT, quick_first

import tdn
from tdn.cli.main import PICTURES, main


def run(capsys, *args):
    assert main(list(map(str, args))) == 0
    return capsys.readouterr().out


def test_analyze(capsys):
    facts = json.loads(run(capsys, "analyze", "gross", "--json", "--check"))
    keys = "topological", "toric_copies", "unit_cell", "n", "k", "routes_agree"
    assert [facts[key] for key in keys] == [True, 8, [12, 12], 144, 12, True]
    assert "12 of the 2K = 16" in run(capsys, "analyze", "gross")


def test_a_code_that_is_not_topological_is_ordinary(capsys):
    text = run(
        capsys, "analyze", "-A", "1+x^2+x^8+x^15", "-B", "1+x^2+x^12+x^17", "--torus", "24x1"
    )
    assert "share the factor" in text and "[[48, 6]]" in text and "3 independent" in text


def test_ways_to_give_the_sides_and_notes_on_the_reading(capsys):
    assert "BB144" in run(capsys, "analyze", "gross", "-l", 12, "-m", 6)
    for size in ("-l", "--torus"):
        assert "[[14, 6]]" in run(
            capsys, "analyze", "-A", "1+x+x^3", "-B", "1+x^2+x^3+x^4", size, 7
        )
    assert main(["analyze", "-A", "1+z", "-B", "1+y"]) == 0
    assert capsys.readouterr().err.startswith("note: in '1+z', took z = xy")


def test_what_is_out_of_reach_is_named(capsys):
    text = run(capsys, "analyze", "gross", "--torus", "1200000x1200000")
    assert "16]]" in text and "Left out" in text
    assert "(73 digits)" in run(capsys, "analyze", "IBM756")
    assert "[[50, 0]]" in run(capsys, "analyze", "gross", "--torus", "5x5")


def test_the_other_commands(capsys, tmp_path):
    assert len(json.loads(run(capsys, "codes", "--json"))) == 17
    assert "12,6,0,12" in run(capsys, "sizes", "gross", "--csv").split()
    assert "Every torus up to 2×2 has k = 0" in run(capsys, "sizes", "gross", "--max=2", "--twists")
    assert "other tori up to 6×6 have k = 0" in run(capsys, "sizes", "gross", "--max=6", "--twists")
    assert "d = 6" in run(capsys, "distance", "IBM72")
    assert "≤ d ≤ 12" in run(capsys, "distance", "gross", "--seconds", "0")
    assert (
        run(capsys, "export", "toric", "--patch", "4x4", "-o", tmp_path / "s.mtx").count("Wrote")
        == 6
    )


@pytest.mark.parametrize("kind", [kind for kind in PICTURES if kind not in ("patch", "rounds")])
@pytest.mark.parametrize("code", quick_first(["colour", ROOT / "examples" / "xzzx.toml"]))
def test_pictures(capsys, tmp_path, kind, code):
    run(capsys, "plot", code, "--kind", kind, "-o", tmp_path / "picture.png")
    pixels = imread(tmp_path / "picture.png")
    assert (np.ptp(pixels[..., :3], axis=2) > 0.2).mean() > 0.001


@pytest.mark.parametrize(
    "args",
    [
        "analyze gros",
        "analyze",
        "analyze -A x",
        "analyze gross -A x -B y",
        "analyze gross --torus 0x3",
        "analyze none.toml",
        "analyze gross --wat",
        "distance -A 1+x -B 1+y",
        "sizes -A 1+x -B 1+x --max 500",
        "analyze gross -m 6",
        "analyze gross -l 12",
        "analyze gross -l 12 -m 6 --torus 3x3",
        "sizes gross --max 99999",
        "plot gross --kind graph --index 99",
        "export gross -o /none/x.npz",
        "export gross -o x.txt",
    ],
)
def test_bad_input_is_one_message_and_status_2(capsys, args):
    assert main(args.split()) == 2
    out, err = capsys.readouterr()
    assert not out and err.startswith("tdn: ") and err.count("\n") == 1


def test_help_imports_nothing_heavy():
    script = "import sys, tdn.cli.main, decoders.cli.main; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


CYCLIC = "-A", "1+x^25+x^30", "-B", "1+x+x^8", "--torus", 126


def test_a_code_that_is_not_topological_goes_on_with_its_lift(capsys, tmp_path):
    facts = json.loads(run(capsys, "analyze", *CYCLIC, "--json"))
    assert (facts["topological"], facts["toric_copies"]) == (False, None)
    assert "K belongs to this lift" in run(capsys, "analyze", *CYCLIC)
    run(capsys, "lift", *CYCLIC, "-o", tmp_path / "lift.toml")
    saved = json.loads(run(capsys, "analyze", tmp_path / "lift.toml", "--json"))
    assert (saved["k"], saved["toric_copies"]) == (facts["k"], facts["lift"]["toric_copies"])


def test_matrices_as_two_files(capsys, tmp_path):
    run(capsys, "export", "IBM72", "-o", tmp_path / "a.alist")
    files = "--hx", tmp_path / "a.hx.alist", "--hz", tmp_path / "a.hz.alist"
    facts = json.loads(run(capsys, "analyze", *files, "--json"))
    assert (facts["n"], facts["k"], facts["lift"]["qubits_per_cell"]) == (72, 12, 2)
    assert "d = 6" in run(capsys, "distance", *files)
    assert "the same code" in run(capsys, "equivalent", tmp_path / "a.alist", "IBM72")


def test_decouple_writes_its_circuit(capsys, tmp_path):
    out = tmp_path / "colour.stim"
    facts = json.loads(run(capsys, "decouple", "colour", "--cells", "4x5", "-o", out, "--json"))
    assert stim.Circuit.from_file(out) == tdn.named("colour").decouple().circuit(4, 5)
    assert np.shape(facts["copies"]) == (2, 2, 4, 5)


def test_equivalent(capsys):
    assert "not equivalent: K = 8 and K = 1" in run(capsys, "equivalent", "gross", "toric")
    assert json.loads(run(capsys, "equivalent", "gross", "IBM144", "--json"))["equivalent"]


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe as another error")
def test_a_reader_that_leaves_early_costs_no_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-u", "-m", "tdn.cli.main", "best", "12", "--save", tmp_path]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert len(list(tmp_path.iterdir())) == len(tdn.best_codes(12)) > 0
