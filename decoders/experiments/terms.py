"""From the arguments of `simulate` and `estimate` to their runs."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import stim

import tdn
from decoders.circuits import text
from decoders.circuits.measurement import measurement_circuit
from decoders.circuits.memory import memory_circuit, schedule_for
from decoders.experiments.noises import Noise, about_noise, is_of_circuits, read_noise
from decoders.experiments.runner import describe_block
from decoders.experiments.sampled_runs import CircuitRun, CodeRun, LossyRun, SampledRun
from decoders.methods.table import share_settings
from decoders.model.code_noise import distance_bound, fitting_noise
from decoders.model.dem import circuit_dem
from decoders.model.probabilities import probabilities
from decoders.names import DEFAULT_NOISE
from tdn import InputError
from tdn.interface import (
    Default,
    Finite,
    as_finite_checks,
    block_of_any_kind,
    choose,
    hardware_of,
    has_loss,
    is_circuit_file,
    is_measurement_file,
    notify,
    read_stim,
    way_to_measure,
    whole,
    with_loss,
)

NO_Q = "q is for phenomenological noise; a circuit has its own measurement errors"
_LONGEST_TIMES = 4_000


def listed(value: Any) -> list[Any]:
    single = isinstance(value, str | stim.Circuit) or not isinstance(value, Iterable)
    return [value] if single or getattr(value, "ndim", 1) == 0 else list(value)


def source_of(value: Any) -> Any:
    """Return a finite code, a measurement, a circuit or the path of one."""
    if isinstance(value, stim.Circuit | tdn.Measurement):
        return value
    is_path = isinstance(value, os.PathLike) or (
        isinstance(value, str) and (os.path.isfile(value) or "." in value or os.sep in value)
    )
    if is_path and is_measurement_file(value):
        return tdn.load_measurement(value)
    if is_path:
        return value if is_circuit_file(value) else block_of_any_kind(tdn.load(value))
    return block_of_any_kind(value)


def takes_noise(source: Any) -> bool:
    """Return whether a source is given its noise by `p`, as a circuit is not."""
    return isinstance(source, Finite | tdn.Measurement)


def needs_a_circuit(source: Any) -> bool:
    """Return whether a source takes no noise but that of a circuit."""
    return isinstance(source, tdn.Measurement | tdn.FloquetBlock)


def sources_and_methods(
    codes: Any, methods: Any, settings: dict[str, Any]
) -> tuple[list[Any], dict[str, dict[str, Any]]]:
    named, sources = listed(methods), [source_of(value) for value in listed(codes)]
    if not named or not sources:
        raise InputError("give at least one code and one method")
    return sources, share_settings(named, settings)


def noise_with(schedule: Any, noise: Any, sources: list[Any], loss: Any = None) -> Any:
    """A schedule, a loss, a measurement or a Floquet code makes circuit noise the default."""
    if loss is not None and any(map(takes_noise, sources)):
        noise = "circuit" if isinstance(noise, Default) else noise
        if not is_of_circuits(read_noise(noise)):
            raise InputError('atoms are lost at the gates of a circuit: use the noise "circuit"')
    if isinstance(noise, Default) and any(map(needs_a_circuit, sources)):
        noise = "circuit"
    if schedule is None:
        return noise
    if not any(map(takes_noise, sources)):
        raise InputError("a circuit has its own order of gates, so it takes no schedule")
    noise = "circuit" if isinstance(noise, Default) else noise
    if not any(is_of_circuits(read_noise(each)) for each in listed(noise)):
        raise InputError('a schedule is for a memory circuit: use the noise "circuit" or "si1000"')
    return noise


def has_model(noise: Any) -> bool:
    """Return whether a noise, or each of several, is a `NoiseModel` or its file."""
    return {type(read_noise(each)) for each in listed(noise)} == {tdn.NoiseModel}


def _about_schedule(schedule: tdn.Schedule | tdn.Morphing) -> dict[str, Any]:
    """Every row of a result file repeats this, so a long schedule has only its digest there."""
    if isinstance(schedule, tdn.Morphing):
        return {"schedule": f"{schedule.digest} of {schedule.steps} steps, morphing"}
    times = " | ".join(schedule.lines)
    about = {"schedule": f"{schedule._digest} of {schedule.steps} steps"}
    return about | ({"times": times} if len(times) <= _LONGEST_TIMES else {})


def _about_outcome(
    circuit: stim.Circuit, measurement: tdn.Measurement, basis: str
) -> dict[str, Any]:
    if text.has_outcome(circuit):
        return {"has_outcome": True}
    other = "XZ".replace(basis, "")
    cause = f"the outcome of {measurement.label} is random in the basis {basis}"
    if not circuit.num_observables:
        raise InputError(f"{cause}, and no other logical is left; use the basis {other}")
    notify(f"{cause}, so only the other logicals are judged; the basis {other} judges it too")
    return {}


@dataclass
class Terms:
    """What all the runs of one call share. `methods` has the settings of each."""

    methods: dict[str, dict[str, Any]]
    rounds: int | None
    basis: str
    seed: int
    rates: Sequence[float] = ()
    noise: Any = DEFAULT_NOISE
    q: float | None = None
    per_logical: bool = False
    by_gap: bool = False
    schedule: Any = None
    loss: float | None = None

    def __post_init__(self) -> None:
        if self.rounds is not None:
            self.rounds = whole(self.rounds, "the number of rounds", 1)
        if self.q is not None:
            self.q = float(probabilities(self.q, 1, "q")[0])
        if self.loss is not None:
            self.loss = float(probabilities(self.loss, 1, "the loss")[0])
        self.seed, self.basis = whole(self.seed, "the seed", 0), choose(self.basis, "XZ", "basis")

    def _about(self, observables: int) -> dict[str, Any]:
        return {
            "seed": self.seed,
            **({"loss": self.loss} if self.loss else {}),
            **({"per_logical": observables} if self.per_logical else {}),
            **({"by_gap": True} if self.by_gap else {}),
        }

    def of(self, source: Any) -> Iterator[SampledRun]:
        """Return the runs of a code, of a measurement or of a circuit."""
        if isinstance(source, tdn.Measurement):
            return self._of_measurement(source)
        return self._of_code(source) if takes_noise(source) else self.of_circuit(source)

    def _runs(
        self, circuit: stim.Circuit, block: Any, metadata: dict[str, Any]
    ) -> Iterator[CircuitRun]:
        circuit = with_loss(circuit, self.loss or None)
        kind = LossyRun if has_loss(circuit) else CircuitRun
        return (kind(circuit, block, *method, metadata) for method in self.methods.items())

    def _rates_under(self, noise: Noise) -> Sequence[float]:
        """Without p, a model has its own rate."""
        if self.rates:
            return self.rates
        if isinstance(noise, str):
            raise InputError("give an error rate p, such as 0.01")
        return [noise.p]

    def _of_measurement(self, measurement: tdn.Measurement) -> Iterator[CircuitRun]:
        if not is_of_circuits(noise := read_noise(self.noise)):
            raise InputError(
                f'a measurement is a circuit, so it takes the noise "circuit" or "si1000", not '
                f'"{noise}"; its merged code takes any'
            )
        if self.q is not None:
            raise InputError(NO_Q)
        basis, schedule = self.basis, schedule_for(measurement.code, self.schedule)
        assert schedule is not None
        for rate in self._rates_under(noise):
            circuit = measurement_circuit(
                measurement, rate, self.rounds, basis, noise=noise, schedule=schedule
            )
            metadata = {
                "code": measurement.label,
                "definition": {"sha256": measurement.code.digest},
                **about_noise(noise),
                **{"p": rate, "rounds": text.count_rounds(circuit), "basis": basis},
                **_about_outcome(circuit, measurement, basis),
                **_about_schedule(schedule),
                **self._about(circuit.num_observables),
            }
            yield from self._runs(circuit, None, metadata)

    def of_circuit(self, source: Any) -> Iterator[CircuitRun]:
        """Return the runs of a circuit with its own noise, or of a clean one under a model."""
        circuit = source if isinstance(source, stim.Circuit) else read_stim(source, stim.Circuit)
        name = "circuit" if circuit is source else os.path.basename(source)
        model = read_noise(self.noise)
        try:
            if isinstance(model, str):
                rate = text.split_name(name)[1] or text.typical_rate(circuit)
                versions = [
                    (circuit, {"noise": "as in the circuit", **({"p": rate} if rate else {})})
                ]
            else:
                rates, about = self._rates_under(model), about_noise(model)
                versions = [(model.at(p).apply(circuit), {**about, "p": p}) for p in rates]
            circuit_dem(versions[0][0])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if not circuit.num_observables:
            raise InputError(f"{name} has no observable, so there is nothing to protect")
        for noisy, about in versions:
            metadata = {
                "code": name,
                **about,
                "rounds": self.rounds or text.count_rounds(noisy),
                "layout": text.layout_digest(circuit),
                **({"has_outcome": True} if text.has_outcome(circuit) else {}),
                **self._about(circuit.num_observables),
            }
            yield from self._runs(noisy, None, metadata)

    def _schedule_of(self, block: Any, noise: Noise) -> tuple[Any, dict[str, Any]]:
        """Return it with what results say of it. Only the noise of a circuit has one."""
        if not is_of_circuits(noise):
            as_finite_checks(block)
            return None, {}
        schedule = schedule_for(block, self.schedule)
        if schedule is None and not isinstance(block, tdn.CodeBlock):
            way = way_to_measure(
                block, self.schedule, hardware_of(noise, self._rates_under(noise)[0])
            )
            return way, {"schedule": way}
        return schedule, _about_schedule(schedule) if schedule else {}

    def _of_code(self, block: Any) -> Iterator[SampledRun]:
        noise, code = read_noise(fitting_noise(self.noise, block)), describe_block(block)
        if self.q is not None and is_of_circuits(noise):
            raise InputError(NO_Q)
        repeated = is_of_circuits(noise) or noise == "phenomenological"
        rounds = self.rounds or (distance_bound(block) if repeated else 1)
        about = self._about(block.k * (2 if noise == "depolarizing" else 1))
        schedule, about_schedule = self._schedule_of(block, noise)
        options: dict[str, Any] = {"rounds": rounds, "basis": self.basis, "schedule": schedule}
        # Matching can use the covers of a torus.
        finite = block if isinstance(block, tdn.FiniteCode) and block.is_css else None
        for rate in self._rates_under(noise):
            metadata = {**code, **about_noise(noise), "p": rate, "rounds": rounds, **about}
            if is_of_circuits(noise):
                circuit = memory_circuit(block, rate, noise=noise, **options)
                metadata["basis"] = self.basis
                metadata |= about_schedule
                yield from self._runs(circuit, finite, metadata)
            else:
                metadata["q"] = self.q
                yield from (CodeRun(block, *m, metadata) for m in self.methods.items())
