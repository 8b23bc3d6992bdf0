"""What a theorist at the prompt expects of our objects."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from matplotlib import pyplot
from support import COLOUR_488, GROSS, TORIC, WEN

import tdn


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
        tdn.boundaries(finite)[0],
        tdn.boundaries(finite)[0].edge((1, 0)),
        tdn.domain_walls(finite)[1],
        tdn.shaped_patch(finite, tdn.Shape.diamond(3, 3)),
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
    assert tdn.plots.couplers(given_as).get_title().startswith("The chip has 144 qubits")
    others = {"couplers", "decoupling", "measurement", "merits", "patch", "rounds"}
    for name in set(tdn.plots.__all__) - others:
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


def test_import_tdn_is_enough_for_plots():
    subprocess.run([sys.executable, "-c", "import tdn; tdn.plots.stabilizers"], check=True)
