"""The experiments of a morphing circuit, and what its distance means for them."""

from functools import cache

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import TORIC, shuffled
from support.circuits import assert_one_operation_a_step, published_circuit
from support.models import fewest_faults
from support.morphing import FOUR, random_css, with_a_dead_qubit

import decoders
import tdn
from tdn.distance.circuits.distance import CircuitProof
from tdn.morphing.best import morphing_of
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.plain import plain_rounds, sparse_chip
from tdn.morphing.request import Request
from tdn.morphing.rules import Rules
from tdn.morphing.value import rounds_of
from tdn.support.clock import Clock


def memory(morphing, rounds, basis="Z", **options):
    return decoders.memory_circuit(
        morphing.block, 0.001, rounds=rounds, basis=basis, schedule=morphing, **options
    )


@cache
def small():
    return tdn.stored_morphing(6, 4, degree=4)


@pytest.mark.parametrize("make", [lambda: FOUR, small, with_a_dead_qubit])
def test_experiments_of_any_length_have_its_distance_and_its_couplers(make):
    morphing = make()
    period, distance = len(morphing.rounds), morphing.find_distance()
    for rounds in 2 * period, 3 * period + 1:
        circuits = [memory(morphing, rounds, basis) for basis in "XZ"]
        assert min(int(tdn.circuit_distance(each)) for each in circuits) == distance
        assert circuits[0].num_observables == morphing.block.k
        assert networkx.utils.graphs_equal(tdn.couplers(circuits[0]), morphing.couplers)
        assert_one_operation_a_step(circuits[0])


def test_the_distance_of_a_small_one_by_brute_force():
    dems = (memory(FOUR, 3, basis).detector_error_model() for basis in "XZ")
    assert min(fewest_faults(dem, 2) for dem in dems) == FOUR.find_distance()


@given(st.integers(3, 4), st.integers(0, 999), st.booleans())
def test_the_faults_without_a_time_axis_bound_the_distance_from_below(d, seed, swaps):
    block = shuffled(TORIC.patch(d, d), seed) if seed % 2 else random_css(3 * d, seed)
    checks, request = Checks(operators_of(block.stabilizers), block.n), Request(block, 0, seed=seed)
    rounds = plain_rounds(checks, Rules(sparse_chip(checks, 6), (swaps,)), request.random)
    (candidate := request.judge(checks, ()).candidate(rounds)).prove(Clock(60), 1)
    assert candidate.distance <= morphing_of(block, checks, rounds).find_distance(threads=1).upper


@pytest.mark.parametrize("distance", [4, 5, 6])
def test_with_two_rounds_they_give_the_distance_itself(distance):
    morphing = tdn.stored_morphing(8, distance)
    judge = Request(morphing.block, 0).judge(morphing._checks, ())
    (candidate := judge.candidate(rounds_of(morphing))).prove(Clock(60), 1)
    assert candidate.distance == morphing.find_distance() == distance


def test_the_prover_finds_the_checks_of_each_round_by_itself():
    morphing = small()
    (system,) = CircuitProof.of(memory(morphing, 8)).bounds.systems
    assert len(set(system.groups.tolist())) == morphing.block.hz.shape[0]


@pytest.mark.slow
def test_the_trials_circuit_has_distance_twelve():
    assert tdn.circuit_distance(published_circuit("morphing_288_degree4"), 100, threads=1) == 12


@pytest.mark.parametrize("gates", ["CZ", "ISWAP"])
def test_other_gates_keep_the_couplers(gates):
    circuit = memory(small(), 2, gates=gates, noise="si1000")
    assert circuit.detector_error_model().num_errors
    assert networkx.utils.edges_equal(tdn.couplers(circuit).edges, small().couplers.edges)


def test_it_goes_through_a_file_to_a_simulation_of_another_order_of_the_qubits(tmp_path):
    path, block = small().save(tmp_path / "morphing.toml"), shuffled(small().block)
    options = {"p": 0.002, "noise": "circuit", "shots": 300, "workers": 1}
    (result,) = decoders.simulate(block, schedule=path, **options)
    assert "morphing" in result.metadata["schedule"] and result.rate < 0.1
    with pytest.raises(tdn.InputError, match="whose checks are not those"):
        decoders.memory_circuit("IBM72", 0.001, schedule=path)
    assert tdn.explore(small().block, schedule=path).html == tdn.explore(small()).html
    with pytest.raises(tdn.InputError, match="this is a morphing circuit"):
        decoders.measurement_circuit(tdn.measure_logical(block, "X0", 1), 0.001, schedule=small())
