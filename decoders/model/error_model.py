"""What a decoder knows: which faults flip which checks and observables, and how likely each is."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

import tdn
from decoders.model.lines import Lines
from decoders.model.parity import Parity
from decoders.model.placement import Placement, on_edges, on_symmetries
from decoders.model.probabilities import hits, probabilities
from decoders.model.repeats import Repeat
from decoders.model.splitting import GivenSplits, Splitting, split_faults
from decoders.tuning import AUTO, CASCADE
from tdn.interface import (
    Bits,
    FaultSystem,
    Floats,
    Ints,
    Sparse,
    costs_of,
    gf2,
    log_odds_against,
    same,
    whole,
)

# Each entry takes a byte.
_MOST_SAMPLED = 10**11


def is_like_a_circuit(checks: Sparse) -> bool:
    """Return whether some detector has far more faults than a code's check has."""
    return bool(checks.getnnz(axis=1).max(initial=0) > AUTO.circuit_degree)


class ErrorModel:
    """Independent faults: the columns of `checks` and `observables`, each with a prior.

    `checks` is a sparse 0/1 matrix of `detector_count` rows and `fault_count` columns, and
    `observables` one of `observable_count` rows. `priors` has a probability for each fault.
    `build` and `from_dem` make a model, and `Decoder` takes any.

    >>> from decoders import ErrorModel
    >>> ErrorModel([[1, 1, 0], [0, 1, 1]], 0.1, [[1, 0, 0]])
    error model with checks 2×3, observables 1×3
    """

    _lines: Lines | None = None
    # The round of each detector, if the model knows it.
    _rounds: Ints | None = None

    def __init__(self, checks: Any, priors: Any, observables: Any) -> None:
        self.checks, self.observables = gf2.over_one_set_of_faults(checks, observables)
        self.detector_count, self.fault_count = self.checks.shape
        self.observable_count, self.correction_length = self.observables.shape
        self.priors = probabilities(priors, self.fault_count, "a prior")

    @cached_property
    def weights(self) -> Floats:
        """log((1 − p)/p) for each fault. The likeliest set of faults has the least sum."""
        return log_odds_against(self.priors)

    @cached_property
    def _system(self) -> FaultSystem:
        return FaultSystem(self.checks, self.observables, costs_of(self.priors))

    @cached_property
    def syndromes_of(self) -> Parity:
        """Call it on 0/1 rows of faults, one per shot, to get their rows of detectors."""
        return Parity(self.checks)

    @cached_property
    def flips_of(self) -> Parity:
        """Call it on 0/1 rows of faults, one per shot, to get their rows of observable flips."""
        return Parity(self.observables)

    @cached_property
    def symmetries(self) -> Bits:
        """0/1 rows over the detectors. Faults make just the syndromes that are even on them all."""
        return tdn.find_symmetries(self.checks)

    def corrections_of(self, faults: Bits) -> Bits:
        """Return rows of faults as what `decode` returns: for a code, the net error
        on its qubits.
        """
        return faults

    def sample(self, shots: int, random: np.random.Generator | int | None = None) -> Bits:
        """Return one 0/1 row of faults per shot, drawn with a numpy generator or from a seed."""
        shots = whole(shots, "the number of shots", 0)
        if shots * self.fault_count > _MOST_SAMPLED:
            raise tdn.LimitError(f"{shots:,} rows of faults are too many at once; draw batches")
        faults = np.zeros((shots, self.fault_count), np.uint8)
        seed = (
            random if random is None or hasattr(random, "geometric") else whole(random, "a seed", 0)
        )
        self._draw(faults, np.random.default_rng(seed))
        return faults

    def _trial_syndromes(self) -> Bits:
        """Seeded shots for a calibration, which so takes about as long for any model."""
        count = min(max(CASCADE.calibration_entries // self.fault_count, 64), 1024)
        return self.syndromes_of(self.sample(count, 0))

    def _draw(self, faults: Bits, random: np.random.Generator) -> None:
        faults[hits(self.priors, len(faults), random)] = 1

    @property
    def distance(self) -> int | None:
        """An upper bound on the fewest faults that flip an observable unseen, if one is known."""
        return None

    @property
    def sides(self) -> list[Ints]:
        """The faults of each qubit of the cell (L and R), if the model knows its code."""
        return []

    @property
    def detector_groups(self) -> Ints:
        """0 or 1 for each detector: X and Z checks bound an error's weight separately."""
        return np.zeros(self.detector_count, np.int64)

    @cached_property
    def is_graph(self) -> bool:
        """Whether every fault flips at most two detectors."""
        return bool(np.diff(self.checks.tocsc().indptr).max(initial=0) <= 2)

    @cached_property
    def edge_pieces(self) -> Sparse | None:
        """Column f marks the faults of one or two detectors that sum to fault f.

        None unless every fault is such a sum.
        """
        split = self._splitting
        if split is None or len(split.hyperedges) or (split.edge_faults < 0).any():
            return None
        edges, faults = split.edges_of.nonzero()
        return gf2.sparse(split.edge_faults[edges], faults, (self.fault_count, self.fault_count))

    @cached_property
    def placements(self) -> list[Placement]:
        """Where the matching methods look for graphs. Empty if the model has no symmetry."""
        if self._geometry:
            return self._geometry
        return self._placements_without_geometry()

    def _placements_without_geometry(self) -> list[Placement]:
        split = self._splitting
        if split is not None and split.is_nearly_a_sum_of_faults:
            return [on_edges(self.checks, self.observables, self.priors, split)]
        return on_symmetries(self.checks, self.observables, self.priors, self.symmetries)

    @property
    def _geometry(self) -> list[Placement]:
        """The placements that come from a code's lattice."""
        return []

    def _lifted_geometry(self, incomplete: bool) -> list[Placement]:
        """The same on the lattice of the code's lift, if that may serve better.

        `incomplete` says that the code's own lattice leaves some logical undecided.
        """
        return []

    @property
    def _coordinates(self) -> Floats:
        """A row for each detector, with a column for each axis that they all have."""
        return np.zeros((self.detector_count, 0))

    @property
    def _shortened(self) -> tuple[ErrorModel, list[Repeat]]:
        """The model with its long repeats left out, and what those are."""
        return self, []

    @property
    def _written_out(self) -> ErrorModel:
        return self

    @property
    def _given_splits(self) -> GivenSplits:
        return {}

    @cached_property
    def _splitting(self) -> Splitting | None:
        return split_faults(self.checks, self.observables, self.priors, self._given_splits)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ErrorModel):
            return NotImplemented
        fields = "checks", "observables", "priors"
        return all(same(getattr(self, name), getattr(other, name)) for name in fields)

    def __hash__(self) -> int:
        return hash((self.detector_count, self.fault_count))

    def __repr__(self) -> str:
        shapes = self.detector_count, self.fault_count, self.observable_count, self.fault_count
        return "error model with checks {}×{}, observables {}×{}".format(*shapes)
