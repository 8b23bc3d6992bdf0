"""Priors as BP can take them. It works in float32, which very rare faults would underflow.

Scaling all weights by one factor keeps the order of corrections. Only BP sees the scaled ones.
"""

from typing import Any

import numpy as np

from decoders.tuning import LOCAL_SEARCH
from tdn.interface import Floats

# With no rarer fault in a row, BP takes it as it is.
_TINY_ODDS = 1e-9


def scaled_for_bp(odds: Floats) -> tuple[Floats, Floats]:
    """Return, for rows of odds of at most 1, the scaled rows and the factor on the
    weights of each.
    """
    scales: Any = np.ones(len(odds), np.float32)
    if odds.min(initial=1) >= _TINY_ODDS:
        return odds, scales
    rows = np.flatnonzero(((odds > 0) & (odds < _TINY_ODDS)).any(axis=1))
    if not len(rows):
        return odds, scales
    with np.errstate(divide="ignore"):
        weights, unscaled = -np.log(odds[rows]), LOCAL_SEARCH.unscaled_weight
    medians = np.nanmedian(np.where((weights > 1) & (weights < np.inf), weights, np.nan), axis=1)
    scales[rows] = np.minimum(LOCAL_SEARCH.greatest_median_weight / medians, 1)
    odds = odds.copy()
    odds[rows] = np.exp(-np.maximum(scales[rows, None] * weights, np.minimum(weights, unscaled)))
    return odds, scales
