"""The L/R pre-decoder: errors on one qubit of the cell are errors of a classical code."""

import numpy as np

import tdn
from decoders.model.parity import Parity
from decoders.model.part import Part
from decoders.stages.batch import LEFT_RIGHT, Batch
from decoders.stages.flooding import FloodingBP
from tdn.interface import Ints, gf2


class LeftRight:
    """The stage that tries BP on one side alone, where a syndrome respects all its subsymmetries.

    It accepts corrections of fewer than d/2 faults.
    """

    def __init__(self, part: Part, iterations: int, distance: int | None) -> None:
        self._fault_count, self._distance = part.fault_count, distance or part.distance or 0
        self._sides = []
        for faults in part.sides:
            checks = gf2.mod2(part.checks[:, faults])
            bp = FloodingBP(checks, part.weights[faults], iterations)
            self._sides.append((faults, Parity(tdn.find_symmetries(checks)), bp))

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        for faults, subsymmetries, bp in self._sides:
            fitting = shots[~subsymmetries(batch.syndromes_of(shots)).any(axis=1)]
            beliefs, converged = bp(batch.syndromes[fitting])
            light = converged & (2 * (beliefs <= 0).sum(axis=1) < self._distance)
            found = np.zeros((light.sum(), self._fault_count), np.uint8)
            found[:, faults] = beliefs[light] <= 0
            batch.offer(fitting[light], found, LEFT_RIGHT)
            shots = batch.unsolved(shots)
        return shots
