"""BP on one shot, with a site of the torus in each lane.

A group of translations sorts the checks, projections and faults into orbits, each with a member for
each translation. An orbit is then one vector, and all its checks are updated at once. An edge joins
two orbits, with a permutation of the lanes between them. Only the graph has to be invariant, not
the priors. Without translations one lane is used.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.lanes import LANES, aligned
from decoders.model.projections import Projections
from decoders.ranking import sum_product as bp
from decoders.ranking.job import Posteriors, costs_of_odds
from decoders.ranking.sum_product import Basis, Beliefs, Graph, Permutations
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
    projections: the numbers of the first basis's projections.
    odds: of all 16 lanes, with rows as in `Projections.merging`.
    """

    events: Ints
    projections: Ints
    odds: Floats


class Attempt(NamedTuple):
    """So many iterations on `one_basis`, and then `joint` ones, of which some are `trusted`.

    It succeeds once the first `checks` orbits are satisfied.
    """

    one_basis: int
    joint: int
    trusted: int
    checks: int
    keeps_posteriors: bool


class _Orbits:
    """Of the nodes from `start` to `stop`: their `members`, and each node's `row` and `lane`."""

    def __init__(self, group: Ints, start: int, stop: int) -> None:
        images = group[:, start:stop] - start
        self.members = np.ascontiguousarray(images[:, images.min(axis=0) == images[0]].T)
        self.row, self.lane = np.divmod(np.argsort(self.members.ravel()), len(group))


class SiteBp:
    """`places` says where each detector is in the events. No translation changes its `colours`.

    Orbits of checks keep the order of the detectors. `width` lanes are in use.
    """

    def __init__(self, projections: Projections, places: Ints, colours: Ints) -> None:
        height, count = projections.checks.shape
        joint = projections.members[:, projections.joint]
        columns = sparse.hstack([projections.checks, projections.checks @ joint])
        group = translations_of(columns, colours[projections.detectors], LANES)
        checks, own = _Orbits(group, 0, height), _Orbits(group, height, height + count)
        joints = _Orbits(group, height + count, group.shape[1])
        self.width, orders = len(group), _orders(group, checks)
        starts, rows, edges = _edges(projections.checks, checks, own, orders)
        joint_starts, joint_rows, links = _edges(joint, own, joints, orders)
        first_checks = projections.first_detectors // self.width
        first_count = projections.first_count // self.width
        first = Basis(0, first_checks, 0, first_count)
        second = Basis(first_checks, len(checks.members), first_count, len(own.members))
        self._graph = Graph(starts, rows, joint_starts, joint_rows, first, second, edges, links)
        priors = projections.model.priors
        pooled = projections.merging @ (priors / (1 - priors))
        odds = aligned(len(own.members) + len(joints.members), LANES, np.float32)
        odds.fill(0)
        odds[:, : self.width] = pooled[np.vstack([own.members, count + joints.members])]
        events = places[projections.detectors][checks.members].astype(np.uint32)
        self._layout = Layout(events, own.members[:first_count].astype(np.uint32), odds)
        self._slots = (own.row * LANES + own.lane)[: projections.first_count]

    def scratch(self) -> Beliefs:
        return Beliefs.of(self._graph)

    def __call__(self, attempt: Attempt, events: Bits, beliefs: Beliefs, chosen: Bits) -> bool:
        """Whether it succeeded. If so, `chosen` marks projections of the first basis."""
        return _propagate(self._graph, self._layout, attempt, events, beliefs, chosen)

    def posteriors(self, attempt: Attempt, beliefs: Beliefs) -> Posteriors:
        """Of the first basis's projections, after a failed attempt that keeps them."""
        least, total, priors = (
            rows.take(self._slots)[None]
            for rows in (beliefs.least_surprisal, beliefs.total_surprisal, beliefs.priors)
        )
        return Posteriors((least + total / attempt.joint) / 2, costs_of_odds(priors))


def _orders(group: Ints, checks: _Orbits) -> Ints:
    """Row h has, for each lane g, the lane of g·h. Row 16 + h undoes that."""
    orders = aligned(2 * LANES, LANES, np.int32)
    orders[:] = np.arange(LANES)
    orders[: len(group), : len(group)] = checks.lane[group[:, checks.members[0]]].T
    orders[LANES:] = np.argsort(orders[:LANES], axis=1)
    return np.asarray(orders)


def _edges(
    matrix: Sparse, tails: _Orbits, heads: _Orbits, orders: Ints
) -> tuple[Ints, Ints, Permutations]:
    firsts = matrix[tails.members[:, 0]]
    permutations = Permutations(orders, heads.lane[firsts.indices].astype(np.uint8))
    rows = heads.row[firsts.indices].astype(np.uint32)
    return firsts.indptr.astype(np.uint32), rows, permutations


@subkernel
def _read_events(layout: Layout, events: Bits, beliefs: Beliefs, basis: Basis) -> bool:
    """Says whether any of the basis's checks fired."""
    fired = 0
    for check in range(basis.first_check, basis.stop_check):
        for lane in range(layout.events.shape[1]):
            event = events[layout.events[check, lane]]
            beliefs.signs[check, lane] = 1 - 2 * np.float32(event)
            fired |= event
    return fired != 0


@subkernel
def _accept(graph: Graph, layout: Layout, beliefs: Beliefs, checks: int, chosen: Bits) -> bool:
    """Writes down the hard decisions, if they satisfy the first checks in every lane."""
    for check in range(checks):
        if bp.violating(graph, beliefs, check):
            return False
    for projection in range(len(layout.projections)):
        lanes = np.uint64(bp.hard_decisions(beliefs, projection))
        while lanes:
            chosen[layout.projections[projection, lowest(lanes)]] = 1
            lanes = without_lowest(lanes)
    return True


@lean_kernel
def _propagate(
    graph: Graph, layout: Layout, attempt: Attempt, events: Bits, beliefs: Beliefs, chosen: Bits
) -> bool:
    chosen.fill(0)
    if not _read_events(layout, events, beliefs, graph.first):
        return True
    for is_joint in (False, True):
        iterations = attempt.joint if is_joint else attempt.one_basis
        trusted = attempt.trusted if is_joint else attempt.one_basis
        if iterations:
            bp.reset(graph, beliefs, graph.first)
        if is_joint:
            _read_events(layout, events, beliefs, graph.second)
            bp.reset(graph, beliefs, graph.second)
        for iteration in range(iterations):
            bp.iterate(graph, layout.odds, beliefs, iteration == 0, is_joint)
            if iteration < trusted and _accept(graph, layout, beliefs, attempt.checks, chosen):
                return True
            if is_joint and attempt.keeps_posteriors:
                bp.add_up_surprisals(beliefs)
    return False
