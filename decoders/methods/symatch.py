"""The paper's family: L/R (`lr-`), then BP (`bp-`), then matching and the vote on what is left."""

from typing import Any

from decoders.graphs.ensemble import Ensemble
from decoders.methods.plan import Plan
from decoders.methods.settings import CorrelatedSettings, VoteSettings
from decoders.model.part import Part
from decoders.stages.batch import Stage
from decoders.stages.flooding import Flood
from decoders.stages.left_right import LeftRight
from decoders.stages.symmetry_matching import MatchSymmetries


def plan_symatch(part: Part, settings: Any, left_right: bool, bp: bool) -> Plan:
    max_graphs = settings.max_graphs if isinstance(settings, VoteSettings) else 0
    ensemble = Ensemble(part, max_graphs, insists=True)
    stages: list[Stage] = []
    if left_right:
        stages.append(LeftRight(part, settings.iterations, settings.distance))
    if bp:
        stages.append(Flood(part, settings.iterations))
    epsilon = None
    if isinstance(settings, CorrelatedSettings):
        epsilon = settings.epsilon or 1 / max(len(ensemble.graphs), 1)
    return Plan([*stages, MatchSymmetries(part, ensemble, epsilon)], ensemble=ensemble)
