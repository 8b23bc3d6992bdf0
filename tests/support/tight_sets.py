"""Hard errors for a circuit: a few faults that cancel most of each other's detectors."""

import numpy as np
from scipy import sparse

from decoders.model.projections import Projections

_TRIES, _FEWEST_FIRED = 12, 3


def tight_sets(model, size, count, seed=0):
    """Rows of fault numbers, with their detection events and their observable flips.

    A set grows by one of a few random faults on its fired detectors: that which hides the most.
    It takes only faults of the basis that decides the observables.
    """
    projections, random = Projections.of(model), np.random.default_rng(seed)
    pure = np.flatnonzero(projections.of_faults[1] == projections.count)
    pure = pure[model.checks[:, pure].getnnz(axis=0) > 0]
    by_detector, columns = model.checks[:, pure].tocsr(), model.checks[:, pure].T.tocsr()
    widths = np.diff(columns.indptr) ** 4.0
    chosen = random.choice(len(pure), (count, 1), p=widths / widths.sum())
    for _ in range(size - 1):
        fired, sets = _sums(columns, chosen), np.arange(count)
        options = np.array(
            [_one_of(by_detector, _one_of(fired, sets, random), random) for _ in range(_TRIES)]
        )
        left = np.array([_sums(columns, np.c_[chosen, each]).getnnz(axis=1) for each in options])
        is_void = (left < _FEWEST_FIRED) | (options[:, :, None] == chosen).any(axis=2)
        # The widest faults have the most detectors to hide.
        hidden = np.where(is_void, -99, np.diff(columns.indptr)[options] - left)
        chosen = np.c_[chosen, options[hidden.argmax(axis=0), sets]]
    effects = (_sums(rows.T.tocsr(), pure[chosen]) for rows in (model.checks, model.observables))
    return pure[chosen], *(each.toarray() for each in effects)


def _sums(rows, chosen):
    total = sum(rows[column] for column in chosen.T)
    total.data %= 2
    total.eliminate_zeros()
    return sparse.csr_matrix(total)


def _one_of(lists, rows, random):
    return lists.indices[lists.indptr[rows] + random.integers(np.diff(lists.indptr)[rows])]
