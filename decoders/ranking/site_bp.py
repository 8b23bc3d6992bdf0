"""BP on one shot, with a site of the torus in each lane.

A group of translations sorts the checks, projections and faults into orbits, each with a member for
each translation. An orbit is then one vector, and all its checks are updated at once. An edge joins
two orbits, with a permutation of the lanes between them. Only the graph has to be invariant, not
the priors. Without translations one lane is used.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.lanes import LANES, aligned, below, floats, load, maximum, store
from decoders.model.projections import Projections
from decoders.ranking import sum_product as bp
from decoders.ranking.believed import Believed, believe, solve_believed
from decoders.ranking.job import Posteriors, costs_of_odds
from decoders.ranking.osd import Columns
from decoders.ranking.sum_product import Basis, Beliefs, Graph, Permutations
from decoders.tuning import WINDOWS
from tdn.interface import (
    Bits,
    Floats,
    Ints,
    Sparse,
    by_reference,
    inlined,
    lean_kernel,
    lowest,
    specialised,
    subkernel,
    translations_of,
    variable,
    without_lowest,
)


@by_reference
class Layout(NamedTuple):
    """A row for each orbit, and a column for each lane in use.

    events: where each check is in the events.
    projections: the numbers of the first basis's projections.
    odds: of all 16 lanes, with rows as in `Projections.merging`.
    quiet_messages, quiet_odds: of the first basis alone, after one iteration if no check fires.
    checks: the number of each check.
    """

    events: Ints
    projections: Ints
    odds: Floats
    quiet_messages: Floats
    quiet_odds: Floats
    checks: Ints


class Attempt(NamedTuple):
    """BP on `one_basis` first, or not, and then `joint` iterations, of which some are `trusted`.

    It succeeds once the first `checks` orbits are satisfied.
    """

    one_basis: bool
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

    Orbits of checks keep the order of the detectors. `width` lanes are in use, and `slots`
    says where each projection of the first basis is among them.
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
        self.graph = Graph(starts, rows, joint_starts, joint_rows, first, second, edges, links)
        priors = projections.model.priors
        pooled = projections.merging @ (priors / (1 - priors))
        odds = aligned(len(own.members) + len(joints.members), LANES, np.float32)
        odds.fill(0)
        odds[:, : self.width] = pooled[np.vstack([own.members, count + joints.members])]
        events = places[projections.detectors][checks.members].astype(np.uint32)
        self._alone = (projections.members @ (priors / (1 - priors)))[: projections.first_count]
        alone = aligned(first_count, LANES, np.float32)
        alone.fill(bp.LEAST_PRIOR)
        alone[:, : self.width] += self._alone[own.members[:first_count]]
        numbers = own.members[:first_count].astype(np.uint32), checks.members.astype(np.uint32)
        self.layout = Layout(events, numbers[0], odds, *_when_quiet(self.graph, alone), numbers[1])
        self.slots = (own.row * LANES + own.lane)[: projections.first_count]

    def believed(self, checks: Sparse, observables: Sparse, final: Ints) -> Believed:
        """Make the beliefs from the first basis's checks and what its projections flip."""
        is_final = np.bincount(final, minlength=checks.shape[1]).astype(np.uint8)
        return Believed.of(Columns.of(checks, observables), costs_of_odds(self._alone), is_final)


class SiteRun:
    """One stream's attempts on one window: BP on one basis, OSD if it has `believed`, joint BP.

    After a success, the one row of `chosen` marks projections of the first basis.
    """

    def __init__(self, sites: SiteBp, attempt: Attempt, believed: Believed | None) -> None:
        self._attempt, self._slots = attempt, sites.slots
        self._beliefs, self.chosen = (
            Beliefs.of(sites.graph),
            np.zeros((1, len(sites.slots)), np.uint8),
        )
        shared = sites.graph, sites.layout, attempt, self._beliefs, self.chosen[0]
        self._one_basis, self._joint = (
            partial(specialised(step, *shared, self.chosen[0]), *shared)
            for step in (_one_basis, _joint)
        )
        self._settle = None
        if believed:
            settling = sites.layout, self._beliefs, believed, self.chosen[0]
            self._settle = partial(specialised(_settle, *settling), *settling)

    def __call__(self, events: Bits) -> bool:
        """Whether it succeeded. The events must be a contiguous row of bytes."""
        if self._one_basis(events) or (self._settle and self._settle()):
            return True
        return self._joint(events)

    def posteriors(self) -> Posteriors:
        """Return the posteriors of the first basis's projections, after a failed attempt that keeps
        them.
        """
        beliefs = self._beliefs
        least, total, priors = (
            rows.take(self._slots)[None]
            for rows in (beliefs.least_surprisal, beliefs.total_surprisal, beliefs.priors)
        )
        return Posteriors((least + total / self._attempt.joint) / 2, costs_of_odds(priors))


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


