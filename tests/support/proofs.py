"""What the tests of lower bounds share."""

from contextlib import contextmanager

import numpy as np
import pytest
from support.models import dem_of

import tdn
from tdn.prover import proof, weight_search
from tdn.prover.bounds import Bounds


@contextmanager
def without_witness_search(**tuning):
    """The tree must then find each lightest logical itself, so a wrong cut shows."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Bounds, "search_quickly", lambda *_, **__: None)
        patch.setattr(Bounds, "search", lambda *_: None)
        for module in proof, weight_search:
            patch.setattr(module, "PROOF", module.PROOF._replace(**tuning))
        yield patch


SMALL_TASKS = {"task_nodes": 100, "task_subtrees": 5, "automorphism_nodes": 10**12}


def twin_blocks():
    """Two [[72,12,6]] memories with one summed system. Their distances are 7 and 6."""
    code = tdn.named("IBM72")
    hz, logicals = code.hz.toarray(), code.logicals("Z")

    def detector(block, turn, check):
        return f"D{(4 * block + turn) * 36 + check}"

    def flip(block, turn, qubit, is_late):
        first, *others = np.flatnonzero(hz[:, qubit])
        detectors = {detector(block, turn + is_late, first)}
        detectors |= {detector(block, turn, check) for check in others}
        return detectors | {f"L{i}" for i in np.flatnonzero(logicals[:, qubit])}

    turns = list(np.ndindex(2, 3))
    # Every logical of weight 6 has a late qubit, which costs a wrong result more.
    faults = [flip(*turn, q, q % 7 in (1, 2, 4, 5)) for turn in turns for q in range(72)]
    faults += [{detector(b, t, c), detector(b, t + 1, c)} for b, t in turns for c in range(36)]
    return dem_of([*faults, flip(1, 1, 60, False)])
