"""All the light logicals of a circuit."""

from collections.abc import Iterator

import numpy as np

from tdn.distance.circuits.model import BasisSystem, CircuitFaults
from tdn.faults.bases import has_tiny_logicals, pure_faults
from tdn.prover.distinct_sets import DistinctSets, check_count, sums_over
from tdn.prover.relaxation import Relaxation
from tdn.prover.relaxed_search import RelaxedSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import Clock, heeding
from tdn.support.threads import on_threads
from tdn.tuning import DENSE_TREE

_SETS_PER_CALL = 1 << 18


def _batches(system: BasisSystem, weight: int, clock: Clock, threads: int) -> Iterator[Ints]:
    """Rows of the system's faults, of at most this weight. TimeoutError if late.

    They have every logical with no undetected part. Up to two more than a distance of 3 or more,
    there is no other.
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
    """Yield batches of those within one basis, as rows of the whole model's faults
    padded with −1.
    """
    for system in faults.symmetric_systems:
        for rows in _batches(system, weight, clock, 1):
            yield np.append(system.basis.faults, -1)[rows]


def circuit_logicals(
    faults: CircuitFaults, weight: int, clock: Clock, threads: int = 1, is_pure: bool = False
) -> Ints:
    """Return the logicals of at most this weight with no undetected part, padded with −1.

    They are rows of the whole model's faults. If it `is_pure`, only of those within one basis.
    """
    whole, sets = faults.whole, DistinctSets(faults.whole.fault_count, weight)
    for system in faults.symmetric_systems:
        rows = basis_logicals(system, weight, clock, threads)
        if is_pure or system.fault_count == whole.fault_count:
            sets.add(np.append(system.basis.faults, -1)[rows])
            continue
        detectors = np.arange(whole.checks.shape[0])
        relaxation = Relaxation(whole, system.own, system.basis.images, detectors)
        for above in filter(len, relaxation.above(rows, weight, _SETS_PER_CALL, clock)):
            sets.add(above)
    rows = sets.rows
    if is_pure and has_tiny_logicals(whole):
        rows = rows[np.append(pure_faults(whole), True)[rows].all(axis=1)]
    return _without_parts(rows, gf2.column_hashes(whole.checks))


def _without_parts(rows: Ints, hashes: Ints) -> Ints:
    """An undetected set has no undetected part if all its syndromes but one are independent."""
    sizes, hashes = (rows >= 0).sum(axis=1), np.append(hashes, np.uint64(0))
    # A part is a logical, and so is listed too.
    is_kept = sizes == sizes.min(initial=rows.shape[1])
    doubtful = np.flatnonzero(~is_kept)
    for some in heeding(np.array_split(doubtful, len(doubtful) // _SETS_PER_CALL + 1)):
        words = hashes[rows[some]].T.copy()
        for place, word in enumerate(words):
            pivot, later = word & -word, words[place + 1 :]
            later ^= word * (later & pivot > 0)
        is_kept[some] = np.count_nonzero(words, axis=0) == sizes[some] - 1
    return np.asarray(rows[is_kept])
