"""A circuit's faults, as the systems in which its logicals are sought."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tdn.circuits.automorphisms import with_automorphisms
from tdn.circuits.bases import Basis, bases_of
from tdn.circuits.rounds import by_rounds, ungrouped
from tdn.faults.system import FaultSystem
from tdn.prover.cycles import Cycles
from tdn.prover.relaxation import GroupedSystem
from tdn.ring.gf2 import Floats, Ints
from tdn.support.clock import heeding


@dataclass(frozen=True, eq=False, kw_only=True)
class BasisSystem(GroupedSystem):
    """The faults of one `basis`. Its observables may be more than the circuit's `own`."""

    basis: Basis
    own: FaultSystem

    def true_logical(self, faults: Ints) -> Ints:
        """An image of one of its logicals that flips one of the circuit's own observables."""
        sets, seen = [np.sort(faults)], set[bytes]()
        for each in heeding(sets):
            if self.own.is_logical(each):
                return each
            for image in (np.sort(move[each]) for move in self.automorphisms):
                if image.tobytes() not in seen:
                    seen.add(image.tobytes())
                    sets.append(image)
        raise AssertionError("no image of the witness is a logical")


class CircuitFaults:
    """The `whole` system with its `priors`, and the `systems` of its bases that have logicals."""

    def __init__(self, whole: FaultSystem, priors: Floats) -> None:
        self.whole, self.priors = whole, priors
        self.systems = list[BasisSystem]()
        for basis in heeding(bases_of(whole) if whole.observables.nnz else []):
            own = whole.only(basis.faults)
            own = replace(own, checks=own.checks[basis.detectors])
            if own.has_logicals:
                grouped = ungrouped(own) if Cycles.of(own) else by_rounds(own)
                parts = grouped.checks, grouped.observables, grouped.costs
                self.systems.append(
                    BasisSystem(*parts, groups=grouped.groups, basis=basis, own=own)
                )

    @cached_property
    def symmetric_systems(self) -> list[BasisSystem]:
        return [with_automorphisms(system) for system in self.systems]

    @cached_property
    def digest(self) -> str:
        matrices = self.whole.checks, self.whole.observables
        facts = np.concatenate([each for m in matrices for each in (m.shape, m.indptr, m.indices)])
        return hashlib.sha256(facts.astype("<i8").tobytes()).hexdigest()[:32]
