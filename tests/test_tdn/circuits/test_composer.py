"""Pieces meet at their ports, and stim checks what they declare."""

import pytest
import stim

from tdn.circuits.composer import compose
from tdn.circuits.operations import TICK, Operation, Repeat
from tdn.circuits.pieces import Flow, Piece, Port

ZZ, Z = Port("check", frozenset({1, 3})), Port("logical", frozenset({1}))
START = Piece([Operation("R", [0, 1]), TICK], [Flow(output=ZZ), Flow(output=Z)])
ROUND = Piece([Operation("MZZ", [0, 1]), TICK], [Flow((ZZ,), [0], detector=()), Flow((), [0], ZZ)])
END = Piece(
    [Operation("M", [0, 1])], [Flow((ZZ,), [0, 1], detector=()), Flow((Z,), [0], observable=0)]
)


@pytest.mark.parametrize("times", [1, 2, 5])
def test_a_repeated_piece_is_its_turns_written_out(times):
    folded = compose([START, Repeat(ROUND, times), END])
    assert folded.flattened() == compose([START, *[ROUND] * times, END])
    assert folded.detector_error_model().num_detectors == times + 1


def test_any_number_of_turns_takes_one_block():
    circuit = compose([START, Repeat(ROUND, 10**9), END])
    assert sum(isinstance(step, stim.CircuitRepeatBlock) for step in circuit) == 1
    assert circuit.num_detectors == 10**9 + 1


def test_a_flow_that_the_piece_does_not_have_is_named():
    with pytest.raises(AssertionError, match="does not have the flow"):
        compose([START, ROUND._replace(operations=[Operation("MXX", [0, 1])])])


def test_a_port_may_not_pass_a_piece_that_changes_it():
    with pytest.raises(AssertionError, match="does not have the flow"):
        compose([START, Piece([Operation("H", [0])], lost=[ZZ])])


def test_an_input_that_nothing_supplies_is_named():
    with pytest.raises(AssertionError, match=r"no piece supplies check, Z0\*Z1"):
        compose([ROUND])
