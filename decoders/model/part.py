"""One independent part of a model in normal form: all that a method ever sees."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from decoders.model.error_model import ErrorModel, is_like_a_circuit
from decoders.model.placement import Placement
from decoders.model.projections import Projections
from decoders.model.splitting import GivenSplits, Splitting, split_faults
from decoders.tuning import AUTO
from tdn.interface import Bits, FaultSystem, Floats, Ints, Sparse, costs_of, gf2, log_odds_against

# An erased pair of qubits has so many Pauli errors.
_MAX_HERALD_OUTCOMES = 16


class Origin(NamedTuple):
    """Where a part sits in its `model`: the numbers there of its detectors, faults and observables.

    plain: no gauge has changed any of its detectors.
    complete: the part has all the model's detectors, and can make all its syndromes.
    """

    model: ErrorModel
    detectors: Ints
    faults: Ints
    observables: Ints
    plain: bool
    complete: bool


class Part(ErrorModel):
    """Every prior is between 0 and ½, and every fault flips its own nonempty set of detectors.

    A fault stands for all the model's faults with its detectors. Its prior merges theirs, which is
    what BP and matching should expect. Its cost is that of the likeliest of them, which is what
    a correction pays, and so what every proof of minimality rests on.
    """

    def __init__(
        self, checks: Sparse, priors: Floats, observables: Sparse, likeliest: Floats, origin: Origin
    ) -> None:
        super().__init__(checks, priors, observables)
        self.origin, self.own_weights = origin, log_odds_against(likeliest)
        self.costs = costs_of(likeliest)

    @cached_property
    def _system(self) -> FaultSystem:
        bases = self.projections.bases if is_like_a_circuit(self.checks) else self.detector_groups
        return FaultSystem(self.checks, self.observables, self.costs, bases=bases)

    @property
    def is_circuit(self) -> bool:
        """A small circuit has no more faults on a detector than some codes, but no distance."""
        is_dense = self.checks.getnnz(axis=1).max() > AUTO.small_circuit_degree
        return is_like_a_circuit(self.checks) or bool(is_dense and not self.distance)

    @cached_property
    def symmetries(self) -> Bits:
        return self.origin.model.symmetries if self.origin.complete else super().symmetries

    @property
    def distance(self) -> int | None:
        return self.origin.model.distance

    @property
    def sides(self) -> list[Ints]:
        kept = (np.flatnonzero(np.isin(self.origin.faults, s)) for s in self.origin.model.sides)
        return [side for side in kept if len(side)]

    @property
    def detector_groups(self) -> Ints:
        return np.asarray(self.origin.model.detector_groups[self.origin.detectors])

    @cached_property
    def projections(self) -> Projections:
        return Projections.of(self)

    @cached_property
    def splitting(self) -> Splitting | None:
        """How the faults split into edges that are faults too; None if the part is not graph-like.

        The splits that a model's author wrote play no part, so that they change no answer.
        """
        return split_faults(self.checks, self.observables, self.priors, {})

    def spread_over_observables(self, rows: Bits) -> Bits:
        """Return rows over the part's observables as rows over all the model's."""
        spread = np.zeros((len(rows), self.origin.model.observable_count), np.uint8)
        spread[:, self.origin.observables] = rows
        return spread

    @cached_property
    def heralds(self) -> Ints:
        """Detectors that announce an erasure. No fault flips two of them.

        What their faults do besides fills most of a small group, such as I, X, Y and Z of a qubit.
        """
        degrees, keys = np.diff(self.checks.indptr), gf2.random_words(self.detector_count)
        hashes = gf2.column_hashes(self.checks, keys)
        found, claimed = [], set[int]()
        for detector in np.flatnonzero(degrees <= _MAX_HERALD_OUTCOMES).tolist():
            own = self.checks.indices[slice(*self.checks.indptr[detector : detector + 2])]
            faults, span = own.tolist(), gf2.Span((hashes[own] ^ keys[detector]).tolist())
            if len(faults) > max(len(span), 2 ** len(span) / 2) and claimed.isdisjoint(faults):
                found.append(detector)
                claimed.update(faults)
        return np.array(found, np.int64)

    @cached_property
    def _geometry(self) -> list[Placement]:
        return self._restricted(self.origin.model._geometry)

    def on_the_lift(self, placement: Placement, incomplete: bool) -> list[Placement]:
        """Return the same checks on the lattice of the code's lift, where that is
        worth a survey.
        """
        lifted = self._restricted(self.origin.model._lifted_geometry(incomplete))
        return [each for each in lifted if each.name == placement.name]

    def _restricted(self, placements: list[Placement]) -> list[Placement]:
        origin = self.origin
        if not origin.plain:
            return []
        inside = (p for p in placements if np.isin(p.detectors, origin.detectors).any())
        kept = [
            p.restricted(origin.detectors, origin.faults, origin.observables, self.priors)
            for p in inside
        ]
        return [p for p in kept if p] if all(kept) else []

    @property
    def _given_splits(self) -> GivenSplits:
        given = self.origin.model._given_splits
        if not given or not self.origin.plain:
            return {}
        here = {detector: i for i, detector in enumerate(self.origin.detectors.tolist())}
        return {
            fault: [tuple(here[detector] for detector in edge) for edge in given[theirs]]
            for fault, theirs in enumerate(self.origin.faults.tolist())
            if theirs in given
        }
