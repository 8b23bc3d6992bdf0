"""Finding symmetries in a bare check matrix, and the light ones among them."""

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import whole


def find_symmetries(checks: Bits | Sparse) -> Bits:
    """A basis of the symmetries of any check matrix: its left null space, one 0/1 row each.

    >>> find_symmetries([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).tolist()
    [[1, 1, 1]]
    """
    return gf2.left_null_space(gf2.as_sparse(checks, "the checks"))


def light_symmetries(basis: Bits, limit: int = 255) -> Bits:
    """All sums of the basis if they are at most `limit`; else a light sample that spans them.

    Rows come lightest first. The sample takes reduced bases under seeded orders of the checks,
    whose rows are light, so the 2^K sums are never listed.
    """
    basis, limit = gf2.as_matrix(basis, "the basis"), whole(limit, "the limit", 0)
    if not len(basis):
        return basis
    if 2 ** len(basis) <= limit + 1:
        rows = gf2.all_sums(basis)
        return rows[np.argsort(rows.sum(axis=1), kind="stable")]
    generator, reduced = np.random.default_rng(0), []
    for _ in range(4 * limit // len(basis) + 1):
        order = generator.permutation(basis.shape[1])
        pivots = order[gf2.independent_rows(basis[:, order].T)]
        reduced.append(gf2.matmul(gf2.inverse(basis[:, pivots]), basis))
    rows = gf2.from_ints(list(dict.fromkeys(gf2.to_ints(np.vstack(reduced)))), basis.shape[1])
    rows = rows[np.argsort(rows.sum(axis=1), kind="stable")]
    return rows[sorted({*range(min(limit, len(rows))), *gf2.independent_rows(rows)})]
