"""The search for a morphing circuit."""

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GROSS, TORIC, WEN, shuffled, table
from support.codes import STEANE
from support.morphing import (
    BOTH_GATES,
    FOUR,
    assert_measures_its_checks,
    block_of,
    random_css,
    square_lattice,
    with_a_dead_qubit,
)

import tdn
from tdn.morphing.best import morphing_of
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.plain import plain_rounds, sparse_chip
from tdn.morphing.request import Request
from tdn.morphing.rules import Rules

KNOWN = [
    pytest.param(row, marks=[] if row["qubits"] == "56" else [pytest.mark.slow], id=str(number))
    for number, row in enumerate(table("morphing.csv"))
]


@pytest.mark.parametrize("row", KNOWN)
def test_each_known_circuit_is_matched_from_its_code_alone(row):
    degree, distance = int(row["degree"]), int(row["circuit_distance"])
    gates = BOTH_GATES if degree < 5 else ["CX"]
    found = tdn.best_morphing(block_of(row), 100, degree=degree, gates=gates, distance=distance)
    assert found.degree <= degree and found.distance.proved and found.distance >= distance
    assert set(found.gates) <= set(gates)
    assert_measures_its_checks(found)


@settings(max_examples=settings().max_examples // 3)
@given(st.integers(6, 14), st.integers(0, 999), st.sampled_from([["CX"], ["CXSWAP"], BOTH_GATES]))
@pytest.mark.filterwarnings("ignore::tdn.ScheduleWarning")
def test_any_css_code_gets_a_circuit_of_the_given_gates(n, seed, gates):
    found = tdn.best_morphing(random_css(n, seed), 0.3, gates=gates, degree=3, threads=1)
    assert set(found.gates) <= set(gates) and found.degree <= 3
    assert_measures_its_checks(found)


@given(st.integers(6, 20), st.integers(0, 999), st.booleans(), st.integers(2, 4))
def test_the_plain_circuit_always_fits(n, seed, swaps, degree):
    block = random_css(n, seed)
    checks = Checks(operators_of(block.stabilizers), n)
    rules = Rules(sparse_chip(checks, degree), (swaps,))
    found = morphing_of(block, checks, plain_rounds(checks, rules, Request(block, 0).random))
    assert found.degree <= degree
    assert_measures_its_checks(found)


@pytest.mark.slow
@pytest.mark.parametrize("d", [3, 5, 7])
def test_the_surface_code_keeps_its_distance_with_three_couplers(d):
    found = tdn.best_morphing(TORIC.patch(d, d), degree=3, distance=d)
    assert (found.degree, found.distance) == (3, d)


@pytest.mark.slow
def test_translations_are_found_in_bare_matrices():
    block = shuffled(block_of(table("morphing.csv")[7]))
    found = tdn.best_morphing(block, degree=4, gates=BOTH_GATES, distance=6)
    assert (found.degree, found.steps, found.distance) == (4, 8, 6)


def test_a_dead_qubit_is_not_used():
    found = with_a_dead_qubit()
    assert (found.qubits, len(found.dead), found.distance) == (12, 1, 2)
    assert all(square_lattice(found.block).has_edge(*each) for each in found.couplers.edges)
    assert_measures_its_checks(found)


@pytest.mark.slow
@pytest.mark.parametrize("is_qubit", [True, False])
def test_a_bicycle_code_keeps_its_logicals_beside_a_dead_part(is_qubit):
    block = block_of(table("morphing.csv")[7])
    chip = tdn.best_morphing(block, degree=4, gates=BOTH_GATES, distance=6).couplers
    chip.remove_node(0) if is_qubit else chip.remove_edge(0, min(chip[0]))
    found = tdn.best_morphing(block, 30, gates=BOTH_GATES, couplers=chip, distance=5)
    assert found.distance >= 5 and all(chip.has_edge(*each) for each in found.couplers.edges)
    assert_measures_its_checks(found)


def test_the_parts_that_lose_a_logical_are_named_and_no_others():
    with pytest.raises(tdn.InputError, match=r"lack of couplers between \[0, 1\] and \[2, 3\]"):
        tdn.best_morphing(FOUR.block, 1, couplers=networkx.Graph([(0, 1), (2, 3)]))
    whole = networkx.complete_graph(7)
    whole.remove_nodes_from([0, 1, 2, 6])
    with pytest.raises(tdn.InputError, match=r"by the dead qubits 0, 1, 2$"):
        tdn.best_morphing(STEANE, 1, couplers=whole)


@pytest.mark.parametrize(
    ("block", "options", "cause"),
    [
        (WEN.on(4, 4), {}, "CSS code"),
        (GROSS.on(5, 5), {}, "k = 0"),
        (STEANE, {"degree": 1}, "one coupler on each qubit"),
        (STEANE, {"max_steps": 4}, "needs 6 steps"),
        (STEANE, {"gates": ["CY"]}, "gate"),
        (STEANE, {"couplers": [(0, 1)]}, "networkx graph"),
        (STEANE, {"couplers": networkx.path_graph(8)}, "include 7"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(block, options, cause):
    with pytest.raises(tdn.InputError, match=cause):
        tdn.best_morphing(block, 1, **options)
