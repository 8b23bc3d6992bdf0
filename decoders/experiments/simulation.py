"""Monte Carlo estimates of the failure rate."""

from __future__ import annotations

import hashlib
import json
import math
import os
from collections import Counter
from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import stim

import tdn
from decoders.circuits.memory import memory_circuit
from decoders.experiments.results import Result
from decoders.experiments.runner import Experiment, describe_block, run
from decoders.model.code_noise import CodeModel, distance_bound, require_block
from decoders.model.dem import CircuitModel, circuit_dem
from decoders.model.error_model import ErrorModel, probabilities
from decoders.names import CIRCUIT_NOISES, NOISES
from decoders.presets import share_settings
from decoders.shot_files import read_stim
from tdn.errors import InputError
from tdn.ring.gf2 import Bits
from tdn.support.arguments import choose, whole

_BLOCK = 1024


class _Sampled(Experiment):
    """Each block of shots is seeded by the noise alone, so all methods meet the same shots."""

    def __init__(self, method: str, settings: dict[str, Any], metadata: dict[str, Any]) -> None:
        super().__init__(method, settings, metadata)
        noise = {key: value for key, value in metadata.items() if key != "code"}
        self._entropy = int(
            hashlib.sha256(json.dumps(noise, sort_keys=True).encode()).hexdigest(), 16
        )

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        raise NotImplementedError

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
        self,
        block: tdn.CodeBlock,
        method: str,
        settings: dict[str, Any],
        noise: dict[str, Any],
        seed: int,
    ) -> None:
        self._arguments = block, noise["p"], noise["noise"], noise["rounds"], noise["q"]
        self.model()
        super().__init__(method, settings, {**describe_block(block), **noise, "seed": seed})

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
        super().__init__(
            method,
            settings,
            {**metadata, "circuit": hashlib.sha256(str(circuit).encode()).hexdigest()},
        )
        # Only matching has a use for the code's geometry.
        self._circuit, self._block = circuit, None if self.method in ("auto", "bposd") else block

    def model(self) -> ErrorModel:
        return CircuitModel(self._circuit, self._block)

    def draw(
        self, model: ErrorModel, random: np.random.Generator, kept: slice
    ) -> tuple[Bits, Bits]:
        sampler = self._circuit.compile_detector_sampler(seed=int(random.integers(1 << 63)))
        events, flips = sampler.sample(_BLOCK, separate_observables=True)
        return events[kept].view(np.uint8), flips[kept].view(np.uint8)


def _listed(value: Any) -> list[Any]:
    single = isinstance(value, str | stim.Circuit) or not isinstance(value, Iterable)
    return [value] if single or getattr(value, "ndim", 1) == 0 else list(value)


def _given_circuit(
    source: Any, rounds: int | None, seed: int
) -> tuple[stim.Circuit, dict[str, Any]]:
    circuit = source if isinstance(source, stim.Circuit) else read_stim(source, stim.Circuit)
    name = "circuit" if circuit is source else os.path.basename(source)
    try:
        circuit_dem(circuit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not circuit.num_observables:
        raise InputError(f"{name} has no observable, so there is nothing to protect")
    if rounds is None:
        measuring = (
            step for step in circuit.flattened() if stim.gate_data(step.name).produces_measurements
        )
        measured = Counter(str(group) for step in measuring for group in step.target_groups())
        rounds = max(measured.values(), default=1)
    return circuit, {"code": name, "noise": "as in the circuit", "rounds": rounds, "seed": seed}


def simulate(
    codes: Any,
    methods: Any = "auto",
    *,
    p: Any = None,
    noise: str = "bit-flip",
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
    **settings: Any,
) -> list[Result]:
    """One `Result` for each code, rate and method; each of those may be one value or a list.

    Args:
        codes: finite codes, or stim circuits or their paths, which bring their own noise.
        noise: as for `build`, or a memory circuit in `basis`: "circuit" (uniform) or "si1000".
        shots, max_failures: a run stops at whichever it reaches first.
        seed: fixes every count, whatever the workers and however often the run is resumed.
        out: a CSV file in sinter's format, to append to and resume from.
        workers: local processes; the default is all cores.
        scheduler: the address of a Dask scheduler, to use in their place.
        settings: passed to the methods that have them.
    """
    noise, seed = choose(noise, (*NOISES, *CIRCUIT_NOISES), "noise"), whole(seed, "the seed", 0)
    shots = whole(shots, "the number of shots", 1)
    limit = math.inf if max_failures is None else whole(max_failures, "the number of failures", 1)
    rounds = None if rounds is None else whole(rounds, "the number of rounds", 1)
    q = None if q is None else float(probabilities(q, 1, "q")[0])
    rates = [] if p is None else [float(probabilities(rate, 1, "p")[0]) for rate in _listed(p)]
    named, sources = _listed(methods), _listed(codes)
    given = [isinstance(source, str | os.PathLike | stim.Circuit) for source in sources]
    if not named or not sources:
        raise InputError("give at least one code and one method")
    if all(given) == bool(rates):
        raise InputError(
            "a circuit brings its own noise, so it takes no p"
            if rates
            else "give an error rate p, such as 0.01"
        )
    if q is not None and (noise in CIRCUIT_NOISES or all(given)):
        raise InputError(
            "q is for phenomenological noise; a circuit has its own measurement errors"
        )
    own, experiments = share_settings(named, settings), list[Experiment]()
    for source, is_circuit in zip(sources, given, strict=True):
        if is_circuit:
            circuit, metadata = _given_circuit(source, rounds, seed)
            experiments += [_CircuitRun(circuit, None, m, own[m], metadata) for m in own]
            continue
        require_block(source)
        repeated = noise in CIRCUIT_NOISES or noise == "phenomenological"
        cycles = rounds or (distance_bound(source) if repeated else 1)
        for rate, method in product(rates, own):
            about = {"noise": noise, "p": rate, "rounds": cycles}
            if noise in CIRCUIT_NOISES:
                circuit = memory_circuit(
                    source, rate, rounds=cycles, basis=basis, noise=CIRCUIT_NOISES[noise]
                )
                metadata = {**describe_block(source), **about, "basis": basis.upper(), "seed": seed}
                experiments.append(_CircuitRun(circuit, source, method, own[method], metadata))
            else:
                experiments.append(_CodeRun(source, method, own[method], {**about, "q": q}, seed))
    return run(experiments, shots, limit, out, workers, scheduler, progress)
