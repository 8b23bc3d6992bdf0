"""From pieces to the circuit that a user asks for: build, then compile, then add noise."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import stim

from tdn.circuits.composer import compose
from tdn.circuits.native import to_gates
from tdn.circuits.noise import NoisePass
from tdn.circuits.noise_model import PRESETS, NoiseModel, checked_rate, preset
from tdn.circuits.operations import IDLE, Operation, Repeat, each_operation
from tdn.circuits.pieces import Piece
from tdn.errors import InputError
from tdn.support.arguments import Default, choose

# The names of circuit noise, and their presets.
CIRCUIT_NOISES = {"uniform": "uniform", "circuit": "uniform", "si1000": "si1000", "em3": "em3"}


class Hardware(NamedTuple):
    """Its `noise` and its native `gates`, if it has any.

    is_released: whether to write the very text of release 0.3, on which stored shots rely. That has
        no coordinates and no tags, and its noise has the same effect.
    """

    noise: NoiseModel | None = None
    gates: str | None = None
    is_released: bool = False

    def circuit(self, pieces: Sequence[Piece | Repeat]) -> stim.Circuit:
        """Return the circuit of these pieces."""
        if self.is_released:
            return compose(pieces, self._as_released)
        circuit = compose(pieces, _without_idling)
        circuit = to_gates(circuit, self.gates) if self.gates is not None else circuit
        return self.noise.apply(circuit) if self.noise else circuit

    def _as_released(self, piece: Piece) -> list[Operation]:
        """Unless qubits have noise for waiting, one that holds nothing gets no line."""
        assert self.noise
        idlers = piece.coordinates if self.noise.waiting else ()
        noisy = NoisePass(self.noise, idlers, writes_zeros=True).noisy([*piece.operations])
        return [each._replace(tag="") for each in each_operation(noisy) if each.kind != IDLE]


def _without_idling(piece: Piece) -> list[Operation]:
    return [each for each in piece.operations if each.kind != IDLE or each.tag]


def as_noise(value: Any, names: Iterable[str] = CIRCUIT_NOISES, what: str = "noise") -> Any:
    """Return a `NoiseModel`, the one in a file, or else the one of these names that is meant."""
    if isinstance(value, NoiseModel):
        return value
    is_path = isinstance(value, str) and (os.path.isfile(value) or "." in value)
    is_name = isinstance(value, str) and value.strip().lower() in names
    if is_name or not (is_path or isinstance(value, os.PathLike)):
        return choose(value, names, what)
    from tdn.files.noise_file import load_noise

    return load_noise(value)


def hardware_of(noise: Any, p: float | None, gates: str | None = None) -> Hardware:
    """Return what these arguments ask for. A model is scaled to p, and a name needs one."""
    is_default, noise = isinstance(noise, Default), as_noise(noise, what="circuit noise")
    if isinstance(noise, NoiseModel):
        return Hardware(noise if p is None else noise.at(p), gates)
    if p is None and not is_default:
        raise InputError(f"the noise {noise} needs an error rate p, such as 0.001")
    if p is None:
        return Hardware(None, gates)
    largest = max(PRESETS[name := CIRCUIT_NOISES[noise]].values())
    if checked_rate(p, "p") * largest > 0.5:
        raise InputError(f"p must be at most {0.5 / largest:g} under {noise} circuit noise")
    if gates is not None or name == "em3":
        return Hardware(preset(name, p), gates)
    # A preset rounds its rates, and released circuits did not.
    rates: dict[str, Any] = {kind: p * unit for kind, unit in PRESETS[name].items()}
    return Hardware(NoiseModel(**rates, name=name), is_released=True)
