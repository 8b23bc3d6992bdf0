"""Thresholds, against known values and against curves whose crossing is made to order."""

import json

import numpy as np
import pytest
from scipy.special import expit
from support import COLOUR, GROSS, TORIC, WEN
from support.planar import colour_triangle

import decoders
import tdn
from decoders.cli.main import main
from decoders.experiments.thresholds.scaling import fitted
from decoders.experiments.thresholds.sizes import unfrustrated_blocks

SKEWED = tdn.bicycle("1+x+x^-2*y", "1+y+x*y^2")
SMALL = [TORIC.on(side, side) for side in (12, 4, 8)]


@pytest.mark.parametrize("sides", [(8, 16), (8, 12, 16), (12, 24, 36)])
@pytest.mark.parametrize("shots", [2_000, 1_000_000])
def test_the_interval_holds_a_crossing_that_drifts_with_the_size(sides, shots):
    random, held = np.random.default_rng(0), 0
    for _ in range(20):
        drift, results = 0.7 * random.normal(), []
        for p, side in ((p, side) for p in np.linspace(0.09, 0.115, 5) for side in sides):
            x = np.log(p / 0.103) * side ** (2 / 3)
            failures = random.binomial(shots, expit(-1 + 0.8 * x - 0.05 * x**2 + drift / side))
            results.append(decoders.Result("", {"p": p, "n": 2 * side**2}, shots, failures))
        low, high = fitted(results).interval
        held += low < 0.103 < high < low + 0.025
    assert held >= 17


def test_it_finds_that_of_the_toric_code_and_resumes_without_a_further_shot(tmp_path):
    options = {"shots": 3000, "workers": 1, "out": tmp_path / "runs.csv"}
    found = decoders.threshold(SMALL, "symatch", **options)
    assert 0.085 < found.interval[0] < 0.1031 < found.interval[1] < 0.125
    assert {result.shots for result in found.fitted} == {3000} and 1 < found.nu < 2.2
    written = options["out"].read_bytes()
    assert decoders.threshold(SMALL, "symatch", **options).interval == found.interval
    assert options["out"].read_bytes() == written
    assert [len(ax.containers) for ax in found.plot().axes] == [3, 3]


def test_curves_that_do_not_cross_give_no_value():
    strips = [TORIC.on(3, length) for length in (3, 12)]
    found = decoders.threshold(strips, "symatch", shots=500, workers=1)
    assert found.value is None is found.interval
    assert "do not cross" in repr(found) and "never seen to fail less" in repr(found)
    assert len(found.plot().axes) == 1


@pytest.mark.parametrize("code", [TORIC, COLOUR, GROSS, WEN, SKEWED])
def test_a_plane_code_gets_similar_unfrustrated_tori(code):
    blocks = unfrustrated_blocks(code, 8)
    assert [block.k for block in blocks] == [2 * code.anyons().toric_copies] * 3
    assert [block.n / blocks[0].n for block in blocks] == [1, 4, 9]


@pytest.mark.parametrize(
    ("blocks", "options", "cause"),
    [
        ([SMALL[0], SMALL[0]], {}, "differ in size"),
        (tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"]), {}, "two or more blocks"),
        ([decoders.memory_circuit("toric", 0.01, rounds=1)] * 2, {}, "not circuits"),
        (SMALL, {"noise": "loud"}, "noise"),
        (SMALL, {"seconds": -1}, "seconds"),
        (SMALL, {"efort": 2}, "no setting"),
    ],
)
def test_wrong_input_is_refused_with_its_cause(blocks, options, cause):
    with pytest.raises(tdn.InputError, match=cause):
        decoders.threshold(blocks, **options)


@pytest.mark.slow
def test_the_command_takes_polynomials_without_a_size(tmp_path, capsys):
    picture = tmp_path / "threshold.svg"
    flags = f"--shots 600 --workers 1 --json --plot {picture}"
    assert main(["threshold", "-A", "1+x", "-B", "1+y", *flags.split()]) == 0
    low, high = json.loads(capsys.readouterr().out)["interval"]
    assert low < 0.1031 < high and picture.exists()


@pytest.mark.slow
@pytest.mark.parametrize(("noise", "published"), [("phenomenological", 0.0293), ("bit-flip", 0.09)])
def test_other_published_thresholds_of_matching(noise, published):
    """They are the toric code's of quant-ph/0207088, and the triangle's of arXiv:2108.11395."""
    blocks = [colour_triangle(d) for d in (13, 25, 41)] if noise == "bit-flip" else TORIC
    low, high = decoders.threshold(blocks, "symatch", noise=noise, shots=8_000).interval
    assert 0.8 * published < low < published < high < 1.25 * published


def test_a_floquet_code_gets_the_same_tori_by_its_name(monkeypatch):
    sides = []

    def stop(code, side):
        sides.append(side)
        raise StopIteration

    monkeypatch.setattr("decoders.experiments.thresholds.sizes.unfrustrated_blocks", stop)
    for given in "honeycomb", tdn.named("honeycomb").code, "toric":
        with pytest.raises(StopIteration):
            decoders.threshold(given)
    assert sides[0] == sides[1] < sides[2]
