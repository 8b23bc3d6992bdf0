"""Layered sum-product BP on the pieces of a model, in float32, on 16 lanes at once.

A lane holds a run, or in `sites.py` a site.
All numbers are odds, P(there)/P(not there). A joint fault ties its two pieces together. Two
faults on one piece are rare, so a piece's prior is taken as the sum of the odds of its faults.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from decoders.lanes import (
    ALL_LANES,
    LANES,
    absolute,
    aligned,
    below,
    floats,
    load,
    logarithm,
    maximum,
    minimum,
    permuted,
    store,
)
from decoders.model.factors import Factors
from tdn.interface import Floats, Ints, gf2, inlined, subkernel

# A message comes from a difference of two floats, which resolves no more than this.
_SUREST_MESSAGE = 1e6
# These keep every product finite, and clear of the slow numbers next to zero.
_SUREST_BELIEF, _SUREST_EVIDENCE, _LEAST_PRIOR = 1e25, 1e12, 1e-15
# Odds of exactly 1, as of an erasure, would give 0/0.
_LEAST_BIAS = 1e-12


class Side(NamedTuple):
    first_check: int
    stop_check: int
    first_piece: int
    stop_piece: int


class Turns(NamedTuple):
    """Edge e sees its far end's lanes in the order `orders[of_edge[e]]`; 16 rows on undoes it."""

    orders: Ints
    of_edge: Ints


class Graph(NamedTuple):
    """Check c has the `pieces` from `starts[c]` on.

    Piece p is in the joint faults `ties` from `tie_starts[p]` on. If lanes are sites, `edges` has
    the turns of the first list, and `links` those of the second.
    """

    starts: Ints
    pieces: Ints
    tie_starts: Ints
    ties: Ints
    first: Side
    second: Side
    edges: Turns | None
    links: Turns | None

    @classmethod
    def of(cls, factors: Factors) -> Graph:
        checks, count = factors.checks, len(factors.joint)
        owners = factors.pieces[:, factors.joint].ravel()
        ties = gf2.sparse(owners, np.tile(np.arange(count), 2), (factors.piece_count, count))
        arrays = checks.indptr, checks.indices, ties.indptr, ties.indices
        first = Side(0, factors.first_detectors, 0, factors.first_pieces)
        second = Side(first.stop_check, checks.shape[0], first.stop_piece, checks.shape[1])
        return cls._make(
            [*(array.astype(np.uint32) for array in arrays), first, second, None, None]
        )


class Beliefs(NamedTuple):
    """Every array has a column for each lane.

    signs: −1 for a violated check, else 1.
    priors: of each piece, given what the other side believes.
    evidence: for each joint fault, the message from the piece that spoke last.
    least_doubt, total_doubt: of −log P(piece), over the iterations so far.
    """

    signs: Floats
    odds: Floats
    priors: Floats
    messages: Floats
    evidence: Floats
    least_doubt: Floats
    total_doubt: Floats
    scratch: Floats

    @classmethod
    def of(cls, graph: Graph) -> Beliefs:
        pieces, degree = graph.second.stop_piece, int(np.diff(graph.starts).max(initial=0))
        counts = len(graph.starts) - 1, pieces, pieces, len(graph.pieces), len(graph.ties) // 2
        arrays = [aligned(rows, LANES, np.float32) for rows in (*counts, pieces, pieces, degree)]
        arrays[0].fill(1)
        return cls(*arrays)


@inlined
def _odds_at(odds: Floats, row: int) -> Any:
    """Rows are as in `Factors.pooling`. There is a column for all lanes, or one for each."""
    return floats(odds[row, 0]) if odds.shape[1] == 1 else load(odds, row)


@subkernel
def turned(value: Any, turns: Turns | None, edge: Any) -> Any:
    if turns is None:
        return value
    return permuted(value, load(turns.orders, turns.of_edge[edge]))


@subkernel
def _turned_back(value: Any, turns: Turns | None, edge: Any) -> Any:
    if turns is None:
        return value
    return permuted(value, load(turns.orders, LANES + np.int64(turns.of_edge[edge])))


@inlined
def _clipped(value: Any, most: float) -> Any:
    return minimum(maximum(value, floats(1 / most)), floats(most))


@subkernel
def reset(graph: Graph, beliefs: Beliefs, side: Side) -> None:
    one = floats(1)
    for piece in range(side.first_piece, side.stop_piece):
        store(beliefs.odds, piece, one)
        store(beliefs.priors, piece, one)
        store(beliefs.least_doubt, piece, floats(np.inf))
        store(beliefs.total_doubt, piece, floats(0))
    for slot in range(graph.starts[side.first_check], graph.starts[side.stop_check]):
        store(beliefs.messages, slot, one)


