"""A block is a value, with one logical basis."""

import pickle

import numpy as np
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from support import TORIC, WEN, dense, shuffled
from support.codes import FIVE, STEANE, random_basis, small_codes

import tdn

FOUR = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"])
KINDS = {
    "torus": lambda: TORIC.on(3, 3),
    "not CSS": lambda: WEN.on(4, 4),
    "patch": lambda: tdn.named("colour").patch(6, 6),
    "shaped patch": lambda: tdn.shaped_patch(TORIC, tdn.Shape.diamond(3, 3)),
    "matrices": lambda: tdn.from_matrices(stabilizers=FIVE),
    "torus only": lambda: tdn.css([["1+x"]], [["1+x+x^2+x^3"]], torus=(4, 1)),
    "found": lambda: tdn.best_codes(12)[0],
    "merged": lambda: tdn.measure_logical(TORIC.on(2, 2), "X0").code,
}
ARRAYS = "stabilizers", "hx", "hz", "qubit_sites", "check_sites", "chosen_logicals"
each_kind = pytest.mark.parametrize("kind", KINDS)
pytestmark = pytest.mark.filterwarnings("ignore:this patch has")


def arrays_of(block):
    names = (name for name in ARRAYS if block.is_css or name not in ("hx", "hz"))
    found = [getattr(block, name, None) for name in names]
    return [
        each for each in [*found, block.logicals(), block.detector_matrix()] if each is not None
    ]


@each_kind
def test_nothing_changes_it_from_outside(kind):
    block = (plain := KINDS[kind]()).with_logicals(rows := plain.logicals())
    before = list(map(dense, arrays_of(block)))
    for array in [rows, *arrays_of(block)]:
        (array.data if sparse.issparse(array) else array)[:] = 0
    assert all(map(np.array_equal, before, map(dense, arrays_of(block))))
    for name in "name", "n", "published_distance", "geometry", "anything":
        with pytest.raises(AttributeError, match="never changes"):
            setattr(block, name, 1)
    with pytest.raises(tdn.InputError, match="never changes"):
        del block.n


@each_kind
def test_a_chosen_basis_is_part_of_its_value_and_is_saved(kind, tmp_path):
    plain = KINDS[kind]()
    chosen = plain.with_logicals(rows := random_basis(plain, 1))
    assert plain.chosen_logicals is None and type(chosen) is type(plain)
    assert (chosen != plain) == bool(plain.k) and chosen.with_logicals(None) == plain
    for copy in tdn.load(chosen.save(tmp_path / "a.toml")), pickle.loads(pickle.dumps(chosen)):
        assert copy == chosen.with_name("another") and np.array_equal(copy.logicals(), rows)


@given(small_codes(), st.integers(0, 99))
def test_a_basis_changes_the_logicals_and_nothing_else(case, seed):
    plain, basis = case
    chosen = plain.with_logicals(rows := random_basis(plain, seed))
    if plain.is_css:
        xs, zs = chosen.logicals("X"), chosen.logicals("Z")
        assert np.array_equal(sparse.block_diag([xs, zs]).toarray(), rows)
        assert plain.with_logicals((xs, zs)) == chosen
    assert chosen.distance(basis) == plain.distance(basis)
    lightest = plain.lightest_logicals()
    assert chosen.with_logicals("lightest") == plain.with_logicals(lightest)
    assert np.array_equal(plain.with_logicals(lightest).logicals(), lightest.pairs)


