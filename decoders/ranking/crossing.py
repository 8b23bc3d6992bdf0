"""The order in which a frontier crosses a model, so that few detectors are open at a time.

A detector is *open* from the step of its first fault to that of its last. A step takes faults that
span at most four elements, such as I, X, Y and Z of one qubit. All arithmetic is in integers, so
the order is the same on every machine.
"""

from itertools import product
from math import gcd

import numpy as np
from scipy.sparse.csgraph import shortest_path

from decoders.model.error_model import ErrorModel
from tdn.interface import Ints, Sparse, gf2

# A step has a table with an entry for each value of its detectors.
MOST_TOUCHED = 8
# A state is one word, with a bit for each observable and each open detector.
_WORD = 64
# The directions that are tried, in the plane of two coordinates.
_DIRECTIONS = [(a, b) for a, b in product(range(-4, 5), repeat=2) if gcd(a, b) == 1]
_MOST_SMOOTHINGS, _RANGE = 300, 1 << 20


def narrow_order(model: ErrorModel, widest: int) -> Ints | None:
    """Return the step of each fault, or None if a state would have over `widest` bits."""
    checks = model.checks.astype(np.int32)
    neighbours = (checks @ checks.T > 0).astype(np.int64)
    corner = _distances(neighbours, [int(_distances(neighbours, [0]).argmax())])
    # The detectors at one distance from a corner are a frontier too, though not the narrowest.
    if np.bincount(corner).max() > 3 * widest:
        return None
    group_of = _triples(model)
    groups = touched_by(checks, group_of)
    across, along = _coordinates(neighbours, corner)
    places = min(
        (_places(groups, a * across + b * along) for a, b in _DIRECTIONS),
        key=lambda places: _work(_widths(*lifetimes(groups, places))),
    )
    width = _widths(*lifetimes(groups, places)).max() + model.observable_count
    if width > min(widest, _WORD - MOST_TOUCHED) or groups.getnnz(axis=0).max() > MOST_TOUCHED:
        return None
    return np.asarray(_paired(groups, places, np.bincount(group_of) == 1)[group_of])


def _distances(neighbours: Sparse, sources: list[int]) -> Ints:
    """Return each distance from the nearest source, or 0 if none can be reached."""
    lengths = shortest_path(neighbours, unweighted=True, indices=sources).min(axis=0)
    return np.asarray(np.nan_to_num(lengths, posinf=0), np.int64)


def _coordinates(neighbours: Sparse, corner: Ints) -> tuple[Ints, Ints]:
    """Two smooth and orthogonal functions of the detectors, from the distances to three corners."""
    corners = [int(corner.argmin()), int(corner.argmax())]
    third = int(_distances(neighbours, corners).argmax())
    degrees = np.diff(neighbours.indptr)

    def spread(values: Ints) -> Ints:
        centred = values - values.sum() // len(values)
        return np.asarray(centred * _RANGE // max(np.abs(centred).max(), 1))

    def smoothed(values: Ints) -> Ints:
        values = spread(values)
        for _ in range(min(corner.max() ** 2 // 2, _MOST_SMOOTHINGS)):
            values = neighbours @ values // degrees
        return spread(values)

    across = smoothed(corner - _distances(neighbours, corners[1:]))
    along = smoothed(_distances(neighbours, [third]))
    overlap = int(across @ along) * _RANGE // max(int(across @ across), 1)
    return across, spread(along - across * overlap // _RANGE)


def _triples(model: ErrorModel) -> Ints:
    """A group for each fault: three of which one is the sum of the others, or the fault alone."""
    hashes = gf2.column_hashes(model.checks) ^ gf2.column_hashes(
        model.observables, gf2.random_words(model.observable_count, seed=1)
    )
    fault_with = dict(zip(hashes.tolist(), range(model.fault_count), strict=True))
    columns = model.checks.astype(np.int32)
    ones, others = (columns.T @ columns).nonzero()
    sums = hashes[ones] ^ hashes[others]
    are_faults = np.isin(sums, hashes)
    leaders, is_taken = np.arange(model.fault_count), np.zeros(model.fault_count, bool)
    # The narrowest first, as three faults of one qubit are narrower than those of two.
    pairs = np.column_stack([ones, others])[are_faults]
    widths = (columns[:, pairs[:, 0]] + columns[:, pairs[:, 1]]).getnnz(axis=0)
    for one, other in pairs[np.argsort(widths, kind="stable")].tolist():
        triple = [one, other, fault_with[int(hashes[one] ^ hashes[other])]]
        if not is_taken[triple].any():
            is_taken[triple] = True
            leaders[triple] = one
    return np.asarray(np.unique(leaders, return_inverse=True)[1])


def touched_by(checks: Sparse, group_of: Ints) -> Sparse:
    """Return the matrix of the checks that some fault of each group flips."""
    shape = len(group_of), group_of.max() + 1
    return gf2.mod2(checks @ gf2.sparse(np.arange(len(group_of)), group_of, shape) > 0)


def _places(groups: Sparse, keys: Ints) -> Ints:
    """Return where each group comes, if the checks are finished in the order of their keys."""
    columns = groups.tocsc()
    own, starts = keys[columns.indices], columns.indptr[:-1]
    mean = np.add.reduceat(own, starts) // np.diff(columns.indptr)
    return np.argsort(np.lexsort((mean, np.minimum.reduceat(own, starts))))


def lifetimes(groups: Sparse, places: Ints) -> tuple[Ints, Ints]:
    """Return the first and the last place at which some group touches each check."""
    own, starts = places[groups.indices], groups.indptr[:-1]
    return np.minimum.reduceat(own, starts), np.maximum.reduceat(own, starts)


def _widths(first: Ints, last: Ints) -> Ints:
    """Return how many checks are open after each place."""
    return np.cumsum(np.bincount(first, minlength=last.max() + 1) - np.bincount(last))


def _work(widths: Ints) -> int:
    """The likely states grow quickly with the width, though far more slowly than all states do."""
    return int((widths**4).sum())


def _paired(groups: Sparse, places: Ints, is_single: Ints) -> Ints:
    """The step of each group. Two single faults in a row share one, which halves the look-ups."""
    columns, step_of = gf2.column_lists(groups), np.empty_like(places)
    step, waiting = -1, None
    for group in np.argsort(places).tolist():
        joins = waiting and is_single[group] and len({*waiting, *columns[group]}) <= MOST_TOUCHED
        step += not joins
        step_of[group] = step
        waiting = columns[group] if is_single[group] and not joins else None
    return step_of
