"""What a method makes of one part of a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decoders.graphs.ensemble import Ensemble
    from decoders.stages.batch import Stage


@dataclass(frozen=True)
class Plan:
    """stages: run in this order. They and the `review` leave no shot without a correction.

    radius: no set of up to this many faults is likelier than the correction. None for any number.
    ensemble: the symmetry graphs, if they decide the logicals.
    chunk_entries: about how many shots times faults to take at a time.
    review: stages that start again with all shots, and choose among classes.
    knows_flips: whether its first stage settles all shots without faults, if only flips are wanted.
    """

    stages: Sequence[Stage]
    radius: int | None = 0
    ensemble: Ensemble | None = None
    chunk_entries: int = 1 << 22
    review: Sequence[Stage] = ()
    knows_flips: bool = False
