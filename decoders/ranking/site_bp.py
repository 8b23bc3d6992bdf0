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

from decoders.lanes import LANES, aligned, below, floats, load, store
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
    lean_kernel,
    lowest,
    specialised,
    subkernel,
    translations_of,
    variable,
    without_lowest,
)


class Layout(NamedTuple):
    """A row for each orbit, and a column for each lane in use.

    events: where each check is in the events.
    projections: the numbers of the first basis's projections.
    odds: of all 16 lanes, with rows as in `Projections.merging`.
    alone: the same for the first basis's projections, each with all its faults.
    checks: the number of each check.
    """

    events: Ints
    projections: Ints
    odds: Floats
    alone: Floats
    checks: Ints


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
        self.layout = Layout(events, numbers[0], odds, alone, numbers[1])
        self.slots = (own.row * LANES + own.lane)[: projections.first_count]

    def believed(self, checks: Sparse, observables: Sparse, final: Ints) -> Believed:
        """From the first basis's checks and what its projections flip."""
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
        """Of the first basis's projections, after a failed attempt that keeps them."""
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
def _one_basis(
    graph: Graph, layout: Layout, attempt: Attempt, beliefs: Beliefs, chosen: Bits, events: Bits
) -> bool:
    chosen.fill(0)
    if not _read_events(layout, events, beliefs, graph.first):
        return True
    if attempt.one_basis:
        bp.reset(graph, beliefs, graph.first)
        for projection in range(len(layout.alone)):
            store(beliefs.odds, projection, load(layout.alone, projection))
    for _ in range(attempt.one_basis):
        bp.sweep(graph, beliefs, graph.first)
        if _accept(graph, layout, beliefs, attempt.checks, chosen):
            return True
        bp.add_up_surprisals(beliefs, len(layout.projections))
    return False


@lean_kernel
def _settle(layout: Layout, beliefs: Beliefs, believed: Believed, chosen: Bits) -> bool:
    for orbit in range(len(believed.syndrome) // layout.checks.shape[1]):
        for lane, check in enumerate(layout.checks[orbit]):
            believed.syndrome[check] = beliefs.signs[orbit, lane] < 0
    count, limit = 0, floats(WINDOWS.believed_surprisal)
    for orbit, projections in enumerate(layout.projections):
        lanes = np.uint64(below(load(beliefs.least_surprisal, orbit), limit))
        while lanes:
            lane = lowest(lanes)
            lanes = without_lowest(lanes)
            believe(believed, count, projections[lane], beliefs.total_surprisal[orbit, lane])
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
