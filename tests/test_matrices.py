"""Codes as matrices, Pauli strings and their files, and codes that commute only on a torus."""

import numpy as np
import pytest
import stim
from scipy import sparse
from support import dense, errors_of_weight, failures, rank, times

import decoders
import tdn

HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
STEANE = tdn.from_matrices(HAMMING, HAMMING)
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]
# The [[108,8,10]] code of arXiv:2606.02418.
PERTURBED = {
    "x": [["y+y^2+x^3", "y^3+x+x^2"], [0, 0]],
    "z": [["x^6y^4", "x^6"], ["y^-3+x^-1+x^-2", "y^-1+y^-2+x^-3"]],
}


@pytest.mark.parametrize(
    "form", [np.ndarray.tolist, sparse.coo_matrix, sparse.csc_array, np.bool_, np.float64]
)
def test_every_form_of_a_matrix_gives_one_code(form):
    assert tdn.from_matrices(form(HAMMING), form(HAMMING)) == STEANE


def test_the_steane_code():
    assert (STEANE.n, STEANE.k, str(STEANE.distance())) == (7, 1, "d = 3")
    assert tdn.from_matrices(stabilizers=STEANE.stabilizers) == STEANE
    xs, zs = STEANE.logicals("X"), STEANE.logicals("Z")
    assert not times(HAMMING, xs.T).any() and times(xs, zs.T).tolist() == [[1]]


@pytest.mark.parametrize(
    "checks",
    [
        "\n".join(FIVE),
        [text.replace("I", "_").lower() for text in FIVE],
        list(map(stim.PauliString, FIVE)),
        ["X0 Z1 Z2 X3", "X1*Z2*Z3*X4", "X0 X2 Z3 Z4", "Z0 X1 X3 Z4"],
        [np.concatenate(stim.PauliString(text).to_numpy()) for text in FIVE],
    ],
)
def test_every_form_of_the_five_qubit_code(checks):
    five = tdn.from_matrices(stabilizers=checks)
    assert five == tdn.from_matrices(stabilizers=FIVE)
    assert (five.k, five.is_css, str(five.distance())) == (1, False, "d = 3")


def test_signs_are_not_dropped_in_silence():
    with pytest.warns(tdn.ReadingWarning, match="signs"):
        assert tdn.from_matrices(stabilizers=["-XX", "+ZZ"]).k == 0


def test_a_code_of_qldpc():
    codes = pytest.importorskip("qldpc").codes
    for theirs in codes.SteaneCode(), codes.FiveQubitCode(), codes.ToricCode(4):
        ours = tdn.from_matrices(theirs)
        assert (ours.n, ours.k) == (theirs.num_qubits, theirs.dimension)
    # From its gauge checks, as qldpc 0.4.1 cannot build its BaconShorCode with galois 0.4.13.
    pairs, line = [[1, 1, 0], [0, 1, 1]], np.eye(3, dtype=int)
    bacon_shor = codes.CSSCode(np.kron(pairs, line), np.kron(line, pairs))
    assert bacon_shor.is_subsystem_code
    with pytest.raises(tdn.InputError, match="subsystem"):
        tdn.from_matrices(bacon_shor)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"hx": [[1, 1]], "hz": [[1, 1, 0]]}, "hx has 2 columns and hz has 3"),
        ({"hx": [[1, 1], [0, 2]], "hz": [[1, 1]]}, "hx.*row 1.*column 1"),
        ({"hx": [[1, 1]], "hz": sparse.csr_matrix([[1, 0.5]])}, "hz.*row 0.*column 1"),
        ({"hx": [[1, 1], [1]], "hz": [[1, 1]]}, "row 1"),
        ({"hx": [[1, 1, 0]], "hz": [[1, 1, 0], [0, 1, 1]]}, r"row 0 of hx.*row 1 of hz.*\(1\)"),
        ({"stabilizers": ["XX", "ZI"]}, "check 0 does not commute with check 1"),
        ({"stabilizers": ["XX", "ZZZ"]}, "check 0 has 2 letters, but check 1 has 3"),
        ({"stabilizers": ["XQ"]}, "'Q' on qubit 1"),
        ({"stabilizers": ["X0 Z0"]}, "twice"),
        ({"stabilizers": ["X999999999"]}, "limit"),
        ({"stabilizers": HAMMING}, "7 columns"),
        ({"hz": HAMMING}, "both hx and hz"),
    ],
)
def test_errors_name_the_place(given, message):
    with pytest.raises(tdn.TdnError, match=message):
        tdn.from_matrices(**given)


def test_what_needs_a_lattice_points_to_the_lift():
    with pytest.raises(tdn.InputError, match="lift"):
        STEANE.anyons()


@pytest.mark.parametrize("method", ["auto", "symatch", "bp-symatch"])
def test_matrices_decode_as_their_polynomials_do(method):
    finite = tdn.named("CC72")
    block = tdn.from_matrices(finite.hx, finite.hz)
    assert (block.k, len(block.symmetries("Z"))) == (finite.k, finite.n // 2 - rank(finite.hz))
    assert failures(block, decoders.build(block, method, p=0.01), errors_of_weight(72, 2)) == 0


@pytest.mark.slow
def test_simulations_tell_matrices_apart(tmp_path):
    five, out = tdn.from_matrices(stabilizers=FIVE), tmp_path / "runs.csv"
    (result,) = decoders.simulate(STEANE, p=0.05, shots=20_000, out=out)
    # The Hamming code fails on 21 errors of weight 2, 7 of weight 3 and 28 of weight 4.
    exact = sum(count * 0.05**w * 0.95 ** (7 - w) for w, count in ((2, 21), (3, 7), (4, 28)))
    assert abs(result.rate - exact) < 0.006
    reordered = tdn.from_matrices(HAMMING[:, ::-1], HAMMING[:, ::-1])
    decoders.simulate([reordered, five], p=0.05, shots=100, out=out)
    assert len(decoders.read_results(out)) == 3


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


def test_a_published_code_that_commutes_only_on_its_torus(tmp_path):
    with pytest.raises(tdn.InputError, match="torus"):
        tdn.stabilizer(**PERTURBED)
    with pytest.raises(tdn.InputError, match="does not commute"):
        tdn.stabilizer(**PERTURBED, torus=(10, 6))
    block = tdn.stabilizer(**PERTURBED, torus=(9, 6))
    assert (block.n, block.k, 108 - rank(dense(block.stabilizers))) == (108, 8, 8)
    assert tdn.load(block.save(tmp_path / "a.toml")) == block


def test_a_torus_for_a_plane_code_gives_its_finite_code():
    assert tdn.bicycle("1+x", "1+y", torus=(3, 4)) == tdn.bicycle("1+x", "1+y").on(3, 4)
