"""Monte Carlo estimates of the failure rate."""

from __future__ import annotations

import hashlib
import json
import math
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import stim

import tdn
from decoders.circuits import text
from decoders.circuits.memory import memory_circuit
from decoders.experiments.results import Result
from decoders.experiments.runner import Experiment, describe_block, run
from decoders.methods.table import method_named, share_settings
from decoders.model.chances import probabilities
from decoders.model.code_noise import CodeModel, distance_bound, fitting_noise
from decoders.model.dem import circuit_dem
from decoders.model.error_model import ErrorModel
from decoders.model.long_dem import circuit_model
from decoders.names import CIRCUIT_NOISES, DEFAULT_NOISE, NOISES
from decoders.shot_files import read_stim
from tdn import InputError
from tdn.interface import Bits, as_block, choose, whole

_BLOCK = 1024
_NO_Q = "q is for phenomenological noise; a circuit has its own measurement errors"


class _Sampled(Experiment):
    """Each block of shots is seeded by the noise alone, so all methods meet the same shots."""

    def __init__(self, method: str, settings: dict[str, Any], metadata: dict[str, Any]) -> None:
        super().__init__(method, settings, metadata)
        labels = "code", "per_logical", "by_gap"
        noise = {key: value for key, value in metadata.items() if key not in labels}
        self._entropy = int(
            hashlib.sha256(json.dumps(noise, sort_keys=True).encode()).hexdigest(), 16
        )

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        raise NotImplementedError

    def tally(self, mistakes: Bits) -> Counter[str]:
        if "per_logical" not in self.blank.metadata:
            return Counter()
        return Counter({f"L{i}": int(count) for i, count in enumerate(mistakes.sum(axis=0))})

    def errors(self, model: ErrorModel, start: int, stop: int) -> tuple[Bits, Bits]:
        parts = [
            self.draw(
                model,
                np.random.default_rng([self._entropy, low]),
                slice(max(start - low, 0), stop - low),
            )
            for low in range(start - start % _BLOCK, stop, _BLOCK)
        ]
        return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])


class _CodeRun(_Sampled):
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


class _CircuitRun(_Sampled):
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
        self._text = text.exact_text(circuit)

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

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        sampler = self._circuit.compile_detector_sampler(seed=int(random.integers(1 << 63)))
        events, flips = sampler.sample(_BLOCK, separate_observables=True)
        return events[kept].view(np.uint8), flips[kept].view(np.uint8)


def _listed(value: Any) -> list[Any]:
    single = isinstance(value, str | stim.Circuit) or not isinstance(value, Iterable)
    return [value] if single or getattr(value, "ndim", 1) == 0 else list(value)


def _source(value: Any) -> Any:
    """A finite code, or else a circuit or the path of one."""
    if isinstance(value, stim.Circuit):
        return value
    if isinstance(value, str | os.PathLike):
        if os.fspath(value).lower().endswith((".toml", ".npz", ".alist", ".mtx")):
            return as_block(tdn.load(value))
        if not isinstance(value, str) or os.path.exists(value) or "." in value or os.sep in value:
            return value
    return as_block(value)


