"""Random codes, written in every form and read back whatever the file is called."""

import json
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from support import dense
from support.codes import HAMMING
from support.writing import (
    MATRIX_FORMS,
    PAIR_FORMS,
    PAULI_FORMS,
    matrices_of,
    random_codes,
    strings,
    write,
    write_ldpc_alist,
)

import tdn
from tdn.files.matrix_files import read_matrices

pytestmark = pytest.mark.filterwarnings("ignore::tdn.ReadingWarning")
suffixes = st.sampled_from([".txt", ".csv", ".json", ".toml", ".dat", ""])
few = settings(max_examples=settings().max_examples // 2)


@few
@given(random_codes(), suffixes)
def test_one_matrix(tmp_path, block, suffix):
    for name, form in MATRIX_FORMS.items():
        path = write(tmp_path / f"code{suffix}", form(dense(block.stabilizers)))
        with warnings.catch_warnings(action="error"):
            assert tdn.load(path) == block, name


@few
@given(random_codes(css=True))
def test_a_file_each_for_hx_and_hz(tmp_path, block):
    for name, form in MATRIX_FORMS.items():
        pair = zip(("hx", "hz"), matrices_of(block), strict=True)
        files = {kind: write(tmp_path / kind, form(matrix)) for kind, matrix in pair}
        with warnings.catch_warnings(action="error"):
            assert read_matrices(files) == block, name


@few
@given(random_codes(css=True), suffixes)
def test_hx_and_hz_in_one_file(tmp_path, block, suffix):
    for name, form in PAIR_FORMS.items():
        path = write(tmp_path / f"code{suffix}", form(*matrices_of(block)))
        with warnings.catch_warnings(action="error"):
            assert tdn.load(path) == block, name


@few
@given(random_codes(), suffixes)
def test_pauli_strings(tmp_path, block, suffix):
    for name, form in PAULI_FORMS.items():
        text = form(strings(dense(block.stabilizers)))
        if suffix != ".toml":
            assert tdn.load(write(tmp_path / f"code{suffix}", text)) == block, name
        if name not in ("JSON", "TOML"):
            assert tdn.from_matrices(stabilizers=text) == block, name


@given(random_codes(css=True))
def test_the_alists_of_ldpc(tmp_path, block):
    hx, hz = matrices_of(block)
    write_ldpc_alist(tmp_path / "a.hx.alist", hx)
    write_ldpc_alist(tmp_path / "a.hz.alist", hz)
    with pytest.warns(tdn.ReadingWarning, match="transposed"):
        assert tdn.load(tmp_path / "a.alist") == block


def market(matrix, field, *comments):
    entries = [(i + 1, j + 1, matrix[i, j]) for i, j in zip(*matrix.nonzero(), strict=True)]
    values = "{0.real:g} {0.imag:g}" if field == "complex" else "{}"
    lines = [f"%%MatrixMarket matrix coordinate {field} general", *(f"% {c}" for c in comments)]
    lines.append("{} {} {}".format(*matrix.shape, len(entries)))
    return "\n".join([*lines, *(f"{i} {j} {values.format(value)}" for i, j, value in entries)])


@given(random_codes())
def test_the_conventions_of_qdistrnd(tmp_path, block):
    x, z = np.split(dense(block.stabilizers), 2, axis=1)
    pairs, path = np.dstack([x, z]).reshape(len(x), -1), tmp_path / "code.mtx"
    with warnings.catch_warnings(action="error"):
        assert tdn.load(write(path, market(x + 1j * z, "complex", "Field: GF(2)"))) == block
        assert tdn.load(write(path, market(pairs, "integer", "intercalated columns"))) == block
    with pytest.warns(tdn.ReadingWarning, match="x1 z1"):
        assert tdn.load(write(path, market(-pairs, "integer", "Field: GF(2)"))) == block
    # Without QDistRnd's comment the usual order comes first, but never in silence.
    with warnings.catch_warnings(record=True, action="always") as notes:
        loaded = tdn.load(write(path, market(pairs, "integer")))
    assert loaded == block or "x1 z1" in str(notes[0].message)


@given(st.booleans().flatmap(lambda css: random_codes(css, whole=False)))
def test_whatever_is_written_is_read_as_that_code(tmp_path, block):
    for name in "a.toml", "b.npz":
        loaded = tdn.load(block.save(tmp_path / name))
        assert loaded == block and np.array_equal(loaded._has_x, block._has_x)
    for suffix in "npz", "alist", "MTX":
        files = tdn.export(block, tmp_path / f"code.{suffix}")
        assert tdn.load(tmp_path / f"code.{suffix}") == block, suffix
        assert all(tdn.same_code(tdn.load(file), block) is not None for file in files)
    if block.is_css:
        loaded = tdn.load(*tdn.export(block, tmp_path / "code.json"))
        assert all(map(np.array_equal, matrices_of(loaded), matrices_of(block)))


@pytest.mark.parametrize(
    "checks",
    [
        {"n": 5, "x_stabilizers": ["XXXX_"], "z_stabilizers": ["ZZZZI", "IIIIZ"]},
        {"hx": ["X0 X1 X2 X3"], "hz": ["Z0*Z1*Z2*Z3", "Z4"]},
        {"X checks": ["xxxxi"], "Z checks": ["+ZZZZ_", "+____Z"]},
    ],
)
def test_x_and_z_checks_may_be_two_lists_of_pauli_strings(checks, tmp_path):
    expected = tdn.from_matrices(stabilizers=["XXXXI", "ZZZZI", "IIIIZ"])
    hx, hz = (value for value in checks.values() if isinstance(value, list))
    (tmp_path / "a.json").write_text(json.dumps(checks))
    (tmp_path / "a.toml").write_text(f"hx = {hx}\nhz = {hz}")
    np.savez(tmp_path / "a.npz", hx=hx, hz=hz)
    assert (
        {tdn.load(path) for path in tmp_path.iterdir()} == {expected} == {tdn.from_matrices(hx, hz)}
    )


def test_a_workspace_with_two_codes_gives_its_own_or_is_refused(tmp_path):
    path, other = tmp_path / "a.mat", {"hx": np.ones((1, 4)), "hz": np.ones((1, 4))}
    for own in {"hx": HAMMING, "hz": HAMMING}, {"x_checks": HAMMING, "z_checks": HAMMING}:
        savemat(path, {"old": other, **own})
        with pytest.warns(tdn.ReadingWarning, match="not those in the struct old"):
            assert tdn.load(path).n == 7
    savemat(path, {"old": other, "new": {"hx": HAMMING, "hz": HAMMING}})
    with pytest.raises(tdn.InputError, match="both old and new hold a code"):
        tdn.load(path)
