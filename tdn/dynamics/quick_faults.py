"""A quick upper bound on the distance of a CSS Floquet code, from the faults of single rounds."""

import numpy as np
from scipy import sparse

from tdn.dynamics.floquet_block import FloquetBlock, tracker_of
from tdn.faults.system import FaultSystem
from tdn.prover.bounds import Bounds
from tdn.ring import gf2


def quick_distance(block: FloquetBlock, enough: int, work: float = 3e6) -> int:
    """Return the bound, which is not made better than `enough`. Each round gets so much `work`.

    Just after a round, one fault can flip a qubit, or both qubits of one of its checks.
    """
    tracker, n = tracker_of(block), block.n
    logicals, best, first = tracker.logicals.basis, n, 0
    for number, checks in enumerate(tracker.rounds):
        records = tracker.logicals.records[:, first : first + checks.shape[0]]
        logicals, first = logicals ^ gf2.matmul(records, checks), first + checks.shape[0]
        supports = checks[:, :n] + checks[:, n:]
        faults = sparse.vstack([sparse.eye(n, dtype=np.uint8), supports]).T
        for half in np.s_[:n], np.s_[n:]:
            seen = (gf2.mod2(rows[:, half]) for rows in (tracker.groups[number], logicals))
            group, flips = (gf2.mod2(rows[rows.getnnz(axis=1) > 0] @ faults) for rows in seen)
            bounds = Bounds([FaultSystem(group, flips, np.ones(faults.shape[1], np.int64))], 0)
            bounds.search_quickly(enough, work)
            if (best := min(best, bounds.upper)) <= enough:
                return best
    return best
