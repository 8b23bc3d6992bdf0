"""From arrays of shots to the likeliest class of each, with a solution in it."""

import time
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, Self
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from decoders.lanes import LANES, aligned
from decoders.model.parity import Parity
from decoders.model.projections import Projections
from decoders.ranking import job
from decoders.ranking.degeneracy import LoopStore
from decoders.ranking.iterated_search import Workspace
from decoders.ranking.job import Options, Posteriors, Problem, Queue, State, costs_of_odds
from decoders.ranking.kernel import rank
from decoders.ranking.order import Sorting
from decoders.ranking.osd import Columns
from decoders.ranking.pool import Pool
from decoders.ranking.scaling import scaled_for_bp
from decoders.ranking.sum_product import Beliefs, Graph
from decoders.tuning import LOCAL_SEARCH, PAUSES
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    Sparse,
    gf2,
    heed_limit,
    odd_probability,
)


class Ranking(NamedTuple):
    """A row of `chosen` columns for each shot, and a record of type `OUTCOME`."""

    chosen: Bits
    outcomes: Any

    def only(self, shots: Ints) -> Self:
        return type(self)(self.chosen[shots], self.outcomes[shots])


class _Shared:
    """The tables that all rankers of one model have in common."""

    def __init__(self, projections: Projections, seed: int) -> None:
        self.seed, self.graph = seed, Graph.of(projections)
        self.of_faults = projections.of_faults.astype(np.uint32)
        priors = np.minimum(projections.model.priors, 1 - projections.model.priors)
        rows, faults = projections.merging.nonzero()
        # Faults that no detector sees go to a last row, which BP never reads.
        self.merging = np.full(len(priors), projections.merging.shape[0], np.uint32)
        self.merging[faults] = rows
        random = np.random.default_rng(seed)
        noises = max(projections.count, len(priors)) + job.NOISE_STARTS
        factors = random.lognormal(0, LOCAL_SEARCH.prior_noise, noises)
        self.prior_noise: Any = factors.astype(np.float32)
        self.order_noise: Any = random.gumbel(size=noises).astype(np.float32)
        odds = priors / (1 - priors)
        (scaled,), (self.scale,) = scaled_for_bp(odds[None])
        self.bp_odds = (projections.merging @ scaled).astype(np.float32)[:, None].copy()
        self.costs = costs_of_odds(odds)[None]


_SHARED = WeakKeyDictionary[Projections, _Shared]()


def _shared_by(projections: Projections, seed: int) -> _Shared:
    shared = _SHARED.get(projections)
    if not shared or shared.seed != seed:
        shared = _SHARED[projections] = _Shared(projections, seed)
    return shared


