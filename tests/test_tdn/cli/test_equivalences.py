import json

import numpy as np
import pytest
from support import dense, shuffled

import tdn
from tdn.cli.main import main


def compared(capsys, *codes):
    assert main(["equivalent", *map(str, codes), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", ["IBM72", "IBM90", "D36"])
def test_a_code_is_the_same_as_its_shuffled_matrices(tmp_path, capsys, name):
    block = tdn.named(name)
    path = shuffled(block).save(tmp_path / "matrices.npz")
    facts = compared(capsys, name, path)
    assert facts["same_code"] and facts["equivalent"]
    rows = {row.tobytes() for row in dense(tdn.load(path).hx)}
    assert {row.tobytes() for row in dense(block.hx)[:, facts["qubits"]]} == rows


def test_a_plane_code_is_the_same_as_its_matrices_on_any_torus(tmp_path, capsys):
    plane = tdn.named("IBM72").code
    files = plane.save(tmp_path / "plane.toml"), plane.on(6, 6).save(tmp_path / "block.npz")
    assert compared(capsys, *files)["equivalent"]


def test_other_generators_of_one_group_are_the_same_code(tmp_path, capsys):
    block = tdn.named("IBM72")
    sums = np.cumsum(dense(block.hx), axis=0) % 2
    path = tdn.from_matrices(sums, block.hz).save(tmp_path / "sums.npz")
    assert compared(capsys, "IBM72", path)["same_code"]


def test_different_codes_are_not_the_same(capsys):
    facts = compared(capsys, "toric", "gross")
    assert not facts["same_code"] and not facts["equivalent"] and facts["toric_copies"] == [1, 8]
