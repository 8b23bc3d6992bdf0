"""Ordinary matching, for a model that is one graph."""

from functools import cached_property
from typing import Any

import numpy as np

from decoders.graphs.matcher import edge_weights, matcher
from decoders.model.error_model import ErrorModel
from tdn.ring.gf2 import Bits
from tdn.symmetry.graph import column_lists


class WholeGraph:
    """If every fault is an edge, the matching is `exact`: no correction is likelier.

    If some are sums of edges, such as Y errors, PyMatching's correlated mode uses that.
    """

    def __init__(self, model: ErrorModel) -> None:
        self.model = model
        self.exact = model.is_graph

    def _matching(self, outputs: Any) -> Any:
        """Reports the sum, over the matched edges, of their columns of `outputs`."""
        import stim
        from pymatching import Matching

        model = self.model
        if self.exact:
            return matcher(model.checks, edge_weights(model.priors), outputs.T)
        edges = [
            " ".join([*(f"D{d}" for d in detectors), *(f"L{o}" for o in flipped)])
            if detectors
            else ""
            for detectors, flipped in zip(
                column_lists(model.checks), column_lists(outputs), strict=True
            )
        ]
        lines = [
            f"detector D{model.detector_count - 1}",
            f"logical_observable L{outputs.shape[0] - 1}",
        ]
        for prior, pieces in zip(
            model.priors.tolist(), column_lists(model.edge_pieces), strict=True
        ):
            if edges[pieces[0]]:
                lines.append(f"error({prior!r}) " + " ^ ".join(edges[piece] for piece in pieces))
        dem = stim.DetectorErrorModel("\n".join(lines))
        return Matching.from_detector_error_model(dem, enable_correlations=True)

    @cached_property
    def _tracing(self) -> Any:
        from scipy.sparse import identity

        return self._matching(identity(self.model.fault_count, np.uint8, "csr"))

    @cached_property
    def _predicting(self) -> Any:
        return self._matching(self.model.observables)

    def faults(self, syndromes: Bits) -> Bits:
        if not self.model.checks.nnz:
            return np.zeros((len(syndromes), self.model.fault_count), np.uint8)
        return np.asarray(self._tracing.decode_batch(syndromes, enable_correlations=not self.exact))

    def flips(self, syndromes: Bits) -> Bits:
        if not self.model.checks.nnz or not self.model.observable_count:
            return np.zeros((len(syndromes), self.model.observable_count), np.uint8)
        return np.asarray(
            self._predicting.decode_batch(syndromes, enable_correlations=not self.exact)
        )
