"""The values of the gauges, worked out once the other faults are decoded."""

from typing import NamedTuple

import numpy as np

from tdn.interface import Bits, Ints, Sparse, kernel


class Substitution(NamedTuple):
    """In step i, fault `targets[i]` becomes a sum of detectors and of faults that are set by then.

    Both sums are rows of CSR matrices.
    """

    targets: Ints
    detector_starts: Ints
    detectors: Ints
    fault_starts: Ints
    faults: Ints

    @classmethod
    def of(cls, targets: Ints, detectors: Sparse, faults: Sparse) -> "Substitution":
        arrays = targets, detectors.indptr, detectors.indices, faults.indptr, faults.indices
        return cls(*(np.asarray(array, np.int64) for array in arrays))


@kernel
def substitute(steps: Substitution, syndromes: Bits, faults: Bits) -> None:
    for shot in range(len(faults)):
        for step in range(len(steps.targets)):
            total = 0
            for slot in range(steps.detector_starts[step], steps.detector_starts[step + 1]):
                total ^= syndromes[shot, steps.detectors[slot]]
            for slot in range(steps.fault_starts[step], steps.fault_starts[step + 1]):
                total ^= faults[shot, steps.faults[slot]]
            faults[shot, steps.targets[step]] = total
