import numpy as np
from scipy.io import mmread
from support import dense

import tdn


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
