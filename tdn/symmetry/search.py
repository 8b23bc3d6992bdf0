"""Finding symmetries in a bare check matrix, and the light ones among them."""

import numpy as np

from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Sparse
from tdn.support.arguments import whole

_FEW_CHECKS = 1_000


def find_symmetries(checks: Bits | Sparse) -> Bits:
    """Return a basis of the symmetries of any check matrix: its left null space, one 0/1 row each.

    >>> from tdn import find_symmetries
    >>> find_symmetries([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).tolist()
    [[1, 1, 1]]
    """
    checks = gf2.as_sparse(checks, "the checks")
    if checks.shape[0] <= _FEW_CHECKS:
        return gf2.left_null_space(checks)
    groups = _tied_checks(checks)
    sums = gf2.left_null_space(gf2.mod2(groups @ checks))
    gf2.check_entries(len(sums) * checks.shape[0], "the symmetries")
    return gf2.matmul(sums, groups)


def _tied_checks(checks: Sparse) -> Sparse:
    """A row for each set of checks that edges join, and that so are in a symmetry all or none.

    An elimination of all the checks would take memory as the square of their number. The sets are
    in the order of their last checks, which makes the basis the same as that one's.
    """
    from scipy.sparse.csgraph import connected_components

    edges = checks[:, checks.getnnz(axis=0) == 2].astype(np.int32)
    count, labels = connected_components(edges @ edges.T, directed=False)
    lasts = np.zeros(count, np.int64)
    np.maximum.at(lasts, labels, numbers := np.arange(len(labels)))
    return gf2.sparse(np.argsort(np.argsort(lasts))[labels], numbers, (count, len(labels)))


def light_symmetries(basis: Bits, limit: int = 255) -> Bits:
    """Return all sums of the basis if they are at most `limit`; else a light sample that spans
    them.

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
