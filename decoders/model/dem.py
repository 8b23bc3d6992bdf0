"""Error models from stim detector error models."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import stim

import tdn
from decoders.model.code_noise import MAX_FAULTS, distance_bound, require_block
from decoders.model.error_model import ErrorModel
from decoders.model.geometry import with_geometry
from decoders.model.sector import Placement, merged_faults
from tdn.errors import InputError, LimitError
from tdn.ring import gf2

_ERROR = re.compile(r"^error(?:\[[^\]]*\])?\(([^)]*)\)(.*)$", re.MULTILINE)
_MAX_DETECTORS = 200_000


def circuit_dem(circuit: stim.Circuit) -> stim.DetectorErrorModel:
    if circuit.num_detectors > _MAX_DETECTORS or _unrolled(circuit) > 10 * MAX_FAULTS:
        raise LimitError(
            f"the circuit is over the limit of {_MAX_DETECTORS:,} detectors or its length"
        )
    try:
        return circuit.detector_error_model(approximate_disjoint_errors=True)
    except (ValueError, IndexError) as error:
        raise InputError(
            f"the circuit has no detector error model: {str(error).splitlines()[0]}"
        ) from None


def _unrolled(block: Any) -> int:
    """The number of instructions once repeat blocks are written out."""
    return sum(
        part.repeat_count * _unrolled(part.body_copy()) if hasattr(part, "repeat_count") else 1
        for part in block
    )


class CircuitModel(ErrorModel):
    """The faults of a detector error model, with `^` pieces joined and equal faults merged.

    Faults are sorted by their detectors and observables, so the order of the model's lines does
    not matter. Only faults that cannot happen, or that flip nothing at all, are left out.
    """

    def __init__(self, dem: Any, block: tdn.CodeBlock | None = None) -> None:
        dem = circuit_dem(dem) if isinstance(dem, stim.Circuit) else dem
        if not isinstance(dem, stim.DetectorErrorModel):
            raise InputError(
                f"expected a stim.DetectorErrorModel or stim.Circuit, not a {type(dem).__name__}; "
                "stim.DetectorErrorModel.from_file reads one"
            )
        if block is not None:
            require_block(block)
        detectors, targets = dem.num_detectors, dem.num_detectors + dem.num_observables
        if targets > _MAX_DETECTORS or ("repeat" in str(dem) and _unrolled(dem) > MAX_FAULTS):
            raise LimitError(
                f"the model is over the limit of {_MAX_DETECTORS:,} detectors "
                f"or {MAX_FAULTS:,} faults"
            )
        # Reading stim's own text is several times faster than walking its instructions.
        lines = sorted(
            (sorted(_indices(text, detectors)), float(probability))
            for probability, text in _ERROR.findall(str(dem.flattened()))
            if float(probability)
        )
        owners = np.repeat(np.arange(len(lines)), [len(flipped) for flipped, _ in lines])
        matrix = gf2.sparse(
            [t for flipped, _ in lines for t in flipped], owners, (targets, len(lines))
        )
        faults, priors, _ = merged_faults(matrix, np.array([p for _, p in lines], np.float64))
        matrix = matrix[:, faults]
        # stim allows a certain fault; its weight must still be finite.
        super().__init__(matrix[:detectors], np.clip(priors, 1e-300, 1 - 1e-12), matrix[detectors:])
        self.block = block
        self._coordinates = dem.get_detector_coordinates() if block is not None else {}
        if block is not None:
            _ = self.placements  # Refuses a model of another code now, not at the first shot.

    @cached_property
    def distance(self) -> int | None:
        return None if self.block is None else distance_bound(self.block)

    @cached_property
    def placements(self) -> list[Placement]:
        found = super().placements
        if self.block is None or not found:
            return found
        sites = [self._coordinates[detector] for detector in found[0].detectors[0].tolist()]
        return [replace(found[0], sector=with_geometry(found[0].sector, sites, self.block))]


def _indices(text: str, detectors: int) -> set[int]:
    flipped: set[int] = set()
    for target in text.split():
        if target != "^":
            flipped ^= {int(target[1:]) + (detectors if target[0] == "L" else 0)}
    return flipped