@dataclass(frozen=True)
class _Terms:
    """What all the runs of one call share. `methods` has the settings of each."""

    methods: dict[str, dict[str, Any]]
    rates: list[float]
    noise: str
    rounds: int | None
    q: float | None
    basis: str
    seed: int
    per_logical: bool
    by_gap: bool

    def _about(self, observables: int) -> dict[str, Any]:
        return {
            "seed": self.seed,
            **({"per_logical": observables} if self.per_logical else {}),
            **({"by_gap": True} if self.by_gap else {}),
        }

    def of_circuit(self, source: Any) -> Iterator[Experiment]:
        circuit = source if isinstance(source, stim.Circuit) else read_stim(source, stim.Circuit)
        name = "circuit" if circuit is source else os.path.basename(source)
        try:
            circuit_dem(circuit)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if not circuit.num_observables:
            raise InputError(f"{name} has no observable, so there is nothing to protect")
        rate = text.split_name(name)[1] or text.typical_rate(circuit)
        metadata = {
            "code": name,
            "noise": "as in the circuit",
            "rounds": self.rounds or text.count_rounds(circuit),
            "layout": text.layout_digest(circuit),
            **({"p": rate} if rate else {}),
            **self._about(circuit.num_observables),
        }
        for method, settings in self.methods.items():
            yield _CircuitRun(circuit, None, method, settings, metadata)

    def of_code(self, block: tdn.CodeBlock) -> Iterator[Experiment]:
        noise = choose(fitting_noise(self.noise, block), (*NOISES, *CIRCUIT_NOISES), "noise")
        noise, code = CIRCUIT_NOISES.get(noise, noise), describe_block(block)
        if self.q is not None and noise in CIRCUIT_NOISES:
            raise InputError(_NO_Q)
        repeated = noise in CIRCUIT_NOISES or noise == "phenomenological"
        rounds = self.rounds or (distance_bound(block) if repeated else 1)
        about = self._about(block.k * (2 if noise == "depolarizing" else 1))
        for rate in self.rates:
            metadata = {**code, "noise": noise, "p": rate, "rounds": rounds, **about}
            if noise in CIRCUIT_NOISES:
                circuit = memory_circuit(block, rate, rounds=rounds, basis=self.basis, noise=noise)
                metadata["basis"] = choose(self.basis, "XZ", "basis")
                yield from (_CircuitRun(circuit, block, *m, metadata) for m in self.methods.items())
            else:
                metadata["q"] = self.q
                yield from (_CodeRun(block, *m, metadata) for m in self.methods.items())


def simulate(
    codes: Any,
    methods: Any = "auto",
    *,
    p: Any = None,
    noise: str = DEFAULT_NOISE,
    rounds: int | None = None,
    q: float | None = None,
    basis: str = "Z",
    shots: int = 10_000,
    max_failures: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    per_logical: bool = False,
    by_gap: bool = False,
    **settings: Any,
) -> list[Result]:
    """One `Result` for each code, rate and method; each of those may be one value or a list.

    Args:
        codes: finite codes, their names or their files; or stim circuits or their files,
            which bring their own noise.
        p, rounds, q: as for `build`.
        noise: as for `build`, or a memory circuit in `basis`: "circuit" (uniform) or "si1000".
        shots, max_failures: a run stops at whichever it reaches first.
        seed: fixes every count, whatever the workers and however often the run is resumed.
        out: a CSV file in sinter's format, to append to and resume from.
        workers: local processes; the default is all cores.
        scheduler: the address of a Dask scheduler, to use in their place.
        progress: show a bar on a terminal.
        per_logical: count the failures of each observable too; see `Result.by_logical`.
        by_gap: count shots and failures by their gap too, which is slower; see `Result.by_gap`.
        settings: passed to the methods that have them.

    >>> [result.shots for result in simulate("D36", p=[0.01, 0.02], shots=100, workers=1)]
    [100, 100]
    """
    named, sources = _listed(methods), [_source(value) for value in _listed(codes)]
    if not named or not sources:
        raise InputError("give at least one code and one method")
    terms = _Terms(
        methods=share_settings(named, settings),
        rates=[] if p is None else [float(probabilities(rate, 1, "p")[0]) for rate in _listed(p)],
        noise=noise,
        rounds=None if rounds is None else whole(rounds, "the number of rounds", 1),
        q=None if q is None else float(probabilities(q, 1, "q")[0]),
        basis=basis,
        seed=whole(seed, "the seed", 0),
        per_logical=bool(per_logical),
        by_gap=bool(by_gap),
    )
    shots = whole(shots, "the number of shots", 1)
    limit = math.inf if max_failures is None else whole(max_failures, "the number of failures", 1)
    if any(isinstance(source, tdn.CodeBlock) for source in sources):
        if not terms.rates:
            raise InputError("give an error rate p, such as 0.01")
    elif terms.rates or q is not None:
        raise InputError(
            "a circuit brings its own noise, so it takes no p" if terms.rates else _NO_Q
        )
    experiments = [
        experiment
        for source in sources
        for experiment in (
            terms.of_code if isinstance(source, tdn.CodeBlock) else terms.of_circuit
        )(source)
    ]
    return run(experiments, shots, limit, out, workers, scheduler, progress)
