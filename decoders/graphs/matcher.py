"""The one place that hands graphs to PyMatching."""

from typing import Any

import numpy as np
from scipy import sparse

from tdn.interface import Bits, Floats, Ints, Sparse, gf2

# PyMatching rounds weights relative to the largest, so one huge weight would zero the rest.
MAX_WEIGHT = 50.0


def incidence(ends: Ints, nodes: int) -> Sparse:
    """Return the incidence matrix, nodes by edges. An end at −1, the boundary, has no entry."""
    edge, side = np.nonzero(ends >= 0)
    return gf2.sparse(ends[edge, side], edge, (nodes, len(ends)))


def edge_weights(probability: Floats) -> Floats:
    clipped = np.clip(probability, np.exp(-MAX_WEIGHT), 1 - 1e-12)
    return np.asarray(np.log1p(-clipped) - np.log(clipped))


def matcher(graph: Sparse, weights: Floats, crossings: Bits | None = None) -> Any:
    """Return a matcher whose `decode_batch` gives the sum of the matched edges' crossings, or else
    the edges.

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


def correlated_matcher(
    edges: Sparse, edges_of: Sparse, priors: Floats, flips: Sparse | None = None
) -> Any:
    """Return a matcher whose `decode_batch(…, enable_correlations=True)` gives the matched edges,
    or their `flips`.

    Column f of `edges_of` marks the edges of fault f. PyMatching takes those only as stim's text.
    """
    import stim
    from pymatching import Matching

    flips = gf2.mod2(sparse.eye(edges.shape[1])) if flips is None else flips
    written = [
        " ".join([*(f"D{detector}" for detector in ends), *(f"L{row}" for row in rows)])
        for ends, rows in zip(gf2.column_lists(edges), gf2.column_lists(flips), strict=True)
    ]
    lines = [f"detector D{edges.shape[0] - 1}", f"logical_observable L{flips.shape[0] - 1}"]
    for prior, own in zip(priors.tolist(), gf2.column_lists(edges_of), strict=True):
        if own:
            lines.append(f"error({prior!r}) " + " ^ ".join(written[edge] for edge in own))
    dem = stim.DetectorErrorModel("\n".join(lines))
    return Matching.from_detector_error_model(dem, enable_correlations=True)
