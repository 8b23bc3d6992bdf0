"""Layered sum-product BP on the projections of a model, in float32, on 16 lanes at once.

A lane holds a run, or in `site_bp.py` a site. All numbers are odds, P(there)/P(not there). A joint
fault, such as a Y, carries evidence between its two projections. Two faults with one projection
are rare, so its prior is taken as the sum of the odds of its faults.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from decoders import lanes
from decoders.lanes import ALL_LANES, LANES, aligned, below, floats, load, maximum, minimum, store
from decoders.model.projections import Projections
from tdn.interface import Bits, Floats, Ints, by_reference, gf2, inlined, subkernel

# A message comes from a difference of two floats, which resolves no more than this.
_SUREST_MESSAGE = 1e6
# These keep every product finite, and clear of the slow numbers next to zero.
SUREST_BELIEF, _SUREST_EVIDENCE, LEAST_PRIOR = 1e25, 1e12, 1e-15
# Odds of exactly 1, as of an erasure, would give 0/0.
_LEAST_BIAS = 1e-12


class Basis(NamedTuple):
    first_check: int
    stop_check: int
    first_projection: int
    stop_projection: int


@by_reference
class Permutations(NamedTuple):
    """Edge e sees its far end's lanes in the order `orders[of_edge[e]]`; 16 rows on undoes it."""

    orders: Ints
    of_edge: Ints


@by_reference
class Graph(NamedTuple):
    """Check c has the `projections` from `starts[c]` on.

    Projection p is in the joint faults `joints` from `joint_starts[p]` on. If lanes are sites,
    `edges` has the permutations of the first list, and `links` those of the second.
    """

    starts: Ints
    projections: Ints
    joint_starts: Ints
    joints: Ints
    first: Basis
    second: Basis
    edges: Permutations | None
    links: Permutations | None

    @classmethod
    def of(cls, projections: Projections) -> Self:
        checks, count = projections.checks, len(projections.joint)
        owners = projections.of_faults[:, projections.joint].ravel()
        joints = gf2.sparse(owners, np.tile(np.arange(count), 2), (projections.count, count))
        arrays = checks.indptr, checks.indices, joints.indptr, joints.indices
        first = Basis(0, projections.first_detectors, 0, projections.first_count)
        second = Basis(first.stop_check, checks.shape[0], first.stop_projection, checks.shape[1])
        return cls._make(
            [*(array.astype(np.uint32) for array in arrays), first, second, None, None]
        )


@by_reference
class Beliefs(NamedTuple):
    """Every array has a column for each lane.

    signs: −1 for a violated check, else 1.
    priors: of each projection, given the evidence from the other basis.
    evidence: for each joint fault, the message from the projection that was updated last.
    least_surprisal, total_surprisal: of −log P(projection), over the iterations so far.
    """

    signs: Floats
    odds: Floats
    priors: Floats
    messages: Floats
    evidence: Floats
    least_surprisal: Floats
    total_surprisal: Floats
    scratch: Floats

    @classmethod
    def of(cls, graph: Graph) -> Self:
        projections = graph.second.stop_projection
        degree = int(np.diff(graph.starts).max(initial=0))
        checks, edges, joints = (
            len(graph.starts) - 1,
            len(graph.projections),
            len(graph.joints) // 2,
        )
        counts = checks, projections, projections, edges, joints, projections, projections, degree
        arrays = [aligned(rows, LANES, np.float32) for rows in counts]
        arrays[0].fill(1)
        return cls(*arrays)


@inlined
def _odds_at(odds: Floats, row: int) -> Any:
    """Rows are as in `Projections.merging`. There is a column for all lanes, or one for each."""
    return floats(odds[row, 0]) if odds.shape[1] == 1 else load(odds, row)


@subkernel
def permuted_along(value: Any, permutations: Permutations | None, edge: Any) -> Any:
    if permutations is None:
        return value
    return lanes.permuted(value, load(permutations.orders, permutations.of_edge[edge]))


@subkernel
def _permuted_back(value: Any, permutations: Permutations | None, edge: Any) -> Any:
    if permutations is None:
        return value
    undoing = LANES + np.int64(permutations.of_edge[edge])
    return lanes.permuted(value, load(permutations.orders, undoing))


