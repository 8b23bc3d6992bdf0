"""The default decoder: a cascade that spends effort only on the shots that need it.

The stages are chosen from the part's structure and its noise; docs/benchmarks.md has the figures
behind the choices. These stages only ever replace a correction by a likelier one, so what the
search guarantees holds at the end. Those of `review` choose among classes, and guard it themselves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from decoders.graphs.panel import Panel
from decoders.methods.plan import Plan
from decoders.methods.ranked import SMALL_CODE, review
from decoders.methods.settings import AutoSettings
from decoders.model.error_model import ErrorModel
from decoders.model.part import Part
from decoders.stages.batch import BP, RELAY, Batch, Stage, keep_doubtful
from decoders.stages.relay import Relay, Schedule
from decoders.stages.search import Search, sure_radius
from decoders.stages.solves import ConsultGraphs, SolveByBeliefs, SolveInErasure
from decoders.stages.whole_graph import MatchGraph, MatchSplitFaults

# All sets of this many faults can be searched.
_TINY = 20
# Checks of circuits hold hundreds of faults, those of codes a few dozen at most.
_CIRCUIT_DEGREE = 60
# With no distance to aim at, the search goes as deep as a tree of this size allows.
_SMALL_TREE = 10_000
_SEARCH_NODES = 2_000
# On a small part BP is cheap, and fails up to a fifth less often than correlated matching.
_SMALL_PART = 1_000
# On a medium one it is still worth its time if matching would take many faults for two.
_MEDIUM_PART, _TANGLED_SHARE = 2_000, 0.1
_PROBE_SHOTS, _WEAK_BP_SHARE, _STRONG_LOOP_SHARE, _SECOND_OPINIONS = 128, 0.3, 0.6, 15
# Where BP leaves fewer shots than this, restarts settle them sooner than ranking does.
_HARD_SHARE = 0.05
_FIRST = Schedule(12)
_VIEWS = Schedule(12, scale=0.625), Schedule(12), Schedule(30, scale=0.75)


@dataclass(frozen=True)
class Cascade:
    """The stages around BP.

    first: BP for every shot. A solution within `trusted` iterations is kept.
    radius: how many faults the exact search goes up to.
    panel: symmetry graphs that confirm the correction of a shot that BP left open.
    relay: BP with restarts, for the shots still in doubt.
    views: short BP runs whose beliefs order a solve, where the restarts found little.
    """

    first: Schedule
    trusted: int
    radius: int
    panel: Panel | None
    relay: Schedule
    views: tuple[Schedule, ...]

    def opening(self, part: Part, settings: AutoSettings) -> list[Stage]:
        """The quick stages, which leave only doubtful shots open."""
        stages: list[Stage | None] = [
            SolveInErasure(part) if len(part.heralds) else None,
            Relay(part, self.first, settings.seed, BP, self.trusted, bool(self.panel)),
            Search(part, sure_radius(part, self.radius)),
            keep_doubtful,
            ConsultGraphs(part, self.panel) if self.panel else None,
        ]
        return [stage for stage in stages if stage]

    def restarts(self, part: Part, settings: AutoSettings) -> list[Stage]:
        half_of_the_legs = self.relay.legs * self.relay.iterations // 2
        stages: list[Stage] = [Relay(part, self.relay, settings.seed, RELAY, half_of_the_legs)]
        if sure_radius(part, self.radius) < self.radius:
            # A search on a budget gets somewhere only with a good correction to beat.
            stages.append(Search(part, self.radius, int(_SEARCH_NODES * settings.effort)))
        solves = (SolveByBeliefs(part, view, settings.seed) for view in self.views)
        return [*stages, keep_doubtful, *solves]

    def stages(self, part: Part, settings: AutoSettings) -> list[Stage]:
        return self.opening(part, settings) + self.restarts(part, settings)


class Reach(NamedTuple):
    """The search should go up to `radius` faults, and can be sure of `sure` of them.

    It is `guaranteed` if that covers every error below half of a known `distance`.
    """

    distance: int | None
    radius: int
    sure: int
    guaranteed: bool

    @classmethod
    def of(cls, part: ErrorModel, distance: int | None) -> Reach:
        radius = (
            (distance - 1) // 2 if distance else int(math.log(_SMALL_TREE, max(_degree(part), 2)))
        )
        sure = sure_radius(part, radius)
        return cls(distance, radius, sure, bool(distance) and sure == radius)


def plan_auto(part: Part, settings: AutoSettings) -> Plan:
    if part.fault_count <= _TINY:
        return Plan([Relay(part, _FIRST, settings.seed, BP), Search(part, _TINY)], radius=None)
    plan = _usual_plan(part, settings)
    if plan.review or settings.effort <= 1 or not part.observable_count:
        return plan
    radius = plan.radius
    if radius is None:
        # With equal priors a lightest correction also has the fewest faults, and needs no search.
        reach = Reach.of(part, settings.distance or part.distance)
        radius = reach.radius if part.costs.min() == part.costs.max() else reach.sure
    return replace(plan, radius=radius, review=review(part, settings, radius))


def _usual_plan(part: Part, settings: AutoSettings) -> Plan:
    if part.is_graph and (matching := MatchGraph(part)).exact:
        return Plan([matching], radius=None)
    reach = Reach.of(part, settings.distance or part.distance)
    if part.is_graph:
        return Plan([matching, Search(part, reach.sure)], reach.sure)
    if _suits_matching(part, reach):
        return _around_matching(part, settings, reach)
    # The few doubtful shots of a chunk should still fill the lanes.
    entries = 1 << 26 if part.fault_count > 10_000 else 1 << 24
    if _degree(part) > _CIRCUIT_DEGREE:
        ranking = review(part, settings, reach.sure, is_alone=True)
        return Plan([Search(part, reach.sure)], reach.sure, chunk_entries=entries, review=ranking)
    cascade = cascade_of(part, settings)
    is_hard = part.fault_count > SMALL_CODE and _bp_is_weak(part, _HARD_SHARE)
    if not (is_hard or cascade.panel):
        return Plan(cascade.stages(part, settings), reach.sure, chunk_entries=entries)
    opening, ranking = cascade.opening(part, settings), review(part, settings, reach.sure)
    if settings.effort <= 1:
        return Plan(opening + ranking, reach.sure, chunk_entries=entries)
    return Plan(opening, reach.sure, chunk_entries=entries, review=ranking)


def _around_matching(part: Part, settings: AutoSettings, reach: Reach) -> Plan:
    assert part.splitting
    matching = MatchSplitFaults(part, part.splitting)
    stages: list[Stage] = [matching]
    if reach.guaranteed:
        stages.append(Search(part, reach.sure))
    if not matching.solves_all:
        stages += [keep_doubtful, *cascade_of(part, settings).stages(part, settings)]
    return Plan(stages, reach.sure if reach.guaranteed else 0)


def cascade_of(part: Part, settings: AutoSettings) -> Cascade:
    effort = settings.effort
    distance, radius, _, guaranteed = Reach.of(part, settings.distance or part.distance)

    def scaled(count: int) -> int:
        return math.ceil(count * effort)

    views = _VIEWS[: scaled(3)]
    if _degree(part) > _CIRCUIT_DEGREE:
        relay = Schedule(30, scaled(40), scaled(4), scaled(2), 1.0, 0.125)
        return Cascade(Schedule(12, scale=0.7), int(8 / effort), radius, None, relay, views)
    # Restarts are cheap on a code small enough to search, and more of them still gain there.
    agreement = 10 if guaranteed else 5
    relay = Schedule(30, scaled(150), scaled(4 * agreement), scaled(agreement), 1.0, 0.125)
    cascade = Cascade(_FIRST, int(4 / effort), radius, None, relay, views)
    has_graphs = part.sides and not part.factors.has_two_sides
    if not guaranteed and distance and has_graphs and _bp_is_weak(part):
        panel = Panel(part, _SECOND_OPINIONS)
        loop = min((voter.distance for voter in panel.basis), default=0)
        if not panel.undecided and loop >= _STRONG_LOOP_SHARE * distance:
            return replace(cascade, first=views[0], panel=panel)
    return cascade


def _degree(part: ErrorModel) -> int:
    return int(np.diff(part.checks.indptr).max())


def _suits_matching(part: Part, reach: Reach) -> bool:
    split = part.splitting
    if split is None:
        return False
    if part.fault_count <= _MEDIUM_PART and len(split.tangled) > _TANGLED_SHARE * part.fault_count:
        return False
    small = part.fault_count <= _SMALL_PART and not reach.distance
    return not (small or reach.guaranteed) or _bp_is_weak(part)


def _bp_is_weak(part: Part, share: float = _WEAK_BP_SHARE) -> bool:
    """Whether BP leaves many of a few seeded shots unsolved, as it does on large colour codes."""
    batch, shots = (
        Batch(part, part.syndromes_of(part.sample(_PROBE_SHOTS, 0))),
        np.arange(_PROBE_SHOTS),
    )
    Relay(part, _FIRST, 0, BP)(batch, shots)
    return len(batch.unsolved(shots)) > share * _PROBE_SHOTS
