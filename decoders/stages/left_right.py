"""The L/R pre-decoder: errors on one qubit of the cell are errors of a classical code."""

import numpy as np

import tdn
from decoders.model.error_model import ErrorModel
from decoders.model.parity import Parity
from decoders.stages.flooding import FloodingBP
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints


class LeftRight:
    """Where a syndrome respects all subsymmetries of one side, tries BP on that side alone."""

    def __init__(self, model: ErrorModel, iterations: int, distance: int | None) -> None:
        if not model.sides:
            raise InputError(
                "the L/R pre-decoder needs to know the left and right qubits, which a detector "
                "error model does not say; use the same method without lr-"
            )
        self.model, self.distance, self.sides = model, distance or model.distance or 0, []
        for faults in model.sides:
            checks = gf2.mod2(model.checks[:, faults])
            bp = FloodingBP(checks, model.weights[faults], iterations)
            self.sides.append((faults, Parity(tdn.find_symmetries(checks)), bp))

    def __call__(self, syndromes: Bits, out: Bits) -> Ints:
        """Writes corrections lighter than d/2 into `out`, and says which shots got one."""
        solved = np.zeros(len(syndromes), bool)
        for faults, subsymmetries, bp in self.sides:
            shots = np.flatnonzero(~solved & ~subsymmetries(syndromes).any(axis=1))
            beliefs, converged = bp(syndromes[shots])
            light = converged & (2 * (beliefs <= 0).sum(axis=1) < self.distance)
            out[np.ix_(shots[light], faults)] = beliefs[light] <= 0
            solved[shots[light]] = True
        return solved
