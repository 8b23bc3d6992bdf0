"""A circuit with a merge and a split, as two that each have just one of them.

Some checks are measured only in between. Summed over those rounds, a wrong first result and a wrong
last one look like a logical of two faults, so the sums bound nothing. But a lightest logical is
connected, and it takes many faults to reach from the merge to the split.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from tdn.prover.relaxation import GroupedSystem
from tdn.ring.gf2 import Ints

# A chain of fewer detectors is too short to have a middle.
_LEAST_CHAIN = 4


class Halves(NamedTuple):
    """A connected set of fewer than `span` faults lies within the `early` or the `late` ones."""

    early: Ints
    late: Ints
    span: int


def halves_of(system: GroupedSystem) -> Halves | None:
    """Return the halves of the system, or None if no chain of detectors is open at both ends.

    Detectors are taken to be in time order.

    If they are not, the result is still right, but of no use.
    """
    columns = system.checks.tocsc()
    widths = np.diff(columns.indptr)
    if not widths.all():
        return None
    columns.sort_indices()
    firsts, lasts = columns.indices[columns.indptr[:-1]], columns.indices[columns.indptr[1:] - 1]
    is_open = np.isin(range(len(system.groups)), firsts[widths == 1])
    order = np.argsort(system.groups, kind="stable")
    chains = np.split(order, np.flatnonzero(np.diff(system.groups[order])) + 1)
    chains = [
        c
        for c in chains
        if len(c) >= _LEAST_CHAIN and is_open[c[[0, -1]]].all() and not is_open[c[1:-1]].any()
    ]
    if not chains:
        return None
    is_merging = lasts <= max(chain[0] for chain in chains)
    is_splitting = firsts > max(chain[-2] for chain in chains)
    if not is_splitting.any():
        return None
    tanner = sparse.bmat([[None, columns.T], [columns, None]], format="csr", dtype=float)
    steps = dijkstra(tanner, indices=np.flatnonzero(is_merging), unweighted=True, min_only=True)
    span = min(steps[: len(widths)][is_splitting].min() / 2 + 1, len(widths) + 1)
    return Halves(np.flatnonzero(~is_splitting), np.flatnonzero(~is_merging), int(span))
