import numpy as np
import pytest
from support.codes import FIVE, HAMMING, STEANE

import tdn


@pytest.mark.parametrize("suffix", ["npz", "alist", "mtx", "toml"])
@pytest.mark.parametrize(
    "block", [STEANE, tdn.from_matrices(stabilizers=FIVE)], ids=["css", "five"]
)
def test_files_come_back(tmp_path, block, suffix):
    path = tmp_path / f"code.{suffix}"
    block.save(path) if suffix == "toml" else tdn.export(block, path)
    assert tdn.load(path) == block


@pytest.mark.parametrize(
    "text",
    ["# comment\nXXXX\nZZZZ\n", '1111|0000\n,,\n"0000|1111"', "1,1,1,1,0,0,0,0\n0 0 0 0 1 1 1 1"],
)
def test_text_files(tmp_path, text):
    (tmp_path / "four.txt").write_text(text)
    assert tdn.load(tmp_path / "four.txt") == tdn.from_matrices([[1] * 4], [[1] * 4])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.npz", b"text"),
        ("a.alist", b"2 1\n1 2\n1 1\n2\n1\n1\n1"),
        ("a.alist", b"2 1\n1 2\n1 1\n2\n1\n1\n1 1"),
        ("a.mtx", b"%%MatrixMarket matrix coordinate integer general\n1 2 2\n1 1 1\n"),
        ("a.txt", b""),
        ("a.txt", b"#REF!,1,0,0\n0,0,1,1"),
    ],
)
def test_damaged_files_are_named(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(tdn.InputError, match=name):
        tdn.load(tmp_path / name)


def test_pickled_arrays_stay_unread(tmp_path):
    np.savez(tmp_path / "a.npz", hx=np.array([{}], object), hz=HAMMING)
    with pytest.raises(tdn.InputError, match="pickle"):
        tdn.load(tmp_path / "a.npz")
