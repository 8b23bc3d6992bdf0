"""The stages of `auto` that end in a low-weight solve."""

from functools import cached_property

import numpy as np

from decoders.graphs.panel import Panel
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.stages.batch import MATCHING, RELAY, SOLVE, Batch
from decoders.stages.ordered_solve import OrderedSolver
from decoders.stages.relay import Relay, Schedule
from tdn.interface import Ints, gf2

_SWEEP = 2_000


class SolveByBeliefs:
    """A short BP run, and a solve in the order of its beliefs. It solves every shot."""

    def __init__(self, part: Part, view: Schedule, seed: int) -> None:
        self._part, self._bp = part, Relay(part, view, seed, RELAY)

    @cached_property
    def _solver(self) -> OrderedSolver:
        return OrderedSolver(self._part, sweep=_SWEEP)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        _, beliefs = self._bp.run(batch, shots, with_beliefs=True)
        batch.offer(shots, self._solver(batch.syndromes_of(shots), beliefs), SOLVE)
        return batch.unproved(shots)


class SolveInErasure:
    """Solves with the faults of the heralds that fired, and no others.

    Each such herald needs one of its faults, which bounds the cost from below.
    """

    def __init__(self, part: Part) -> None:
        self._heralds, outcomes = part.heralds, part.checks[part.heralds]
        self._cheapest = np.minimum.reduceat(part.costs[outcomes.indices], outcomes.indptr[:-1])
        self._erased, self._solver = Parity(outcomes.T), OrderedSolver(part, sweep=_SWEEP)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        fired = syndromes[:, self._heralds]
        batch.held.floor[shots] = np.maximum(batch.held.floor[shots], fired @ self._cheapest)
        faults, solved = self._solver.within(syndromes, self._erased(fired).view(bool))
        batch.offer(shots[solved], faults[solved], SOLVE)
        return batch.unproved(shots)


class ConsultGraphs:
    """Accepts a quick solve whose class every symmetry graph confirms. It needs BP's beliefs."""

    def __init__(self, part: Part, panel: Panel) -> None:
        self._part, self._panel = part, panel
        self._quick_solver = OrderedSolver(part)
        self._class_solver = OrderedSolver(part, panel.decided, _SWEEP)

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        assert batch.beliefs is not None
        panel, syndromes, beliefs = self._panel, batch.syndromes_of(shots), batch.beliefs[shots]
        batch.offer(shots, self._quick_solver(syndromes, beliefs), MATCHING)
        votes = panel.vote(syndromes)
        classes = gf2.matmul(self._part.flips_of(batch.held.faults[shots]), panel.decided.T)
        disputed = (gf2.matmul(classes, panel.outer_code.sums.T) != votes).any(axis=1)
        voted = panel.outer_code.decide(votes[disputed])
        offered = self._class_solver(syndromes[disputed], beliefs[disputed], voted)
        batch.offer(shots[disputed], offered, MATCHING)
        return np.asarray(shots[disputed])
