"""What the search may leave out of a fault system's tree, as the lists that it reads."""

import numpy as np

from tdn.faults.system import FaultSystem, orbit_labels
from tdn.prover.tree import Tree
from tdn.prover.tree_steps import lists_of, row_lists
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse

# A fault's weight is one unit and a tie-break. No sum of tie-breaks reaches a unit.
_UNIT, _TIES = 1 << 40, 1 << 20
_NEVER = 1 << 62
# Finished pairs are not listed if they would take more memory than so many.
_MOST_PAIRS = 20_000_000


def tree_of(system: FaultSystem, lists: bool) -> Tree:
    """Return the tree of a search, which to list all logicals cuts nothing that only a lightest one
    can do without.
    """
    checks, count, orbits = system.checks, system.fault_count, system.orbits
    moves, locations = list(system.automorphisms), system.location_count
    leaders = np.unique(orbits, return_index=True)[1]
    leader_ranks = np.full(count, -1, np.int64)
    leader_ranks[leaders] = np.arange(len(leaders)) * count
    faults, ranks = (
        same_location_pairs(count, system.kinds),
        np.full((system.kinds - 1) * count, -1),
    )
    if moves and not lists and (np.diff(checks.indptr).astype(int) ** 2).sum() < _MOST_PAIRS:
        pairs, own_ranks = _finished_pairs(checks, moves, leader_ranks)
        faults, ranks = np.hstack([faults, pairs]), np.concatenate([ranks, own_ranks])
    by_rank = np.lexsort([ranks, faults[0]])
    stabilizers = checks[:0] if lists or system.stabilizers is None else system.stabilizers
    weights = np.resize(fault_weights(orbits[:locations]), count)
    owners, members = stabilizers.nonzero()
    return Tree(
        faults=lists_of(
            np.append(checks.indptr, checks.nnz + count),
            np.concatenate([checks.indices, np.argsort(orbits, kind="stable")]),
        ),
        checks=row_lists(checks.T),
        degree=int(checks.getnnz(axis=0).max()),
        flips=gf2.to_words(system.observables.T),
        excluded=lists_of(
            np.searchsorted(faults[0, by_rank], np.arange(count + 1)), faults[1, by_rank]
        ),
        excluded_ranks=ranks[by_rank].astype(np.int64),
        leader_ranks=leader_ranks,
        stabilizers=row_lists(stabilizers.T),
        members=lists_of(stabilizers.indptr, members[np.lexsort([-weights[members], owners])]),
        weights=weights,
        half_weights=stabilizers.astype(np.int64) @ weights // 2,
    )


def with_excluded(tree: Tree, pairs: Ints) -> Tree:
    """Return the tree with two more rows of faults that never go together."""
    count = len(tree.weights)
    owners = np.repeat(np.arange(count), np.diff(tree.excluded.starts))
    owners, others = np.hstack([pairs, [owners, tree.excluded.items]])
    ranks = np.append(np.full(pairs.shape[1], -1), tree.excluded_ranks)
    order = np.lexsort([ranks, owners])
    excluded = lists_of(np.searchsorted(owners[order], np.arange(count + 1)), others[order])
    return tree._replace(excluded=excluded, excluded_ranks=ranks[order])


def fault_weights(orbits: Ints) -> Ints:
    """Return weights by which the first orbit is the heaviest, which cuts most where the search is
    longest.
    """
    ties = np.random.default_rng(0).choice(_TIES, orbits.max() + 1, replace=False)
    return np.asarray(_UNIT + np.sort(ties)[::-1][orbits], np.int64)


def same_location_pairs(count: int, kinds: int) -> Ints:
    """Return two rows of faults that exclude each other."""
    faults, steps = np.arange(count), np.arange(1, kinds)
    pairs = [np.array([faults, np.roll(faults, -step * count // kinds)]) for step in steps]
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
