"""The sets of detectors that can be treated apart, such as those of the X and of the Z checks.

A set is a *basis* if what any fault flips there is a fault too, with its share of the observables.
Each logical then has a part within one basis that is a logical, and no heavier.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import heed_limit

# Faults up to this width are settled first. They are few, and nearly always fix the bases.
_NARROW = 4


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
        self.labels = np.arange(system.checks.shape[0])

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

    def join(self, widest: int) -> bool:
        """Joins the sets across the narrowest faults that are no sums of their parts, if any."""
        parts, rest = self.parts(np.flatnonzero(self.widths <= widest)), self.flips.copy()
        np.bitwise_xor.at(rest, parts.owners, self.flips[parts.faults])
        is_whole = (rest != 0) & (self.widths <= widest)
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
    for widest in max(_NARROW, splitter.widths.min()), splitter.widths.max():
        while splitter.join(widest):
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
    """Those with a fault that flips an observable. The faults must all differ."""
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
