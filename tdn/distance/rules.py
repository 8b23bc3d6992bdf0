"""A sector as the `Rules` of a walk."""

from __future__ import annotations

import numpy as np

from tdn.distance.sector import Sector
from tdn.distance.tree import Lists, Rules
from tdn.lifting.automorphisms import orbit_labels
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse

# A heft is one unit and a tie-break. No sum of tie-breaks reaches a unit.
_UNIT, _TIES = 1 << 40, 1 << 20
_NEVER, _MOST_PAIRS = 1 << 62, 20_000_000


def _lists(starts: Ints, items: Ints) -> Lists:
    return Lists(starts.astype(np.uint32), items.astype(np.uint32))


def _rows(matrix: Sparse) -> Lists:
    rows = gf2.mod2(matrix)
    return _lists(rows.indptr, rows.indices)


def rules_of(sector: Sector, lists: bool) -> Rules:
    """To list all logicals, nothing is cut that only a lightest one can do without."""
    checks, count = sector.checks, sector.count
    moves = [sector.on_faults(permutation) for permutation in sector.symmetries]
    orbits, degrees = orbit_labels(moves, count), checks.getnnz(axis=0)
    leaders = np.unique(orbits, return_index=True)[1]
    leader_ranks = np.full(count, -1, np.int64)
    leader_ranks[leaders] = np.arange(len(leaders)) * count
    faults, ranks = _clashes(sector), np.full(2 * count * (sector.basis is None), -1)
    if moves and not lists and (np.diff(checks.indptr).astype(int) ** 2).sum() < _MOST_PAIRS:
        pairs, own_ranks = _finished_pairs(checks, moves, leader_ranks)
        faults, ranks = np.hstack([faults, pairs]), np.concatenate([ranks, own_ranks])
    by_rank = np.lexsort([ranks, faults[0]])
    stabilizers = sector.stabilizers[:0] if lists else sector.stabilizers
    hefts = _hefts(orbits[: sector.block.n])[np.arange(count) % sector.block.n]
    owners, members = stabilizers.nonzero()
    return Rules(
        faults=_lists(
            np.append(checks.indptr, checks.nnz + count),
            np.concatenate([checks.indices, np.argsort(orbits, kind="stable")]),
        ),
        checks=_rows(checks.T),
        degree=int(degrees.max()),
        flips=gf2.to_words(sector.observables.T),
        rivals=_lists(
            np.searchsorted(faults[0, by_rank], np.arange(count + 1)), faults[1, by_rank]
        ),
        rival_ranks=ranks[by_rank].astype(np.int64),
        leader_ranks=leader_ranks,
        stabilizers=_rows(stabilizers.T),
        members=_lists(stabilizers.indptr, members[np.lexsort([-hefts[members], owners])]),
        hefts=hefts,
        halves=stabilizers.astype(np.int64) @ hefts // 2,
    )


def _hefts(orbits: Ints) -> Ints:
    """The first orbit is the heaviest, which cuts most where the walk is longest."""
    ties = np.random.default_rng(0).choice(_TIES, orbits.max() + 1, replace=False)
    return np.asarray(_UNIT + np.sort(ties)[::-1][orbits], np.int64)


def _clashes(sector: Sector) -> Ints:
    """Two rows of faults that are on one qubit."""
    faults, steps = np.arange(sector.count), range(sector.block.n, sector.count, sector.block.n)
    pairs = [np.array([faults, (faults + step) % sector.count]) for step in steps]
    return np.hstack([np.zeros((2, 0), np.int64), *pairs])


def _finished_pairs(checks: Sparse, moves: list[Ints], leader_ranks: Ints) -> tuple[Ints, Ints]:
    """Once no logical holds a leader and one branch, none holds an image of those two.

    Gives two rows of such images, and the rank of the first branch that each comes from.
    """
    count, columns = checks.shape[1], checks.tocsc()
    shared = (columns.T.astype(np.int32) @ columns.astype(np.int32)).tocoo()
    keys = np.sort(shared.row.astype(np.int64) * count + shared.col)
    first, second = np.divmod(keys, count)
    images = [move[first] * count + move[second] for move in moves] + [second * count + first]
    orbits = orbit_labels((np.searchsorted(keys, each) for each in images), len(keys))
    ranks = np.full(len(keys), _NEVER)
    for leader in np.flatnonzero((leader_ranks >= 0) & (np.diff(columns.indptr) > 0)):
        check = columns.indices[columns.indptr[leader] : columns.indptr[leader + 1]].min()
        branches = checks.indices[checks.indptr[check] : checks.indptr[check + 1]]
        own = orbits[np.searchsorted(keys, leader * count + branches)]
        np.minimum.at(ranks, own, leader_ranks[leader] + np.arange(len(own)))
    kept = (ranks[orbits] < _NEVER) & (first != second)
    return np.array([first[kept], second[kept]]), ranks[orbits[kept]]
