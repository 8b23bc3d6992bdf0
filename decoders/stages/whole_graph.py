"""Ordinary matching, for a part that is one graph or nearly one."""

from functools import cached_property
from typing import Any

import numpy as np

from decoders.graphs.matcher import correlated_matcher, matcher
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.model.splitting import Splitting
from decoders.stages.batch import MATCHING, Batch
from decoders.stages.ordered_solve import OrderedSolver
from tdn import find_symmetries
from tdn.interface import Bits, Ints

# PyMatching rounds each weight to 2^-24 of the largest. Within this ratio that is next to nothing.
_MAX_EXACT_RATIO = 1_000
_MAX_SUSPECTS = 4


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
            batch.held.floor[shots] = batch.held.cost[shots]
        return batch.unproved(shots)


class MatchSplitFaults:
    """A first stage for faults that are sums of edges, such as Y errors: correlated matching.

    An odd fault is in no graph. Where most of its detectors fire, the shot is matched again with
    that fault assumed. Only the shots that get no correction at all become doubtful.
    """

    def __init__(self, part: Part, split: Splitting) -> None:
        self._part, self._split = part, split
        self._unreal = np.flatnonzero(split.edge_faults < 0)
        self._odd_checks = part.checks[:, split.odd].astype(np.float32)
        self.solves_all = not len(split.odd) and not len(self._unreal)

    @cached_property
    def _matching(self) -> Any:
        return correlated_matcher(self._split.edges, self._split.pieces, self._part.priors)

    @cached_property
    def _unmatchable(self) -> Parity:
        return Parity(find_symmetries(self._split.edges))

    @cached_property
    def _solver(self) -> OrderedSolver:
        return OrderedSolver(self._part)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        edges, matched = self._match(syndromes)
        real = matched & ~edges[:, self._unreal].any(axis=1)
        batch.hold(
            shots[real], edges if real.all() else edges[real], self._split.edge_faults, MATCHING
        )
        self._offer(batch, shots, syndromes, edges, matched & ~real)
        for places, suspects in self._suspects(syndromes) if len(self._split.odd) else ():
            rest = syndromes[places] ^ self._part.checks[:, suspects].T.toarray()
            self._offer(batch, shots[places], rest, *self._match(rest), suspects)
        batch.doubtful[shots] = False
        batch.doubtful[batch.unsolved(shots)] = True
        return batch.unproved(shots)

    def _suspects(self, syndromes: Bits) -> list[tuple[Ints, Ints]]:
        """Rounds of shots, with an odd fault for each: those that fit it best first."""
        shares = syndromes @ self._odd_checks / np.asarray(self._odd_checks.sum(axis=0))
        ranked = np.argsort(-shares, axis=1, kind="stable")[:, :_MAX_SUSPECTS]
        fitting = np.take_along_axis(shares, ranked, axis=1) > 0.5
        rounds = [
            (np.flatnonzero(fits), self._split.odd[odd[fits]])
            for fits, odd in zip(fitting.T, ranked.T, strict=True)
        ]
        return [(places, suspects) for places, suspects in rounds if len(places)]

    def _match(self, syndromes: Bits) -> tuple[Bits, Ints]:
        """The matched edges, and which shots the edges alone can explain."""
        possible: Ints = np.ones(len(syndromes), bool)
        if len(self._split.odd):
            possible &= ~self._unmatchable(syndromes).any(axis=1)
            syndromes = syndromes * possible[:, None]
        return self._matching.decode_batch(syndromes, enable_correlations=True), possible

    def _offer(
        self,
        batch: Batch,
        shots: Ints,
        syndromes: Bits,
        edges: Bits,
        chosen: Ints,
        assumed: Ints | None = None,
    ) -> None:
        """Solves the chosen rows with the faults all of whose edges were matched."""
        if not chosen.any():
            return
        pieces = self._split.pieces
        sizes = pieces.getnnz(axis=0)
        covered = (edges[chosen] @ pieces == sizes) & (sizes > 0)
        faults, solved = self._solver.within(syndromes[chosen], covered)
        if assumed is not None:
            faults[np.arange(len(faults)), assumed[chosen]] ^= 1
        batch.offer(shots[chosen][solved], faults[solved], MATCHING)
