import numpy as np
import stim
from hypothesis import given
from hypothesis import strategies as st

import tdn
from tdn.distance.sector import Sector
from tdn.faults.priors import costs_of

FIVE = Sector.of(tdn.from_matrices(stabilizers=["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]), None)


@given(st.lists(st.integers(0, 14), max_size=12))
def test_faults_at_one_location_multiply_as_stims_paulis(faults):
    product = stim.PauliString(5)
    for fault in faults:
        product *= stim.PauliString(f"{'XYZ'[fault // 5]}{fault % 5}")
    reduced = FIVE.reduced(np.array(faults, int))
    (operator,) = FIVE.operators(reduced[None])
    assert len(reduced) == product.weight
    assert np.array_equal(operator, np.concatenate(product.to_numpy()))
    assert np.array_equal(FIVE.faults_of(operator), reduced)


def test_costs_are_in_the_ratios_of_the_log_odds():
    costs = costs_of(np.array([0.1, 1 / 82, 0.5, 0.9, 1, 0]))
    assert costs.tolist() == [2**35, 2**36, 1, 1, 1, 2**36]
