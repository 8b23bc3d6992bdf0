"""The default decoder: stages that spend effort only on the shots that need it.

They are chosen from the part's structure and its noise. Those of a plan's `stages` only ever
replace a correction by a likelier one, so what the exact search guarantees holds at the end. Those
of its `review` choose among classes, and guard the guarantee themselves.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from decoders.graphs.ensemble import Ensemble
from decoders.methods.plan import Plan
from decoders.methods.settings import AutoSettings
from decoders.model.part import Part
from decoders.ranking.cascade import Cascade
from decoders.ranking.passes import Calibration, Passes, iterations_for
from decoders.ranking.ranker import Ranker
from decoders.stages.batch import BP, RELAY, Batch, Stage, keep_doubtful
from decoders.stages.classes import KeepMinimal, RankClasses
from decoders.stages.exact_search import ExactSearch, depth_within, sure_radius
from decoders.stages.osd_stages import ConfirmByMatching, OsdAfterBp, OsdInErasure
from decoders.stages.relay import Relay
from decoders.stages.whole_graph import MatchGraph, MatchSplitFaults
from decoders.tuning import AUTO, CASCADE, Schedule
from tdn.interface import FaultSystem


@dataclass(frozen=True)
class MinSumStages:
    """The stages around min-sum BP.

    first: BP for every shot. A solution within `trusted` iterations is accepted.
    radius: how many faults the exact search goes up to.
    ensemble: symmetry graphs that confirm the correction of a shot that BP left open.
    relay: BP with restarts, for the shots still in doubt.
    before_osd: short BP runs whose beliefs order an OSD, where the restarts found little.
    """

    first: Schedule
    trusted: int
    radius: Radius
    ensemble: Ensemble | None
    relay: Schedule
    before_osd: tuple[Schedule, ...]

    @classmethod
    def of(cls, part: Part, settings: AutoSettings) -> MinSumStages:
        effort = settings.effort
        radius = Radius.of(part._system, settings.distance or part.distance)
        before_osd, trusted = AUTO.before_osd[: math.ceil(3 * effort)], AUTO.trusted_iterations
        if _is_circuit(part):
            relay = AUTO.circuit_relay.times(effort)
            return cls(
                AUTO.circuit_first_bp, int(2 * trusted / effort), radius, None, relay, before_osd
            )
        relay = AUTO.relay
        if radius.is_guaranteed:
            # Restarts are cheap on a code small enough to search, and more still gain there.
            relay = relay._replace(solutions=2 * relay.solutions, agreement=2 * relay.agreement)
        ensemble = _confirming_graphs(part, radius)
        first = before_osd[0] if ensemble else AUTO.first_bp
        return cls(first, int(trusted / effort), radius, ensemble, relay.times(effort), before_osd)

    def opening(self, part: Part, settings: AutoSettings) -> list[Stage]:
        """The quick stages, which leave only doubtful shots open."""
        stages: list[Stage | None] = [
            OsdInErasure(part) if len(part.heralds) else None,
            Relay(part, self.first, settings.seed, BP, self.trusted, bool(self.ensemble)),
            ExactSearch(part._system, self.radius.sure),
            keep_doubtful,
            ConfirmByMatching(part, self.ensemble) if self.ensemble else None,
        ]
        return [stage for stage in stages if stage]

    def stages(self, part: Part, settings: AutoSettings) -> list[Stage]:
        half_of_the_legs = self.relay.legs * self.relay.iterations // 2
        stages = self.opening(part, settings)
        stages.append(Relay(part, self.relay, settings.seed, RELAY, half_of_the_legs))
        if self.radius.sure < self.radius.wanted:
            # A search on a budget gets somewhere only with a good correction to beat.
            nodes = int(AUTO.search_nodes * settings.effort)
            stages.append(ExactSearch(part._system, self.radius.wanted, nodes))
        osds = (OsdAfterBp(part, schedule, settings.seed) for schedule in self.before_osd)
        return [*stages, keep_doubtful, *osds]


class Radius(NamedTuple):
    """The exact search is `wanted` up to so many faults, and can be `sure` of some of them."""

    distance: int | None
    wanted: int
    sure: int

    @classmethod
    def of(cls, system: FaultSystem, distance: int | None) -> Radius:
        wanted = (distance - 1) // 2 if distance else depth_within(system, AUTO.small_tree)
        return cls(distance, wanted, sure_radius(system, wanted))

    @property
    def is_guaranteed(self) -> bool:
        """Whether it covers every error below half of a known distance."""
        return bool(self.distance) and self.sure == self.wanted


def plan_auto(part: Part, settings: AutoSettings) -> Plan:
    if part.fault_count <= AUTO.tiny_part:
        bp = Relay(part, AUTO.first_bp, settings.seed, BP)
        return Plan([bp, ExactSearch(part._system, AUTO.tiny_part)], radius=None)
    radius = Radius.of(part._system, settings.distance or part.distance)
    plan = _usual_plan(part, settings, radius)
    if plan.review or settings.effort <= 1 or not part.observable_count:
        return plan
    kept = plan.radius
    if kept is None:
        # With equal priors a lightest correction also has the fewest faults, and needs no search.
        kept = radius.wanted if part.costs.min() == part.costs.max() else radius.sure
    return replace(plan, radius=kept, review=_ranking(part, settings, kept))


def _usual_plan(part: Part, settings: AutoSettings, radius: Radius) -> Plan:
    if part.is_graph and (matching := MatchGraph(part)).exact:
        return Plan([matching], radius=None)
    sure = radius.sure
    if part.is_graph:
        return Plan([matching, ExactSearch(part._system, sure)], sure)
    if _suits_matching(part, radius):
        return _around_matching(part, settings, radius)
    # The few doubtful shots of a chunk should still fill the lanes.
    entries = 1 << 26 if part.fault_count > 10_000 else 1 << 24
    if _is_circuit(part):
        ranking = _ranking(part, settings, sure, is_first_bp=True)
        return Plan([ExactSearch(part._system, sure)], sure, chunk_entries=entries, review=ranking)
    min_sum = MinSumStages.of(part, settings)
    is_hard = part.fault_count > CASCADE.small_model and _bp_leaves(part, AUTO.hard_share)
    if not (is_hard or min_sum.ensemble):
        return Plan(min_sum.stages(part, settings), sure, chunk_entries=entries)
    opening, ranking = min_sum.opening(part, settings), _ranking(part, settings, sure)
    if settings.effort <= 1:
        return Plan(opening + ranking, sure, chunk_entries=entries)
    return Plan(opening, sure, chunk_entries=entries, review=ranking)


def _around_matching(part: Part, settings: AutoSettings, radius: Radius) -> Plan:
    assert part.splitting
    matching = MatchSplitFaults(part, part.splitting)
    stages: list[Stage] = [matching]
    if radius.is_guaranteed:
        stages.append(ExactSearch(part._system, radius.sure))
    if not matching.solves_all:
        stages += [keep_doubtful, *MinSumStages.of(part, settings).stages(part, settings)]
    return Plan(stages, radius.sure if radius.is_guaranteed else 0)


def _ranking(
    part: Part, settings: AutoSettings, radius: int, is_first_bp: bool = False
) -> list[Stage]:
    """The stages that rank classes, for the shots beyond the guarantee."""
    projections, effort = part.projections, settings.effort
    has_bases = projections.has_two_bases and projections.deciding
    quick = (Ranker.of_projections if has_bases else Ranker.of_faults)(projections, settings.seed)
    one_decides = quick.is_of_projections and quick.flips_of.width == projections.first_count
    calibration = Calibration.of(part, quick, is_first_bp and effort <= 1 and one_decides)
    cascade = Cascade(Passes.of(effort, iterations_for(part), calibration), quick)
    guard = ExactSearch(part._system, sure_radius(part._system, radius))
    return [
        KeepMinimal(radius if effort > 1 else part.fault_count),
        RankClasses(part, cascade, guard),
    ]


def _confirming_graphs(part: Part, radius: Radius) -> Ensemble | None:
    """For a code too large to search, on which BP is weak and matching is strong."""
    has_graphs = part.sides and not part.projections.has_two_bases
    if radius.is_guaranteed or not (radius.distance and has_graphs):
        return None
    if not _bp_leaves(part, AUTO.weak_bp_share):
        return None
    ensemble = Ensemble(part, AUTO.confirming_graphs)
    d_sigma = min((voter.distance for voter in ensemble.basis), default=0)
    is_strong = not ensemble.undecided and d_sigma >= AUTO.least_d_sigma * radius.distance
    return ensemble if is_strong else None


def _is_circuit(part: Part) -> bool:
    return bool(part.checks.getnnz(axis=1).max() > AUTO.circuit_degree)


def _suits_matching(part: Part, radius: Radius) -> bool:
    split = part.splitting
    if split is None or (part.fault_count <= AUTO.medium_part and split.misleads_matching):
        return False
    small = part.fault_count <= AUTO.small_part and not radius.distance
    return not (small or radius.is_guaranteed) or _bp_leaves(part, AUTO.weak_bp_share)


def _bp_leaves(part: Part, share: float) -> bool:
    """Whether BP leaves more than this share of a few seeded shots unsolved."""
    shots = np.arange(AUTO.trial_shots)
    batch = Batch(part, part.syndromes_of(part.sample(len(shots), 0)))
    Relay(part, AUTO.first_bp, 0, BP)(batch, shots)
    return len(batch.unsolved(shots)) > share * len(shots)
