"""--certificate, `tdn verify` and --latex."""

import json
import shutil
import subprocess

import pytest
from support import GROSS, XYZ2, generated

import tdn
from tdn.cli.main import main


@pytest.mark.parametrize(
    ("command", "claim"),
    [
        ("analyze gross", {"toric_copies": 8}),
        ("analyze Bombin", {"anyon_dimension": 2}),
        ("analyze honeycomb", {"toric_copies": 1}),
        ("analyze -A (1+x)(1+x+y) -B (1+y)(1+x+y) --torus 4x4", {"toric_copies": 1}),
        ("distance IBM72 --basis X", {"d": 6, "basis": "X"}),
        ("distance subsystem-toric --bare", {"d": 6, "bare": True}),
        ("distance honeycomb", {"d": 3}),
        ("distance memory.stim", {"d": 3}),
        ("measure toric X0 --torus 3x3", {"d": 3}),
    ],
)
def test_a_command_writes_what_verify_accepts(command, claim, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    generated("surface_code:rotated_memory_z", 3, 3, 0.001).to_file("memory.stim")
    assert main([*command.split(), "--certificate", "c.json", "--json"]) == 0
    report = capsys.readouterr()
    assert json.loads(report.out) and "Wrote c.json, a certificate that" in report.err
    assert main(["verify", "c.json", "--json"]) == 0
    assert claim.items() <= json.loads(capsys.readouterr().out)["claim"].items()


def test_verify_prints_the_polynomials_and_refuses_another_claim(tmp_path, capsys):
    path = tdn.certify(GROSS).save(tmp_path / "c.json")
    assert main(["verify", str(path)]) == 0
    assert str(GROSS.polynomials[0]) in capsys.readouterr().out
    path.write_text(path.read_text().replace('"toric_copies": 8', '"toric_copies": 9'))
    assert main(["verify", str(path)]) == 2
    assert "another claim" in capsys.readouterr().err


def test_a_code_that_is_not_topological_gets_no_certificate(tmp_path, capsys):
    path = tmp_path / "c.json"
    assert main(["analyze", "-A", "1+x", "-B", "1+x", "--certificate", str(path)]) == 2
    assert "not topological" in capsys.readouterr().err and not path.exists()


def test_the_latex_has_the_facts_of_the_gross_code(capsys):
    assert main(["analyze", "gross", "--latex"]) == 0
    text = capsys.readouterr().out
    assert "$K = 8$" in text and r"R_x \times R_y = 12 \times 12" in text
    assert text.count(r"\begin{smallmatrix}") == 2 and text.count(r"\Sigma_") == 6


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "code",
    [
        "gross",
        "Bombin",
        "honeycomb",
        "IBM756",
        "odd.toml",
        "bare.npz",
        "toric --patch 3x3",
        "-A 1+x+x^7*y^-5 -B 1+y+x^6*y^5",
        "-A 1+x -B 1+x",
    ],
)
def test_the_latex_compiles(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    XYZ2.on(4, 4, name=r"50% of $α_1^2 & \input{x} 码").save("odd.toml")
    tdn.export("colour", "bare.npz", seconds=0)
    assert main(["analyze", *code.split(), "--latex"]) == 0
    (tmp_path / "a.tex").write_text(capsys.readouterr().out)
    done = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_anyon_data_prints_as_mathematics_in_a_notebook():
    anyons = tdn.named("colour").anyons()
    for value in anyons, anyons.px, anyons.braiding, anyons.decoupled, anyons.translation(1, 0):
        assert r"\begin{pmatrix}" in value._repr_latex_()
    assert (
        tdn.Pauli(["1+x"], ["y^-1"])._repr_latex_() == r"$X\left(1 + x\right) Z\left(y^{-1}\right)$"
    )
