"""Which deterministic parities become detectors: no observable, and none that is nonlocal."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from tdn.circuits.detectors.events import Events
from tdn.circuits.detectors.lightening import Region, SparseSpan
from tdn.circuits.detectors.tuning import DETECTORS
from tdn.support.clock import heeding


class _Syndromes:
    """A hash of the detectors that each fault flips, and how many faults have each hash."""

    def __init__(self) -> None:
        self._hashes, self._counts = defaultdict[int, int](int), Counter[int]()
        self._random = random.Random(0)

    def add(self, region: Region) -> None:
        """Take a detector in."""
        key = self._random.getrandbits(64)
        for fault in region.faults:
            self._counts[self._hashes[fault]] -= 1
            self._hashes[fault] ^= key
            self._counts[self._hashes[fault]] += 1

    def need(self, region: Region) -> bool:
        """Return whether a further detector tells a single fault from another, or from none."""
        own = Counter(self._hashes[fault] for fault in region.faults)
        return any(not value or count < self._counts[value] for value, count in own.items())


def without_observables(events: Events, regions: list[Region]) -> list[Region]:
    """Return the regions that do not hold any part of an observable.

    An observable is a sum of regions. In a basis of the briefest, the one that lasts longest is
    taken to be the logical. Weight would mislead: a repetition code's logical is the lightest.
    """
    constants = {record for record, qubit in enumerate(events.qubits) if qubit is None}
    constants.update(events.heralds)
    records = {region: events.records_of(region.variables) - constants for region in regions}
    ordered, span = sorted(regions, key=lambda region: _duration(events, region)), SparseSpan()
    basis = [region for region in heeding(ordered) if span.insert(records[region]) is None]
    span, sums = SparseSpan(), SparseSpan()
    for number, region in enumerate(heeding(basis)):
        span.insert(records[region], [number])
    for observable in events.observables.values():
        sums.insert(span.insert(observable - constants) or ())
    local = SparseSpan(records[region] for n, region in enumerate(basis) if n not in sums.lasts)
    return [region for region in heeding(regions) if records[region] in local]


def _duration(events: Events, region: Region) -> int:
    """Its longest stretch without a variable counts twice, which decides in very few rounds."""
    times = sorted(events.times[variable] for variable in region.variables)
    return (
        times[-1] - times[0] + max((b - a for a, b in pairwise(times)), default=0) if times else 0
    )


def nonlocal_ones(basis: list[Region]) -> set[Region]:
    """Return those that are far heavier or longer than the others they meet, and not needed."""
    syndromes, far = _Syndromes(), set[Region]()
    heaviest, longest = defaultdict[int, int](int), defaultdict[int, int](int)
    for region in heeding(basis):
        faults, length = region.faults, region.length
        is_heavy = region.weight > DETECTORS.heavier * max(
            (heaviest[f] for f in faults), default=math.inf
        )
        is_long = length > DETECTORS.longer * max((longest[f] for f in faults), default=0)
        if (is_heavy or is_long) and not syndromes.need(region):
            far.add(region)
            continue
        syndromes.add(region)
        for fault in faults:
            heaviest[fault], longest[fault] = region.weight, max(longest[fault], length)
    return far


def further_ones(kept: list[Region], spare: list[Region]) -> Iterator[set[int]]:
    """Yield the variables of each spare one that is like its neighbours, and no sum of them.

    On a torus the sum of all detectors is 0, so a basis lacks one. Matching needs them all.
    """
    flipped = defaultdict(list)
    for region in kept:
        for fault in region.faults:
            flipped[fault].append(region)
    for region in heeding(spare):
        near = {other for fault in region.faults for other in flipped[fault]}
        if not near or region.weight > max(other.weight for other in near):
            continue
        if region.length > DETECTORS.longer * max(other.length for other in near):
            continue
        if region.variables not in SparseSpan(other.variables for other in near):
            for fault in region.faults:
                flipped[fault].append(region)
            yield region.variables
