"""The one place that hands graphs to PyMatching."""

from typing import Any

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse

# PyMatching rounds weights relative to the largest, so one huge weight would zero the rest.
MAX_WEIGHT = 50.0


def incidence(ends: Ints, nodes: int) -> Sparse:
    """Nodes by edges. An end at −1, the boundary, has no entry."""
    edge, side = np.nonzero(ends >= 0)
    return gf2.sparse(ends[edge, side], edge, (nodes, len(ends)))


def edge_weights(probability: Floats) -> Floats:
    clipped = np.clip(probability, np.exp(-MAX_WEIGHT), 1 - 1e-12)
    return np.asarray(np.log1p(-clipped) - np.log(clipped))


def matcher(graph: Sparse, weights: Floats, crossings: Bits | None = None) -> Any:
    """Its `decode_batch` gives the sum of the matched edges' crossings, or else the edges.

    Of parallel edges it keeps the lightest, and of equals the first.
    """
    from pymatching import Matching

    return Matching.from_check_matrix(
        graph.tocsc(),
        weights=weights,
        faults_matrix=None if crossings is None else gf2.mod2(crossings.T).tocsc(),
        merge_strategy="smallest-weight",
        use_virtual_boundary_node=True,
    )
