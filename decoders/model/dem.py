"""Error models from stim detector error models."""

import warnings
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import stim

import tdn
from decoders.model.code_noise import MAX_FAULTS, distance_bound
from decoders.model.error_model import ErrorModel
from decoders.model.geometry import with_geometry
from decoders.model.lines import Lines
from decoders.model.placement import Placement
from decoders.model.repeats import with_short_blocks
from decoders.model.splitting import GivenSplits
from tdn import InputError, LimitError
from tdn.interface import (
    MAX_DETECTORS,
    Floats,
    as_block,
    described,
    error_model,
    read_dem,
    unrolled,
)

# stim finds the period of a repeat block within so many turns, if it finds one.
_TURNS = 24


def circuit_dem(circuit: stim.Circuit) -> stim.DetectorErrorModel:
    if _is_long(circuit) and not _is_periodic(circuit):
        raise LimitError(
            f"the circuit is over the limit of {MAX_DETECTORS:,} detectors or its length, and "
            "stim finds no period in its loops"
        )
    return error_model(circuit)[0]


def _is_long(circuit: stim.Circuit) -> bool:
    return bool(circuit.num_detectors > MAX_DETECTORS or unrolled(circuit) > 10 * MAX_FAULTS)


def _is_periodic(circuit: stim.Circuit) -> bool:
    """Return whether stim writes the loops as repeat blocks: twice the turns then take few more
    lines.
    """
    try:
        samples = [with_short_blocks(circuit, turns) for turns in (_TURNS, 2 * _TURNS)]
        if _is_long(samples[1]):
            return False
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tdn.ReadingWarning)
            shorter, longer = (len(str(error_model(sample)[0])) for sample in samples)
    except InputError:
        return False
    return longer < 1.25 * shorter


class CircuitModel(ErrorModel):
    """The faults of a detector error model, as `read_dem` merges them."""

    def __init__(self, dem: Any, block: tdn.CodeBlock | str | None = None) -> None:
        dem = circuit_dem(dem) if isinstance(dem, stim.Circuit) else dem
        if not isinstance(dem, stim.DetectorErrorModel):
            raise InputError(
                f"expected a stim.DetectorErrorModel or stim.Circuit, not {described(dem)}; "
                "stim.DetectorErrorModel.from_file reads one"
            )
        self.block = None if block is None else as_block(block)
        targets = dem.num_detectors + dem.num_observables
        if targets > MAX_DETECTORS or ("repeat" in str(dem) and unrolled(dem) > MAX_FAULTS):
            raise LimitError(
                f"the model is over the limit of {MAX_DETECTORS:,} detectors "
                f"or {MAX_FAULTS:,} faults and repeats. A longer one needs repeat blocks and "
                "sliding windows, and has no gaps, priors for each shot or error lines"
            )
        read = read_dem(dem)
        super().__init__(read.system.checks, read.priors, read.system.observables)
        self._lines = Lines(read.line_priors, read.members, read.impossible)
        self._splits = read.splits
        self._sites = dem.get_detector_coordinates()
        _ = self._geometry  # Refuses a model of another code now, not at the first shot.

    @cached_property
    def distance(self) -> int | None:
        return None if self.block is None else distance_bound(self.block)

    @property
    def _coordinates(self) -> Floats:
        sites = [self._sites[detector] for detector in range(self.detector_count)]
        axes = min(map(len, sites), default=0)
        return np.array([site[:axes] for site in sites], np.float64).reshape(len(sites), axes)

    @property
    def _given_splits(self) -> GivenSplits:
        return self._splits

    @cached_property
    def _geometry(self) -> list[Placement]:
        if self.block is None or not (found := self._placements_without_geometry()):
            return []
        sites = [self._sites[detector] for detector in found[0].detectors[0].tolist()]
        return [replace(found[0], problem=with_geometry(found[0].problem, sites, self.block))]
