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


BANNER = "%%MatrixMarket matrix coordinate integer general\n"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.mtx", BANNER + "% Field: GF(3)\n1 2 1\n1 1 1", r"GF\(3\)"),
        ("a.mtx", BANNER + "% Field: GF(2^2) PrimitiveP(x): x^2+x+1\n1 2 1\n1 1 0", r"GF\(2\^2\)"),
        ("a.mtx", BANNER + "1 2 1\n1 1 1\n1 2 1", "promises 1 entries, but it lists 2"),
        ("a.mtx", BANNER + "1 2 1\n1 1 0 1", "says integer"),
        ("a.mtx", BANNER + "1 2 1\n1 1 1.5", "says integer"),
        ("a.mtx", BANNER + "1 2 1\n1 3 1", "out of bounds"),
        ("a.mtx", BANNER + "1 999999999999 1\n1 1 1", "limit"),
        ("a.alist", "2 1 4\n1 2\n1 1\n2\n1 3\n1 1\n1 3 2 1", r"GF\(4\)"),
        ("a.alist", "2 1\n1 1\n1 1\n2\n1\n1\n1 2", "allows 1 1s"),
        ("a.alist", "2 1\n1 2\n1 1\n2\n1\n1\n1 3", "outside"),
        ("a.mat", "MATLAB 7.3 MAT-file", "-v7"),
        ("a.mat", "MATLAB 5.0 MAT-file", "damaged"),
        ("a.json", '{"hx": [[1, 1]], "hz": [[1, 1]', "not valid JSON"),
    ],
)
def test_another_field_or_a_header_that_disagrees_is_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    with pytest.raises(tdn.TdnError, match=f"{name}.*{cause}"):
        tdn.load(tmp_path / name)


def test_a_file_that_is_named_as_one_of_a_pair(tmp_path):
    (tmp_path / "QX4.txt").write_text("1111")
    with pytest.warns(tdn.ReadingWarning, match="in spite of its name"):
        assert tdn.load(tmp_path / "QX4.txt").n == 2
    (tmp_path / "QZ4.txt").write_text("1100\n0011")
    with pytest.warns(tdn.ReadingWarning, match="together with QX4.txt"):
        assert tdn.load(tmp_path / "QZ4.txt") == tdn.from_matrices("1111", "1100\n0011")


@pytest.mark.parametrize("suffix", ["alist", "mtx", "npz"])
def test_a_name_that_is_exported_twice_has_the_later_code(tmp_path, suffix):
    path, five = tmp_path / f"a.{suffix}", tdn.from_matrices(stabilizers=FIVE)
    (notes := tmp_path / f"a.notes.{suffix}").write_text("mine")
    for block in STEANE, five, STEANE:
        files = tdn.export(block, path)
        assert tdn.load(path) == block and set(tmp_path.iterdir()) == {*files, notes}


def test_the_files_of_two_codes_under_one_name_are_refused(tmp_path):
    tdn.export(STEANE, tmp_path / "a.mtx")
    stale = tdn.export(tdn.from_matrices(stabilizers=FIVE), tmp_path / "b.mtx")[0]
    stale.rename(tmp_path / "a.stabilizers.mtx")
    with pytest.raises(tdn.InputError, match="stale"):
        tdn.load(tmp_path / "a.mtx")
    (tmp_path / "c.mtx").write_text(BANNER + "1 2 1\n1 1 1")
    tdn.export(STEANE, tmp_path / "c.mtx")
    with pytest.raises(tdn.InputError, match=r"later c\.hx\.mtx"):
        tdn.load(tmp_path / "c.mtx")
