import pytest
from hypothesis import given
from support import bicycles, known, rank, tori

import tdn


@given(bicycles | known, tori)
def test_sizes_agree_with_ranks_whether_topological_or_not(code, torus):
    *_, (m, n, twist, k) = tdn.torus_sizes(code, min(torus.M, 4), min(torus.N, 3), twists=True)
    finite = code.on(m, n, twist)
    assert k == finite.n - rank(finite.stabilizers)


def test_sizes_of_a_published_cyclic_code():
    code = tdn.bicycle("1+x^2+x^8+x^15", "1+x^2+x^12+x^17")
    assert not code.is_topological and list(tdn.torus_sizes(code, 24, 1))[-1] == (24, 1, 0, 6)
    with pytest.raises(tdn.LimitError, match="not topological"):
        tdn.torus_sizes(code, 200)
