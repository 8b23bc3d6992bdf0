"""From arrays of shots to the likeliest class of each, with a solution in it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from decoders.lanes import LANES, aligned
from decoders.model.factors import Factors
from decoders.model.parity import Parity
from decoders.ranking.degeneracy import Library
from decoders.ranking.explore import Workspace
from decoders.ranking.job import (
    LANE,
    NOISE_STARTS,
    OUTCOME,
    SLOT,
    Hearsay,
    Queue,
    Rules,
    State,
    View,
    costs_of,
    loops_for,
)
from decoders.ranking.order import Sorting
from decoders.ranking.pool import Pool
from decoders.ranking.search import search
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.ranking.tableau import Columns
from tdn.interface import Bits, Floats, Ints, Sparse

# Later runs differ by this spread in the logarithms of their priors.
_NUDGE = 0.5


class Ranking(NamedTuple):
    """A row of `chosen` columns for each shot, and a record of type `OUTCOME`."""

    chosen: Bits
    outcomes: Any


class Ranker:
    """Searches among a model's faults, or among its pieces.

    A fault likelier than ½ stands for its absence, so the syndromes must not contain its own.
    `flips_of` gives the observable flips of rows of its columns.
    """

    def __init__(
        self, factors: Factors, checks: Sparse, observables: Sparse, of_pieces: bool, seed: int
    ) -> None:
        self._factors, self.flips_of = factors, Parity(observables)
        self.is_of_pieces = of_pieces
        random = np.random.default_rng(seed)
        priors = np.minimum(factors.model.priors, 1 - factors.model.priors)
        rows, faults = factors.pooling.nonzero()
        # Faults that no detector sees go to a last row, which BP never reads.
        pooling = np.full(len(priors), factors.pooling.shape[0], np.uint32)
        pooling[faults] = rows
        noises = max(factors.piece_count, len(priors)) + NOISE_STARTS
        self._view = View(
            graph=Graph.of(factors),
            columns=Columns.of(checks, observables),
            of_pieces=of_pieces,
            pieces=factors.pieces.astype(np.uint32),
            pooling=pooling,
            nudges=random.lognormal(0, _NUDGE, noises).astype(np.float32),
            shakes=random.gumbel(size=noises).astype(np.float32),
        )
        self._odds = (factors.pooling @ (priors / (1 - priors))).astype(np.float32)[:, None].copy()
        self._costs = costs_of(priors / (1 - priors))[None]

    @classmethod
    def of_faults(cls, factors: Factors, seed: int) -> Ranker:
        model = factors.model
        return cls(factors, model.checks[factors.detectors], model.observables, False, seed)

    @classmethod
    def of_pieces(cls, factors: Factors, seed: int) -> Ranker:
        """Of the deciding pieces only, each at the cost that BP gives it. Quick, but less exact."""
        assert factors.deciding
        height, width = factors.deciding
        observables = factors.observables[:, :width]
        return cls(factors, factors.checks[:height, :width], observables, True, seed)

    @classmethod
    def within_a_class(cls, factors: Factors, seed: int) -> Ranker:
        """Its syndromes end in the observable flips that a solution must have."""
        model = factors.model
        checks = sparse.vstack([model.checks[factors.detectors], model.observables])
        return cls(factors, checks, model.observables[:0], False, seed)

    @cached_property
    def columns_of(self) -> Callable[[Bits], Bits]:
        """Call it on rows of faults to get rows of this ranker's columns."""
        if not self.is_of_pieces:
            return np.ascontiguousarray
        return Parity(self._factors.members[: self.flips_of.width])

    def __call__(
        self,
        rules: Rules,
        syndromes: Bits,
        *,
        priors: Floats | None = None,
        seeds: Bits | None = None,
        seeded: Ints | None = None,
        hints: Bits | None = None,
        hearsay: Hearsay | None = None,
    ) -> Ranking:
        """`priors`, of at most ½, has a row for each shot. See `Queue` for the rest.

        Among pieces, `hearsay` is filled in for the shots that are walked. If the rules replay, it
        is read instead, and the syndromes are those of the ranker's own checks.
        """
        view, count = self._view, len(syndromes)
        width, order = len(view.columns.classes), self._factors.detectors
        order = np.append(order, np.arange(len(order), syndromes.shape[1]))
        odds = np.zeros((0, 0)) if priors is None else priors / (1 - priors)
        costs = self._costs if priors is None else costs_of(odds)
        if self._factors.has_two_sides and not view.of_pieces:
            # BP believes in pieces, which are no solution here.
            rules = rules._replace(trusted=0)
        nothing = np.zeros((count, 0), np.uint8)
        if not rules.replays:
            syndromes = syndromes.take(
                order[: view.columns.height] if rules.alone else order, axis=1
            )
        if view.of_pieces:
            costs = np.empty((LANES, width), np.float32)
        queue = Queue(
            syndromes=np.ascontiguousarray(syndromes),
            costs=hearsay.costs if hearsay else costs,
            keys=hearsay.keys if hearsay else costs[:0],
            odds=odds.astype(np.float32, order="C"),
            seeds=nothing if seeds is None else np.ascontiguousarray(seeds),
            seeded=np.full(count, seeds is not None) if seeded is None else seeded,
            hints=nothing if hints is None else np.ascontiguousarray(hints),
            chosen=np.zeros((count, width), np.uint8),
            outcomes=np.zeros(count, OUTCOME),
        )
        if count:
            search(view, rules, queue, self._state(rules, queue))
        return Ranking(queue.chosen, queue.outcomes)

    def _state(self, rules: Rules, queue: Queue) -> State:
        view, odds = self._view, self._odds
        if len(queue.odds):
            odds = aligned(len(odds) + 1, LANES, np.float32)
            odds.fill(0)
        fired = int(np.count_nonzero(queue.syndromes, axis=1).max()) if rules.solves else 0
        width = len(view.columns.classes)
        return State(
            slots=np.zeros(LANES, SLOT),
            lanes=np.zeros(LANES, LANE),
            odds=odds,
            beliefs=Beliefs.of(view.graph),
            lifts=np.zeros(self._factors.piece_count + 1, np.float32),
            sorting=Sorting.of(width),
            space=Workspace.of(view.columns, loops_for(rules, fired)),
            pools=Pool.several(LANES, view.columns),
            libraries=Library.several(LANES),
            crowding=np.zeros(width, np.float32),
        )
