"""What the tests of lower bounds share."""

from contextlib import contextmanager

import numpy as np
import pytest
from support.models import dem_of

import tdn
from tdn.distance.circuits import exclusion
from tdn.faults.system import FaultSystem
from tdn.prover import proof, weight_search
from tdn.prover.bounds import Bounds
from tdn.ring import gf2
from tdn.support.clock import Clock


@contextmanager
def without_witness_search(**tuning):
    """The tree must then find each lightest logical itself, so a wrong cut shows."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Bounds, "search_quickly", lambda *_, **__: None)
        patch.setattr(Bounds, "search", lambda *_: None)
        patch.setattr(exclusion, "WITNESS", exclusion.WITNESS._replace(conflict_orders=0))
        for module in proof, weight_search:
            patch.setattr(module, "PROOF", module.PROOF._replace(**tuning))
        yield patch


def least_weight_of(running):
    """Weight by weight, as a later witness would mend a bound that was too high."""
    bounds = running.bounds
    with without_witness_search():
        for weight in range(1, 20):
            running.run(beyond=weight)
            if bounds.upper <= weight:
                return weight if bounds.lower == bounds.upper == weight else None
    return None


def proved_alone(*systems):
    """Not even a first witness is given."""
    return least_weight_of(proof.Proof(Bounds(list(systems), 0), Clock(20)))


def with_one_logical(weight, seed):
    """Forty faults on many checks each. Just one set of them is undetected."""
    random = np.random.default_rng(seed)
    checks, (first, *others) = random.integers(2, size=(70, 40)), random.permutation(40)[:weight]
    checks[:, first] = checks[:, others].sum(axis=1) % 2
    return FaultSystem(gf2.mod2(checks), gf2.sparse([0], [first], (1, 40)), np.ones(40, int))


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