def test_a_basis_may_be_pauli_strings(tmp_path):
    texts = ["XXII", "X0 X2", "ZIZI", "Z0*Z1"]
    chosen = FOUR.with_logicals(texts)
    assert chosen.logicals("X").tolist() == [[1, 1, 0, 0], [1, 0, 1, 0]]
    assert chosen == FOUR.with_logicals(
        [stim.PauliString(t) for t in ["XX__", "X_X_", *texts[2:3], "ZZ__"]]
    )
    (path := tmp_path / "a.toml").write_text('A = "1+x"\nB = "1+y"\nLogicals = "lightest"')
    with pytest.raises(tdn.InputError, match="belongs to a finite code"):
        tdn.load(path)
    path.write_text(path.read_text() + "\ntorus = [3, 3]")
    assert tdn.load(path) == TORIC.on(3, 3).with_logicals("lightest")


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        (["XXII", "ZIZI"], "is 4 rows .* not of the shape .2, 8."),
        (["XXII", "XIII", "ZIZI", "ZZII"], "X1 of the basis is no logical.* check 1"),
        (["XXII", "XIXI", "ZZII", "ZIZI"], "X0 and Z0 of the basis commute"),
        (["XXII", "XIXI", "ZIZI", "IZZI"], "X0 and Z1 of the basis anticommute"),
        (["XXXX", "XIXI", "ZIZI", "ZZII"], "X0 and Z0 of the basis commute"),
        (["ZIZI", "XIXI", "XXII", "ZZII"], "X0 of the basis must be made of X alone"),
        (["-XXII", "XIXI", "ZIZI", "ZZII"], "leave the signs out"),
        (["XXII", "XIWI", "ZIZI", "ZZII"], "logical 1 has 'W'"),
        (2 * FOUR.logicals(), "only 0 and 1"),
        ("lightst", "did you mean 'lightest'"),
        (7, "2k rows"),
    ],
)
def test_a_wrong_basis_is_refused_with_the_operator_at_fault(pairs, cause):
    with pytest.raises(tdn.InputError, match=cause):
        FOUR.with_logicals(pairs)


def test_a_basis_goes_with_the_code_to_its_dual_and_its_lift():
    plain = tdn.named("D36")
    chosen = plain.with_logicals(random_basis(plain, 0))
    assert np.array_equal(chosen.dual().logicals("X"), chosen.logicals("Z"))
    assert chosen.on(9, 2).chosen_logicals is None
    bare = shuffled(plain)
    lift = tdn.lift(bare.with_logicals(random_basis(bare, 0)))
    assert np.array_equal(lift.finite.logicals("Z"), lift.block.logicals("Z")[:, lift.qubits])


@pytest.mark.parametrize("suffix", ["npz", "mtx", "alist"])
@pytest.mark.parametrize("plain", [STEANE, KINDS["matrices"]()], ids=["CSS", "not CSS"])
def test_an_export_has_the_chosen_basis_and_gives_it_back(plain, suffix, tmp_path):
    chosen, path = plain.with_logicals(random_basis(plain, 2)), tmp_path / f"a.{suffix}"
    for block in chosen, plain:
        first, *_ = tdn.export(block, path)
        assert tdn.load(path) == block == tdn.load(first)
        if suffix == "npz" and block.is_css:
            assert np.array_equal(np.load(path)["logicals_z"], block.logicals("Z"))


def test_qldpc_gets_the_chosen_basis():
    pytest.importorskip("qldpc")
    plain = tdn.named("IBM72")
    peer = tdn.to_qldpc(plain.with_logicals(rows := random_basis(plain, 0)))
    assert np.array_equal(peer.get_logical_ops(), rows)


@pytest.mark.parametrize(
    ("checks", "cause"),
    [
        ([[1, 1, 0, 0], [0, 0, 1, 0]], "check 0 does not commute with check 1"),
        ([[1, 1, 0]], "3 columns"),
        (np.zeros((1, 0), int), "at least one qubit"),
    ],
)
def test_the_classes_refuse_what_the_functions_refuse(checks, cause):
    patch = KINDS["shaped patch"]()
    with pytest.raises(tdn.InputError, match=cause):
        tdn.MatrixCode(checks)
    with pytest.raises(tdn.InputError, match=cause):
        tdn.ShapedPatch(TORIC, patch.shape, patch.boundaries, patch.qubit_sites[:2], checks)


def test_the_class_says_if_it_takes_entries_mod_2():
    with pytest.warns(tdn.ReadingWarning, match="not qudits"):
        assert tdn.MatrixCode(np.array([[1, 2, 0, 0], [0, 3, 0, 0]])).k == 0
