"""All the light logicals of a circuit."""

from collections.abc import Iterator

import numpy as np

from tdn.circuits.model import BasisSystem, CircuitFaults
from tdn.prover.distinct_sets import DistinctSets, check_count, sums_over
from tdn.prover.relaxation import Relaxation
from tdn.prover.relaxed_search import RelaxedSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock
from tdn.support.threads import on_threads
from tdn.tuning import DENSE_TREE

_SETS_PER_CALL = 1 << 18


def _batches(system: BasisSystem, weight: int, clock: Clock, threads: int) -> Iterator[Ints]:
    """Rows of the system's faults, of at most this weight. TimeoutError if late.

    They are all the logicals, if the weight is at most two more than the distance.
    """
    search, batches, done = RelaxedSearch(system), [np.zeros((0, weight), np.int64)], []
    tasks, counts = search.tasks(weight, DENSE_TREE.shared_nodes * (threads > 1)), [0]

    def work(number: int) -> None:
        for rows in search.logicals(tasks[number], clock):
            batches.append(rows)
            counts[0] += len(rows)
            check_count(counts[0])
        done.append(number)

    on_threads(work, range(len(tasks)), threads, clock)
    if len(done) < len(tasks):
        raise TimeoutError
    sets, flips = (
        DistinctSets(system.fault_count, weight),
        gf2.column_hashes(system.own.observables),
    )
    for rows in sets.orbits(np.vstack(batches), system.automorphisms):
        yield rows[sums_over(rows, flips) != 0]


def basis_logicals(system: BasisSystem, weight: int, clock: Clock, threads: int = 1) -> Ints:
    return np.vstack([np.zeros((0, weight), np.int32), *_batches(system, weight, clock, threads)])


def pure_logicals(faults: CircuitFaults, weight: int, clock: Clock) -> Iterator[Ints]:
    """Batches of those within one basis, as rows of the whole model's faults padded with −1."""
    for system in faults.symmetric_systems:
        for rows in _batches(system, weight, clock, 1):
            yield np.append(system.basis.faults, -1)[rows]


def lightest_circuit_logicals(
    faults: CircuitFaults, distance: int, clock: Clock, threads: int = 1, is_pure: bool = False
) -> Ints:
    """Rows of the whole model's faults. If it `is_pure`, only of those within one basis."""
    whole, sets = faults.whole, DistinctSets(faults.whole.fault_count, distance)
    for system in faults.symmetric_systems:
        rows = basis_logicals(system, distance, clock, threads)
        if is_pure or system.fault_count == whole.fault_count:
            sets.add(system.basis.faults[rows])
            continue
        detectors = np.arange(whole.checks.shape[0])
        relaxation = Relaxation(whole, system.own, system.basis.images, detectors)
        for above in filter(len, relaxation.above(rows, distance, _SETS_PER_CALL, clock)):
            sets.add(above)
    return sets.rows