@inlined
def _clipped(value: Any, most: float) -> Any:
    return minimum(maximum(value, floats(1 / most)), floats(most))


@subkernel
def reset(graph: Graph, beliefs: Beliefs, basis: Basis) -> None:
    one = floats(1)
    for projection in range(basis.first_projection, basis.stop_projection):
        store(beliefs.odds, projection, one)
        store(beliefs.priors, projection, one)
        store(beliefs.least_surprisal, projection, floats(np.inf))
        store(beliefs.total_surprisal, projection, floats(0))
    for slot in range(graph.starts[basis.first_check], graph.starts[basis.stop_check]):
        store(beliefs.messages, slot, one)


@inlined
def begin(graph: Graph, beliefs: Beliefs, syndromes: Bits) -> None:
    """Put a shot in each of the first lanes, and forget the last run in both bases."""
    for check in range(syndromes.shape[1]):
        for lane in range(len(syndromes)):
            beliefs.signs[check, lane] = 1 - 2 * np.float32(syndromes[lane, check])
    reset(graph, beliefs, graph.first)
    reset(graph, beliefs, graph.second)


@subkernel
def _receive_evidence(
    graph: Graph, odds: Floats, beliefs: Beliefs, basis: Basis, is_first: bool
) -> None:
    """Renews the priors of one basis's projections. There is no evidence while it `is_first`."""
    first_joint = len(beliefs.odds)
    for projection in range(basis.first_projection, basis.stop_projection):
        prior = _odds_at(odds, projection) + floats(LEAST_PRIOR)
        for slot in range(graph.joint_starts[projection], graph.joint_starts[projection + 1]):
            fault = graph.joints[slot]
            evidence = floats(1) if is_first else load(beliefs.evidence, fault)
            joint = _odds_at(odds, first_joint + fault) * evidence
            prior = prior + permuted_along(joint, graph.links, slot)
        belief = load(beliefs.odds, projection) * (prior / load(beliefs.priors, projection))
        store(beliefs.odds, projection, _clipped(belief, SUREST_BELIEF))
        store(beliefs.priors, projection, prior)


@subkernel
def _send_evidence(
    graph: Graph, odds: Floats, beliefs: Beliefs, basis: Basis, is_first: bool
) -> None:
    """A joint fault is as likely as its projection needs it, given the other faults there."""
    first_joint = len(beliefs.odds)
    for projection in range(basis.first_projection, basis.stop_projection):
        prior = load(beliefs.priors, projection)
        need = _clipped(load(beliefs.odds, projection) / prior, _SUREST_EVIDENCE)
        for slot in range(graph.joint_starts[projection], graph.joint_starts[projection + 1]):
            fault = graph.joints[slot]
            evidence = floats(1) if is_first else load(beliefs.evidence, fault)
            own = permuted_along(_odds_at(odds, first_joint + fault) * evidence, graph.links, slot)
            others = maximum(prior - own, floats(LEAST_PRIOR))
            told = (need + others) / (floats(1) + need * others)
            store(beliefs.evidence, fault, _permuted_back(told, graph.links, slot))


@subkernel
def sweep(graph: Graph, beliefs: Beliefs, basis: Basis) -> None:
    """Update each check in turn. A bias is P(not there) − P(there), and multiplies under ⊕."""
    starts, projections = graph.starts, graph.projections
    odds, messages, scratch = beliefs.odds, beliefs.messages, beliefs.scratch
    for check in range(basis.first_check, basis.stop_check):
        first, stop = np.int64(starts[check]), np.int64(starts[check + 1])
        product = load(beliefs.signs, check)
        for place in range(stop - first):
            slot = np.uint64(first + place)
            belief = permuted_along(load(odds, projections[slot]), graph.edges, slot)
            message = load(messages, slot)
            bias = (message - belief) / (message + belief) + floats(_LEAST_BIAS)
            product = product * bias
            store(scratch, place, bias)
        for place in range(stop - first):
            slot = np.uint64(first + place)
            bias, message = load(scratch, place), load(messages, slot)
            least = lanes.absolute(bias) * floats(1 / _SUREST_MESSAGE)
            odd = maximum(lanes.absolute(bias - product), least)
            even = maximum(lanes.absolute(bias + product), least)
            # The new message is odd/even. Division sets the pace, so one serves for both updates.
            change = odd / (even * message)
            store(messages, slot, message * change)
            belief = load(odds, projections[slot]) * _permuted_back(change, graph.edges, slot)
            store(odds, projections[slot], _clipped(belief, SUREST_BELIEF))


