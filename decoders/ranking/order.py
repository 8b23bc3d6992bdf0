"""Sort faults by their keys, about −log P(fault), to a sixteenth of a nat."""

from typing import NamedTuple, Self

import numpy as np

from tdn.interface import Floats, Ints, by_reference, subkernel

# Keys from −12 to 52 nats are told apart.
_BUCKETS, _PER_NAT, _LOWEST_KEY = 1024, 16, -12


@by_reference
class Sorting(NamedTuple):
    """`keys` are per fault. `plain` is in their order, and `noisy` has noise on its first keys."""

    keys: Floats
    every: Ints
    plain: Ints
    noisy: Ints
    buckets: Ints
    counts: Ints

    @classmethod
    def of(cls, count: int) -> Self:
        lists = (np.arange(count, dtype=np.uint32) for _ in range(4))
        keys, counts = np.empty(count, np.float32), np.empty(_BUCKETS + 2, np.uint32)
        return cls._make([keys, *lists, counts])


@subkernel
def sort(sorting: Sorting, faults: Ints, noise: Floats, strength: float, out: Ints) -> int:
    """Sort by key less noise, by counting. Returns how many keys are finite; those come first."""
    counts, buckets = sorting.counts, sorting.buckets
    counts.fill(0)
    for place, fault in enumerate(faults):
        key = sorting.keys[fault] - np.float32(strength) * noise[fault]
        scaled = min(max((key - _LOWEST_KEY) * _PER_NAT, 0), _BUCKETS - 1)
        buckets[place] = scaled if key < np.inf else _BUCKETS
        counts[buckets[place] + 1] += 1
    for bucket in range(_BUCKETS):
        counts[bucket + 1] += counts[bucket]
    finite = counts[_BUCKETS]
    for place, fault in enumerate(faults):
        out[counts[buckets[place]]] = fault
        counts[buckets[place]] += 1
    return int(finite)
