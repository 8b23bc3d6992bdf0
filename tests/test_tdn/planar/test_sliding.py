"""The gate that slides a patch."""

import numpy as np
import pytest
import stim
from support import COLOUR, GROSS, TORIC, WEN, XYZ2, parametrize_thinly, rank, times
from support.planar import EIGHT, SIX

import tdn
from tdn import Shape
from tdn.ring import gf2

CASES = [
    (lambda: tdn.shaped_patch(EIGHT, Shape.rectangle(6, 6)), (1, 0)),
    (lambda: tdn.shaped_patch(GROSS, Shape.diamond(14, 14)), (0, 1)),
    (lambda: tdn.shaped_patch(WEN, Shape.rectangle(4, 5)), (1, 1)),
    (lambda: tdn.shaped_patch(XYZ2, Shape.rectangle(4, 4)), (0, -2)),
    (lambda: tdn.shaped_patch(COLOUR, [(0, 0), (4, 4), (-4, 8)], [0, 3, 5]), (1, 0)),
    (lambda: tdn.shaped_patch(COLOUR, [(0, 0), (3, 3), (-3, 6)]), (1, 1)),
    (lambda: tdn.best_patches(6, 5)[0], (0, 1)),
    (lambda: TORIC.patch(3, 3), (0, 0)),
]


def pauli(row):
    return stim.PauliString.from_numpy(xs=row[: len(row) // 2] > 0, zs=row[len(row) // 2 :] > 0)


@parametrize_thinly(2, ("make", "step"), CASES)
def test_stim_confirms_the_circuit_and_its_action(make, step):
    gate = tdn.slide(patch := make(), step)
    circuit, k, logicals = gate.circuit(), patch.k, patch.logicals()
    checks = list(map(pauli, patch.stabilizers[gf2.independent_rows(patch.stabilizers)].toarray()))
    for half in slice(0, k), slice(k, 2 * k):
        state = stim.Tableau.from_stabilizers(checks + list(map(pauli, logicals[half])))
        images, signs = times(gate.action[half], logicals), set()
        for seed in range(4):
            simulator = stim.TableauSimulator(seed=seed)
            simulator.do_tableau(state, range(patch.n))
            simulator.do(circuit)
            assert all(simulator.peek_observable_expectation(check) == 1 for check in checks)
            signs.add(tuple(simulator.peek_observable_expectation(pauli(row)) for row in images))
        # Whatever the outcomes, each logical has become its image with one and the same sign.
        assert len(signs) == 1 and 0 not in signs.pop()


def anyons_carried(patch, basis, axis):
    """The type that each logical carries across the middle: that of its first half's syndrome."""
    theory, rows = patch.anyons(), []
    heights = patch.qubit_sites[:, 1 + axis]
    sites = patch.check_sites[patch.check_indices(basis)]
    for logical in patch.logicals("XZ".replace(basis, "")):
        violated = sites[
            times(patch.detector_matrix(basis), logical * (heights < heights.mean())) == 1
        ]
        syndrome = [tdn.Laurent(violated[violated[:, 0] == row, 1:]) for row in range(2)]
        rows.append(theory.type_of(syndrome))
    return np.array(rows)


@parametrize_thinly(
    2, "code", [GROSS, EIGHT, COLOUR, SIX, tdn.named("LC162").code, tdn.named("D180").code]
)
@pytest.mark.parametrize("axis", [0, 1])
def test_a_slide_acts_on_the_anyons_as_px_and_py(code, axis):
    patch = tdn.shaped_patch(code, Shape.rectangle(18, 18))
    step, k, theory = np.eye(2, dtype=int)[axis], patch.k, code.anyons()
    action = tdn.slide(patch, step).action
    of_x, of_z = anyons_carried(patch, "Z", 1), anyons_carried(patch, "X", 0)
    matrix = np.array((theory.px, theory.py)[axis])
    assert rank(of_x) == k and np.array_equal(
        times(action[:k, :k], of_x[:, :k]), times(of_x[:, :k], matrix.T)
    )
    assert np.array_equal(times(action[k:, k:], of_z), times(of_z, theory.translation(*-step).T))
    assert not action[:k, k:].any() and not action[k:, :k].any()


def test_wrong_requests_name_their_cause():
    with pytest.raises(tdn.InputError, match=r"keeps them all is \(2, 0\)"):
        tdn.slide(tdn.shaped_patch(WEN, Shape.rectangle(3, 3)))
    with pytest.raises(tdn.InputError, match="needs a patch"):
        tdn.slide("gross")
    with pytest.raises(tdn.LimitError, match="shorter step"):
        tdn.slide(TORIC.patch(3, 3), (40, 40))
