"""Patches of any convex shape."""

import random
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ANCILLA,
    COLOUR,
    COLOUR_488,
    GROSS,
    TILE_8,
    TORIC,
    WEN,
    generated,
    parametrize_thinly,
    quick_first,
    rank,
    times,
)
from support.codes import STEANE
from support.planar import EIGHT, heaviest, rewritten, scrambled_codes

import decoders
import tdn
from tdn import Shape

HEXAGON = [(0, 0), (5, 0), (10, 5), (10, 10), (5, 10), (0, 5)]


def triangle(side):
    return [(0, 0), (side, side), (-side, 2 * side)]


def confirm(patch):
    x, z = np.split(patch.stabilizers.toarray(), 2, axis=1)
    assert not (times(x, z.T) ^ times(z, x.T)).any()
    assert patch.n - rank(patch.stabilizers) == patch.predicted_k


@pytest.mark.parametrize("d", quick_first([2, 3, 4, 5, 8], 4))
def test_the_rotated_surface_code_and_its_xzzx_form(d):
    rotated, xzzx = (
        tdn.shaped_patch(TORIC, Shape.diamond(d, d)),
        tdn.shaped_patch(WEN, Shape.rectangle(d, d)),
    )
    for patch in rotated, xzzx:
        assert (patch.n, patch.k, patch.distance(), heaviest(patch)) == (d * d, 1, d, 4)
    assert rotated.is_css and not xzzx.is_css and (xzzx.check_sites[:, 0] == 0).all()


def test_the_rotated_surface_code_is_that_of_stim():
    circuit, checks = generated("surface_code:rotated_memory_z", 5, 1, 0), {}
    gates = (op for op in circuit if op.name == "CX")
    data = sorted(t.value for op in circuit if op.name == "M" for t in op.targets_copy())
    for control, target in (pair for op in gates for pair in op.target_groups()):
        letter, ancilla, qubit = (
            ("Z", target, control) if control.value in data else ("X", control, target)
        )
        checks.setdefault(ancilla.value, []).append(f"{letter}{data.index(qubit.value)}")
    theirs = tdn.from_matrices(stabilizers=list(map(" ".join, checks.values())))
    assert tdn.same_code(tdn.shaped_patch(TORIC, Shape.diamond(5, 5)), theirs) is not None


def test_the_triangular_colour_codes():
    patches = [tdn.shaped_patch(COLOUR, triangle(side)) for side in (1, 2, 3)]
    assert [(p.n, p.k, p.distance()) for p in patches] == [(7, 1, 3), (19, 1, 5), (37, 1, 7)]
    assert tdn.same_code(patches[0], STEANE) is not None
    assert all(p.is_css and len(set(p.boundaries)) == 3 for p in patches)


def test_a_tile_code_is_the_released_patch():
    assert (
        tdn.same_code(tdn.shaped_patch(TILE_8, Shape.rectangle(12, 12)), TILE_8.patch(12, 12))
        is not None
    )


@parametrize_thinly(
    3,
    ("code", "shape", "sides", "k"),
    [
        (TORIC, HEXAGON, None, 2),
        (TORIC, HEXAGON[::-1], "eemmem", 1),
        (TORIC, HEXAGON[:5], None, 1),
        (COLOUR, HEXAGON, None, 4),
        (COLOUR, triangle(4), [0, 3, 5], 1),
        (COLOUR, Shape.rectangle(12, 12), [1, 2, 4, 2], 2),
        (COLOUR, Shape.rectangle(12, 12), [0, 1, 0, 1], 1),
        (COLOUR_488, [(0, 0), (9, 0), (0, 9)], None, 1),
        (GROSS, Shape.diamond(22, 22), None, 8),
    ],
)
def test_k_is_as_the_anyons_predict_and_no_logical_is_local(code, shape, sides, k):
    confirm(patch := tdn.shaped_patch(code, shape, sides))
    assert patch.k == k and patch.distance(seconds=0).upper >= 4


