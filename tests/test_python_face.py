"""What a theorist at the prompt expects of our objects."""

import copy
import pickle
import subprocess
import sys

import galois
import numpy as np
import pytest
from hypothesis import given
from matplotlib import pyplot
from support import COLOUR_488, GROSS, TORIC, WEN, bicycles, known, rank, tori

import tdn


@pytest.mark.parametrize("exponent", [-5, -1, 0, 1, 2, 7, 12, np.int64(13)])
def test_a_power_of_an_action_is_the_matrix_power(exponent):
    anyons, smatrix = GROSS.anyons(), tdn.lattice_smatrix(GROSS)
    actions = anyons.px, anyons.py, smatrix.px, smatrix.py, anyons.translation(1, 2)
    for action in (*actions, *anyons.decoupled.domain_walls):
        plain = np.asarray(action).astype(object)
        expected = np.linalg.matrix_power(plain, int(exponent) % 24) % 2
        assert np.array_equal(action**exponent, expected)


def test_px_and_py_satisfy_the_polynomials_as_written():
    px, py = GROSS.anyons().px, GROSS.anyons().py
    one = galois.GF2.Identity(8)
    assert not (one + px + px**-1 * py**3).any() and not (one + py + px**3 @ py**-1).any()
    assert np.array_equal((px @ py) ** 12, one) and np.array_equal(
        (one + px).T ** 2, (one + px @ px).T
    )
    assert np.array_equal(px**10**30, px**4)


def test_px_is_still_a_galois_array():
    px = GROSS.anyons().px
    plain = galois.GF2(np.asarray(px))
    assert isinstance(px, galois.GF2) and np.array_equal(px @ plain, plain @ px)
    assert np.array_equal(np.linalg.inv(px), px**-1) and np.linalg.matrix_rank(px) == 8
    assert np.array_equal(px @ plain[0], plain @ px[0]) and len((px + plain).null_space()) == 8
    assert px[:2, :2].characteristic_poly() == plain[:2, :2].characteristic_poly()
    for again in pickle.loads(pickle.dumps(px)), copy.deepcopy(px), px.copy():
        assert np.array_equal(again**12, np.eye(8))


