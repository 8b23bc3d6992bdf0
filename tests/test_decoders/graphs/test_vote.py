import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    times,
)

from decoders.graphs.vote import Vote
from tdn.ring.gf2 import all_sums

pytestmark = pytest.mark.filterwarnings("ignore::decoders.UndecidedLogicalsWarning")


@given(st.integers(3, 6), st.integers(0, 999))
def test_the_simplex_vote_corrects_up_to_its_radius(bits, seed):
    random, sums = np.random.default_rng(seed), all_sums(np.eye(bits, dtype=np.uint8))
    truth = random.integers(2, size=(1, bits), dtype=np.uint8)
    votes = times(truth, sums.T).astype(np.uint8)
    votes[0, random.choice(len(sums), 2 ** (bits - 2) - 1, replace=False)] ^= 1
    assert np.array_equal(Vote(sums, np.ones(len(sums)), [range(bits)]).decide(votes), truth)
