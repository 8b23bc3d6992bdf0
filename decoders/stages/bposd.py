"""The baseline: ldpc's BP-OSD as a stage."""

from threading import Lock

import numpy as np

from decoders.model.part import Part
from decoders.stages.batch import BPOSD, Batch
from tdn.interface import Ints


class BpOsd:
    """Min-sum with the paper's scaling, then combination-sweep OSD (OSD-0 at order 0)."""

    def __init__(self, part: Part, iterations: int, osd_order: int) -> None:
        from ldpc import BpOsdDecoder

        # ldpc writes out of bounds when the order exceeds the number of free columns.
        order = min(osd_order, part.fault_count - (part.detector_count - len(part.symmetries)))
        self._fault_count, self._lock = part.fault_count, Lock()
        self._ldpc = BpOsdDecoder(
            part.checks,
            error_channel=part.priors.tolist(),
            max_iter=iterations,
            bp_method="minimum_sum",
            ms_scaling_factor=0,
            osd_method="OSD_CS" if order else "OSD_0",
            osd_order=order,
            input_vector_type="syndrome",
        )

    def __call__(self, batch: Batch, shots: Ints) -> Ints:
        syndromes = batch.syndromes_of(shots)
        faults = np.zeros((len(shots), self._fault_count), np.uint8)
        with self._lock:
            for place in np.flatnonzero(syndromes.any(axis=1)):
                faults[place] = self._ldpc.decode(syndromes[place])
        batch.offer(shots, faults, BPOSD)
        return shots[:0]
