"""Experiments whose shots are drawn at random, from a code's noise or from a circuit."""

import hashlib
import json
import warnings
from collections import Counter
from functools import cached_property, lru_cache
from typing import Any, Self, cast

import numpy as np
import stim

import tdn
from decoders.circuits import text
from decoders.circuits.lossy_sampler import LossySampler
from decoders.experiments.fault_sets import FaultSets, Hits, disjoint_hits, fault_sets
from decoders.experiments.runner import Experiment
from decoders.methods.table import method_named
from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from decoders.model.long_dem import circuit_model
from tdn.interface import Bits, exact_text

_BLOCK = 1024


class SampledRun(Experiment):
    """Each block of shots is seeded by the noise alone, so all methods meet the same shots."""

    def __init__(self, method: str, settings: dict[str, Any], metadata: dict[str, Any]) -> None:
        super().__init__(method, settings, metadata)
        labels = "code", "logicals", "per_logical", "by_gap", "format", "tdn", "settings"
        noise = {key: value for key, value in metadata.items() if key not in labels}
        self.entropy = int(
            hashlib.sha256(json.dumps(noise, sort_keys=True).encode()).hexdigest(), 16
        )

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        raise NotImplementedError

    def fault_sets(self, model: ErrorModel) -> FaultSets:
        return fault_sets(model)

    def tally(self, mistakes: Bits) -> Counter[str]:
        counts, about = Counter[str](), self.blank.metadata
        if "per_logical" in about:
            counts.update({f"L{i}": int(count) for i, count in enumerate(mistakes.sum(axis=0))})
        if "has_outcome" in about:
            counts["outcome"] = int(mistakes[:, 0].sum())
            counts["survivors"] = int(mistakes[:, 1:].any(axis=1).sum())
        return counts

    def errors(self, model: ErrorModel, start: int, stop: int) -> tuple[Bits, Bits]:
        parts = [
            self.draw(
                model,
                np.random.default_rng([self.entropy, low]),
                slice(max(start - low, 0), stop - low),
            )
            for low in range(start - start % _BLOCK, stop, _BLOCK)
        ]
        return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])


class CodeRun(SampledRun):
    def __init__(
        self, block: tdn.CodeBlock, method: str, settings: dict[str, Any], metadata: dict[str, Any]
    ) -> None:
        self._arguments = block, metadata["p"], metadata["noise"], metadata["rounds"], metadata["q"]
        self.model()
        super().__init__(method, settings, metadata)

    def model(self) -> ErrorModel:
        return CodeModel(*self._arguments)

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        assert isinstance(model, CodeModel)
        faults = model.sample(_BLOCK, random)[kept]
        return model.syndromes_of(faults), model.flips_of(faults)


class CircuitRun(SampledRun):
    def __init__(
        self,
        circuit: stim.Circuit,
        block: tdn.CodeBlock | None,
        method: str,
        settings: dict[str, Any],
        metadata: dict[str, Any],
    ) -> None:
        super().__init__(method, settings, {**metadata, "circuit": text.digest(circuit)})
        # Only matching has a use for the code's geometry.
        self._block = block if method_named(method).matches_on_symmetries else None
        self._text = exact_text(circuit)

    @cached_property
    def _circuit(self) -> stim.Circuit:
        return stim.Circuit(self._text)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_circuit"}

    def model(self) -> ErrorModel:
        with warnings.catch_warnings():
            # What there is to say of the circuit was said when the run was set up.
            warnings.simplefilter("ignore", tdn.ReadingWarning)
            return circuit_model(self._circuit, self._block)

    def fault_sets(self, model: ErrorModel) -> Hits:
        return disjoint_hits(self._text) or cast(Hits, fault_sets(model))

    @property
    def has_disjoint_channels(self) -> bool:
        return disjoint_hits(self._text) is not None

    def at(self, p: float) -> Self:
        """Return the source with all the circuit's noise scaled from its own rate to p."""
        about = self.blank.metadata
        circuit = text.with_noise_scaled(self._circuit, p / about["p"])
        return type(self)(circuit, self._block, self.method, self.settings, {**about, "p": p})

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        sampler = self._circuit.compile_detector_sampler(seed=int(random.integers(1 << 63)))
        events, flips = sampler.sample(_BLOCK, separate_observables=True)
        return events[kept].view(np.uint8), flips[kept].view(np.uint8)


class LossyRun(CircuitRun):
    """A circuit with atom loss. The row of each shot has its lost results after its detectors."""

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        events, flips, lost = _sampler_of(self._text).sample(_BLOCK, random, kept)
        return np.hstack([events, lost]).view(np.uint8), flips.view(np.uint8)

    def arguments(self, rows: Bits, model: ErrorModel) -> dict[str, Any]:
        events, lost = np.hsplit(rows, [model.detector_count])
        return {"detection_events": events, "lost": lost}


@lru_cache(4)
def _sampler_of(text: str) -> LossySampler:
    """A worker gets its run anew with each batch."""
    return LossySampler(stim.Circuit(text))
