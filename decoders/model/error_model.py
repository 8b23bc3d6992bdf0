"""What a decoder knows: which faults flip which checks and observables, and how likely each is."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

import tdn
from decoders.model.parity import Parity
from decoders.model.sector import Placement, Sector, merged_faults, odd_probability
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Floats, Ints, Sparse
from tdn.symmetry.graph import BOUNDARY, column_lists, pairings


def probabilities(value: Any, count: int, what: str) -> Floats:
    """One probability, or `count` of them, each strictly between 0 and 1."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or array.shape not in ((), (count,)):
        raise InputError(f"{what} must be one probability, or a list of {count}")
    if (outside := ~((array > 0) & (array < 1))).any():
        raise InputError(
            f"{what} must be a probability strictly between 0 and 1, not {array[outside][0]}"
        )
    return np.broadcast_to(array, count).astype(np.float64)


class ErrorModel:
    """Independent faults: columns of `checks` and `observables`, each with a prior.

    `build` and `from_dem` make one. Subclasses add what a code or a circuit knows besides.
    """

    def __init__(self, checks: Any, priors: Any, observables: Any) -> None:
        self.checks, self.observables = gf2.mod2(checks), gf2.mod2(observables)
        self.detector_count, self.fault_count = self.checks.shape
        self.observable_count, self.correction_length = self.observables.shape
        if self.observables.shape[1] != self.fault_count:
            raise InputError("the checks and the observables must each have one column per fault")
        self.priors = probabilities(priors, self.fault_count, "a prior")

    @cached_property
    def weights(self) -> Floats:
        """log((1 − p)/p) for each fault."""
        return np.log1p(-self.priors) - np.log(self.priors)

    @cached_property
    def syndromes_of(self) -> Parity:
        return Parity(self.checks)

    @cached_property
    def flips_of(self) -> Parity:
        return Parity(self.observables)

    @cached_property
    def symmetries(self) -> Bits:
        """Every syndrome that faults can make is even on each of these, and no other is."""
        return tdn.find_symmetries(self.checks)

    def corrections_of(self, faults: Bits) -> Bits:
        return faults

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
        """If the model is graph-like, column f marks the edges that sum to fault f.

        An edge is a fault of one or two detectors. Other faults must be sums of those, in their
        detectors and their observables. Of several ways to split one, the likeliest is taken.
        """
        columns, flips = column_lists(self.checks), gf2.to_ints(self.observables.T)
        edges: dict[tuple[int, int], int] = {}
        for fault in np.argsort(self.weights, kind="stable").tolist():
            if len(columns[fault]) in (1, 2):
                first, second, *_ = *columns[fault], BOUNDARY
                edges.setdefault((first, second), fault)
        pieces, weights = [], self.weights.tolist()
        for fault, column in enumerate(columns):
            ways = [[fault]] if len(column) <= 2 else []
            for pairing in pairings(column, edges) if len(column) > 2 else ():
                way, rest = [edges[edge] for edge in pairing], flips[fault]
                for piece in way:
                    rest ^= flips[piece]
                ways += [] if rest else [way]
            if not ways:
                return None
            pieces += [(p, fault) for p in min(ways, key=lambda way: sum(weights[p] for p in way))]
        rows, owners = np.reshape(pieces, (-1, 2)).T
        return gf2.sparse(rows, owners, (self.fault_count, self.fault_count))

    @cached_property
    def placements(self) -> list[Placement]:
        """Where matching can be done. Empty if the model has no symmetry."""
        from scipy.sparse import vstack

        used, rows = np.diff(self.checks.indptr) > 0, np.arange(self.observable_count)
        if self.edge_pieces is not None:
            # With its boundary, a graph-like model is one symmetry.
            faults = np.flatnonzero(np.diff(self.edge_pieces.indptr))
            detectors, members = np.flatnonzero(used), self.edge_pieces[faults]
            priors, symmetries = (
                odd_probability(members, self.priors),
                np.ones((1, used.sum()), np.uint8),
            )
        else:
            detectors = np.flatnonzero(used & self.symmetries.any(axis=0))
            seen = vstack([self.checks[detectors], self.observables])
            faults, priors, members = merged_faults(seen, self.priors)
            symmetries = self.symmetries[:, detectors]
            symmetries = symmetries[gf2.independent_rows(symmetries)]
        if not len(detectors):
            return []
        # The likeliest of two faults with the same detectors comes first, and sets their edge.
        order = np.argsort(-priors, kind="stable")
        checks, observables = (
            self.checks[detectors][:, faults[order]],
            self.observables[:, faults[order]],
        )
        sector = Sector(gf2.mod2(checks), observables.toarray(), symmetries, priors=priors[order])
        return [Placement("detectors", sector, detectors[None], rows, members[order])]
