"""Up to how many faults the exact search of `auto` goes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import pdtr

from decoders.model.distances import distance_of
from decoders.model.part import Part
from decoders.stages.exact_search import depth_within, lookahead_leaves, sure_radius
from decoders.tuning import AUTO
from tdn.interface import FaultSystem


class Radius(NamedTuple):
    """The exact search is `wanted` up to so many faults, and can be `sure` of some of them."""

    distance: int | None
    wanted: int
    sure: int

    @classmethod
    def of(cls, system: FaultSystem, distance: int | None) -> Radius:
        wanted = (distance - 1) // 2 if distance else depth_within(system, AUTO.small_tree)
        return cls(distance, wanted, sure_radius(system, wanted))

    @classmethod
    def of_circuit(
        cls, system: FaultSystem, distance: int | None, estimate: int | None, leaves: int
    ) -> Radius:
        """Return the search of a circuit, which without a distance aims at half of an `estimate`,
        or as far as it can afford.
        """
        least = cls.of(system, distance)
        wanted = least.wanted
        if not distance:
            wanted = max(wanted, (estimate - 1) // 2 if estimate else system.fault_count)
        return cls(distance, wanted, sure_radius(system, wanted, leaves))

    @property
    def is_guaranteed(self) -> bool:
        """Whether it covers every error below half of a known distance."""
        return bool(self.distance) and self.sure == self.wanted


def estimated_distance(part: Part) -> int | None:
    """Return an upper bound, or None if the part is too large for one."""
    projections = part.projections
    height, width = projections.deciding or projections.checks.shape
    if height * width > AUTO.witnessed_entries:
        return None
    if not projections.deciding:
        return distance_of(part._system)
    checks, observables = projections.checks[:height, :width], projections.observables[:, :width]
    return distance_of(FaultSystem(checks, observables, np.ones(width, np.int64)))


def affordable_radius(part: Part, radius: int) -> int:
    """Return the radius, or one less if the shots of about so many faults would make their search
    cost more than BP.
    """
    expected = part.priors.sum()
    share = pdtr(radius + 2, expected) - pdtr(radius - 1, expected)
    leaves = lookahead_leaves(part._system, radius)
    is_dear = share * leaves > max(AUTO.leaves_per_fault * part.fault_count, AUTO.cheap_leaves)
    # What the plain tree can do is promised for every model.
    return max(radius - bool(is_dear), sure_radius(part._system, radius, leaves=1))
