"""`NoiseModel`."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from tdn.errors import InputError
from tdn.support.arguments import choose, code_name, described, pair, whole

if TYPE_CHECKING:
    from os import PathLike
    from pathlib import Path

    import stim

QUBIT_RATES = "one_qubit", "measure", "reset", "idle", "waiting", "erasure", "loss"
RATES = "two_qubit", *QUBIT_RATES, "pair_measure"
UNBIASED = 0.5
# In units of p. SI1000 and EM3 are from arXiv:2108.10457.
PRESETS: dict[str, dict[str, float]] = {
    "uniform": {"two_qubit": 1, "one_qubit": 1, "measure": 1, "reset": 1, "idle": 1},
    "si1000": {"two_qubit": 1, "one_qubit": 0.1, "measure": 5, "reset": 2, "idle": 0.1}
    | {"waiting": 2},
    "em3": {"two_qubit": 1, "one_qubit": 1, "measure": 0.5, "reset": 0.5, "idle": 1}
    | {"pair_measure": 1},
}


def checked_rate(value: Any, what: str) -> float:
    """Return a number from 0 to 1, or say that it is none."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a probability, not {described(value)}")
    if not 0 <= float(value) <= 1:
        raise InputError(f"{what} is {float(value):g}, which is outside [0, 1]")
    return float(value)


@dataclass(frozen=True, repr=False)
class NoiseModel:
    """The rate at which each kind of operation fails. `apply` adds that noise to a clean circuit.

    Args:
        two_qubit, one_qubit: of a Pauli error after a gate.
        measure: of a wrong result.
        reset: of the orthogonal state after a reset.
        idle: of a Pauli error on a qubit that does nothing in a step.
        bias: p_Z/(p_X + p_Y) in those Pauli errors. ½ is depolarizing, and it may be infinite. On
            two qubits, ZI, IZ and ZZ are each 2·bias times as likely as any other error.
        waiting: of a further one on each qubit that is not measured or reset while others are.
        erasure: at which each qubit of a two-qubit operation is erased. A detector heralds it.
        loss: at which each qubit of a two-qubit operation loses its atom, just before it. stim
            ignores these marks, so sample with `decoders.simulate` or `sample_with_loss`.
        pair_measure: at which a measurement of two qubits gets a random Pauli pair and a random
            result. If it is 0, such a measurement gets `two_qubit` and `measure` apart.
        qubits: other rates for single qubits, as `{3: {"measure": 0.02}}`.
        couplers: other rates of two-qubit operations, as `{(0, 4): 0.01}`.
        name: what results and plots call it.

    >>> import stim
    >>> from tdn import NoiseModel
    >>> print(NoiseModel(two_qubit=0.01, measure=0.02).apply(stim.Circuit("CX 0 1\\nTICK\\nM 1")))
    CX 0 1
    DEPOLARIZE2(0.01) 0 1
    TICK
    M(0.02) 1
    """

    two_qubit: float = 0
    one_qubit: float = 0
    measure: float = 0
    reset: float = 0
    idle: float = 0
    bias: float = UNBIASED
    _: KW_ONLY
    waiting: float = 0
    erasure: float = 0
    loss: float = 0
    pair_measure: float = 0
    qubits: Any = field(default=None, hash=False)
    couplers: Any = field(default=None, hash=False)
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.bias, bool) or not isinstance(self.bias, Real) or not self.bias >= 0:
            raise InputError(f"the bias must be a number ≥ 0, not {described(self.bias)}")
        vars(self).update(
            {name: checked_rate(getattr(self, name), f"the rate {name}") for name in RATES},
            bias=float(self.bias),
            qubits=_checked_qubits(self.qubits),
            couplers=_checked_couplers(self.couplers),
            name=code_name(self.name),
        )

    @classmethod
    def uniform(cls, p: float, **changes: Any) -> NoiseModel:
        """Return the model in which every gate, idle qubit, reset and measurement fails at p.

        Any other argument of the class, such as `bias=100`, may be given here too.
        """
        return preset("uniform", p, **changes)

    @classmethod
    def si1000(cls, p: float, **changes: Any) -> NoiseModel:
        """Return the superconducting model of arXiv:2108.10457, whose two-qubit gates fail at p.

        Results fail at 5p, resets and waiting qubits at 2p, and all else at p/10.
        """
        return preset("si1000", p, **changes)

    @classmethod
    def em3(cls, p: float, **changes: Any) -> NoiseModel:
        """Return the model of arXiv:2108.10457 for hardware that measures pairs of qubits.

        Those measurements, gates and idle qubits fail at p, and resets and single results at p/2.
        """
        return preset("em3", p, **changes)

    @property
    def p(self) -> float:
        """The rate by which it is scaled and plotted: `two_qubit`, or else the largest."""
        return self.two_qubit or largest_rate(self)

    def at(self, p: float) -> NoiseModel:
        """Return the model with all its rates scaled, so that its `p` is this one."""
        if (p := checked_rate(p, "p")) == self.p:
            return self
        if not self.p:
            raise InputError("the noise model has no rate above 0, so it cannot be scaled to a p")
        rates = _scaled(self, p / self.p)
        rates["two_qubit"] = p if self.two_qubit else 0
        try:
            return replace(self, **rates)
        except InputError as error:
            raise InputError(f"at p = {p:g}, {error}") from None

    def with_table(self, path: str | PathLike[str]) -> NoiseModel:
        """Return the model with the rates of a calibration table in CSV, where that has any."""
        from tdn.files.calibration import with_table

        return with_table(self, path)

    def apply(self, circuit: stim.Circuit) -> stim.Circuit:
        """Return a clean circuit with this noise. Its detectors and repeat blocks stay.

        A `TICK`, or either end of a repeat block, ends a time step. An instruction with the tag
        `noiseless` gets no noise. An `InputError` says so if the circuit has noise already, or
        lacks a qubit that the model names.
        """
        from tdn.circuits.noise import with_noise

        return with_noise(circuit, self)

    def save(self, path: str | PathLike[str]) -> Path:
        """Write it as a TOML file that `tdn.load_noise` and every `--noise` read."""
        from tdn.files.noise_file import save_noise

        return save_noise(self, path)

    def __repr__(self) -> str:
        values = definition_of(self)
        words = [f"{name}={getattr(self, name):g}" for name in (*RATES, "bias") if name in values]
        words += [f"{len(values[key])} {key}" for key in ("qubits", "couplers") if key in values]
        return f"NoiseModel({', '.join(words)})"


