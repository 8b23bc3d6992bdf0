"""The lightest basis of a circuit's detectors that its candidates lead to.

A detector's *weight* is the number of faults that flip it, if any Pauli may follow any operation
and any result may be wrong. Faults that flip the same detectors count once, as in an error model.
The weights of a basis add up to those of the faults, so in the lightest basis each fault flips few
detectors. No product of an X and a Z detector is lighter than its factors, so those of a CSS
circuit keep to one basis.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from tdn.circuits.detectors.events import COLLAPSE, MOVE, Events, Holders, moved
from tdn.circuits.detectors.tracking import Variables, candidates
from tdn.circuits.detectors.tuning import DETECTORS
from tdn.support.clock import heeding


@dataclass(slots=True, eq=False)
class Region:
    """A detector's `variables`, and the `faults` that flip it, which are numbered in time."""

    variables: set[int]
    faults: set[int]

    @property
    def weight(self) -> int:
        """Its variables count too, or the product of all checks of a round would seem light."""
        return len(self.faults) + DETECTORS.variable_weight * len(self.variables)

    @property
    def length(self) -> int:
        """How far apart its first and its last fault are."""
        return max(self.faults, default=0) - min(self.faults, default=0)


class SparseSpan:
    """A growing space of sets under XOR. Work stays local, as pivots keep the shortest reach."""

    def __init__(self, sets: Iterable[Iterable[int]] = ()) -> None:
        self._pivots: dict[int, tuple[frozenset[int], frozenset[int]]] = {}
        for members in sets:
            self.insert(members)

    @property
    def lasts(self) -> Collection[int]:
        """Each number that is the largest of some set in the span."""
        return self._pivots.keys()

    def __contains__(self, members: Iterable[int]) -> bool:
        rest = set(members)
        while rest and (last := max(rest)) in self._pivots:
            rest ^= self._pivots[last][0]
        return not rest

    def insert(self, members: Iterable[int], tag: Iterable[int] = ()) -> set[int] | None:
        """Take a set in. If it was in the span, return its tag plus those of its parts."""
        rest, tags = set(members), set(tag)
        while rest:
            if (last := max(rest)) not in self._pivots:
                self._pivots[last] = frozenset(rest), frozenset(tags)
                return None
            pivot, own = self._pivots[last]
            if not tags and not own and min(rest) > min(pivot):
                self._pivots[last] = frozenset(rest), own
            rest ^= pivot
            tags ^= own
        return tags


def regions_of(circuit: Events) -> list[Region]:
    """Return candidates that span all deterministic parities of a circuit, lightest first."""
    found = candidates(circuit)
    pairs = zip(found, _faults_of(circuit, found), strict=True)
    regions = [Region(set(variables), set(faults)) for variables, faults in pairs]
    return sorted(regions, key=lambda region: region.weight)


def lightest_basis(regions: list[Region]) -> tuple[list[Region], list[Region]]:
    """Return a basis of what some regions span, and the light ones that it does not need.

    The regions are used up. They come lightest first, and so do both results.
    """
    span, basis, others = SparseSpan(), list[Region](), list[Region]()
    for region in heeding(regions):
        (basis if span.insert(region.variables) is None else others).append(region)
    most = DETECTORS.heavier * basis[len(basis) // 2].weight if basis else 0
    spare = [region for region in others if region.weight <= most]
    _descend(basis, basis)
    _descend(spare, basis)
    basis.sort(key=lambda region: region.weight)
    return basis, sorted((each for each in spare if each.faults), key=lambda each: each.weight)


def _faults_of(circuit: Events, regions: list[Variables]) -> list[list[int]]:
    users, faults, count = defaultdict(set), [list[int]() for _ in regions], 0
    for number, variables in enumerate(regions):
        for variable in variables:
            users[variable].add(number)
    holders: Holders = defaultdict(set)
    seen = set[int]()

    def add(flipped: set[int]) -> None:
        nonlocal count
        count += 1
        if (key := hash(frozenset(flipped))) not in seen:
            seen.add(key)
            for number in flipped:
                faults[number].append(count)

    def add_paulis(qubits: Iterable[int]) -> None:
        for qubit in qubits:
            x, z = holders[2 * qubit], holders[2 * qubit + 1]
            for flipped in x, z, x ^ z:
                add(flipped)

    for event in heeding(circuit.events):
        if event.kind == MOVE:
            for qubits in event.targets:
                deque(moved(holders, event.name, qubits, False), 0)
                add_paulis(qubits if event.can_fail and len(qubits) > 1 else ())
        elif event.kind == COLLAPSE:
            for column in event.targets:
                holders[column] ^= users[event.variable]
            if event.can_fail:
                add(users[event.variable])
                add_paulis({column >> 1 for column in event.targets})
    return faults


def _descend(regions: list[Region], basis: list[Region]) -> None:
    """Add to each region those of the basis that share a variable, while that makes it lighter."""
    users = defaultdict[int, set[int]](set)
    for number, member in enumerate(basis):
        for variable in member.variables:
            users[variable].add(number)
    is_own, changed = regions is basis, set(range(len(regions)))
    for _ in range(DETECTORS.passes):
        before, changed = changed, set()
        for number in heeding(sorted(range(len(regions)), key=lambda each: regions[each].weight)):
            region = regions[number]
            others = set[int]().union(*(users[variable] for variable in region.variables))
            if number not in before:
                others &= before if is_own else set()
            for other in (basis[each] for each in sorted(others)):
                if other is not region and _gain(region, other) > 0:
                    region.faults ^= other.faults
                    region.variables ^= other.variables
                    changed.add(number)
                    for variable in other.variables if is_own else ():
                        users[variable] ^= {number}


def _gain(region: Region, other: Region) -> int:
    shared = Region(region.variables & other.variables, region.faults & other.faults)
    return 2 * shared.weight - other.weight
