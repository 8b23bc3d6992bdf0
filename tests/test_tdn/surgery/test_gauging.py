"""From a code and a logical operator to the merged code."""

import numpy as np
import pytest
from hypothesis import given
from support import GROSS, TORIC, WEN, every_logical, parametrize_thinly, rank, shuffled, times
from support.codes import FIVE
from support.planar import heaviest
from support.surgery import code_checks, codes_with_operators, pauli, prepared, run

import tdn
from tdn.surgery.search import GraphSearch

pytestmark = pytest.mark.filterwarnings("ignore:this operator needed")
IBM72 = tdn.named("IBM72")


@given(codes_with_operators())
def test_it_measures_just_that_operator_and_disturbs_no_other(case):
    block, operator = case
    found = tdn.measure_logical(block, operator, 20, threads=1)
    checks, circuit = code_checks(block), found.circuit()
    xs, zs = (list(map(pauli, half)) for half in np.split(found.survivors, 2))
    assert len(xs) == block.k - 1 == found.code.k and all(operator.commutes(s) for s in xs + zs)
    for seed, (sign, survivors) in enumerate([(1, xs), (-1, zs), (1, zs), (-1, xs)]):
        kept = [*checks, sign * operator, *survivors]
        simulator = prepared(kept, seed)
        assert run(simulator, circuit) == {0: sign < 0}
        assert all(simulator.peek_observable_expectation(each) == 1 for each in kept)
    # From any other state, it leaves the eigenstate of its outcome.
    partner = next(p for p in map(pauli, block.logicals()) if not p.commutes(operator))
    outcome = run(simulator := prepared([*checks, partner], 5), circuit)[0]
    assert simulator.peek_observable_expectation(operator) == 1 - 2 * outcome


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(codes_with_operators())
def test_what_it_says_of_the_merged_code_holds(case):
    block, operator = case
    found = tdn.measure_logical(block, operator, 20, threads=1)
    merged = tdn.from_matrices(stabilizers=found.code.stabilizers)
    if merged.k:
        is_small = merged.n + merged.k <= (20 if merged.is_css else 14)
        d = (
            min(every_logical(merged, b)[1].min() for b in merged.sectors)
            if is_small
            else merged.distance()
        )
        assert found.distance.lower <= d <= found.distance.upper
        assert found.keeps_distance == (d >= block.distance())


@parametrize_thinly(
    6,
    ("block", "operator"),
    [
        (IBM72, "Z3"),
        (IBM72, "X0*X1*X2*Z5*Y7"),
        (tdn.best_patches(6, 5)[0], "-Y1"),
        (shuffled(IBM72), "X1*X4"),
        ([TORIC.patch(4, 4)] * 2, "Z0*Z1"),
        ([WEN.on(5, 5), TORIC.on(5, 5)], "X0 Y2"),
    ],
)
def test_the_distance_and_the_limits_are_kept(block, operator):
    found = tdn.measure_logical(block, operator, 20)
    code, block = found.code, found.block
    assert found.keeps_distance and code.distance() >= block.distance() and code.k == block.k - 1
    assert heaviest(code) == found.max_weight <= heaviest(block) + 2
    on_qubits = [
        (c.stabilizers[:, : c.n] + c.stabilizers[:, c.n :]).getnnz(axis=0).max()
        for c in (code, block)
    ]
    assert on_qubits[0] == found.max_degree <= on_qubits[1] + 2
    old = code.stabilizers[: block.stabilizers.shape[0]]
    assert (old[:, np.r_[: block.n, code.n : code.n + block.n]] != block.stabilizers).nnz == 0
    assert found.added_qubits == code.n - block.n + code.stabilizers.shape[0] - old.shape[0]


@pytest.mark.slow
@pytest.mark.parametrize("block", [IBM72, tdn.from_matrices(stabilizers=FIVE), WEN.on(4, 4)])
def test_text_names_the_lightest_basis(block):
    basis, k = block.lightest_logicals(), block.k
    pairs = basis.pairs
    assert np.array_equal(
        times(pairs, np.roll(pairs, block.n, axis=1).T), np.roll(np.eye(2 * k), k, 0)
    )
    assert not block.is_css or np.array_equal(pairs[k:, block.n :], basis.operators)
    found = tdn.measure_logical(block, f"y_{k - 1}", 2)
    checks = block.stabilizers.toarray()
    assert rank(np.vstack([checks, found.operator ^ pairs[k - 1] ^ pairs[-1]])) == rank(checks)
    x, z = pauli(pairs[k - 1]), pauli(pairs[-1])
    assert run(prepared([*code_checks(block), 1j * x * z], 0), found.circuit()) == {0: 0}


