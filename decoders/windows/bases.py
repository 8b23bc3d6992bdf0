"""Whether the X and the Z detectors of a model can be solved one after the other."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from decoders.model.error_model import ErrorModel
from decoders.model.projections import Projections
from decoders.model.repeats import Repeat
from tdn.interface import Bits, Sparse, gf2


def bases_of(short: ErrorModel, repeats: list[Repeat]) -> tuple[Bits, int]:
    """Return 0 or 1 for each detector, and how many bases `predict` must solve.

    All are 0 unless every projection is a possible fault itself, with its share of the observables.
    """
    projections, bases = Projections.of(short), np.zeros(short.detector_count, np.uint8)
    is_own = projections.pure @ (short.priors % 1 > 0).astype(int) > 0
    if not (projections.has_two_bases and is_own.all() and projections.deciding):
        return bases, 1
    height, width = projections.first_detectors, projections.first_count
    bases[projections.detectors[height:]] = 1
    for start, period, _ in repeats:
        # A Hadamard in every round makes the bases take turns.
        if not np.array_equal(*bases[start : start + 2 * period].reshape(2, -1)):
            return np.zeros_like(bases), 1
    is_idle = projections.deciding[1] == width and _makes_any_syndrome(
        projections.checks[height:, width:]
    )
    return bases, 1 if is_idle else 2


def _makes_any_syndrome(checks: Sparse) -> bool:
    """It does if faults of two detectors join each detector to a fault of one."""
    widths = checks.getnnz(axis=0)
    edges = gf2.mod2(checks[:, widths == 2]).astype(np.int32)
    count, labels = connected_components(edges @ edges.T, directed=False)
    return bool(len(np.unique(labels[checks[:, widths == 1].nonzero()[0]])) == count)
