import pytest
from support import dense, rank

import tdn

# The [[108,8,10]] code of arXiv:2606.02418.
PERTURBED = {
    "x": [["y+y^2+x^3", "y^3+x+x^2"], [0, 0]],
    "z": [["x^6y^4", "x^6"], ["y^-3+x^-1+x^-2", "y^-1+y^-2+x^-3"]],
}


def test_a_published_code_that_commutes_only_on_its_torus(tmp_path):
    with pytest.raises(tdn.InputError, match="torus"):
        tdn.stabilizer(**PERTURBED)
    with pytest.raises(tdn.InputError, match="does not commute"):
        tdn.stabilizer(**PERTURBED, torus=(10, 6))
    block = tdn.stabilizer(**PERTURBED, torus=(9, 6))
    assert (block.n, block.k, 108 - rank(dense(block.stabilizers))) == (108, 8, 8)
    assert tdn.load(block.save(tmp_path / "a.toml")) == block


def test_a_torus_for_a_plane_code_gives_its_finite_code():
    assert tdn.bicycle("1+x", "1+y", torus=(3, 4)) == tdn.bicycle("1+x", "1+y").on(3, 4)