class Ranker:
    """Searches among a model's faults, or among its projections.

    A fault likelier than ½ stands for its absence, so the syndromes must not contain its own.
    `flips_of` gives the observable flips of rows of its columns. BP runs on the `graph`, from the
    `bp_odds`. `merging` gives each fault its row of those. `costs` has one row, of the faults.
    """

    def __init__(
        self,
        projections: Projections,
        checks: Sparse,
        observables: Sparse,
        of_projections: bool,
        seed: int,
    ) -> None:
        self.projections, self.flips_of = projections, Parity(observables)
        self.is_of_projections, self.seed = of_projections, seed
        self.checks = gf2.mod2(checks)
        shared = _shared_by(projections, seed)
        self.graph, self.merging = shared.graph, shared.merging
        self.bp_odds, self.costs, self._scale = shared.bp_odds, shared.costs, shared.scale
        self.columns = Columns.of(checks, observables)
        self._problem = Problem(
            graph=self.graph,
            columns=self.columns,
            of_projections=of_projections,
            projections=shared.of_faults,
            merging=self.merging,
            prior_noise=shared.prior_noise,
            order_noise=shared.order_noise,
        )

    @classmethod
    def of_faults(cls, projections: Projections, seed: int) -> Self:
        model = projections.model
        return cls(projections, model.checks[projections.detectors], model.observables, False, seed)

    @classmethod
    def of_projections(cls, projections: Projections, seed: int) -> Self:
        """Return the problem of those that decide the class, at the costs from BP.

        Quick, but less exact.
        """
        assert projections.deciding
        height, width = projections.deciding
        observables = projections.observables[:, :width]
        return cls(projections, projections.checks[:height, :width], observables, True, seed)

    @classmethod
    def within_a_class(cls, projections: Projections, seed: int) -> Self:
        """Return the problem whose syndromes end in the observable flips that a
        solution must have.
        """
        model = projections.model
        checks = sparse.vstack([model.checks[projections.detectors], model.observables])
        return cls(projections, checks, model.observables[:0], False, seed)

    @property
    def column_priors(self) -> Floats:
        """That of a projection pools those of its faults."""
        priors = self.projections.model.priors
        if self.is_of_projections:
            priors = odd_probability(self.projections.members[: self.flips_of.width], priors)
        return np.asarray(np.minimum(priors, 1 - priors))

    @cached_property
    def columns_of(self) -> Callable[[Bits], Bits]:
        """Call it on rows of faults to get rows of this ranker's columns."""
        if not self.is_of_projections:
            return np.ascontiguousarray
        return Parity(self.projections.members[: self.flips_of.width])

    def __call__(
        self,
        options: Options,
        syndromes: Bits,
        *,
        priors: Floats | None = None,
        initial: Bits | None = None,
        has_initial: Ints | None = None,
        hints: Bits | None = None,
        posteriors: Posteriors | None = None,
    ) -> Ranking:
        """`priors`, of at most ½, has a row for each shot. See `Queue` for the rest.

        Among projections, `posteriors` is filled in for the shots that BP leaves. If the options
        skip BP, it is read instead, and the syndromes are those of the ranker's own checks.
        """
        problem, count = self._problem, len(syndromes)
        width, order = len(problem.columns.classes), self.projections.detectors
        order = np.append(order, np.arange(len(order), syndromes.shape[1]))
        odds = np.zeros((0, 0)) if priors is None else priors / (1 - priors)
        costs = self.costs if priors is None else costs_of_odds(odds)
        odds, scales = scaled_for_bp(odds)
        if self.projections.has_two_bases and not problem.of_projections:
            # BP converges to projections, which are no solution here.
            options = options._replace(trusted=0)
        nothing = np.zeros((count, 0), np.uint8)
        if not options.skips_bp:
            rows = order[: problem.columns.height] if options.one_basis else order
            syndromes = syndromes.take(rows, axis=1)
        if problem.of_projections:
            costs = np.empty((LANES, width), np.float32)
        queue = Queue(
            syndromes=np.ascontiguousarray(syndromes),
            costs=posteriors.costs if posteriors else costs,
            keys=posteriors.keys if posteriors else costs[:0],
            odds=odds.astype(np.float32, order="C"),
            scales=np.full(count, self._scale) if priors is None else scales,
            initial=nothing if initial is None else np.ascontiguousarray(initial),
            has_initial=np.full(count, initial is not None) if has_initial is None else has_initial,
            hints=nothing if hints is None else np.ascontiguousarray(hints),
            chosen=np.zeros((count, width), np.uint8),
            outcomes=np.zeros(count, job.OUTCOME),
        )
        if count:
            self._rank(options, queue)
        return Ranking(queue.chosen, queue.outcomes)

    def _rank(self, options: Options, queue: Queue) -> None:
        state, opened = self._state(options, queue), 0
        state.slots["shot"] = job.FREE
        turns = int(PAUSES.first_runs_by_edges / (len(self._problem.columns.checks) + 1)) + 1
        while opened >= 0:
            heed_limit()
            began = time.perf_counter()
            opened = rank(self._problem, options, queue, state, opened, turns)
            # Where it pauses changes no result, so the clock may choose.
            turns = int(turns * PAUSES.seconds / (time.perf_counter() - began + 1e-4)) + 1

    def _state(self, options: Options, queue: Queue) -> State:
        problem, odds = self._problem, self.bp_odds
        if len(queue.odds):
            odds = aligned(len(odds) + 1, LANES, np.float32)
            odds.fill(0)
        fired = int(np.count_nonzero(queue.syndromes, axis=1).max()) if options.eliminations else 0
        width = len(problem.columns.classes)
        return State(
            slots=np.zeros(LANES, job.SLOT),
            lanes=np.zeros(LANES, job.LANE),
            odds=odds,
            beliefs=Beliefs.of(problem.graph),
            offsets=np.zeros(self.projections.count + 1, np.float32),
            sorting=Sorting.of(width),
            space=Workspace.of(problem.columns, job.loops_for(options, fired, options.runs - 1)),
            pools=Pool.several(LANES, problem.columns),
            stores=LoopStore.several(LANES),
            crowding=np.zeros(width, np.float32),
        )
