"""The default decoder: stages that spend effort only on the shots that need it.

They are chosen from the part's structure and its noise. Those of a plan's `stages` only ever
replace a correction by a likelier one, so what the exact search guarantees holds at the end. Those
of its `review` choose among classes, and guard the guarantee themselves.
"""

from __future__ import annotations

from dataclasses import replace

from decoders.methods.first_use import compile_for
from decoders.methods.min_sum_stages import MinSumStages, bp_leaves
from decoders.methods.plan import Plan
from decoders.methods.radius import Radius, affordable_radius, estimated_distance
from decoders.methods.ranking_stages import RankingStages
from decoders.methods.settings import AutoSettings
from decoders.model.part import Part
from decoders.model.splitting import Splitting
from decoders.stages.batch import BP, Stage, keep_doubtful
from decoders.stages.exact_search import COMPLETE_LOOKAHEAD, ExactSearch
from decoders.stages.relay import Relay
from decoders.stages.whole_graph import MatchFlips, MatchGraph, MatchSplitFaults
from decoders.tuning import AUTO, CASCADE, FRONTIER, RIVAL_PATHS


def plan_auto(part: Part, settings: AutoSettings) -> Plan:
    if part.fault_count <= AUTO.tiny_part:
        bp = Relay(part, AUTO.first_bp, settings.seed, BP)
        return Plan([bp, ExactSearch(part._system, AUTO.tiny_part)], radius=None)
    if part.is_circuit and not part.is_graph:
        return _circuit_plan(part, settings)
    radius = Radius.of(part._system, settings.distance or part.distance)
    plan = _usual_plan(part, settings, radius)
    if plan.review or settings.effort <= 1 or not part.observable_count:
        return plan
    kept = plan.radius
    if kept is None:
        # With equal priors a lightest correction also has the fewest faults, and needs no search.
        kept = radius.wanted if part.costs.min() == part.costs.max() else radius.sure
    return replace(plan, radius=kept, review=RankingStages(part, settings).stages(kept))


def _circuit_plan(part: Part, settings: AutoSettings) -> Plan:
    split, distance = part.splitting, settings.distance or part.distance
    if split and settings.effort <= AUTO.matching_effort and not _misleads(part, split):
        return _around_matching(part, settings, 0)
    compile_for(part)
    is_matched = split is not None and split.is_faithful(part.priors)
    leaves = RIVAL_PATHS.search_leaves if is_matched else COMPLETE_LOOKAHEAD
    estimate = None if distance else estimated_distance(part)
    radius = Radius.of_circuit(part._system, distance, estimate, leaves)
    if is_matched:
        return _around_matching(part, settings, radius.sure)
    # The few shots of the full pass can afford the whole radius in any case.
    sure = affordable_radius(part, radius.sure)
    ranking = RankingStages(part, settings).stages(radius.sure)
    search = ExactSearch(part._system, sure)
    return Plan([search], sure, chunk_entries=_chunk_entries(part), review=ranking)


def _chunk_entries(part: Part) -> int:
    """The few doubtful shots of a chunk should still fill the lanes."""
    return 1 << 26 if part.fault_count > 10_000 else 1 << 24


def _usual_plan(part: Part, settings: AutoSettings, radius: Radius) -> Plan:
    if part.is_graph and (matching := MatchGraph(part)).exact:
        return Plan([matching], radius=None)
    sure, entries = radius.sure, _chunk_entries(part)
    if part.is_graph:
        return Plan([matching, ExactSearch(part._system, sure)], sure)
    if _suits_matching(part, radius):
        return _around_matching(part, settings, sure if radius.is_guaranteed else 0)
    ranking = RankingStages(part, settings)
    is_hard = part.fault_count > CASCADE.small_model and bp_leaves(part, AUTO.hard_share)
    is_crossed = (is_hard or bp_leaves(part, AUTO.weak_bp_share)) and ranking.is_narrow
    is_regional = ranking.is_large or (is_hard and ranking.regional is not None)
    min_sum = MinSumStages.of(part, settings, may_match=not (is_crossed or is_regional))
    if not (is_hard or is_crossed or is_regional or min_sum.ensemble):
        return Plan(min_sum.stages(part, settings), sure, chunk_entries=entries)
    opening = min_sum.opening(part, settings)
    if settings.effort <= 1:
        return Plan(opening + ranking.stages(sure), sure, chunk_entries=entries)
    return Plan(opening, sure, chunk_entries=entries, review=ranking.stages(sure))


def _around_matching(part: Part, settings: AutoSettings, sure: int) -> Plan:
    """The exact search goes up to `sure` faults."""
    split = part.splitting
    assert split
    ranks = settings.effort > AUTO.matching_effort and part.observable_count > 0
    is_faithful = split.is_faithful(part.priors)
    ranking = RankingStages(part, settings, follows_matching=True)
    share = FRONTIER.ranked_share if ranks and ranking.is_narrow else RIVAL_PATHS.ranked_share
    share *= settings.effort * (ranks and is_faithful)
    stages: list[Stage] = [MatchSplitFaults(part, split, share)]
    if sure:
        search = ExactSearch(part._system, sure)
        # A circuit's search is quick, and spares the sparsest shots the matching.
        stages = [search] * part.is_circuit + stages + [search]
    elif not (ranks or len(split.hyperedges)):
        stages.insert(0, MatchFlips(part, split))
        return Plan(stages, sure, chunk_entries=_chunk_entries(part), knows_flips=True)
    if len(split.hyperedges) and not ranks:
        stages += [keep_doubtful, *MinSumStages.of(part, settings).stages(part, settings)]
    if not ranks:
        return Plan(stages, sure, chunk_entries=1 << 22 if sure else _chunk_entries(part))
    review = [keep_doubtful] * is_faithful + ranking.stages(sure)
    return Plan(stages, sure, chunk_entries=1 << 24, review=review)


def _suits_matching(part: Part, radius: Radius) -> bool:
    split = part.splitting
    if split is None or _misleads(part, split):
        return False
    small = part.fault_count <= AUTO.small_part and not radius.distance
    return not (small or radius.is_guaranteed) or bp_leaves(part, AUTO.weak_bp_share)


def _misleads(part: Part, split: Splitting) -> bool:
    return part.fault_count <= AUTO.medium_part and split.misleads_matching
