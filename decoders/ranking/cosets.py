"""All the solutions of a syndrome, for a model in which they are few."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import logsumexp

from decoders.model.error_model import ErrorModel
from tdn.interface import Bits, Floats, gf2, log_odds_against

# All 2^loops solutions are listed for each shot, for so many entries at a time.
_MOST_LOOPS, _MOST_FAULTS, _ENTRIES = 12, 500, 1 << 20
# Stands for an infinite weight, as 0·inf is undefined. No sum of finite weights comes near it.
_IMPOSSIBLE = 2.0**24


class Cosets:
    """`priors` is always a row for each shot, or one row for all."""

    def __init__(self, model: ErrorModel, basis: Bits) -> None:
        self._loops = np.vstack([np.zeros(model.fault_count, np.uint8), gf2.all_sums(basis)])
        _, classes = np.unique(model.flips_of(self._loops), axis=0, return_inverse=True)
        self._classes = [np.flatnonzero(classes.ravel() == c) for c in range(classes.max() + 1)]

    @classmethod
    def of(cls, model: ErrorModel) -> Cosets | None:
        """Make the table, or return None if it would have too many entries."""
        if model.fault_count > min(_MOST_FAULTS, model.detector_count + _MOST_LOOPS):
            return None
        basis = gf2.left_null_space(model.checks.T)
        return cls(model, basis) if len(basis) <= _MOST_LOOPS else None

    def _changes(self, faults: Bits, priors: Floats) -> Iterator[Floats]:
        """What each sum of loops adds to the weight, for some shots at a time."""
        weights = np.clip(log_odds_against(priors), -_IMPOSSIBLE, _IMPOSSIBLE)
        # On a grid, sums are exact in any order, and so do not depend on the other shots.
        signed = np.rint(weights * 2.0**20) / 2.0**20 * (1 - 2.0 * faults)
        for rows in np.array_split(signed, 1 + len(faults) * len(self._loops) // _ENTRIES):
            yield rows @ self._loops.T

    def likeliest(self, faults: Bits, priors: Floats) -> Bits:
        """Return the likeliest faults with the syndromes of these."""
        best = np.concatenate([rows.argmin(axis=1) for rows in self._changes(faults, priors)])
        return np.asarray(faults ^ self._loops[best])

    def gaps(self, faults: Bits, priors: Floats) -> Floats:
        """Return the log odds of the class of each row against the likeliest other."""
        chunks = []
        for rows in self._changes(faults, priors):
            own, *others = (logsumexp(-rows[:, members], axis=1) for members in self._classes)
            chunks.append(own - np.max(others, axis=0) if others else own + np.inf)
        gaps = np.concatenate(chunks)
        return np.where(gaps < _IMPOSSIBLE / 2, gaps, np.inf)