def preset(name: str, p: Any, /, **changes: Any) -> NoiseModel:
    """Return one of the `PRESETS` at the rate p."""
    p, units = checked_rate(p, "p"), PRESETS[name]
    if p * max(units.values()) > 1:
        raise InputError(
            f"p = {p:g} puts a rate of {name} outside [0, 1]; the most is "
            f"{1 / max(units.values()):g}"
        )
    rates: dict[str, Any] = _times(units, p)
    rates["name"] = None if changes else name
    return NoiseModel(**rates | changes)


def largest_rate(model: NoiseModel) -> float:
    """Return the largest of a model's rates, those of its tables included."""
    listed = [rate for own in model.qubits.values() for rate in own.values()]
    return float(
        max([*(getattr(model, name) for name in RATES), *listed, *model.couplers.values()])
    )


def _times(rates: Mapping[Any, float], factor: float) -> dict[Any, float]:
    """Twelve digits keep 5·0.001 at 0.005, however it is reached. A unit of 1 keeps all digits."""
    return {
        key: factor if rate == 1 else float(f"{rate * factor:.12g}") for key, rate in rates.items()
    }


def _scaled(model: NoiseModel, factor: float) -> dict[str, Any]:
    return {
        **_times({name: getattr(model, name) for name in RATES}, factor),
        "qubits": {qubit: _times(rates, factor) for qubit, rates in model.qubits.items()},
        "couplers": _times(model.couplers, factor),
    }


def definition_of(model: NoiseModel, unit: float | None = None) -> dict[str, Any]:
    """Return what differs from a model without noise, as plain JSON.

    In a `unit`, the rates are rounded, so that models which differ only in their `p` come out
    equal.
    """

    def own(rates: Mapping[Any, float]) -> dict[Any, float]:
        return {key: float(f"{rate / unit:.9g}") if unit else rate for key, rate in rates.items()}

    found: dict[str, Any] = own({name: rate for name in RATES if (rate := getattr(model, name))})
    if model.bias != UNBIASED:
        found["bias"] = "inf" if math.isinf(model.bias) else model.bias
    if model.qubits:
        found["qubits"] = {str(qubit): own(rates) for qubit, rates in model.qubits.items()}
    if model.couplers:
        found["couplers"] = own({f"{a}-{b}": rate for (a, b), rate in model.couplers.items()})
    return found


def label_of(model: NoiseModel) -> str:
    """Return a name for results, which models share only if they differ in nothing but `p`."""
    digest = hashlib.sha256(json.dumps(definition_of(model, model.p)).encode()).hexdigest()[:6]
    usual = "model" if model.bias == UNBIASED else f"bias {model.bias:g}"
    return f"{model.name or usual} {digest}"


def _table(value: Any, what: str, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping | None):
        raise InputError(f"{what} must be a mapping such as {example}, not {described(value)}")
    return value or {}


def _checked_qubits(given: Any) -> dict[int, dict[str, float]]:
    found = {}
    for key, rates in _table(given, "qubits", '{3: {"measure": 0.02}}').items():
        qubit = whole(key, "a qubit of the table", 0)
        listed = _table(rates, f"the rates of qubit {qubit}", '{"measure": 0.02}').items()
        own = {choose(kind, QUBIT_RATES, "rate of a qubit"): rate for kind, rate in listed}
        found[qubit] = {
            kind: checked_rate(own[kind], f"the rate {kind} of qubit {qubit}")
            for kind in QUBIT_RATES
            if kind in own
        }
    return dict(sorted(found.items()))


def _checked_couplers(given: Any) -> dict[tuple[int, int], float]:
    found: dict[tuple[int, int], float] = {}
    for key, value in _table(given, "couplers", "{(0, 4): 0.01}").items():
        a, b = sorted(pair(key, "a coupler"))
        if a < 0 or a == b:
            raise InputError(f"a coupler joins two qubits, numbered from 0, not {a} and {b}")
        rate = checked_rate(value, f"the rate of the coupler {a}-{b}")
        if found.setdefault((a, b), rate) != rate:
            raise InputError(f"the coupler {a}-{b} has two rates; it has one for both directions")
    return dict(sorted(found.items()))