def _when_quiet(graph: Graph, priors: Floats) -> tuple[Floats, Floats]:
    """Return the messages and the odds. A quiet check's message is the sum of its other odds."""
    assert graph.edges
    starts = graph.starts[: graph.first.stop_check + 1].astype(np.int64)
    checks = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    places = (
        graph.projections[: starts[-1], None],
        graph.edges.orders[graph.edges.of_edge[: starts[-1]]],
    )
    sums = np.zeros((len(starts), LANES))
    np.add.at(sums, checks, priors[places])
    messages = aligned(len(checks), LANES, np.float32)
    messages[:] = np.clip(sums[checks] - priors[places], WINDOWS.surest_quiet_message, 1)
    np.multiply.at(priors, places, messages)
    return messages, np.maximum(priors, 1 / bp.SUREST_BELIEF, out=priors)


@subkernel
def _read_events(layout: Layout, events: Bits, beliefs: Beliefs, basis: Basis) -> bool:
    """Say whether any of the basis's checks fired."""
    fired = 0
    for check in range(basis.first_check, basis.stop_check):
        for lane in range(layout.events.shape[1]):
            event = events[layout.events[check, lane]]
            beliefs.signs[check, lane] = 1 - 2 * np.float32(event)
            fired |= event
    return fired != 0


@subkernel
def _accept(graph: Graph, layout: Layout, beliefs: Beliefs, checks: int, chosen: Bits) -> bool:
    """Write down the hard decisions, if they satisfy the first checks in every lane."""
    for check in range(checks):
        if bp.violating(graph, beliefs, check):
            return False
    for projection in range(len(layout.projections)):
        lanes = np.uint64(bp.hard_decisions(beliefs, projection))
        while lanes:
            chosen[layout.projections[projection, lowest(lanes)]] = 1
            lanes = without_lowest(lanes)
    return True


@subkernel
def _copy_rows(source: Floats, target: Floats, count: int) -> None:
    for row in range(count):
        store(target, row, load(source, row))


@inlined
def _has_fired(beliefs: Beliefs, orbit: int) -> bool:
    return bool(below(load(beliefs.signs, orbit), floats(0)) != 0)


@lean_kernel
def _one_basis(
    graph: Graph, layout: Layout, attempt: Attempt, beliefs: Beliefs, chosen: Bits, events: Bits
) -> bool:
    """Two iterations, from the messages of a quiet shot. The first takes only the fired orbits.

    One basis alone has no use for the `priors`, so they keep the odds after the first.
    """
    chosen.fill(0)
    if not _read_events(layout, events, beliefs, graph.first):
        return True
    if not attempt.one_basis:
        return False
    orbits = graph.first.stop_check
    _copy_rows(layout.quiet_odds, beliefs.odds, len(layout.projections))
    for orbit in range(orbits):
        if _has_fired(beliefs, orbit):
            bp.resume(graph, beliefs, orbit, layout.quiet_messages)
    for orbit in range(orbits):
        if _has_fired(beliefs, orbit):
            bp.sweep(graph, beliefs, Basis(orbit, orbit + 1, 0, 0))
    if _accept(graph, layout, beliefs, attempt.checks, chosen):
        return True
    _copy_rows(beliefs.odds, beliefs.priors, len(layout.projections))
    for orbit in range(orbits):
        if not _has_fired(beliefs, orbit):
            bp.resume(graph, beliefs, orbit, layout.quiet_messages)
        bp.sweep(graph, beliefs, Basis(orbit, orbit + 1, 0, 0))
    return _accept(graph, layout, beliefs, attempt.checks, chosen)


@lean_kernel
def _settle(layout: Layout, beliefs: Beliefs, believed: Believed, chosen: Bits) -> bool:
    """OSD among the projections that either of those two iterations believed in."""
    for orbit in range(len(believed.syndrome) // layout.checks.shape[1]):
        for lane, check in enumerate(layout.checks[orbit]):
            believed.syndrome[check] = beliefs.signs[orbit, lane] < 0
    count, limit = 0, floats(WINDOWS.believed_odds)
    for orbit in range(len(layout.projections)):
        lanes = np.uint64(
            below(limit, maximum(load(beliefs.priors, orbit), load(beliefs.odds, orbit)))
        )
        while lanes:
            lane = lowest(lanes)
            lanes = without_lowest(lanes)
            key = (1 + 1 / beliefs.priors[orbit, lane]) * (1 + 1 / beliefs.odds[orbit, lane])
            believe(believed, count, layout.projections[orbit, lane], key)
            count += 1
    return solve_believed(believed, count, chosen)


@lean_kernel
def _joint(
    graph: Graph, layout: Layout, attempt: Attempt, beliefs: Beliefs, chosen: Bits, events: Bits
) -> bool:
    _read_events(layout, events, beliefs, graph.second)
    bp.reset(graph, beliefs, graph.first)
    bp.reset(graph, beliefs, graph.second)
    for iteration in range(attempt.joint):
        bp.iterate(graph, layout.odds, beliefs, iteration == 0, variable(1) > 0)
        if iteration < attempt.trusted and _accept(graph, layout, beliefs, attempt.checks, chosen):
            return True
        if attempt.keeps_posteriors:
            bp.add_up_surprisals(beliefs, len(layout.projections))
    return False
