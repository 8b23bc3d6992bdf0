import numpy as np
import pytest
from scipy.io import mmread
from support import COLOUR_488, WEN, dense

import tdn

GROSS_FILE = 'A = "1 + x + x⁻¹y³"\nB = "1 + y + x^3*y^-1"\ntorus = [12, 6]\n'


@pytest.mark.parametrize(
    "data",
    [
        GROSS_FILE.encode(),
        GROSS_FILE.encode("utf-8-sig"),
        GROSS_FILE.encode("utf-16"),
        GROSS_FILE.encode("utf-16-be"),
        GROSS_FILE.replace("\n", "\r\n").encode(),
        GROSS_FILE.swapcase().encode(),
        GROSS_FILE.replace("[12, 6]", "[[0, 6], [12, 0]]").encode(),
        GROSS_FILE.replace("[12, 6]", "“12x6”").encode(),
    ],
)
def test_a_code_file_however_it_was_saved(tmp_path, data):
    (tmp_path / "code.toml").write_bytes(data)
    assert tdn.load(tmp_path / "code.toml") == tdn.named("gross")


@pytest.mark.parametrize("code", [WEN, COLOUR_488])
def test_matrix_forms(tmp_path, code):
    (tmp_path / "code.toml").write_text(
        "".join(f"{k} = {v}\n" for k, v in code.definition().items())
    )
    assert tdn.load(tmp_path / "code.toml") == code


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'A = "x"\nB = "y"\ntours = [1, 2]', "unknown key 'tours'; did you mean 'torus'"),
        (b'A = "x"\na = "y"', "twice"),
        (b'A = "x"', "needs A and B"),
        (b"A = 1 + x", "not valid TOML"),
        (b'A = "x\xb3"', "line 1.*UTF-8"),
        (b"hx = " + b"[" * 10_000, "limit"),
        (b'A = "x"\nB = "y"\ntorus = 2026-01-01', "torus"),
    ],
)
def test_a_bad_code_file_is_named_with_the_cause(tmp_path, data, message):
    (tmp_path / "code.toml").write_bytes(data)
    with pytest.raises(tdn.TdnError, match=rf"code\.toml.*{message}"):
        tdn.load(tmp_path / "code.toml")


def test_exports_read_back(tmp_path):
    finite = tdn.named("D36")
    for format in ("npz", "mtx", "alist"):
        tdn.export(finite, tmp_path / f"d36.{format}")
    assert len(list(tmp_path.iterdir())) == 13
    assert np.array_equal(np.load(tmp_path / "d36.npz")["logicals_z"], finite.logicals("Z"))
    assert np.array_equal(dense(mmread(tmp_path / "d36.hx.mtx")), dense(finite.hx))
    lines = [
        list(map(int, line.split()))
        for line in (tmp_path / "d36.hz.alist").read_text().splitlines()
    ]
    assert lines[:2] == [[36, 18], [3, 5]]
    assert [[i - 1 for i in line if i] for line in lines[4:40]] == finite.hz.T.tolil().rows.tolist()
    assert [[i - 1 for i in line if i] for line in lines[40:]] == finite.hz.tolil().rows.tolist()


def test_qldpc_has_the_same_matrices():
    pytest.importorskip("qldpc")
    gross = tdn.named("gross")
    peer = tdn.to_qldpc(gross)
    for ours in gross, tdn.from_qldpc(peer):
        assert np.array_equal(dense(peer.matrix_x), dense(ours.hx))
        assert np.array_equal(dense(peer.matrix_z), dense(ours.hz))
