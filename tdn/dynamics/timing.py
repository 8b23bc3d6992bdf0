"""The order of the gates by which ancillas measure the checks of a period.

The rounds take turns. Within one, the order decides which hook errors there are.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from tdn.codes.finite_checks import Finite
from tdn.codes.matrix_code import MatrixCode
from tdn.codes.subsystem_block import SubsystemBlock
from tdn.codes.torus import Torus
from tdn.distance.sector import Sector
from tdn.dynamics.period import Period
from tdn.dynamics.tuning import GAUGE_ROUNDS
from tdn.faults.system import FaultSystem
from tdn.prover.bounds import Bounds
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.schedules.direct import greedy_times
from tdn.schedules.gates import Gates, Timetable
from tdn.schedules.validity import first_fault
from tdn.support.clock import heeding


def timetable_of(block: Finite, period: Period) -> Timetable:
    """Return the gates of all rounds. The last step measures, and resets for the next period."""
    parts, checks, start = [], 0, 0
    for rows, torus in zip(period.rounds, period.tori, strict=True):
        gates = Gates(MatrixCode(rows))
        times = best_times(block, gates, torus)
        firsts, lasts = gates.ends(times)
        # A check without gates is measured just after its reset, both within the period.
        later = start + np.where(gates.weights, 0, 1)
        parts.append(
            (
                gates.checks + checks,
                gates.qubits,
                gates.paulis,
                times + start,
                firsts + later,
                lasts + later,
            )
        )
        checks, start = checks + gates.check_count, start + int(times.max(initial=0)) + 1
    table = Timetable._make([*map(np.concatenate, zip(*parts, strict=True)), start + 1])
    is_crowded = (table.lasts - table.firsts + 3 > table.steps).any()
    return table._replace(steps=table.steps + int(is_crowded))


def best_times(block: Finite, gates: Gates, torus: Torus | None) -> Ints:
    """Return the times of one round: of a few, those with the best hooks, and then the shortest."""
    candidates = sorted(_candidates(gates, torus), key=lambda times: times.max(initial=0))
    has_hooks = gates.weights.max(initial=0) > 3
    if not (has_hooks and isinstance(block, SubsystemBlock) and block.is_css and block.k):
        return candidates[0]
    by_hooks = {frozenset(gf2.to_ints(_hooks(gates, t))): t for t in reversed(candidates)}
    distinct = sorted(by_hooks.values(), key=np.max)[: GAUGE_ROUNDS.judged]
    return max(distinct, key=lambda times: hook_bounds(block, gates, times).upper)


def _candidates(gates: Gates, torus: Torus | None) -> Iterator[Ints]:
    """Yield valid times. Those of a torus are the same at each site."""
    torus, random = torus or Torus(1, 1), np.random.default_rng(0)
    (checks, here), (qubits, there) = (
        np.divmod(e, torus.sites) for e in (gates.checks, gates.qubits)
    )
    steps = torus.index(*np.subtract(np.divmod(there, torus.N), np.divmod(here, torus.N)))
    kinds, classes = np.unique(
        np.column_stack([checks, qubits, steps]), axis=0, return_inverse=True
    )
    is_found = False
    for _ in heeding(range(GAUGE_ROUNDS.orders)):
        busy, times = set[tuple[int, int]](), np.zeros(len(kinds), np.int64)
        for kind in random.permutation(len(kinds)).tolist():
            check, qubit, _ = kinds[kind].tolist()
            free = (t for t in range(2 * len(kinds)) if not {(~check, t), (qubit, t)} & busy)
            times[kind] = time = next(free)
            busy |= {(~check, time), (qubit, time)}
        if not first_fault(gates, times[classes.ravel()], int(times.max(initial=0)) + 3):
            is_found = True
            yield times[classes.ravel()]
    if not is_found:
        yield greedy_times(gates)


def _hooks(gates: Gates, times: Ints, sites: int = 1) -> gf2.Sparse:
    """Return the sets of two or more qubits that a fault on an ancilla reaches, up to its check.

    They are numbered site by site, as the checks are.
    """
    parts = {}
    for check in range(gates.check_count):
        own = gates.of_check(check)
        order = gates.qubits[own][np.argsort(times[own])].tolist()
        for cut in range(2, len(order) - 1):
            part = order[:cut] if min(order) in order[:cut] else order[cut:]
            parts[check // sites, cut, check] = part
    ordered = [parts[key] for key in sorted(parts)]
    rows = np.repeat(np.arange(len(ordered)), list(map(len, ordered)))
    return gf2.sparse(rows, [q for part in ordered for q in part], (len(ordered), gates.block.n))


def hook_bounds(block: SubsystemBlock, gates: Gates, times: Ints) -> Bounds[FaultSystem]:
    """Return bounds on the distance against the errors that a round of a CSS code spreads.

    They are those of the circuit in that basis, because the other round sees all of them at once.
    """
    sector = Sector.of(block, "Z" if gates.paulis[0] == 1 else "X")
    hooks = _hooks(gates, times, block.geometry.translations.sites)
    faults = sparse.hstack([sparse.eye(block.n, dtype=np.uint8), hooks.T])
    checks, observables = (gf2.mod2(rows @ faults) for rows in (sector.checks, sector.observables))
    count = faults.shape[1]
    system = FaultSystem(
        checks, observables, np.ones(count, np.int64), block.geometry.shifts(count)
    )
    bounds = Bounds([system], 0)
    bounds.offer(system, min(map(np.flatnonzero, block.logicals(sector.logical_basis)), key=len))
    bounds.search_quickly(most_work=GAUGE_ROUNDS.work)
    return bounds