@settings(max_examples=8)
@given(scrambled_codes(), st.integers(0, 99))
def test_a_patch_does_not_depend_on_how_its_code_is_written(code, seed):
    shape = Shape.rectangle(14, 13)
    confirm(patch := tdn.shaped_patch(code, shape))
    other = tdn.shaped_patch(rewritten(code, random.Random(seed)), shape)
    assert (
        patch.k == code.anyons().toric_copies and (patch.stabilizers != other.stabilizers).nnz == 0
    )


@pytest.mark.parametrize("shape", [Shape.rectangle(9, 10), Shape.diamond(13, 14)])
def test_nor_on_the_order_of_a_and_b(shape):
    a, b = EIGHT.polynomials
    both = (tdn.shaped_patch(tdn.bicycle(*pair), shape) for pair in ((a, b), (b.shift(5, -7), a)))
    assert tdn.same_code(*both) is not None


@pytest.mark.parametrize(
    ("code", "shape"),
    [
        (GROSS, Shape.rectangle(3, 4)),
        (EIGHT, Shape.diamond(1, 9)),
        (TILE_8, [(0, 0), (1, 0), (1, 1), (0, 2), (-1, 1)]),
    ],
)
def test_a_shape_that_is_too_small_names_one_that_works(code, shape):
    with pytest.raises(tdn.InputError, match="too small") as error:
        tdn.shaped_patch(code, shape)
    confirm(tdn.shaped_patch(code, eval(re.search("; (.*) is large", str(error.value))[1])))


def test_wrong_requests_name_their_cause():
    square = Shape.rectangle(6, 6)
    for arguments, cause in [
        ((TORIC, square, "eemm"), 'no logical qubit.*"emem"'),
        ((TORIC, triangle(4)), "no logical qubit"),
        ((ANCILLA, square), "K = 0"),
        ((TORIC, square, "em"), "list of 4 boundaries"),
        ((TORIC, square, tdn.boundaries(WEN)[:] * 2), "another code"),
        ((TORIC, [(0, 0), (9, 0), (2, 2), (0, 9)]), "no convex polygon"),
        ((TORIC, [(0, 0), (9, 9), (9, 0), (0, 9)]), "no convex polygon"),
        ((TORIC, [(0, 0), (4, 0), (9, 0), (0, 9)]), "one line"),
        ((TORIC, (6, 6)), "Shape.rectangle"),
        ((TORIC, Shape.rectangle(10**6, 10**6)), "over the limit"),
    ]:
        with pytest.raises(tdn.TdnError, match=cause):
            tdn.shaped_patch(*arguments)


@pytest.mark.parametrize("basis", "XZ")
def test_its_symmetries_are_those_of_the_released_patch(basis):
    old, new = TILE_8.patch(8, 9), tdn.shaped_patch(TILE_8, Shape.rectangle(8, 9))
    assert (old.stabilizers != new.stabilizers).nnz == 0
    both = [patch.matching_symmetries(basis) for patch in (old, new)]
    assert rank(np.vstack(both)) == rank(both[1]) == 8


@pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")
@pytest.mark.parametrize(
    "case", quick_first([(WEN, Shape.rectangle(5, 5)), (COLOUR, triangle(2)), (TORIC, HEXAGON)], 2)
)
def test_a_patch_is_decoded_and_has_a_circuit(case):
    patch = tdn.shaped_patch(*case)
    for method in "symatch", "auto":
        decoder = decoders.build(patch, method, noise="depolarizing")
        faults = np.eye(decoder.model.fault_count, dtype=np.uint8)
        flips = decoder.predict(decoder.model.syndromes_of(faults))
        assert np.array_equal(flips, decoder.model.observables.T.toarray())
    schedule = tdn.best_schedule(patch, seconds=0)
    circuit = decoders.memory_circuit(patch, 0.001, rounds=2, schedule=schedule)
    assert circuit.detector_error_model().num_observables == patch.k
