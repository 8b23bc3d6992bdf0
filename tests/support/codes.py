"""What several tests of codes share."""

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st
from support import bicycles, dense, known, shuffled, times, tori

import tdn


@st.composite
def small_codes(draw):
    finite = draw(bicycles | known).on(draw(tori.filter(lambda torus: torus.sites <= 9)))
    basis = draw(st.sampled_from(["X", "Z", None])) if finite.is_css else None
    assume(finite.k and finite.n + finite.k <= (13 if basis is None else 24))
    return shuffled(finite) if draw(st.booleans()) else finite, basis


def classes_of(block, rows, basis):
    """In terms of the rows of `logicals`, read off by their partners."""
    if basis is None:
        return np.roll(times(rows, block.observables().T), block.k, axis=1)
    return times(rows, block.logicals("XZ".replace(basis, "")).T)


HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
STEANE = tdn.from_matrices(HAMMING, HAMMING)
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]


def is_connected(finite):
    from scipy.sparse.csgraph import connected_components

    return connected_components(finite.hz @ finite.hz.T)[0] == 1


def random_basis(block, seed):
    """Other classes than those of `logicals()`, each times random checks."""
    dice, rows, k = np.random.default_rng(seed), dense(block.logicals()), block.k
    for i, j in dice.integers(max(k, 1), size=(4 * k, 2)):
        if i != j:
            rows[i] ^= rows[j]
            rows[k + j] ^= rows[k + i]
        elif not block.is_css:
            rows[[i, k + i]] = rows[k + i], rows[i] ^ rows[k + i]
    for half, letter in zip(np.split(rows, 2), "XZ", strict=True):
        checks = block.stabilizers[block.check_indices(letter if block.is_css else None)]
        half ^= times(dice.integers(2, size=(k, checks.shape[0])), checks)
    return rows.astype(np.uint8)
