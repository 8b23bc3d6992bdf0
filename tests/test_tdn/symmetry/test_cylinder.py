import numpy as np
import pytest
from hypothesis import assume, given
from support import (
    bicycles,
    dense,
    known,
    rank,
    times,
    tori,
)

import tdn


@given(bicycles | known, tori)
def test_cylinder_logicals_commute_and_are_no_stabilizers(code, torus):
    finite = code.on(torus)
    cuts = [cut.operator for cut in tdn.cylinder_logicals(finite, None)]
    assume(cuts)
    assert not times(finite.detector_matrix(), np.transpose(cuts)).any()
    assert rank(np.vstack([dense(finite.stabilizers), cuts])) == rank(finite.stabilizers) + len(
        cuts
    )


@pytest.mark.parametrize(
    ("name", "found"), [("gross", 12), ("GT240", 8), ("D180", 4), ("IBM72", 10), ("IBM108", 6)]
)
def test_how_far_covers_reach(name, found):
    assert len(tdn.cylinder_logicals(tdn.named(name), max_cover=8)) == found


def test_cutting_needs_a_symmetry_and_a_cover():
    gross = tdn.named("gross")
    with pytest.raises(ValueError, match="no symmetry"):
        tdn.cut_symmetry(gross, np.ones(72), "vertical")
    with pytest.raises(ValueError, match="does not cover"):
        tdn.cut_symmetry(gross, np.ones(72), "vertical", cover=(12, 9))
