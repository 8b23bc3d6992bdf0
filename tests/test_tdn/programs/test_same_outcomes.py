"""An encoded circuit has the outcomes of its logical circuit, as stim samples both."""

import pytest
import stim
from support import quick_first
from support.circuits import (
    assert_one_operation_a_step,
    assert_same_outcomes,
    random_circuit,
    with_each_result_observed,
)

import tdn
from tdn.paulis import as_text, classes_of
from tdn.programs import encoding

FIVE = tdn.from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
FOUR = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ"])
WITH_Y = tdn.from_matrices(stabilizers=["XXXX", "ZZZZ", "YYYY"])
CHOSEN = FOUR.with_logicals(["IIXX", "XIXI", "IZIZ", "ZZII"])
TORIC = tdn.named("toric").on(2, 2)
BLOCKS = {
    "dependent checks": [WITH_Y],
    "five and four": [FIVE, FOUR],
    "two bases": [CHOSEN, FOUR],
    "tori": [TORIC, TORIC],
    "patches": [tdn.named("toric").patch(2, 2)] * 3,
    "colour": [tdn.bicycle("1+x+y", "1+1/x+1/y").on(3, 3)],
}


def check(logical, blocks, seconds=60):
    logical = with_each_result_observed(logical)
    physical = tdn.encode(logical, blocks, seconds=seconds, threads=1)
    assert_same_outcomes(logical, physical)
    assert not physical.compile_detector_sampler().sample(20).any()
    assert_one_operation_a_step(physical)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::tdn.MeasurementWarning")
@pytest.mark.parametrize(("name", "seed"), [(name, seed) for name in BLOCKS for seed in range(12)])
def test_a_random_circuit_has_the_same_outcomes(name, seed):
    check(random_circuit(sum(block.k for block in BLOCKS[name]), seed, 6 + 2 * seed), BLOCKS[name])


@pytest.mark.parametrize("seed", quick_first(range(30), 10))
def test_so_it_has_on_one_small_block_whose_graphs_serve_again(seed, monkeypatch):
    """There are just 15 operators, so these many circuits need few searches."""
    monkeypatch.setattr(encoding, "measure_logical", remembered)
    check(random_circuit(2, seed, 20), FOUR)


FOUND = {}


def remembered(blocks, text, *arguments, **options):
    if text not in FOUND:
        FOUND[text] = tdn.measure_logical(blocks, text, *arguments, **options)
    return FOUND[text]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_code_that_is_not_css_shares_a_readout_with_one_that_is():
    check(stim.Circuit("RY 0\nCX 0 1\nX 1\nMPP !Y0*X1\nS 0\nMX 0\nMX 1\nM 2"), [FIVE, FOUR], 0)


def test_a_shifted_graph_measures_the_shifted_operator():
    block = tdn.named("colour").code.on(3, 1, 1).with_logicals("lightest")
    first, classes = block.logicals()[0], set()
    for step in (0, 0), (1, 0), (2, 0):
        classes.add(
            as_text(classes_of(block.translate(first, *step)[None], block.logicals())[0], "*")
        )
    assert len(classes) == 3
    logical = stim.Circuit("X 1\nMPP " + " ".join(sorted(classes) * 2))
    assert len(tdn.encoding(logical, block).graphs) == 1
    check(logical, block)
