"""`LogicalSets`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tdn.distance.circuits.places import places_of
from tdn.distance.circuits.possible import PossibleFaults
from tdn.errors import InputError
from tdn.ring.gf2 import Ints
from tdn.support.arguments import instance, whole


class LogicalSets(Sequence[list[int]]):
    """The logical sets of at most `weight` faults, as `CircuitDistance.logical_sets` lists them.

    Each is a list of error lines, numbered as in a witness. The lightest come first, and among
    those the likeliest. A set with a smaller undetected set inside it is left out.
    """

    def __init__(self, faults: PossibleFaults, rows: Ints, weight: int) -> None:
        self._faults, self.weight = instance(faults, PossibleFaults, "the faults"), weight
        sizes, chances = (rows >= 0).sum(axis=1), np.append(faults.priors, 1)[rows].prod(axis=1)
        order = np.lexsort([*np.sort(rows).T[::-1], -chances, sizes])
        self._rows, self._sizes, self._chances = rows[order], sizes[order], chances[order]

    @property
    def counts(self) -> dict[int, int]:
        """How many sets have each number of faults."""
        return {size: int(n) for size, n in enumerate(np.bincount(self._sizes)) if n}

    @property
    def probabilities(self) -> dict[int, float]:
        """For each number of faults, the sum over its sets of the chance that all faults happen."""
        sums = np.bincount(self._sizes, self._chances)
        return {size: float(sums[size]) for size in self.counts}

    @property
    def probability(self) -> float:
        """The sum of the `probabilities`. At low noise it is the rate of undetected failures."""
        return float(self._chances.sum())

    def places(self, index: int) -> list[str]:
        """Return where the faults of one set happen, as `CircuitDistance.places` does."""
        if not -len(self) <= whole(index, "the index") < len(self):
            raise InputError(f"there are {len(self):,} sets, so none has the index {index}")
        return places_of(self._faults.outcomes, self._outcomes(index))

    def _outcomes(self, index: int) -> Ints:
        row = self._rows[index]
        return self._faults.outcomes_of(row[row >= 0])

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        return sorted(self._faults.outcomes.lines[self._outcomes(index)].tolist())

    def __repr__(self) -> str:
        total = f"{len(self):,} logical sets of at most {self.weight} faults"
        return f"{total}, with a summed probability of {self.probability:.3g}"
