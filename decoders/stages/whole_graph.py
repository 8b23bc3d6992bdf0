"""Ordinary matching, for a part that is one graph or nearly one."""

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from decoders.graphs.matcher import correlated_matcher, matcher
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.model.splitting import Splitting
from decoders.stages.batch import MATCHING, Batch, Candidates, forget
from decoders.stages.rival_paths import RivalPaths
from tdn import find_symmetries
from tdn.interface import Bits, Ints, gf2, inlined, lean_kernel

# PyMatching rounds each weight to 2^-24 of the largest. Within this ratio that is next to nothing.
_MAX_EXACT_RATIO = 1_000
# Few shots have more hyperedges than this, in a model that counts as graph-like.
_MOST_ASSUMED = 6


class MatchGraph:
    """The stage for faults that are all edges. If it is `exact`, no correction is likelier."""

    def __init__(self, part: Part) -> None:
        self._part, weights = part, part.own_weights
        self.exact = bool(weights.max() <= _MAX_EXACT_RATIO * weights.min())

    @cached_property
    def _matching(self) -> Any:
        return matcher(self._part.checks, self._part.own_weights)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        batch.offer(shots, self._matching.decode_batch(batch.syndromes_of(shots)), MATCHING)
        if self.exact:
            batch.best.lower_bound[shots] = batch.best.cost[shots]
        return batch.unproved(shots)


class _Covers(NamedTuple):
    """Edge e is in the `faults` from `starts[e]` on, and fault f has the `edges` from its start.

    An edge's faults come by how much cheaper they are than their edges. It has its own among them.
    """

    starts: Ints
    faults: Ints
    fault_starts: Ints
    edges: Ints
    costs: Ints

    @classmethod
    def of(cls, split: Splitting, costs: Ints) -> Self:
        gains = split.edges_of.T @ costs[split.edge_faults] - costs
        edges, faults = split.edges_of.nonzero()
        order, columns = np.lexsort((-gains[faults], edges)), split.edges_of.tocsc()
        arrays = split.edges_of.indptr, faults[order], columns.indptr, columns.indices
        return cls._make([*(array.astype(np.uint32) for array in arrays), costs])


@inlined
def _first_cover(covers: _Covers, matched: Bits, edge: int) -> int:
    """The first of the edge's faults all of whose edges are matched."""
    for fault in covers.faults[covers.starts[edge] : covers.starts[edge + 1]]:
        is_covered = 1
        for other in covers.edges[covers.fault_starts[fault] : covers.fault_starts[fault + 1]]:
            is_covered &= matched[other]
        if is_covered:
            break
    return int(fault)


@lean_kernel
def _write_faults(covers: _Covers, matched: Bits, shots: Ints, best: Candidates) -> None:
    """Join matched edges into Y errors and the like, in place of any correction so far."""
    for row, shot in enumerate(shots):
        forget(best, shot)
        best.cost[shot], best.stage[shot] = 0, MATCHING
        for edge in range(matched.shape[1]):
            if matched[row, edge]:
                fault = _first_cover(covers, matched[row], edge)
                best.faults[shot, fault] = 1
                best.cost[shot] += covers.costs[fault]
                for slot in range(covers.fault_starts[fault], covers.fault_starts[fault + 1]):
                    matched[row, covers.edges[slot]] = 0


class MatchSplitFaults:
    """A first stage for faults that are sums of edges, such as Y errors: correlated matching.

    A hyperedge is in no graph. Where most of its detectors fire, the shot is matched again with
    that fault assumed. The shots that get no correction become doubtful, and so does about
    the `ranked_share` of shots with the closest rivals.
    """

    def __init__(self, part: Part, split: Splitting, ranked_share: float = 0) -> None:
        self._part, self._split, self._covers = part, split, _Covers.of(split, part.costs)
        self._hyperedge_checks = gf2.mod2(part.checks[:, split.hyperedges].T)
        self._paths = RivalPaths(part, split) if ranked_share else None
        if self._paths:
            self._paths.calibrate(self._match(part._trial_syndromes())[0], ranked_share)

    @cached_property
    def _matching(self) -> Any:
        return correlated_matcher(self._split.edges, self._split.edges_of, self._part.priors)

    @cached_property
    def _unmatchable(self) -> Parity:
        return Parity(find_symmetries(self._split.edges))

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        edges, possible = self._match(syndromes)
        batch.doubtful[shots] = self._paths.are_close(edges) if self._paths else False
        _write_faults(
            self._covers, edges if possible.all() else edges[possible], shots[possible], batch.best
        )
        if len(self._split.hyperedges):
            self._try_hyperedges(batch, shots, syndromes)
        batch.doubtful[batch.unsolved(shots)] = True
        return batch.unproved(shots)

    def _try_hyperedges(self, batch: Batch, shots: Ints, syndromes: Bits) -> None:
        """Assumes each shot's candidates in turn, best fitting first, and keeps those that help."""
        shares = syndromes @ self._hyperedge_checks.T / np.diff(self._hyperedge_checks.indptr)
        ranked = np.argsort(-shares, axis=1, kind="stable")[:, :_MOST_ASSUMED]
        assumed = np.zeros(shares.shape, np.uint8)
        for candidates in ranked.T:
            places = np.flatnonzero(shares[np.arange(len(shots)), candidates] > 0.5)
            if not len(places):
                return
            trial, before = assumed[places], batch.best.cost[shots[places]]
            trial[np.arange(len(places)), candidates[places]] = 1
            rest = syndromes[places] ^ gf2.matmul(trial, self._hyperedge_checks)
            edges, possible = self._match(rest)
            found = Candidates.none(len(places), self._part.fault_count)
            _write_faults(self._covers, edges, np.arange(len(places)), found)
            found.faults[:, self._split.hyperedges] = trial
            batch.offer(shots[places][possible], found.faults[possible], MATCHING)
            helped = batch.best.cost[shots[places]] < before
            assumed[places[helped]] = trial[helped]

    def _match(self, syndromes: Bits) -> tuple[Bits, Ints]:
        """The matched edges, and which shots the edges alone can explain."""
        possible: Ints = np.ones(len(syndromes), bool)
        if len(self._split.hyperedges):
            possible &= ~self._unmatchable(syndromes).any(axis=1)
            syndromes = syndromes * possible[:, None]
        return self._matching.decode_batch(syndromes, enable_correlations=True), possible


class MatchFlips:
    """Correlated matching and no more, where only the flips are wanted. It needs no hyperedges."""

    def __init__(self, part: Part, split: Splitting) -> None:
        self._part, self._split = part, split

    @cached_property
    def _matching(self) -> Any:
        part, split = self._part, self._split
        flips = part.observables[:, split.edge_faults]
        return correlated_matcher(split.edges, split.edges_of, part.priors, flips)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        if batch.known_flips is None:
            return shots
        packed = np.packbits(batch.syndromes_of(shots), axis=1, bitorder="little")
        batch.known_flips[shots] = self._matching.decode_batch(
            packed, bit_packed_shots=True, enable_correlations=True
        )
        return shots[:0]
