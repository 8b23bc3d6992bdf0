"""Which deterministic parities become detectors: no observable, and none that is nonlocal."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator

from tdn.circuits.detectors.events import Events
from tdn.circuits.detectors.lightening import Region, SparseSpan
from tdn.support.clock import heeding
from tdn.tuning import DETECTORS


class _Syndromes:
    """A hash of the detectors that each fault flips, and how many faults have each hash."""

    def __init__(self, regions: list[Region]) -> None:
        self._hashes, self._keys = defaultdict[int, int](int), dict[Region, int]()
        self._counts, self._random = Counter[int](), random.Random(0)
        for region in heeding(regions):
            self.toggle(region)

    def toggle(self, region: Region) -> None:
        """Take a detector in or out."""
        key = self._keys.setdefault(region, self._random.getrandbits(64))
        for fault in region.faults:
            self._counts[self._hashes[fault]] -= 1
            self._hashes[fault] ^= key
            self._counts[self._hashes[fault]] += 1

    def need(self, region: Region) -> bool:
        """Return whether a further detector tells a single fault from another, or from none."""
        own = Counter(self._hashes[fault] for fault in region.faults)
        return any(not value or count < self._counts[value] for value, count in own.items())


def without_observables(events: Events, basis: list[Region]) -> list[Region]:
    """Return the basis less one for each observable, which is a sum of some of it.

    Of those, the heaviest that can be spared gives way.
    """
    span, sums = SparseSpan(), list[set[int]]()
    for herald in events.heralds:
        span.insert([herald])
    constants = {record for record, qubit in enumerate(events.qubits) if qubit is None}
    for number, region in enumerate(heeding(basis)):
        span.insert(events.records_of(region.variables) - constants, [number])
    for records in events.observables.values():
        if own := span.insert(records - constants):
            sums.append(own)
    syndromes, dropped = _Syndromes(basis), set[int]()
    while sums:
        if members := sorted(own := sums.pop(), reverse=True):
            spared = next((n for n in members if _is_spare(syndromes, basis[n])), members[0])
            syndromes.toggle(basis[spared])
            dropped.add(spared)
            sums = [other ^ own if spared in other else other for other in sums]
    return [region for number, region in enumerate(basis) if number not in dropped]


def _is_spare(syndromes: _Syndromes, region: Region) -> bool:
    syndromes.toggle(region)
    is_needed = syndromes.need(region)
    syndromes.toggle(region)
    return not is_needed


def nonlocal_ones(basis: list[Region]) -> set[Region]:
    """Return those that are far heavier or longer than the others they meet, and not needed."""
    syndromes, far = _Syndromes([]), set[Region]()
    heaviest, longest = defaultdict[int, int](int), defaultdict[int, int](int)
    for region in heeding(basis):
        weight, length = (
            len(region.faults),
            max(region.faults, default=0) - min(region.faults, default=0),
        )
        is_heavy = weight > DETECTORS.heavier * max(
            map(heaviest.__getitem__, region.faults), default=0
        )
        is_long = length > DETECTORS.longer * max(
            map(longest.__getitem__, region.faults), default=0
        )
        if (is_heavy or is_long) and not syndromes.need(region):
            far.add(region)
            continue
        syndromes.toggle(region)
        for fault in region.faults:
            heaviest[fault], longest[fault] = weight, max(longest[fault], length)
    return far


def redundant(kept: list[Region], spare: list[Region]) -> Iterator[set[int]]:
    """Yield the variables of each light spare one that only distant detectors add up to.

    On a torus the sum of all detectors is 0, so a basis lacks one. Matching needs them all.
    """
    span, users = SparseSpan(region.variables for region in kept), defaultdict(list)
    for region in kept:
        for variable in region.variables:
            users[variable].append(region)
    for region in heeding(spare):
        near = {other for variable in region.variables for other in users[variable]}
        if not near or len(region.faults) > max(len(other.faults) for other in near):
            continue
        if region.variables in SparseSpan(other.variables for other in near):
            continue
        if region.variables in span:
            for variable in region.variables:
                users[variable].append(region)
            yield region.variables
