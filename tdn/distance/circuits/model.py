"""A circuit's faults, as the systems in which its logicals are sought."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tdn.distance.circuits.automorphisms import with_automorphisms
from tdn.distance.circuits.halves import halves_of
from tdn.distance.circuits.rounds import by_rounds, groupings, ungrouped
from tdn.faults.bases import Basis, bases_of
from tdn.faults.system import FaultSystem
from tdn.prover.cycles import Cycles
from tdn.prover.relaxation import GroupedSystem
from tdn.ring.gf2 import Floats, Ints, digest_of
from tdn.support.clock import heeding


@dataclass(frozen=True, eq=False, kw_only=True)
class BasisSystem(GroupedSystem):
    """The faults of one `basis`. Its observables may be more than the circuit's `own`."""

    basis: Basis
    own: FaultSystem
    # The best grouping by chains, where its sums were too loose to be used.
    loose: GroupedSystem | None = None

    def true_logical(self, faults: Ints) -> Ints:
        """Return an image of one of its logicals that flips one of the circuit's own
        observables.
        """
        sets, seen = [np.sort(faults)], set[bytes]()
        for each in heeding(sets):
            if self.own.is_logical(each):
                return each
            for image in (np.sort(move[each]) for move in self.automorphisms):
                if image.tobytes() not in seen:
                    seen.add(image.tobytes())
                    sets.append(image)
        raise AssertionError("no image of the witness is a logical")


def _basis_system(basis: Basis, own: FaultSystem) -> BasisSystem:
    choices = [ungrouped(own)] if Cycles.of(own) else groupings(own)
    grouped = by_rounds(choices)
    loose = choices[0] if choices[0].is_summed and not grouped.is_summed else None
    parts = grouped.checks, grouped.observables, grouped.costs
    return BasisSystem(*parts, groups=grouped.groups, basis=basis, own=own, loose=loose)


def _with_halves(system: BasisSystem) -> list[BasisSystem]:
    """Add the halves to a system whose sums over the rounds were too loose, and whose halves' are
    not.
    """
    if not system.loose or not (halves := halves_of(system.loose)):
        return [system]
    parts = []
    for faults in halves.early, halves.late:
        own = system.own.only(faults)
        own = replace(own, checks=own.checks[own.checks.getnnz(axis=1) > 0])
        if own.has_logicals:
            half = _basis_system(system.basis._replace(faults=system.basis.faults[faults]), own)
            parts.append(replace(half, weights=range(halves.span)))
    if not parts or not all(part.is_summed for part in parts):
        return [system]
    return [*parts, replace(system, weights=system.weights[halves.span :])]


class CircuitFaults:
    """The `whole` system with its `priors`, and the `systems` of its bases that have logicals."""

    def __init__(self, whole: FaultSystem, priors: Floats) -> None:
        self.whole, self.priors = whole, priors

    @cached_property
    def systems(self) -> list[BasisSystem]:
        whole, systems = self.whole, []
        for basis in heeding(bases_of(whole) if whole.observables.nnz else []):
            own = whole.only(basis.faults)
            own = replace(own, checks=own.checks[basis.detectors])
            if own.has_logicals:
                systems.append(_basis_system(basis, own))
        return systems

    @cached_property
    def symmetric_systems(self) -> list[BasisSystem]:
        return [with_automorphisms(system) for system in self.systems]

    @cached_property
    def proof_systems(self) -> list[BasisSystem]:
        """The `systems`, and the halves of those that have a merge and a split."""
        return [part for system in self.systems for part in _with_halves(system)]

    def symmetric_proof_systems(self) -> list[BasisSystem]:
        if len(self.proof_systems) == len(self.systems):
            return self.symmetric_systems
        return list(map(with_automorphisms, self.proof_systems))

    @cached_property
    def digest(self) -> str:
        return digest_of(self.whole.checks, self.whole.observables)
