"""The covers of a code's torus, as check matrices on several sheets."""

from collections.abc import Iterator

import numpy as np

from tdn import limits
from tdn.codes.finite import FiniteCode
from tdn.codes.torus import Torus, tori_with
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.symmetry.cylinder import cylinder_logicals

# There are about twice as many covers up to an index as that index.
_GREATEST_INDEX = 64


def covers_of(finite: FiniteCode, basis: str | None, index: int) -> Iterator[Sparse]:
    """Yield the checks by the single errors of each cover of this index, sheet after sheet."""
    (width, _), (twist, height) = finite.torus.periods
    if index * max(finite.n, finite.stabilizers.shape[0]) > limits.MAX_QUBITS:
        return
    for lattice in tori_with(index):
        (a, _), (b, c) = lattice.periods
        cover = Torus.from_vectors((a * width, 0), (b * width + c * twist, c * height))
        yield _checks_on(finite, basis, cover)


def cylinder_covers(finite: FiniteCode, basis: str | None) -> Iterator[tuple[Sparse, Bits]]:
    """Yield such checks with each symmetry whose cut is a logical that the torus does not give."""
    for logical in cylinder_logicals(finite, basis):
        if logical.cover != finite.torus:
            order = _by_sheet(len(logical.symmetry), logical.cover, finite.torus)
            yield _checks_on(finite, basis, logical.cover), logical.symmetry[order]


def logicals_beyond_cuts(finite: FiniteCode, basis: str | None) -> int | None:
    """Return how many logicals of a topological code are no cut of a symmetry of any cover.

    An odd cover folds each of its cuts to one of the torus below it. So does a cover that has no
    new symmetry. It is therefore enough to double both periods until k stops growing, and to try
    the covers in between. The result is None if those are too large.
    """
    anyons, torus, index = finite.code.anyons(), finite.torus, 1
    while anyons.logical_qubits(doubled := _doubled(torus)) > anyons.logical_qubits(torus):
        torus, index = doubled, 4 * index
    per_site = max(finite.code.qubits_per_cell, finite.code.checks_per_cell)
    if index > _GREATEST_INDEX or torus.sites * per_site > limits.MAX_QUBITS:
        return None
    return len(finite.observables(basis)) - len(cylinder_logicals(finite, basis, max_cover=index))


def _doubled(torus: Torus) -> Torus:
    return Torus(2 * torus.M, 2 * torus.N, 2 * torus.twist)


def _checks_on(finite: FiniteCode, basis: str | None, cover: Torus) -> Sparse:
    large = finite.code.on(cover)
    checks = gf2.mod2(large.detector_matrix(basis) @ large.single_errors(basis))
    rows, columns = (_by_sheet(count, cover, finite.torus) for count in checks.shape)
    return checks[rows][:, columns]


def _by_sheet(count: int, cover: Torus, torus: Torus) -> Ints:
    """The rows or columns of a cover in a new order, in which each sheet is as the torus."""
    entry, site = np.divmod(np.arange(count), cover.sites)
    below = entry * torus.sites + torus.index(*np.divmod(site, cover.N))
    return np.argsort(below, kind="stable").reshape(-1, cover.sites // torus.sites).T.ravel()
