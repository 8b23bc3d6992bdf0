"""The default decoder: a cascade that spends effort only on the shots that need it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from decoders.decoder import Decoder
from decoders.graphs.panel import Panel
from decoders.methods.cascade import Cascade, choose_cascade
from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import (
    BP,
    MATCHING,
    RELAY,
    SOLVE,
    UNSOLVED,
    Candidates,
    integer_costs,
)
from decoders.stages.ordered_solve import OrderedSolver
from decoders.stages.relay import Relay
from decoders.stages.search import Search, sure_radius
from decoders.stages.whole_graph import WholeGraph
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints

_SWEEP = 2_000
_SEARCH_NODES = 2_000


class Auto(Decoder):
    """BP, an exact search, then for doubtful shots matching, restarts and solves.

    A stage only ever replaces a correction by a likelier one, so what the search guarantees
    holds at the end. `cascade` overrides the chosen stages, to measure what each adds.
    """

    def __init__(
        self,
        model: ErrorModel,
        method: str,
        threads: int,
        settings: dict[str, Any],
        cascade: Cascade | None = None,
    ) -> None:
        super().__init__(model, method, threads, settings)
        effort, seed, costs = settings["effort"], settings["seed"], integer_costs(model)
        self.cascade = plan = cascade or choose_cascade(model, effort, settings["distance"])
        self._costs, self._graph = costs, WholeGraph(model) if plan.graph else None
        self._bp = Relay(model, costs, plan.first, seed, BP)
        self._search, self._deeper = Search(model, costs, sure_radius(model, plan.radius)), None
        if self._search.radius < plan.radius:
            self._deeper = Search(model, costs, plan.radius, int(_SEARCH_NODES * effort))
        self._relay = plan.relay and Relay(model, costs, plan.relay, seed, RELAY)
        self._views = [Relay(model, costs, view, seed, RELAY) for view in plan.views]
        # The few doubtful shots of a chunk should still fill the lanes.
        self._chunk_entries = 1 << 26 if model.fault_count > 10_000 else 1 << 24

    @property
    def guaranteed_weight(self) -> int | None:
        """If up to this many faults make a syndrome, no such set is likelier than the correction.

        None means any number: the decoder always finds a likeliest correction.
        """
        if self._graph and self._graph.exact:
            return None
        return self._search.radius

    @cached_property
    def _quick_solver(self) -> OrderedSolver:
        return OrderedSolver(self.model)

    @cached_property
    def _solver(self) -> OrderedSolver:
        return OrderedSolver(self.model, sweep=_SWEEP)

    @cached_property
    def _class_solver(self) -> OrderedSolver:
        assert self.cascade.panel
        return OrderedSolver(self.model, self.cascade.panel.decided, _SWEEP)

    def _predict(self, syndromes: Bits) -> Bits:
        if self._graph and not self.cascade.radius:
            return self._graph.flips(syndromes)
        return super()._predict(syndromes)

    def _solve(self, syndromes: Bits) -> Candidates:
        count, plan = len(syndromes), self.cascade
        held, shots = Candidates.empty(count, self.model.fault_count), np.arange(count)
        if self._graph and self._graph.exact:
            held.stage[:], held.floor[:] = MATCHING, UNSOLVED
            return held._replace(faults=self._graph.faults(syndromes))
        if self._graph:
            held.offer(shots, self._graph.faults(syndromes), self._costs, MATCHING)
            self._search(syndromes, shots, held)
            return held
        beliefs = self._beliefs(count) if plan.panel else None
        spent = self._bp(syndromes, shots, held, beliefs)
        unsure = (spent > plan.trusted) | (held.cost == UNSOLVED)
        self._search(syndromes, shots, held)
        doubtful = np.flatnonzero(unsure & (held.cost > held.floor))
        if plan.panel and beliefs is not None and len(doubtful):
            doubtful = self._consult(plan.panel, syndromes, doubtful, beliefs[doubtful], held)
        if self._relay and plan.relay:
            spent = self._relay(syndromes, doubtful, held)
            if self._deeper:
                # A search on a budget gets somewhere only with a good correction to beat.
                self._deeper(syndromes, doubtful, held)
            struggled = 2 * spent > plan.relay.legs * plan.relay.iterations
            doubtful = doubtful[struggled | (held.cost[doubtful] == UNSOLVED)]
        for view in self._views if len(doubtful) else ():
            beliefs = self._beliefs(len(doubtful))
            view(syndromes, doubtful, held, beliefs)
            held.offer(doubtful, self._solver(syndromes[doubtful], beliefs), self._costs, SOLVE)
        return held

    def _beliefs(self, shots: int) -> Ints:
        return np.empty((shots, self.model.fault_count), np.int16)

    def _consult(
        self, panel: Panel, syndromes: Bits, shots: Ints, beliefs: Ints, held: Candidates
    ) -> Ints:
        """Accept a quick solve whose class every graph confirms. Returns the other shots."""
        asked = syndromes[shots]
        held.offer(shots, self._quick_solver(asked, beliefs), self._costs, MATCHING)
        votes = panel.vote(asked)
        classes = gf2.matmul(self.model.flips_of(held.faults[shots]), panel.decided.T)
        disputed = (gf2.matmul(classes, panel.outer_code.sums.T) != votes).any(axis=1)
        voted = panel.outer_code.decide(votes[disputed])
        offered = self._class_solver(asked[disputed], beliefs[disputed], voted)
        held.offer(shots[disputed], offered, self._costs, MATCHING)
        return np.asarray(shots[disputed])
