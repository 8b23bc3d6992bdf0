"""The sets of detectors that can be treated apart, such as those of the X and of the Z checks.

A set is a *basis* if what any fault flips there is a fault too, with its share of the observables.
Each logical then has a part within one basis that is a logical, and no heavier.

All starts from the sets that narrow faults link. A proof joins those until they are bases. A
decoder needs no proof, and deals them out to two sides.
"""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.clock import heed_limit, heeding

# Wider faults are nearly all sums of narrower ones, and have too many subsets to try.
_WIDEST_LINK = 4


def _linked_sets(checks: Sparse) -> Ints:
    """Return a label for each detector. A narrow fault links its own, unless it is two faults."""
    narrow = checks[:, checks.getnnz(axis=0) <= _WIDEST_LINK]
    columns = set(map(tuple, gf2.column_lists(narrow)))

    def splits(column: tuple[int, ...]) -> bool:
        halves = (half for size in (1, 2) for half in combinations(column, size))
        rests = (tuple(d for d in column if d not in half) for half in halves if half in columns)
        return any(rest and rest in columns for rest in rests)

    pairs = [(c[0], other) for c in heeding(columns) if not splits(c) for other in c[1:]]
    ends = np.array(pairs, np.int64).reshape(-1, 2).T
    links = coo_matrix((np.ones(len(pairs)), ends), (checks.shape[0],) * 2)
    return np.asarray(connected_components(links, directed=False)[1], np.int64)


def first_basis(checks: Sparse) -> Ints:
    """Return True for the detectors on one of two sides, such as those of the X checks.

    Largest first, each set of linked detectors joins the side with which it shares the fewest
    faults. The X and Z checks of one patch share all its Y errors.
    """
    labels = _linked_sets(checks)
    count = labels.max(initial=-1) + 1
    members = gf2.sparse(labels, np.arange(len(labels)), (count, len(labels)))
    faults = (members.astype(np.int64) @ checks).tocsr()
    is_first, taken = np.zeros(count, bool), np.zeros((2, checks.shape[1]), bool)
    for number in np.argsort(-np.bincount(labels), kind="stable"):
        own = faults.indices[faults.indptr[number] : faults.indptr[number + 1]]
        side = taken[:, own].sum(axis=1).argmin()
        taken[side, own] = True
        is_first[number] = side == 0
    return np.asarray(is_first[labels])


class Basis(NamedTuple):
    """Its `detectors`, and the `faults` that flip no others.

    Fault f of the whole has the part `faults[images[f]]` here, or none if that is past the last.
    """

    detectors: Ints
    faults: Ints
    images: Ints


class _Parts(NamedTuple):
    """Each `owner` has a part in the set of this `label`. It is this one of the `faults`, or −1."""

    owners: Ints
    labels: Ints
    faults: Ints


class _Splitter:
    def __init__(self, system: FaultSystem) -> None:
        self.columns, self.keys = system.checks.tocsc(), gf2.random_words(system.checks.shape[0])
        self.flips = gf2.column_hashes(system.observables)
        self.hashes, self.by_hash = np.unique(gf2.column_hashes(system.checks), return_index=True)
        self.widths = np.diff(self.columns.indptr)
        self.labels = _linked_sets(system.checks)

    def parts(self, owners: Ints) -> _Parts:
        entries = self.columns[:, owners].tocoo()
        keys = entries.col.astype(np.int64) << 32 | self.labels[entries.row]
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        hashes = np.bitwise_xor.reduceat(self.keys[entries.row[order]], starts)
        places = np.searchsorted(self.hashes, hashes) % len(self.hashes)
        faults = np.where(self.hashes[places] == hashes, self.by_hash[places], -1)
        keys = keys[order[starts]]
        return _Parts(owners[keys >> 32], keys & 0xFFFFFFFF, faults)

    def join(self) -> bool:
        """Join the sets across the narrowest faults that are no sums of their parts, if any."""
        parts, rest = self.parts(np.arange(len(self.widths))), self.flips.copy()
        np.bitwise_xor.at(rest, parts.owners, self.flips[parts.faults])
        is_whole = rest != 0
        is_whole[parts.owners[parts.faults < 0]] = True
        if not is_whole.any():
            return False
        links = self.columns[:, is_whole & (self.widths == self.widths[is_whole].min())].tocoo()
        count = len(self.labels) + links.shape[1]
        ends = np.unique(self.labels[links.row] << 32 | len(self.labels) + links.col)
        graph = gf2.sparse(ends >> 32, ends & 0xFFFFFFFF, (count, count))
        joined = connected_components(graph, directed=False)[1][self.labels]
        self.labels = np.unique(joined, return_inverse=True)[1]
        return True


def has_tiny_logicals(system: FaultSystem) -> bool:
    """Return whether one or two faults are a logical. The faults must all differ."""
    hashes = np.append(gf2.column_hashes(system.checks), np.uint64(0))
    return len(np.unique(hashes)) < len(hashes)


def _split(system: FaultSystem) -> _Splitter:
    splitter = _Splitter(system)
    while splitter.join():
        heed_limit()
    return splitter


def pure_faults(system: FaultSystem) -> Ints:
    """Return whether each fault keeps to one basis, in a system that `has_tiny_logicals`.

    A part's observables are in doubt there, so the detectors alone are split. That may split a
    basis, whose pieces are joined again if their faults flip the same observable.
    """
    firsts = gf2.equal_columns(system.checks)[0]
    if not len(firsts):
        return np.ones(system.fault_count, bool)
    labels = _split(replace(system.only(firsts), observables=system.observables[:0, firsts])).labels
    sets = gf2.sparse(labels, np.arange(len(labels)), (labels.max() + 1, len(labels)))
    met = sets.astype(bool) @ system.checks.astype(bool)
    is_pure = met.getnnz(axis=0) <= 1
    shared = met[:, is_pure] @ system.observables[:, is_pure].T.astype(bool)
    joined = connected_components(shared @ shared.T, directed=False)[1]
    bases = gf2.sparse(joined, np.arange(len(joined)), (joined.max() + 1, len(joined)))
    return np.asarray((bases.astype(bool) @ met).getnnz(axis=0) <= 1)


def bases_of(system: FaultSystem) -> list[Basis]:
    """Return the bases that have a fault that flips an observable. The faults must all differ."""
    everything = np.arange(system.fault_count)
    # A part's observables would be in doubt.
    if has_tiny_logicals(system):
        return [Basis(np.arange(system.checks.shape[0]), everything, everything)]
    splitter = _split(system)
    parts, bases = splitter.parts(everything), []
    is_pure = parts.owners == parts.faults
    for label in np.unique(parts.labels[is_pure & (splitter.flips[parts.owners] != 0)]):
        heed_limit()
        here = parts.labels == label
        faults = parts.owners[here & is_pure]
        images = np.full(system.fault_count, len(faults))
        images[parts.owners[here]] = np.searchsorted(faults, parts.faults[here])
        bases.append(Basis(np.flatnonzero(splitter.labels == label), faults, images))
    return bases
