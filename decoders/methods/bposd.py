"""The baseline: ldpc's BP-OSD behind our interface."""

from threading import Lock
from typing import Any

import numpy as np

from decoders.decoder import Decoder
from decoders.model.error_model import ErrorModel
from decoders.stages.candidates import BPOSD, Candidates
from tdn.ring.gf2 import Bits


class BpOsd(Decoder):
    """Min-sum with the paper's scaling, then combination-sweep OSD (OSD-0 at order 0)."""

    def __init__(
        self, model: ErrorModel, method: str, threads: int, settings: dict[str, Any]
    ) -> None:
        from ldpc import BpOsdDecoder

        super().__init__(model, method, threads, settings)
        # ldpc writes out of bounds when the order exceeds the number of free columns.
        free = model.fault_count - (model.detector_count - len(model.symmetries))
        order, self._lock = min(settings["osd_order"], free), Lock()
        self._ldpc = model.checks.nnz and BpOsdDecoder(
            model.checks,
            error_channel=model.priors.tolist(),
            max_iter=settings["iterations"],
            bp_method="minimum_sum",
            ms_scaling_factor=0,
            osd_method="OSD_CS" if order else "OSD_0",
            osd_order=order,
        )

    def _solve(self, syndromes: Bits) -> Candidates:
        held = Candidates.empty(len(syndromes), self.model.fault_count)
        held.stage[:] = BPOSD
        with self._lock:
            for shot in np.flatnonzero(syndromes.any(axis=1)):
                held.faults[shot] = self._ldpc.decode(syndromes[shot])
        return held
