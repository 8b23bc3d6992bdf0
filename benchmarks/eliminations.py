"""Why there are two eliminations: python benchmarks/eliminations.py CIRCUIT.stim

Each does the other's job. The decoder's solves a shot in the order of BP's posteriors. The prover's
cannot take in more as it goes, so it gets as many faults as nine shots in ten need. Then
both make one more information set of a code.
"""

import sys
import timeit
from functools import partial

import numpy as np
import stim
from common import duration, heading, row

import decoders
import tdn
from decoders.model.projections import Projections
from decoders.ranking import osd
from decoders.ranking.job import Options, Posteriors
from decoders.ranking.ranker import Ranker
from tdn.prover import information_sets
from tdn.ring import gf2
from tdn.support.jit import lean_kernel

CALLS = 10


@lean_kernel
def sparse_eliminations(columns, elimination, loops, order, syndrome, wanted):
    for _ in range(CALLS):
        count = osd.eliminate(columns, elimination, loops, order, syndrome, wanted, wanted < 0)
    return count


@lean_kernel
def dense_elimination(tableau):
    return information_sets.eliminate(tableau)


@lean_kernel
def dense_exchanges(tableau, count):
    for _ in range(CALLS):
        information_sets._exchange_columns(tableau, count)


def sparse_time(checks, order, syndrome, wanted):
    """Also how many faults of the order it needed."""
    height, room = checks.shape[0], 64 * (wanted // 64 + 1)
    loops = osd.Loops.of(height, room)._replace(rows=np.empty(room * height, np.uint32))
    elimination = osd.Elimination.of(height)
    terms = osd.Columns.of(checks, checks[:1]), elimination, loops, order.astype(np.uint32)
    count = sparse_eliminations(*terms, syndrome, wanted)
    needed = np.flatnonzero(np.isin(order, loops.non_pivots[:count])).max() + 1
    seconds = min(timeit.repeat(lambda: sparse_eliminations(*terms, syndrome, wanted), number=1))
    return seconds / CALLS, needed


def tableau_of(checks):
    """Over the checks that these faults flip, with a function that fills it."""
    checks = checks[checks.getnnz(axis=1) > 0]
    packed = gf2.to_words(checks.T).T
    tableau = information_sets.Tableau.empty(*checks.shape, packed[0].copy(), 0)
    return tableau, lambda: np.copyto(tableau.columns[: len(packed)], packed)


def shots(path, count=100):
    model = decoders.from_dem(stim.Circuit.from_file(path)).model
    projections, syndromes = Projections.of(model), model.syndromes_of(model.sample(count, 0))
    height, width = projections.deciding
    posteriors = Posteriors._make(np.empty((2, count, width), np.float32))
    Ranker.of_projections(projections, 0)(Options(5), syndromes, posteriors=posteriors)
    checks, orders = projections.checks[:height, :width], np.argsort(posteriors.keys)
    syndromes, dense = np.ascontiguousarray(syndromes[:, projections.detectors[:height]]), []
    sparse = [sparse_time(checks, *shot, 512) for shot in zip(orders, syndromes, strict=True)]
    seconds, needed = np.array(sparse).T
    for order in orders:
        tableau, fill = tableau_of(checks[:, order[: int(np.quantile(needed, 0.9))]])
        dense.append(
            min(timeit.repeat(partial(dense_elimination, tableau), fill, number=1, repeat=2))
        )
    return seconds.mean(), np.mean(dense)


def information_set(name):
    checks = tdn.named(name).hz
    height, width = checks.shape
    order = np.random.default_rng(0).permutation(width)
    seconds, _ = sparse_time(checks, order, np.zeros(height, np.uint8), 4 * width)
    tableau, fill = tableau_of(checks[:, order])
    fill()
    count = dense_elimination(tableau)
    return seconds, min(timeit.repeat(lambda: dense_exchanges(tableau, count), number=1)) / CALLS


if __name__ == "__main__":
    heading("Eliminations", ["Job", "The decoder's", "The prover's", "Ratio"])
    jobs = {"a shot": shots(sys.argv[1])}
    jobs |= {f"an information set of {n}": information_set(n) for n in ("gross", "two-gross")}
    for job, (sparse, dense) in jobs.items():
        row(job, duration(sparse), duration(dense), f"{sparse / dense:.2f}")
