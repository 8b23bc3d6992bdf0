import os

import pytest
from support import COLOUR_488, TORIC, WEN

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
        (b"PK\x03\x04\xff", "damaged"),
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


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_writing_over_a_file_keeps_its_permissions(tmp_path, mode):
    path = tmp_path / "code.npz"
    path.touch()
    path.chmod(mode)
    tdn.export("D36", path)
    assert path.stat().st_mode & 0o777 == mode and path.stat().st_size


@pytest.mark.slow
def test_a_large_code_from_matrices_is_saved_and_loaded(tmp_path):
    finite = tdn.named("gross").on(120, 120)
    block = tdn.from_matrices(finite.hx, finite.hz)
    assert block.save(tmp_path / "large.toml").stat().st_size > 10**6
    assert tdn.load(tmp_path / "large.toml") == block


def test_what_could_not_be_loaded_is_not_saved(tmp_path):
    code = tdn.bicycle(tdn.poly("1 + x^9000") * tdn.poly("x^9000"), "1 + y")
    with pytest.raises(tdn.LimitError, match="not saved"):
        code.save(tmp_path / "code.toml")
    assert not list(tmp_path.iterdir())


def test_bits_are_matrices_unless_there_is_a_torus(tmp_path):
    (path := tmp_path / "code.toml").write_text("x = [[1, 1], [0, 0]]\nz = [[0, 0], [1, 1]]\n")
    assert tdn.load(path) == tdn.from_matrices(stabilizers=["XX", "ZZ"])
    path.write_text(path.read_text() + "torus = [2, 3]")
    assert tdn.load(path).n == 12
