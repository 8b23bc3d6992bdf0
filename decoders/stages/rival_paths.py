"""A quick gap for a matched shot, which tells whether it deserves more than matching.

A rival correction differs by a path from boundary to boundary that changes the class. On it a
matched edge counts negatively. Dijkstra's search is not exact with such edges, but it follows each
matched chain to its end, and so finds nearly every close rival in a fraction of matching's time.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from decoders.model.error_model import ErrorModel
from decoders.model.splitting import Splitting
from decoders.tuning import RIVAL_PATHS
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    gf2,
    inlined,
    lean_kernel,
    log_odds_against,
)

# Lengths are in these units of a nat. The queue has a bucket for every `1 << _SHIFT` of them.
_PER_NAT, _SHIFT = 16, 4
# Negative lengths are in the buckets below `_ZERO`.
_BUCKETS, _ZERO = 160, 32
# A path is one integer, its length above a hash of its flips, so that comparing needs no branch.
_FLIPS, _NO_PATH = (1 << 32) - 1, 1 << 60


class _Graph(NamedTuple):
    """Node v has the `edges` to the `heads` from `starts[v]` on, which make these `flips`.

    The last node is the boundary.
    If edge e is matched, its `partners` from `partner_starts[e]` on get their `given_weights`.
    """

    starts: Ints
    edges: Ints
    heads: Ints
    weights: Ints
    flips: Ints
    partner_starts: Ints
    partners: Ints
    given_weights: Ints


class _Paths(NamedTuple):
    """The shot's `weights`, and each node's `best` path so far. A bucket lists entries.

    to_beat: the same, but below all paths once the node is settled.
    """

    weights: Ints
    best: Ints
    to_beat: Ints
    buckets: Ints
    entry_nodes: Ints
    entry_links: Ints

    @classmethod
    def of(cls, graph: _Graph) -> Self:
        best, to_beat = np.empty((2, len(graph.starts) - 1), np.int64)
        nodes, links = np.empty((2, len(graph.edges) + 2), np.uint32)
        return cls(graph.weights.copy(), best, to_beat, np.empty(_BUCKETS, np.uint32), nodes, links)


@inlined
def _reweigh(graph: _Graph, weights: Ints, matched: Ints) -> None:
    for edge in matched:
        for slot in range(graph.partner_starts[edge], graph.partner_starts[edge + 1]):
            partner = graph.partners[slot]
            weights[partner] = min(weights[partner], graph.given_weights[slot])
    for edge in matched:
        weights[edge] = -weights[edge]


@inlined
def _restore(graph: _Graph, weights: Ints, matched: Ints) -> None:
    for edge in matched:
        weights[edge] = graph.weights[edge]
        for partner in graph.partners[graph.partner_starts[edge] : graph.partner_starts[edge + 1]]:
            weights[partner] = graph.weights[partner]


@inlined
def _settle(graph: _Graph, paths: _Paths, node: int, entries: int) -> tuple[int, int]:
    """Lists the neighbours that get a shorter path. Gives the entries then, and the closest rival.

    Where two paths with different flips meet, they make a rival.
    """
    own, closest, paths.to_beat[node] = paths.best[node], _NO_PATH, -_NO_PATH
    for slot in range(graph.starts[node], graph.starts[node + 1]):
        head, weight = graph.heads[slot], np.int64(paths.weights[graph.edges[slot]])
        path, known = (own + (weight << 32)) ^ graph.flips[slot], paths.best[head]
        same_class = (((path ^ known) & _FLIPS) - 1) >> 63
        closest = min(closest, (path >> 32) + (known >> 32) + (same_class & _NO_PATH))
        shorter = ((path | _FLIPS) - paths.to_beat[head]) >> 63
        paths.best[head] = known ^ ((path ^ known) & shorter)
        paths.to_beat[head] = min(paths.to_beat[head], path)
        paths.entry_nodes[np.uint64(entries)] = head
        entries -= shorter
    return entries, closest


@inlined
def _closest_rival(graph: _Graph, paths: _Paths, buckets: int) -> float:
    """It empties the first so many `buckets`. Entry 0 ends a list."""
    boundary, closest, bucket, entries = len(paths.best) - 1, _NO_PATH, 0, 2
    paths.best.fill(_NO_PATH)
    paths.to_beat.fill(_NO_PATH)
    paths.buckets.fill(0)
    paths.best[boundary] = 0
    paths.buckets[0], paths.entry_nodes[1], paths.entry_links[1] = 1, boundary, 0
    while bucket < buckets:
        entry = paths.buckets[bucket]
        if not entry:
            bucket += 1
            continue
        node, paths.buckets[bucket] = paths.entry_nodes[entry], paths.entry_links[entry]
        if paths.to_beat[node] == -_NO_PATH:
            continue
        stop, rival = _settle(graph, paths, node, entries)
        for added in range(entries, stop):
            steps = paths.best[paths.entry_nodes[added]] >> 32 + _SHIFT
            own = min(max(steps + _ZERO, 0), _BUCKETS - 1)
            paths.entry_links[added], paths.buckets[own] = paths.buckets[own], added
            bucket = min(bucket, own)
        entries, closest = stop, min(closest, rival)
    return closest / _PER_NAT if closest < _NO_PATH >> 33 else np.inf


@lean_kernel
def _gaps(
    graph: _Graph, paths: _Paths, starts: Ints, edges: Ints, buckets: int, gaps: Floats
) -> None:
    for shot in range(len(gaps)):
        matched = edges[starts[shot] : starts[shot + 1]]
        _reweigh(graph, paths.weights, matched)
        gaps[shot] = _closest_rival(graph, paths, buckets)
        _restore(graph, paths.weights, matched)


class RivalPaths:
    """Its methods take rows of matched edges. No path takes the edges of the `held` faults.

    Where a logical need not touch the boundary, as on a torus, every gap is −∞.
    """

    def __init__(self, model: ErrorModel, split: Splitting, held: Ints | None = None) -> None:
        self._clear_gap, self._buckets = np.inf, _BUCKETS
        boundary, columns = model.detector_count, split.edges.tocsc()
        firsts, lasts = (columns.indices[s] for s in (columns.indptr[:-1], columns.indptr[1:] - 1))
        ends = np.array([firsts, np.where(firsts == lasts, boundary, lasts)])
        flips = gf2.column_hashes(model.observables)[split.edge_faults]
        edges = np.flatnonzero(~np.isin(split.edge_faults, [] if held is None else held))
        edges, self._is_blind = _deciding(edges, ends, flips, boundary)
        tails, heads = ends[:, edges].ravel(), ends[::-1, edges].ravel()
        order = np.argsort(tails, kind="stable")
        priors = split.edges_of @ model.priors
        partners = _partners(split, model.priors, priors)
        self._graph = _Graph(
            starts=np.searchsorted(tails[order], np.arange(boundary + 2)).astype(np.uint32),
            edges=np.tile(edges, 2)[order].astype(np.uint32),
            heads=heads[order].astype(np.uint32),
            weights=_weights(priors),
            flips=flips[np.tile(edges, 2)[order]].astype(np.uint32),
            partner_starts=partners.indptr.astype(np.uint32),
            partners=partners.indices.astype(np.uint32),
            given_weights=_weights(partners.data),
        )

    def gaps(self, matched: Bits) -> Floats:
        """Return the gaps, of which those beyond the clear gap may come out larger after
        `calibrate`.
        """
        gaps = np.full(len(matched), -np.inf)
        if not self._is_blind:
            rows, edges = np.divmod(np.flatnonzero(matched.view(bool)), matched.shape[1])
            starts = np.searchsorted(rows, np.arange(len(matched) + 1))
            _gaps(self._graph, _Paths.of(self._graph), starts, edges, self._buckets, gaps)
        return gaps

    def are_close(self, matched: Bits) -> Ints:
        return self.gaps(matched) < self._clear_gap

    def calibrate(self, matched: Bits, share: float) -> None:
        """Set the clear gap from seeded shots, so that about this share are close."""
        closest, gap = np.quantile(self.gaps(matched), [0.002, min(share, 1)], method="lower")
        more = np.log2(share / RIVAL_PATHS.ranked_share)
        gap = min(gap, closest + RIVAL_PATHS.beyond_closest + more, RIVAL_PATHS.widest_gap + more)
        self._clear_gap = max(gap, RIVAL_PATHS.narrowest_gap + more)
        # A close rival's new edges weigh about half a logical, and the search has two fronts.
        (logical,) = self.gaps(np.zeros_like(matched[:1]))
        reach = (logical + self._clear_gap) / 4 + RIVAL_PATHS.spare_length
        self._buckets = int(np.clip(_ZERO + reach * _PER_NAT / (1 << _SHIFT) + 1, 0, _BUCKETS))


def _deciding(edges: Ints, ends: Ints, flips: Ints, boundary: int) -> tuple[Ints, bool]:
    """Those in a component that flips observables, and whether some such lacks a boundary."""
    is_inner = ends[1, edges] < boundary
    tails, heads = ends[:, edges[is_inner]]
    inner = gf2.sparse(tails, heads, (boundary, boundary))
    labels = connected_components(inner, directed=False)[1][ends[0, edges]]
    deciding = labels[flips[edges] != 0]
    return edges[np.isin(labels, deciding)], not np.isin(deciding, labels[~is_inner]).all()


def _partners(split: Splitting, of_faults: Floats, of_edges: Floats) -> sparse.csr_matrix:
    """Row e has the probability of each other edge, given that e is there."""
    together = sparse.triu(split.edges_of @ sparse.diags(of_faults) @ split.edges_of.T, 1)
    return sparse.csr_matrix(sparse.diags(1 / of_edges) @ (together + together.T))


def _weights(priors: Floats) -> Ints:
    weights = log_odds_against(priors.clip(1e-300, 0.5))
    return np.asarray(np.rint(_PER_NAT * weights), np.int32)
