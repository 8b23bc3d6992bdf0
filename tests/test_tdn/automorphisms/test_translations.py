import numpy as np
import pytest

import tdn
from tdn.interface import translations_of


@pytest.mark.parametrize(("name", "order"), [("gross", 12), ("BB90", 15), ("IBM288", 16)])
def test_translations_are_found_in_a_shuffled_matrix(name, order):
    checks, random = tdn.named(name).hz, np.random.default_rng(1)
    height, width = checks.shape
    checks = checks[random.permutation(height)][:, random.permutation(width)]
    group = translations_of(checks, np.zeros(height, np.int64), 16)
    assert len(group) == order and len({tuple(g[h]) for g in group for h in group}) == order
    for element in group[1:]:
        assert (element != group[0]).all()
        assert (checks[element[:height]][:, element[height:] - height] != checks).nnz == 0
