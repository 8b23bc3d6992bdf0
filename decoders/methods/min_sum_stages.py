"""The stages of `auto` around min-sum BP, which suit a code's few faults on each check."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from decoders.graphs.ensemble import Ensemble
from decoders.methods.radius import Radius
from decoders.methods.settings import AutoSettings
from decoders.model.part import Part
from decoders.stages.batch import BP, RELAY, Batch, Stage, keep_doubtful
from decoders.stages.exact_search import ExactSearch
from decoders.stages.osd_stages import ConfirmByMatching, OsdAfterBp, OsdInErasure
from decoders.stages.relay import Relay
from decoders.tuning import AUTO, Schedule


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
    def of(cls, part: Part, settings: AutoSettings, may_match: bool = True) -> MinSumStages:
        effort = settings.effort
        radius = Radius.of(part._system, settings.distance or part.distance)
        before_osd, trusted = AUTO.before_osd[: math.ceil(3 * effort)], AUTO.trusted_iterations
        if part.is_circuit:
            relay = AUTO.circuit_relay.times(effort)
            return cls(
                AUTO.circuit_first_bp, int(2 * trusted / effort), radius, None, relay, before_osd
            )
        relay = AUTO.relay
        if radius.is_guaranteed:
            # Restarts are cheap on a code small enough to search, and more still gain there.
            relay = relay._replace(solutions=2 * relay.solutions, agreement=2 * relay.agreement)
        ensemble = _confirming_graphs(part, radius) if may_match else None
        first = before_osd[0] if ensemble else AUTO.first_bp
        return cls(first, int(trusted / effort), radius, ensemble, relay.times(effort), before_osd)

    def opening(self, part: Part, settings: AutoSettings) -> list[Stage]:
        """Return the quick stages, which leave only doubtful shots open."""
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


def _confirming_graphs(part: Part, radius: Radius) -> Ensemble | None:
    """Return graphs for a code too large to search, on which BP is weak and matching is strong."""
    has_graphs = part.sides and not part.projections.has_two_bases
    if radius.is_guaranteed or not (radius.distance and has_graphs):
        return None
    if not bp_leaves(part, AUTO.weak_bp_share):
        return None
    ensemble = Ensemble(part, AUTO.confirming_graphs)
    d_sigma = min((voter.distance for voter in ensemble.basis), default=0)
    is_strong = not ensemble.undecided and d_sigma >= AUTO.least_d_sigma * radius.distance
    return ensemble if is_strong else None


def bp_leaves(part: Part, share: float) -> bool:
    """Return whether BP leaves more than this share of a few seeded shots unsolved."""
    shots = np.arange(AUTO.trial_shots)
    batch = Batch(part, part.syndromes_of(part.sample(len(shots), 0)))
    Relay(part, AUTO.first_bp, 0, BP)(batch, shots)
    return len(batch.unsolved(shots)) > share * len(shots)