@subkernel
def resume(graph: Graph, beliefs: Beliefs, check: int, quiet: Floats) -> None:
    """Take up the messages that a check sent when it was quiet. Where it fired, they turn over."""
    fired, one = below(load(beliefs.signs, check), floats(0)), floats(1)
    for slot in range(graph.starts[check], graph.starts[check + 1]):
        message, projection = load(quiet, slot), graph.projections[slot]
        store(beliefs.messages, slot, message)
        if fired:
            change = lanes.where(fired, one / (message * message), one)
            store(beliefs.messages, slot, message * change)
            belief = load(beliefs.odds, projection) * _permuted_back(change, graph.edges, slot)
            store(beliefs.odds, projection, minimum(belief, floats(SUREST_BELIEF)))


@subkernel
def iterate(graph: Graph, odds: Floats, beliefs: Beliefs, is_first: bool, is_joint: bool) -> None:
    """Run one iteration on the first basis.

    If it `is_joint`, the second basis has one before it.
    """
    is_joint = is_joint and graph.second.stop_projection > graph.second.first_projection
    if is_joint:
        if not is_first:
            _send_evidence(graph, odds, beliefs, graph.first, is_first)
        _receive_evidence(graph, odds, beliefs, graph.second, is_first)
        sweep(graph, beliefs, graph.second)
        _send_evidence(graph, odds, beliefs, graph.second, is_first)
    if is_joint or is_first:
        _receive_evidence(graph, odds, beliefs, graph.first, not is_joint)
    sweep(graph, beliefs, graph.first)


@subkernel
def add_up_surprisals(beliefs: Beliefs, count: int) -> None:
    """Add up the surprisals of the first so many projections."""
    one, least, total = floats(1), beliefs.least_surprisal, beliefs.total_surprisal
    for projection in range(count):
        surprisal = lanes.logarithm(one + one / load(beliefs.odds, projection))
        store(least, projection, minimum(load(least, projection), surprisal))
        store(total, projection, load(total, projection) + surprisal)


@subkernel
def take_logarithms(priors: Floats) -> None:
    for projection in range(len(priors)):
        store(priors, projection, lanes.logarithm(load(priors, projection)))


@subkernel
def doubt(beliefs: Beliefs, count: int) -> Any:
    """Return, for each lane, the odds against its hard decisions on the first
    projections, summed.
    """
    total = floats(0)
    for projection in range(count):
        odds = load(beliefs.odds, projection)
        total = total + minimum(odds, floats(1) / odds)
    return total


@inlined
def hard_decisions(beliefs: Beliefs, projection: int) -> int:
    """Return a bit for each lane in which the projection is likelier there than not."""
    return int(below(floats(1), load(beliefs.odds, projection)))


@inlined
def violating(graph: Graph, beliefs: Beliefs, check: int) -> int:
    """Return a bit for each lane whose hard decisions do not give this check its syndrome."""
    odd = below(load(beliefs.signs, check), floats(0))
    for slot in range(graph.starts[check], graph.starts[check + 1]):
        odds = permuted_along(load(beliefs.odds, graph.projections[slot]), graph.edges, slot)
        odd ^= below(floats(1), odds)
    return int(odd)


@subkernel
def satisfied(graph: Graph, beliefs: Beliefs, checks: int, wanted: int) -> int:
    """Return those of the `wanted` lanes whose hard decisions make the syndrome of the first
    checks.
    """
    failing = ALL_LANES ^ wanted
    for check in range(checks):
        failing |= violating(graph, beliefs, check)
        if failing == ALL_LANES:
            break
    return failing ^ ALL_LANES
