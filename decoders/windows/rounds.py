"""Which round each detector is in: by its coordinates, or by its number and the reach of faults."""

import numpy as np

from tdn.interface import Floats, Ints, Sparse

# stim's circuits have the time third, or else last.
_USUAL_AXIS = 2
# Detectors that are not numbered in order of time fall into at most so many rounds by their order.
_UNORDERED = 4


def ends_of(checks: Sparse, values: Ints) -> tuple[Ints, Ints]:
    """Return, for each fault that some detector sees, the least and the greatest value of those."""
    columns = checks.tocsc()
    starts, own = columns.indptr[:-1][np.diff(columns.indptr) > 0], values[columns.indices]
    if not len(starts):
        return own, own
    return np.minimum.reduceat(own, starts), np.maximum.reduceat(own, starts)


def first_of(checks: Sparse, values: Ints | None = None) -> Ints:
    """Return for each fault the least value, or else number, of its detectors.

    −1 if it has none.
    """
    values = np.arange(checks.shape[0]) if values is None else values
    first = np.full(checks.shape[1], -1)
    first[checks.getnnz(axis=0) > 0] = ends_of(checks, values)[0]
    return first


def rounds_of(checks: Sparse, coordinates: Floats) -> Ints:
    """Return the round of each detector, counted from 0.

    `coordinates` has a row, maybe empty, for each detector.
    """

    def length(rounds: Ints) -> float:
        first, last = ends_of(checks, rounds)
        return float((rounds.max(initial=-1) + 1) / (last - first).max(initial=1))

    axes = [np.unique(values, return_inverse=True)[1] for values in coordinates.T]
    rising = [rounds for rounds in axes if (np.diff(rounds) >= 0).all()]
    by_order, best = _by_order(checks), max(rising, key=length, default=None)
    if best is not None and length(best) > 1 and 2 * length(best) > length(by_order):
        return best
    if axes and length(by_order) <= _UNORDERED:
        return max(by_order, axes[min(_USUAL_AXIS, len(axes) - 1)], key=length)
    return by_order


def _by_order(checks: Sparse) -> Ints:
    """A round ends where the faults that began before it do. The first cut gives the most."""
    count = checks.shape[0]
    first, last = ends_of(checks, np.arange(count))
    following = np.minimum(np.arange(count + 1) + 1, count)
    np.maximum.at(following, first + 1, last + 1)
    following = np.maximum.accumulate(following).tolist()
    crossing = np.cumsum(np.bincount(first + 1, minlength=count + 1))
    crossing = (crossing - np.cumsum(np.bincount(last + 1, minlength=count + 1))).tolist()
    # How many rounds follow a cut, and how few faults cross their starts.
    merits = [(0, 0)] * (count + 1)
    for cut in range(count - 1, 0, -1):
        rounds, fewness = merits[following[cut]]
        merits[cut] = rounds + 1, fewness - crossing[cut]
    starts = np.zeros(count, np.int64)
    firsts = range(1, following[1]) if count else ()
    cut = max(firsts, key=lambda cut: (merits[following[cut]], cut), default=count)
    while cut < count:
        starts[cut] = 1
        cut = following[cut]
    return np.cumsum(starts)
