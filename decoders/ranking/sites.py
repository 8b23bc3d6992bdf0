"""BP on one shot, with a site of the torus in each lane.

A group of translations sorts the checks, pieces and faults into orbits, each with a member for
each translation. An orbit is then one vector, and all its checks are updated at once. An edge joins
two orbits, with a *turn* of the lanes between them. Only the graph has to be invariant, not the
priors. Without translations one lane is used.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.lanes import LANES, aligned, below, floats, load
from decoders.model.factors import Factors
from decoders.ranking import sum_product as bp
from decoders.ranking.job import Hearsay
from decoders.ranking.sum_product import Beliefs, Graph, Side, Turns
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    Sparse,
    lean_kernel,
    lowest,
    subkernel,
    translations_of,
    without_lowest,
)


class Layout(NamedTuple):
    """A row for each orbit, and a column for each lane in use.

    events: where each check is in the events.
    pieces: the numbers of the first side's pieces.
    odds: of all 16 lanes, with rows as in `Factors.pooling`.
    """

    events: Ints
    pieces: Ints
    odds: Floats


class Attempt(NamedTuple):
    """So many iterations on the first side `alone`, and then on both, of which some are `trusted`.

    It succeeds once the first `checks` orbits are satisfied. It `takes_notes` for a later solve.
    """

    alone: int
    joint: int
    trusted: int
    checks: int
    takes_notes: bool


class _Orbits:
    """Of the nodes from `start` to `stop`: their `members`, and each node's `row` and `lane`."""

    def __init__(self, group: Ints, start: int, stop: int) -> None:
        images = group[:, start:stop] - start
        self.members = np.ascontiguousarray(images[:, images.min(axis=0) == images[0]].T)
        self.row, self.lane = np.divmod(np.argsort(self.members.ravel()), len(group))


class Sites:
    """`places` says where each detector is in the events. No translation changes its `colours`.

    Orbits of checks keep the order of the detectors. `width` lanes are in use.
    """

    def __init__(self, factors: Factors, places: Ints, colours: Ints) -> None:
        height, pieces = factors.checks.shape
        joint = factors.members[:, factors.joint]
        columns = sparse.hstack([factors.checks, factors.checks @ joint])
        group = translations_of(columns, colours[factors.detectors], LANES)
        checks, own = _Orbits(group, 0, height), _Orbits(group, height, height + pieces)
        ties = _Orbits(group, height + pieces, group.shape[1])
        self.width, orders = len(group), _orders(group, checks)
        starts, rows, edges = _edges(factors.checks, checks, own, orders)
        tie_starts, tie_rows, links = _edges(joint, own, ties, orders)
        first = Side(
            0, factors.first_detectors // self.width, 0, factors.first_pieces // self.width
        )
        second = Side(first.stop_check, len(checks.members), first.stop_piece, len(own.members))
        self._graph = Graph(starts, rows, tie_starts, tie_rows, first, second, edges, links)
        priors = factors.model.priors
        pooled = factors.pooling @ (priors / (1 - priors))
        odds = aligned(len(own.members) + len(ties.members), LANES, np.float32)
        odds.fill(0)
        odds[:, : self.width] = pooled[np.vstack([own.members, pieces + ties.members])]
        events = places[factors.detectors][checks.members].astype(np.uint32)
        self._layout = Layout(events, own.members[: first.stop_piece].astype(np.uint32), odds)
        self._slots = (own.row * LANES + own.lane)[: factors.first_pieces]

    def scratch(self) -> Beliefs:
        return Beliefs.of(self._graph)

    def __call__(self, attempt: Attempt, events: Bits, beliefs: Beliefs, chosen: Bits) -> bool:
        """Whether it succeeded. If so, `chosen` has a bit for each piece of the first side."""
        return _settle(self._graph, self._layout, attempt, events, beliefs, chosen)

    def hearsay(self, attempt: Attempt, beliefs: Beliefs) -> Hearsay:
        """What a failed attempt that took notes makes of the first side's pieces."""
        least, total, priors = (
            rows.take(self._slots)[None]
            for rows in (beliefs.least_doubt, beliefs.total_doubt, beliefs.priors)
        )
        return Hearsay.of(keys=(least + total / attempt.joint) / 2, odds=priors)


def _orders(group: Ints, checks: _Orbits) -> Ints:
    """Row h has, for each lane g, the lane of g·h. Row 16 + h undoes that."""
    orders = aligned(2 * LANES, LANES, np.int32)
    orders[:] = np.arange(LANES)
    orders[: len(group), : len(group)] = checks.lane[group[:, checks.members[0]]].T
    orders[LANES:] = np.argsort(orders[:LANES], axis=1)
    return np.asarray(orders)


def _edges(
    matrix: Sparse, tails: _Orbits, heads: _Orbits, orders: Ints
) -> tuple[Ints, Ints, Turns]:
    firsts = matrix[tails.members[:, 0]]
    turns = Turns(orders, heads.lane[firsts.indices].astype(np.uint8))
    return firsts.indptr.astype(np.uint32), heads.row[firsts.indices].astype(np.uint32), turns


@subkernel
def _read_events(layout: Layout, events: Bits, beliefs: Beliefs, side: Side) -> bool:
    """Says whether any of the side's checks fired."""
    fired = 0
    for check in range(side.first_check, side.stop_check):
        for lane in range(layout.events.shape[1]):
            event = events[layout.events[check, lane]]
            beliefs.signs[check, lane] = 1 - 2 * np.float32(event)
            fired |= event
    return fired != 0


@subkernel
def _accept(graph: Graph, layout: Layout, beliefs: Beliefs, checks: int, chosen: Bits) -> bool:
    """Writes down the believed pieces, if they satisfy the first checks in every lane."""
    for check in range(checks):
        odd = below(load(beliefs.signs, check), floats(0))
        for slot in range(graph.starts[check], graph.starts[check + 1]):
            odds = bp.turned(load(beliefs.odds, graph.pieces[slot]), graph.edges, slot)
            odd ^= below(floats(1), odds)
        if odd:
            return False
    for piece in range(len(layout.pieces)):
        lanes = np.uint64(bp.believers(beliefs, piece))
        while lanes:
            chosen[layout.pieces[piece, lowest(lanes)]] = 1
            lanes = without_lowest(lanes)
    return True


@lean_kernel
def _settle(
    graph: Graph, layout: Layout, attempt: Attempt, events: Bits, beliefs: Beliefs, chosen: Bits
) -> bool:
    chosen.fill(0)
    if not _read_events(layout, events, beliefs, graph.first):
        return True
    for is_joint in (False, True):
        iterations = attempt.joint if is_joint else attempt.alone
        trusted = attempt.trusted if is_joint else attempt.alone
        if iterations:
            bp.reset(graph, beliefs, graph.first)
        if is_joint:
            _read_events(layout, events, beliefs, graph.second)
            bp.reset(graph, beliefs, graph.second)
        for iteration in range(iterations):
            bp.iterate(graph, layout.odds, beliefs, iteration == 0, is_joint)
            if iteration < trusted and _accept(graph, layout, beliefs, attempt.checks, chosen):
                return True
            if is_joint and attempt.takes_notes:
                bp.note_doubts(beliefs)
    return False
