"""Which detectors are those of one check in successive rounds, told from the faults alone.

A measurement error flips two such detectors and nothing else, so these errors link them into a
chain. In a morphing circuit a wrong result spoils other checks too, and so does a wrong reset. Only
the two together are a link. Any choice of chains gives a right distance. A wrong one only makes the
proof slow.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.csgraph import breadth_first_order, connected_components

from tdn.faults.system import FaultSystem
from tdn.prover.relaxation import GroupedSystem
from tdn.prover.relaxed_search import RelaxedWitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.clock import heeding
from tdn.tuning import WITNESS

_LIKELY_GAPS = 4


class _Links(NamedTuple):
    """Each flips the two detectors of a row of `ends`, and a column of `observables`.

    support: how many pairs of faults add up to it.
    """

    ends: Ints
    observables: Sparse
    support: Ints

    @property
    def gaps(self) -> tuple[Ints, Ints]:
        """For each link the number of its gap, and for each gap how many links have it."""
        gaps = self.ends[:, 1] - self.ends[:, 0]
        _, numbers, counts = np.unique(gaps, return_inverse=True, return_counts=True)
        return numbers, counts


def ungrouped(system: FaultSystem) -> GroupedSystem:
    groups = np.arange(system.checks.shape[0])
    return GroupedSystem(system.checks, system.observables, system.costs, groups=groups)


def by_rounds(choices: list[GroupedSystem]) -> GroupedSystem:
    """Return the first of the `groupings` that is of use."""
    return next(each for each in choices if not (each.is_summed and _is_loose(each)))


def groupings(system: FaultSystem) -> list[GroupedSystem]:
    """Return the choices, by the faults that they leave on a check. One of them sums nothing."""
    single = _single_links(system)
    choices = [ungrouped(system), *_chained(system, single)]
    if 2 * single.gaps[1].max(initial=0) < system.checks.shape[0]:
        choices += _chained(system, _paired_links(system))
    return sorted(choices, key=_branching)


def _single_links(system: FaultSystem) -> _Links:
    edges = np.flatnonzero(system.checks.getnnz(axis=0) == 2)
    ends = system.checks.tocsc()[:, edges].indices.reshape(-1, 2).astype(np.int64)
    return _Links(ends, system.observables[:, edges], _triangles(system, edges, ends[:, 0]))


def _paired_links(system: FaultSystem) -> _Links:
    """Return the sums of two faults that differ in one detector each."""
    entries, keys = system.checks.tocoo(), gf2.random_words(system.checks.shape[0])
    rests = gf2.column_hashes(system.checks, keys)[entries.col] ^ keys[entries.row]
    order = np.lexsort([entries.row, rests])
    pairs = np.column_stack([order[:-1], order[1:]])[np.diff(rests[order]) == 0]
    pairs = pairs[np.ptp(entries.row[pairs], axis=1) > 0]
    ends, firsts, support = np.unique(
        entries.row[pairs].astype(np.int64), axis=0, return_index=True, return_counts=True
    )
    one, other = (system.observables[:, faults] for faults in entries.col[pairs[firsts]].T)
    return _Links(ends, gf2.mod2(one + other), support)


def _chained(system: FaultSystem, links: _Links) -> Iterator[GroupedSystem]:
    if not len(links.ends):
        return
    # Most circuits number their detectors alike in each round.
    gaps, counts = links.gaps
    usual = counts[gaps]
    # Errors on qubits with just two checks may be a little more usual than measurement errors.
    likely = [gap for gap in np.argsort(-counts)[:_LIKELY_GAPS] if 2 * counts[gap] > counts.max()]
    orders = [np.lexsort([-links.support, -usual, gaps != gap]) for gap in likely]
    for order in *orders, np.lexsort([-usual, -links.support]):
        taken = order[_path_cover(links.ends[order], system.checks.shape[0])]
        yield _grouped(system, links.observables[:, taken], links.ends[taken])


def _is_loose(system: GroupedSystem) -> bool:
    """Return whether the sums lose half of the distance, as where flags make the hook errors
    visible.
    """
    search = RelaxedWitnessSearch(system, 0)
    for _ in range(WITNESS.trial_steps):
        search.step(0)
    return search.is_loose and search.coarse_weight <= WITNESS.loose_weight


def _branching(system: GroupedSystem) -> float:
    checks = system.relaxation.coarse.checks if system.is_summed else system.checks
    return float((np.diff(checks.indptr).astype(float) ** 2).sum() / max(checks.nnz, 1))


def _triangles(system: FaultSystem, edges: Ints, firsts: Ints) -> Ints:
    """Return how many pairs of faults add up to each edge.

    A measurement error has most: an error on any of its qubits just before and just after the gate.
    """
    hashes, near = gf2.column_hashes(system.checks), system.checks[firsts].tocoo()
    is_known = np.isin(hashes[edges[near.row]] ^ hashes[near.col], hashes)
    return np.bincount(near.row, is_known, len(edges))


def _path_cover(ends: Ints, count: int) -> list[int]:
    """The edges that are taken in turn, unless they would make a fork or a loop.

    Chains that run side by side, as those of two checks do, have more than one edge between them.
    """
    pairs, taken = ends.tolist(), []
    degrees, chains = [0] * count, DisjointSet(range(count))
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for first, last in pairs:
        neighbours[first].append(last)
        neighbours[last].append(first)
    for number, (first, last) in enumerate(heeding(pairs)):
        if degrees[first] == 2 or degrees[last] == 2 or chains.connected(first, last):
            continue
        shorter, longer = sorted((first, last), key=chains.subset_size)
        near = (other for node in chains.subset(shorter) for other in neighbours[node])
        if sum(chains.connected(other, longer) for other in near) == 1:
            chains.merge(first, last)
            degrees[first] += 1
            degrees[last] += 1
            taken.append(number)
    return taken


def _grouped(system: FaultSystem, flipped: Sparse, ends: Ints) -> GroupedSystem:
    count = system.checks.shape[0]
    groups = connected_components(
        gf2.sparse(ends[:, 0], ends[:, 1], (count, count)), directed=False
    )[1]
    observables = _off_the_links(system, flipped, ends, groups)
    return GroupedSystem(system.checks, observables, system.costs, groups=groups.astype(np.int64))


def _off_the_links(system: FaultSystem, flipped: Sparse, ends: Ints, groups: Ints) -> Sparse:
    """The observables plus such detectors that no link flips them. The logicals stay the same."""
    if not flipped.nnz:
        return system.observables
    count, roots = len(groups), np.unique(groups, return_index=True)[1]
    flips = gf2.to_ints(flipped.T)
    of_link = dict(zip(map(frozenset, ends.tolist()), flips, strict=True))
    # One more node joins the chains into a tree.
    pairs = np.vstack([ends, np.column_stack([roots, np.full(len(roots), count)])])
    forest = gf2.sparse(pairs[:, 0], pairs[:, 1], (count + 1, count + 1))
    order, parents = breadth_first_order(forest, count, directed=False)
    added = [0] * (count + 1)
    for node, parent in zip(order[1:].tolist(), parents[order[1:]].tolist(), strict=True):
        added[node] = added[parent] ^ of_link.get(frozenset((node, parent)), 0)
    detectors = gf2.mod2(gf2.from_ints(added[:count], system.observables.shape[0]).T)
    return gf2.mod2(system.observables + detectors @ system.checks)
