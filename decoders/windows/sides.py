"""Whether the X and the Z side of a model can be solved one after the other."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components

from decoders.model.error_model import ErrorModel
from decoders.model.factors import Factors
from decoders.model.repeats import Fold
from tdn.interface import Bits, Sparse, gf2


def sides_of(short: ErrorModel, folds: list[Fold]) -> tuple[Bits, int]:
    """0 or 1 for each detector, and how many sides `predict` must solve.

    All are 0 unless every piece is a possible fault of its own, with its share of the observables.
    """
    factors, sides = Factors.of(short), np.zeros(short.detector_count, np.uint8)
    is_own = factors.alone @ (short.priors % 1 > 0).astype(int) > 0
    if not (factors.has_two_sides and is_own.all() and factors.deciding):
        return sides, 1
    height, width = factors.first_detectors, factors.first_pieces
    sides[factors.detectors[height:]] = 1
    for start, period, _ in folds:
        # A Hadamard in every round makes the sides take turns.
        if not np.array_equal(*sides[start : start + 2 * period].reshape(2, -1)):
            return np.zeros_like(sides), 1
    is_idle = factors.deciding[1] == width and _makes_any_syndrome(factors.checks[height:, width:])
    return sides, 1 if is_idle else 2


def _makes_any_syndrome(checks: Sparse) -> bool:
    """It does if faults of two detectors join each detector to a fault of one."""
    widths = checks.getnnz(axis=0)
    edges = gf2.mod2(checks[:, widths == 2]).astype(np.int32)
    count, labels = connected_components(edges @ edges.T, directed=False)
    return bool(len(np.unique(labels[checks[:, widths == 1].nonzero()[0]])) == count)
