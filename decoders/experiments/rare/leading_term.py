"""What a circuit's lightest logical sets of faults say of any decoder's failures.

Two halves of such a set have the same syndrome and different classes, so one of them must fail.
"""

import math
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from decoders.experiments.fault_sets import mean_hits
from decoders.model.error_model import ErrorModel
from tdn import InputError, LimitError
from tdn.interface import (
    CircuitFaults,
    Clock,
    Ints,
    circuit_bounds,
    gf2,
    lightest_circuit_logicals,
    time_limit,
)

# Beyond so many halves, those of only some logicals are taken. That still bounds the failures.
_MOST_HALVES = 5_000_000


class Lightest(NamedTuple):
    """`lower` ≤ the distance ≤ `upper`. Sets of ⌈d/2⌉ faults that must fail have this `mass`.

    It is the sum of the products of their faults' mean hits. `is_leading` says that no others must.
    """

    lower: int
    upper: int | None
    mass: float = 0.0
    is_leading: bool = False


def lightest_of(model: ErrorModel, seconds: float) -> Lightest:
    """As much as is found in the time."""
    found = Lightest(1, None)
    with suppress(TimeoutError, LimitError, InputError), time_limit(seconds) as clock:
        faults = CircuitFaults(model._system, model.priors)
        bounds = circuit_bounds(faults, Clock(seconds / 2))
        found = Lightest(bounds.lower, bounds.upper)
        if bounds.lower == bounds.upper:
            logicals = lightest_circuit_logicals(faults, bounds.upper, clock)
            most = _MOST_HALVES // math.comb(bounds.upper, bounds.upper // 2)
            is_leading = bounds.upper % 2 == 0 and len(logicals) <= most
            found = found._replace(mass=lost_mass(model, logicals[:most]), is_leading=is_leading)
    return found


def lost_mass(model: ErrorModel, logicals: Ints) -> float:
    """Of the halves of these rows of faults, all but the likeliest class of each syndrome."""
    weight, means = logicals.shape[1], mean_hits(model.priors)
    keys = gf2.random_words(model.fault_count)
    words = gf2.column_hashes(model.checks), gf2.column_hashes(model.observables)
    columns = []
    for size in sorted({weight // 2, -(-weight // 2)}):
        places = np.array(list(combinations(range(weight), size)), np.int64)
        halves = logicals[:, places].reshape(len(logicals) * len(places), size)
        halves = halves[np.unique(keys[halves].sum(axis=1), return_index=True)[1]]
        sums = (np.bitwise_xor.reduce(each[halves], axis=1) for each in words)
        columns.append((*sums, means[halves].prod(axis=1)))
    syndromes, flips, masses = map(np.concatenate, zip(*columns, strict=True))
    _, firsts, classes = np.unique(
        syndromes ^ _mixed(flips), return_index=True, return_inverse=True
    )
    of_classes, groups = (
        np.bincount(classes, masses),
        np.unique(syndromes[firsts], return_inverse=True)[1],
    )
    order = np.lexsort([-of_classes, groups])
    return float(of_classes[order][np.diff(groups[order], prepend=-1) == 0].sum())


def _mixed(flips: Ints) -> Ints:
    """The hashes of flips and of syndromes come from the same keys, and must not cancel."""
    return np.asarray(flips * np.uint64(0x9E3779B97F4A7C15))