@pytest.mark.slow
def test_a_heavy_row_is_made_light_unless_its_support_is_wanted():
    row = IBM72.list_logicals(6, "Z").up_to_shifts[0]
    heavy = row ^ IBM72.hz[np.flatnonzero(IBM72.hz @ row == 0)[0]].toarray()[0]
    both = [
        tdn.measure_logical(IBM72, np.append(0 * row, heavy), 5, same_support=same)
        for same in (False, True)
    ]
    assert [len(found.vertices) for found in both] == [6, 12] and both[0].code.is_css


def test_a_light_logical_that_the_quick_search_misses_is_caught(monkeypatch):
    monkeypatch.setattr(GraphSearch, "_is_refuted", lambda *_: False)
    found = tdn.measure_logical([TORIC.on(4, 4)] * 2, "X0*X2", 10)
    assert found.keeps_distance and found.code.distance() == 4


@pytest.mark.slow
def test_it_says_when_the_distance_is_not_kept_or_not_proved():
    with pytest.warns(tdn.MeasurementWarning, match="at most 12 is not proved to be kept"):
        assert not tdn.measure_logical("gross", GROSS.on(12, 6).logicals()[0], 0).keeps_distance
    square = tdn.shaped_patch(TORIC, tdn.Shape.diamond(7, 7))
    with pytest.raises(tdn.LimitError, match="max_weight = 3"):
        tdn.measure_logical([square] * 2, "X0*X1", 1, max_weight=3)


@pytest.mark.slow
def test_one_graph_serves_all_shifts():
    found = tdn.measure_logical(IBM72, "X1", 5)
    moved = found.shifted(2, -1)
    assert np.array_equal(moved.operator, IBM72.translate(found.operator, 2, -1))
    assert (
        tdn.same_code(found.code, moved.code) is not None
        and moved.added_qubits == found.added_qubits
    )
    assert (
        moved.code.stabilizers[:72, np.r_[:72, moved.code.n : moved.code.n + 72]]
        != IBM72.stabilizers
    ).nnz == 0
    kept = [*code_checks(IBM72), -pauli(moved.operator), *map(pauli, moved.survivors[11:])]
    assert run(simulator := prepared(kept, 0), moved.circuit()) == {0: 1}
    assert all(simulator.peek_observable_expectation(each) == 1 for each in kept)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::tdn.MeasurementWarning")
def test_the_gates_take_each_reachable_class_to_the_operator():
    block = tdn.named("colour").on(3, 3)
    found, pairs = tdn.measure_logical(block, "X0", 1), block.lightest_logicals().pairs
    reach, checks = found.reachable(), block.stabilizers.toarray()
    assert next(iter(reach)) == "X0" and len(set(reach)) == len(reach) > len(
        found.reachable(phase_gates=False)
    )
    for text in list(reach)[:: len(reach) // 8]:
        operator = pauli(tdn.measure_logical(block, text, 0).operator)
        for gate in reach[text]:
            operator = operator.after(gate.circuit())
        assert rank(np.vstack([checks, np.concatenate(operator.to_numpy()) ^ pairs[0]])) == rank(
            checks
        )
    assert "X0*Z0*Z0" in reach and len(reach) < 4**block.k


def test_wrong_operators_say_what_they_are():
    one_flip = np.eye(144, dtype=int)[0]
    for operator, cause in [
        (IBM72.stabilizers[3], "is a stabilizer"),
        (one_flip, "breaks 3 checks"),
        (0 * one_flip, "the identity"),
        ("X12", "no logical qubit 12"),
        ("X0*X0", "the identity"),
        ("X0*Z0", "write Y"),
        ("X", "as in X0"),
        ([1, 0], "2n = 144"),
    ]:
        with pytest.raises(tdn.InputError, match=cause):
            tdn.measure_logical(IBM72, operator)
    with pytest.raises(tdn.InputError, match="k = 0"):
        tdn.measure_logical(GROSS.on(5, 5), "X0")


@pytest.mark.slow
@pytest.mark.parametrize("basis", "XZ")
def test_every_lightest_logical_of_the_gross_code(basis):
    gross = tdn.named("gross")
    rows = np.kron([basis == "X", basis == "Z"], gross.list_logicals(12, basis).up_to_shifts)
    found = [tdn.measure_logical(gross, row) for row in rows]
    added = sorted(each.added_qubits for each in found)
    assert (
        added[-1] <= 41
        and added[len(added) // 2] <= 31
        and all(each.distance == 12 for each in found)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("block", "operator"), [("gross", "Y0"), (["gross"] * 2, "X0*X12")])
def test_y_and_a_product_over_two_gross_blocks(block, operator):
    assert tdn.measure_logical(block, operator).code.distance(seconds=300) == 12