@subkernel
def _hear_other_side(
    graph: Graph, odds: Floats, beliefs: Beliefs, side: Side, silent: bool
) -> None:
    """Renews the priors of one side's pieces. The other is `silent` until it first speaks."""
    joints = len(beliefs.odds)
    for piece in range(side.first_piece, side.stop_piece):
        prior = _odds_at(odds, piece) + floats(_LEAST_PRIOR)
        for slot in range(graph.tie_starts[piece], graph.tie_starts[piece + 1]):
            fault = graph.ties[slot]
            evidence = floats(1) if silent else load(beliefs.evidence, fault)
            prior = prior + turned(_odds_at(odds, joints + fault) * evidence, graph.links, slot)
        change = prior / load(beliefs.priors, piece)
        store(beliefs.odds, piece, _clipped(load(beliefs.odds, piece) * change, _SUREST_BELIEF))
        store(beliefs.priors, piece, prior)


@subkernel
def _tell_other_side(
    graph: Graph, odds: Floats, beliefs: Beliefs, side: Side, silent: bool
) -> None:
    """A joint fault is as likely as its piece needs it, given the piece's other faults."""
    joints = len(beliefs.odds)
    for piece in range(side.first_piece, side.stop_piece):
        prior = load(beliefs.priors, piece)
        need = _clipped(load(beliefs.odds, piece) / prior, _SUREST_EVIDENCE)
        for slot in range(graph.tie_starts[piece], graph.tie_starts[piece + 1]):
            fault = graph.ties[slot]
            evidence = floats(1) if silent else load(beliefs.evidence, fault)
            own = turned(_odds_at(odds, joints + fault) * evidence, graph.links, slot)
            others = maximum(prior - own, floats(_LEAST_PRIOR))
            told = (need + others) / (floats(1) + need * others)
            store(beliefs.evidence, fault, _turned_back(told, graph.links, slot))


@subkernel
def _sweep(graph: Graph, beliefs: Beliefs, side: Side) -> None:
    """Updates each check in turn. A bias is P(not there) − P(there), and multiplies under ⊕."""
    starts, pieces = graph.starts, graph.pieces
    odds, messages, scratch = beliefs.odds, beliefs.messages, beliefs.scratch
    for check in range(side.first_check, side.stop_check):
        first, stop = np.int64(starts[check]), np.int64(starts[check + 1])
        product = load(beliefs.signs, check)
        for place in range(stop - first):
            slot = np.uint64(first + place)
            belief = turned(load(odds, pieces[slot]), graph.edges, slot)
            message = load(messages, slot)
            bias = (message - belief) / (message + belief) + floats(_LEAST_BIAS)
            product = product * bias
            store(scratch, place, bias)
        for place in range(stop - first):
            slot = np.uint64(first + place)
            bias, message = load(scratch, place), load(messages, slot)
            least = absolute(bias) * floats(1 / _SUREST_MESSAGE)
            odd = maximum(absolute(bias - product), least)
            even = maximum(absolute(bias + product), least)
            # The new message is odd/even. Division sets the pace, so one serves for both updates.
            change = odd / (even * message)
            store(messages, slot, message * change)
            belief = load(odds, pieces[slot]) * _turned_back(change, graph.edges, slot)
            store(odds, pieces[slot], _clipped(belief, _SUREST_BELIEF))


@subkernel
def iterate(graph: Graph, odds: Floats, beliefs: Beliefs, is_first: bool, is_joint: bool) -> None:
    """One iteration on the first side. If it `is_joint`, the second side has one before it."""
    is_joint = is_joint and graph.second.stop_piece > graph.second.first_piece
    if is_joint:
        if not is_first:
            _tell_other_side(graph, odds, beliefs, graph.first, is_first)
        _hear_other_side(graph, odds, beliefs, graph.second, is_first)
        _sweep(graph, beliefs, graph.second)
        _tell_other_side(graph, odds, beliefs, graph.second, is_first)
    if is_joint or is_first:
        _hear_other_side(graph, odds, beliefs, graph.first, not is_joint)
    _sweep(graph, beliefs, graph.first)


@subkernel
def note_doubts(beliefs: Beliefs) -> None:
    one = floats(1)
    for piece in range(len(beliefs.odds)):
        doubt = logarithm(one + one / load(beliefs.odds, piece))
        store(beliefs.least_doubt, piece, minimum(load(beliefs.least_doubt, piece), doubt))
        store(beliefs.total_doubt, piece, load(beliefs.total_doubt, piece) + doubt)


@subkernel
def take_logarithms(priors: Floats) -> None:
    for piece in range(len(priors)):
        store(priors, piece, logarithm(load(priors, piece)))


@inlined
def believers(beliefs: Beliefs, piece: int) -> int:
    """A bit for each lane that holds the piece likelier there than not."""
    return int(below(floats(1), load(beliefs.odds, piece)))


@subkernel
def satisfied(graph: Graph, beliefs: Beliefs, checks: int, wanted: int) -> int:
    """Those of the `wanted` lanes whose believed pieces make the syndrome of the first checks."""
    failing = ALL_LANES ^ wanted
    for check in range(checks):
        odd = below(load(beliefs.signs, check), floats(0))
        for slot in range(graph.starts[check], graph.starts[check + 1]):
            odd ^= believers(beliefs, graph.pieces[slot])
        failing |= odd
        if failing == ALL_LANES:
            break
    return failing ^ ALL_LANES