def test_a_proved_distance_is_a_number():
    d = tdn.named("IBM72").distance()
    assert d == 6 == int(d) and d != 5 and 5 <= d < 7 and np.int64(6) == d and d == 6.0
    assert (12 * d**2 / 72, (d - 1) // 2, f"{d:02d}", f"{d}") == (6, 2, "06", "d = 6")
    assert {d, 6, tdn.named("toric").distance(seed=1)} == {6}
    assert max(d, tdn.named("D36").distance()) == 6 and len(range(d)) == 6


def test_bounds_answer_only_what_they_decide():
    d = tdn.named("gross").distance(seconds=0)
    assert d != 12 and d <= 12 and d >= 1 and not d > 12
    for question in (lambda: d >= 12, lambda: int(d), lambda: d + 1):
        with pytest.raises(tdn.TdnError, match="1 ≤ d ≤ 12"):
            question()


def results():
    finite = tdn.bicycle("1+x", "1+y", name="mine").on(4, 4)
    return [
        finite,
        finite.code,
        finite.patch(3, 3),
        finite.anyons(),
        finite.anyons().decoupled,
        finite.distance(),
        tdn.lattice_smatrix(finite),
        tdn.cylinder_logicals(finite)[0],
        tdn.symmetry_graph(finite, finite.symmetries("Z")[0]),
        tdn.product_symmetry(finite),
        finite.code.checks[0],
        finite.code.hz,
    ]


def test_equal_things_are_equal():
    made = results()
    for first, second in zip(made, pickle.loads(pickle.dumps(results())), strict=True):
        assert first == second and hash(first) == hash(second)
        assert [other == first for other in made].count(True) == 1
    assert GROSS.anyons() == GROSS.anyons("strings") != TORIC.anyons()
    assert GROSS.with_name("another") == GROSS and TORIC.patch(3, 3) != TORIC.patch(3, 4)
    f = tdn.poly("1 + x")
    assert f + f == 0 and f + "x" == 1 and f == "x + 1" and f != "w" and f != 3
    assert {f + f, f**0} == {0, 1}


def test_objects_print_as_mathematics():
    for value in results():
        assert not any(noise in f"{value} {value!r}" for noise in ("object at", "array("))
    for value in results()[:5]:
        assert "mine" in str(value) and "mine" in repr(value)
    gross = tdn.named("gross")
    for text in str(gross), repr(gross), gross._repr_latex_():
        assert "BB144 [[144,12]]" in text
    assert eval(repr(gross), {"bicycle": tdn.bicycle, "Torus": tdn.Torus}) == gross
    assert "\\input" not in TORIC.with_name(r"}$\input{x}").on(2, 2)._repr_latex_()


@pytest.mark.parametrize("given_as", [tdn.named("colour"), "colour"])
def test_a_named_code_or_a_name_stands_for_its_code(given_as, tmp_path):
    finite = tdn.named("colour")
    plane = finite.code
    assert tdn.lattice_smatrix(given_as) == tdn.lattice_smatrix(plane)
    assert tdn.direct_sum(given_as, given_as) == tdn.direct_sum([plane, plane])
    assert tdn.coarse_grain(given_as, (2, 2)) == tdn.coarse_grain(plane, (2, 2))
    assert tdn.product_symmetry(given_as, (8, 8)) == tdn.product_symmetry(plane, (8, 8))
    assert list(tdn.torus_sizes(given_as, 6, 6)) == list(tdn.torus_sizes(plane.anyons(), 6, 6))
    assert tdn.cylinder_logicals(given_as) == tdn.cylinder_logicals(finite)
    assert tdn.export(given_as, tmp_path / "c.npz")[0].exists()
    assert tdn.plots.decoupling(given_as).get_suptitle().startswith("CC72")
    for name in set(tdn.plots.__all__) - {"decoupling", "merits"}:
        assert getattr(tdn.plots, name)(given_as).get_title().startswith("CC72")
    with pytest.raises(tdn.InputError, match="results of a search"):
        tdn.plots.merits(given_as)
    pyplot.close("all")
    assert (finite.anyons(), finite.on(3, 3), finite.span) == (
        plane.anyons(),
        plane.on(3, 3),
        plane.span,
    )
    assert tdn.Code(plane.checks) == plane


@pytest.mark.parametrize("finite", [tdn.named("gross"), WEN.on(4, 4), COLOUR_488.on(4, 4)])
def test_one_calls_output_fits_the_next(finite):
    for row, polynomials in zip(finite.symmetries(), finite.symmetry_polynomials(), strict=True):
        graph = tdn.symmetry_graph(finite, row)
        assert len(graph.checks) == row.sum() and graph == tdn.symmetry_graph(finite, polynomials)
        assert tdn.cut_symmetry(finite, row, "vertical").shape[0] in (finite.n, 2 * finite.n)
    assert tdn.cylinder_logicals(finite) and len(finite.subsymmetries(0))
    assert len(tdn.light_symmetries(finite.symmetries()))


@pytest.mark.parametrize("basis", ["X", "Z"])
def test_the_basis_of_a_symmetry_is_inferred(basis):
    finite = tdn.named("GT240")
    row = finite.symmetries(basis)[0]
    assert tdn.symmetry_graph(finite, row) == tdn.symmetry_graph(finite, row, basis)


def test_one_polynomial_is_not_split_into_letters():
    assert tdn.Pauli("xy", "yx") == tdn.Pauli(["xy"], ["yx"]) == tdn.Pauli(tdn.poly("xy"), "xy")
    finite = WEN.on(4, 4)
    assert np.flatnonzero(finite.to_bits("xy")).tolist() == [5]
    assert np.array_equal(WEN.anyons().type_of("1 + x"), WEN.anyons().type_of(["1 + x"]))


def test_ways_to_give_a_torus():
    assert GROSS.on(12, 6) == GROSS.on((12, 6)) == GROSS.on((12, 0), (0, 6)) == tdn.named("gross")
    assert GROSS.on(10, 12, 3).torus == tdn.Torus(10, 12, 3)
    assert GROSS.anyons().logical_qubits(12, 6) == 12
    # Code A1 of arXiv:1904.02703.
    a, b = "1 + x^15 + x^20 + x^28 + x^66", "1 + x^58 + x^59 + x^100 + x^121"
    for variable in ("x", "y", "(xy)"):
        cyclic = tdn.bicycle(a.replace("x", variable), b.replace("x", variable)).on(127)
        assert (cyclic.n, cyclic.k) == (254, 28)
    with pytest.raises(tdn.InputError, match="12x12 or 12x1"):
        GROSS.on(12)


@given(bicycles | known, tori)
def test_sizes_agree_with_ranks_whether_topological_or_not(code, torus):
    *_, (m, n, twist, k) = tdn.torus_sizes(code, min(torus.M, 4), min(torus.N, 3), twists=True)
    finite = code.on(m, n, twist)
    assert k == finite.n - rank(finite.stabilizers)


def test_sizes_of_a_published_cyclic_code():
    code = tdn.bicycle("1+x^2+x^8+x^15", "1+x^2+x^12+x^17")
    assert not code.is_topological and list(tdn.torus_sizes(code, 24, 1))[-1] == (24, 1, 0, 6)
    with pytest.raises(tdn.LimitError, match="not topological"):
        tdn.torus_sizes(code, 200)


@pytest.mark.slow
def test_a_patch_is_limited_by_its_qubits_and_needs_checks():
    assert TORIC.patch(112, 112).k == 1
    with pytest.raises(tdn.InputError, match="too small"):
        GROSS.patch(4, 4)


def test_import_tdn_is_enough_for_plots():
    subprocess.run([sys.executable, "-c", "import tdn; tdn.plots.stabilizers"], check=True)
