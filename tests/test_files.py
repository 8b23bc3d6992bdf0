import numpy as np
import pytest
import sympy
from scipy.io import mmread
from support import COLOUR_488, TORIC, WEN, dense

import tdn

GROSS_FILE = 'A = "1 + x + x⁻¹y³"\nB = "1 + y + x^3*y^-1"\ntorus = [12, 6]\n'


@pytest.mark.parametrize(
    "data",
    [
        GROSS_FILE.encode(),
        GROSS_FILE.encode("utf-8-sig"),
        GROSS_FILE.encode("utf-16"),
        *(GROSS_FILE.encode(f"utf-{form}") for form in ("16-be", "32", "32-le", "32-be")),
        GROSS_FILE.replace("x⁻¹", r"\bar{x}").encode(),
        GROSS_FILE.replace("x⁻¹", r"\overline{x}").encode(),
        GROSS_FILE.replace("[12, 6]", "[[−12, 0], [0, 6]]").encode(),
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
        (b"PK\x03\x04\xff", "binary"),
        ('A = "1+x+y−1"\nB = "y"'.encode(), "lost its"),
        (b'A = "x"\nB = "y"\ntorus = [2, 2]\npatch = [2, 2]', "not both"),
        (b'A = "x"\nB = "y"\nname = 5', "a name is"),
        (b"hx = " + b"[" * 10_000, "limit"),
        (b'A = "x"\nB = "y"\ntorus = 2026-01-01', "torus"),
    ],
)
def test_a_bad_code_file_is_named_with_the_cause(tmp_path, data, message):
    (tmp_path / "code.toml").write_bytes(data)
    with pytest.raises(tdn.TdnError, match=rf"code\.toml.*{message}"):
        tdn.load(tmp_path / "code.toml")


def test_a_windows_code_page_is_read_and_said_so(tmp_path):
    text = '# Poincaré\nA = “x³ + y + y²”\nB = "y³ + x + x²"\ntorus = "12×6"\n'
    (tmp_path / "code.toml").write_bytes(text.encode("cp1252"))
    with pytest.warns(tdn.ReadingWarning, match="line 1.*Windows-1252"):
        assert tdn.load(tmp_path / "code.toml") == tdn.named("IBM144")


@pytest.mark.parametrize("name", [None, "mine", 'a "b" \\ “c” − = 1 # é'])
@pytest.mark.parametrize(
    "code", [WEN, COLOUR_488.on(4, 6, 1), TORIC.patch(3, 4), tdn.named("gross"), TORIC.dual()]
)
def test_a_saved_code_loads_with_its_name(tmp_path, code, name):
    loaded = tdn.load(code.with_name(name).save(tmp_path / "code.toml"))
    assert (loaded, loaded.name) == (code, name)
    assert getattr(loaded, "published_distance", 0) == getattr(code, "published_distance", 0)


def test_a_file_of_matrices_is_not_taken_for_text(tmp_path):
    block = tdn.load(tdn.export("D36", tmp_path / "code.npz")[0])
    assert (block.stabilizers != tdn.named("D36").stabilizers).nnz == 0


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_writing_over_a_file_keeps_its_permissions(tmp_path, mode):
    path = tmp_path / "code.npz"
    path.touch()
    path.chmod(mode)
    tdn.export("D36", path)
    assert path.stat().st_mode & 0o777 == mode and path.stat().st_size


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


@pytest.mark.parametrize(
    "finite",
    [
        tdn.named("gross"),
        tdn.bicycle("1+x+x^3", "1+x^2+x^3").on(7),
        tdn.bicycle("1+y+y^3", "1+y^2+y^3").on(7),
        tdn.bicycle("1+x+x^2", "1+x").on(6, 3),
    ],
)
def test_qldpc_has_the_same_matrices(finite):
    pytest.importorskip("qldpc")
    peer = tdn.to_qldpc(finite)
    for ours in finite, tdn.from_qldpc(peer):
        assert np.array_equal(dense(peer.matrix_x), dense(ours.hx))
        assert np.array_equal(dense(peer.matrix_z), dense(ours.hz))


def test_qldpc_codes_in_one_and_three_variables():
    codes = pytest.importorskip("qldpc.codes")
    x, y, z = sympy.symbols("x y z")
    peer = codes.QCCode([7], 1 + x + x**3, 1 + x**2 + x**3)
    assert np.array_equal(dense(peer.matrix_x), dense(tdn.from_qldpc(peer).hx))
    with pytest.raises(tdn.InputError, match="3 variables"):
        tdn.from_qldpc(codes.QCCode([2, 2, 2], 1 + x + z, 1 + y))
