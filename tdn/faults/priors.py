"""The probabilities of independent faults: how they combine, and what they cost."""

import numpy as np

from tdn.ring.gf2 import Floats, Ints, Sparse

# Two million of the dearest faults still add up to far less than 2^60.
_DEAREST_COST = 1 << 36


def costs_of(priors: Floats) -> Ints:
    """Return `log_odds_against` on a scale of whole numbers, so that equal sets cost exactly the
    same.

    A fault of probability ½ or more costs the least, and an impossible one the most.
    """
    weights = log_odds_against(priors)
    scale = _DEAREST_COST / weights[weights < np.inf].max(initial=1e-100)
    return np.asarray(np.clip(np.rint(weights * scale), 1, _DEAREST_COST), np.int64)


def log_odds_against(priors: Floats) -> Floats:
    """Return log((1 − p)/p), which is infinite for p = 0 and p = 1."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log1p(-priors) - np.log(priors))


def odd_probability(members: Sparse, priors: Floats) -> Floats:
    """Return, for each row, the chance that an odd number of its independent faults happen.

    `priors` may have a column for each shot, and then so has the result.
    """
    rarer = np.minimum(priors, 1 - priors)
    with np.errstate(divide="ignore"):
        log_bias = np.maximum(np.log1p(-2 * rarer), -700)
    below_half = -np.expm1(members @ log_bias) / 2
    flipped = members @ (priors > 0.5).astype(np.int64) % 2
    pooled = np.where(flipped, 1 - below_half, below_half)
    # A fault on its own keeps its prior to the last bit.
    return np.asarray(np.where(np.diff(members.indptr) == 1, (members @ priors).T, pooled.T).T)
