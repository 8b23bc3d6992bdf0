"""Which stages `auto` runs and for how long, from the model's structure and its noise."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from decoders.graphs.panel import Panel
from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import BP, UNSOLVED, Candidates, integer_costs
from decoders.stages.relay import Relay, Schedule
from decoders.stages.search import sure_radius

# Checks of circuits hold hundreds of faults, those of codes a few dozen at most.
_CIRCUIT_DEGREE = 60
# With no distance to aim at, the search goes as deep as a tree of this size allows.
_SMALL_TREE = 10_000
_PROBE_SHOTS, _WEAK_BP_SHARE, _STRONG_LOOP_SHARE, _SECOND_OPINIONS = 128, 0.3, 0.6, 15


@dataclass(frozen=True)
class Cascade:
    """The stages in order. The figures behind the choices are in docs/benchmarks.md.

    graph: the model is graph-like, so one matching decodes it and only the search follows.
    first: BP for every shot. A solution within `trusted` iterations is kept.
    radius: how many faults the exact search goes up to; 0 for no search.
    panel: symmetry graphs that confirm the correction of a shot that BP left open.
    relay: BP with restarts, for the shots still in doubt.
    views: short BP runs whose beliefs order a solve, where the restarts found little.
    """

    graph: bool
    first: Schedule
    trusted: int
    radius: int
    panel: Panel | None
    relay: Schedule | None
    views: tuple[Schedule, ...]


def choose_cascade(model: ErrorModel, effort: float, distance: int | None) -> Cascade:
    def scaled(count: int) -> int:
        return math.ceil(count * effort)

    degree = int(np.diff(model.checks.indptr).max(initial=0))
    if model.is_graph:
        return Cascade(True, Schedule(0), 0, 0, None, None, ())
    distance = distance or model.distance
    radius = (distance - 1) // 2 if distance else int(math.log(_SMALL_TREE, max(degree, 2)))
    radius = radius if (model.weights > 0).all() else 0
    guaranteed = bool(distance) and sure_radius(model, radius) == radius
    first = Schedule(12)
    graph_like = model.priors.max() < 0.5 and model.edge_pieces is not None
    if graph_like and (not guaranteed or _bp_is_weak(model, first)):
        return Cascade(True, Schedule(0), 0, radius * guaranteed, None, None, ())
    views = (Schedule(12, scale=0.625), Schedule(12), Schedule(30, scale=0.75))[: scaled(3)]
    if degree > _CIRCUIT_DEGREE:
        relay = Schedule(30, scaled(40), scaled(4), scaled(2), 1.0, 0.125)
        return Cascade(False, Schedule(12, scale=0.7), int(8 / effort), radius, None, relay, views)
    # Restarts are cheap on a code small enough to search, and more of them still gain there.
    agreement = 10 if guaranteed else 5
    relay = Schedule(30, scaled(150), scaled(4 * agreement), scaled(agreement), 1.0, 0.125)
    cascade = Cascade(False, first, int(4 / effort), radius, None, relay, views)
    if not guaranteed and distance and _bp_is_weak(model, first):
        panel = Panel(model, _SECOND_OPINIONS)
        loop = min((voter.distance for voter in panel.basis), default=0)
        if not panel.undecided and loop >= _STRONG_LOOP_SHARE * distance:
            return replace(
                cascade, first=views[0], panel=panel, relay=relay._replace(legs=scaled(10))
            )
    return cascade


def _bp_is_weak(model: ErrorModel, schedule: Schedule) -> bool:
    """Whether BP leaves many of a few seeded shots unsolved, as it does on large colour codes."""
    if not isinstance(model, CodeModel):
        return False
    syndromes = model.syndromes_of(model.sample(_PROBE_SHOTS, np.random.default_rng(0)))
    held = Candidates.empty(_PROBE_SHOTS, model.fault_count)
    Relay(model, integer_costs(model), schedule, 0, BP)(syndromes, np.arange(_PROBE_SHOTS), held)
    return bool(np.mean(held.cost == UNSOLVED) > _WEAK_BP_SHARE)
