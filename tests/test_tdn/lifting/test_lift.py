"""Lifts of finite codes, from polynomials and from shuffled matrices, and equivalence of codes."""

import itertools

import numpy as np
import pytest
from scipy.sparse import block_diag
from support import (
    COLOUR_488,
    PUBLISHED,
    TORIC,
    WEN,
    XYZ2,
    dense,
    finite_of,
    published,
    shuffled,
    table,
)

import tdn

ROWS = [*PUBLISHED, *table("record_codes.csv")]


def checked_lift(block):
    lift = tdn.lift(block)
    renumbered = dense(block.stabilizers)[:, np.append(lift.qubits, lift.qubits + block.n)]
    assert sorted(lift.qubits) == list(range(block.n))
    assert np.array_equal(renumbered[lift.checks], dense(lift.finite.stabilizers))
    assert lift.finite.is_topological and lift.finite.k == block.k
    return lift.finite


@pytest.mark.parametrize("row", published(ROWS, 40))
def test_published_codes_have_lifts_and_are_recognised(row):
    block = finite_of(row)
    assert checked_lift(block).span <= block.span or not block.is_topological
    if block.n <= 400:
        assert checked_lift(shuffled(block)).qubits_per_cell == 2


def least_span(a, b, length):
    """Of two trinomials on a ring: by trying every x and y, and every set of sites of a square."""
    for span in itertools.count(1):
        triples = list(itertools.combinations(itertools.product(range(span + 1), repeat=2), 3))
        for x, y in itertools.combinations_with_replacement(range(length), 2):
            images = [{(i * x + j * y) % length for i, j in triple} for triple in triples]
            lifts = [
                [tdn.Laurent(t) for t, image in zip(triples, images, strict=True) if image in moved]
                for block in (a, b)
                for moved in [[{(e + s) % length for e in block} for s in range(length)]]
            ]
            pairs = itertools.product(*lifts) if np.gcd.reduce([x, y, length]) == 1 else ()
            if any(tdn.bicycle(*pair).is_topological for pair in pairs):
                return span


@pytest.mark.parametrize("seed", range(8))
def test_no_lift_is_more_local(seed):
    draw = np.random.default_rng(seed)
    length = int(draw.integers(7, 24))
    a, b = (draw.choice(length, 3, replace=False).tolist() for _ in range(2))
    block = tdn.bicycle(*(tdn.Laurent((e, 0) for e in own) for own in (a, b))).on(length)
    assert checked_lift(block).span == least_span(a, b, length)


@pytest.mark.parametrize(
    ("code", "torus", "copies"),
    [(WEN, (5, 7), 1), (XYZ2, (5, 5), 1), (COLOUR_488, (4, 5), 2), (TORIC, (6, 6), 1)],
    ids=["XZZX", "XYZ2", "4.8.8", "toric"],
)
def test_other_cells_are_recognised(code, torus, copies):
    finite = checked_lift(shuffled(code.on(torus)))
    assert finite.qubits_per_cell <= code.qubits_per_cell
    assert finite.anyons().toric_copies == copies


def test_equal_pieces_share_one_lattice():
    piece = TORIC.on(3, 3)
    both = tdn.from_matrices(block_diag([piece.hx] * 2), block_diag([piece.hz] * 2))
    assert checked_lift(shuffled(both)).qubits_per_cell == 2


def test_a_patch_has_no_lift():
    with pytest.raises(tdn.NotTopologicalError, match="no translation"):
        tdn.lift(shuffled(TORIC.patch(3, 4)))


def test_a_check_that_is_listed_twice_does_not_stop_a_lift():
    block = tdn.named("IBM90")
    repeated = tdn.from_matrices(dense(block.hx)[[3, *range(45)]], dense(block.hz)[[*range(45), 0]])
    assert tdn.same_code(tdn.lift(repeated).finite, block) is not None


def test_no_message_promises_a_lift_that_there_may_not_be():
    hz = [["1+y", "1+x", "0"], ["1+z", "0", "1+x"], ["0", "1+z", "1+y"]]
    slab = tdn.compactify(2, hx=[["1+1/x", "1+1/y", "1+1/z"]], hz=hz)
    with pytest.raises(tdn.NotTopologicalError, match=r"lift looks for .* there may be none"):
        slab.anyons()
