"""Codes as matrices, Pauli strings and their files, and codes that commute only on a torus."""

import numpy as np
import pytest
import stim
from scipy import sparse
from support import times
from support.codes import FIVE, HAMMING, STEANE

import tdn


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


def test_a_code_from_matrices_has_no_attribute_that_needs_a_lattice():
    block, finite = tdn.from_matrices(HAMMING, HAMMING), tdn.named("toric")
    for name in "code", "span", "polynomials", "qubit_sites", "check_sites":
        assert not hasattr(block, name) and hasattr(finite, name)
        with pytest.raises(tdn.InputError, match="lift"):
            getattr(block, name)
