"""A detector error model whose repeat blocks are written out only if something needs that."""

from functools import cached_property
from typing import Any

import numpy as np
import stim

import tdn
from decoders.model.dem import CircuitModel, circuit_dem
from decoders.model.error_model import ErrorModel
from decoders.model.loss_model import LossModel
from decoders.model.repeats import Repeat, Shortened
from tdn.interface import Floats, Sparse, has_loss

# Detectors and faults are numbered in 64 bits.
_LONGEST = 1 << 40


def circuit_model(source: Any, block: tdn.CodeBlock | str | None = None) -> ErrorModel:
    """Return the error model of a stim circuit or detector error model."""
    if has_loss(source):
        return LossModel(source, block)
    dem = circuit_dem(source) if isinstance(source, stim.Circuit) else source
    if isinstance(dem, stim.DetectorErrorModel) and dem.num_detectors < _LONGEST:
        short = Shortened(dem) if "repeat" in str(dem) else None
        if short and short.repeats:
            return LongModel(dem, short, block)
    return CircuitModel(dem, block)


class LongModel(ErrorModel):
    """It equals the `CircuitModel` of the same lines. Only its sizes are known at once."""

    def __init__(
        self, dem: stim.DetectorErrorModel, short: Shortened, block: tdn.CodeBlock | str | None
    ) -> None:
        self._dem, self._repeats = dem, short.repeats
        self._short = CircuitModel(short.dem, block)
        self.block, columns = self._short.block, self._short.checks.tocsc()
        begins = columns.indices[columns.indptr[:-1][np.diff(columns.indptr) > 0]]
        self.detector_count, self.observable_count = dem.num_detectors, dem.num_observables
        self.fault_count = self.correction_length = self._short.fault_count + sum(
            extra * int(np.count_nonzero((start <= begins) & (begins < start + period)))
            for start, period, extra in self._repeats
        )

    @property
    def _shortened(self) -> tuple[ErrorModel, list[Repeat]]:
        return self._short, self._repeats

    @cached_property
    def _written_out(self) -> ErrorModel:
        return CircuitModel(self._dem, self.block)

    @cached_property
    def checks(self) -> Sparse:
        return self._written_out.checks

    @cached_property
    def observables(self) -> Sparse:
        return self._written_out.observables

    @cached_property
    def priors(self) -> Floats:  # type: ignore[override]
        return self._written_out.priors

    @property
    def distance(self) -> int | None:
        return self._short.distance

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, LongModel) and self._dem == other._dem) or super().__eq__(other)

    __hash__ = ErrorModel.__hash__
