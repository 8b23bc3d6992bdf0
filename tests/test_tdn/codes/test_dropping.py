"""The code that dead qubits leave."""

import pytest
from support import WEN, slow_among
from support.codes import STEANE

import tdn

# From a separate trial implementation.
LEFT = {
    ("IBM72", (0,)): 5,
    ("IBM72", (0, 40)): 5,
    ("gross", (100,)): 11,
    ("gross", (0, 1)): 10,
    ("gross", (3, 50, 120)): 10,
}


@pytest.mark.parametrize("case", slow_among(LEFT, list(LEFT)[2:]))
def test_the_dressed_distance(case):
    name, dead = case
    left = tdn.drop_qubits(name, dead)
    assert (left.n, left.k, left.distance()) == (tdn.named(name).n - len(dead), 12, LEFT[case])


def test_a_code_that_is_not_css_loses_one_of_its_distance():
    left = tdn.drop_qubits(block := WEN.on(4, 4), [5])
    assert (left.k, left.distance()) == (block.k, int(block.distance()) - 1)


def test_a_lost_logical_is_told():
    with pytest.warns(UserWarning, match="k falls from 1 to 0"):
        assert tdn.drop_qubits(STEANE, [0, 1, 2]).k == 0
    with pytest.raises(tdn.InputError, match="from 0 to 6"):
        tdn.drop_qubits(STEANE, [7])
