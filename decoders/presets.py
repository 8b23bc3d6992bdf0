"""From a method's name and a code or a detector error model to a decoder."""

from __future__ import annotations

import math
import warnings
from numbers import Real
from typing import Any

import tdn
from decoders.decoder import Decoder
from decoders.graphs.panel import MAX_GRAPHS
from decoders.methods.auto import Auto
from decoders.methods.bposd import BpOsd
from decoders.methods.symatch import Symatch
from decoders.model.code_noise import CodeModel
from decoders.model.error_model import ErrorModel
from decoders.names import METHODS
from tdn.errors import InputError
from tdn.support.arguments import choose, whole

_MAX_SETTING = 1_000_000


class UndecidedLogicalsWarning(UserWarning):
    """Some logicals are settled by a low-weight solve, because no symmetry graph decides them."""


def resolve_settings(method: str, given: dict[str, Any]) -> dict[str, Any]:
    """All of a method's settings. The defaults of the paper's methods are the paper's."""
    settings: dict[str, Any] = {}
    if method == "auto":
        settings |= {"effort": 1.0, "seed": 0, "distance": None}
    if "bp" in method or "lr-" in method:
        settings["iterations"] = 1000
    if "lr-" in method:
        settings["distance"] = None
    if "simplex" in method or method == "correlated":
        settings["max_graphs"] = MAX_GRAPHS
    if method == "correlated":
        settings["epsilon"] = None
    if method == "bposd":
        settings["osd_order"] = 10
    for name, value in given.items():
        if name not in settings:
            raise InputError(
                f"{method} has no setting {name!r}; it has {', '.join(settings) or 'none'}"
            )
        if value is None:
            continue
        if name in ("effort", "epsilon"):
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} must be a positive number, not {value!r}")
            settings[name] = float(value)
        else:
            settings[name] = whole(value, name, 0 if name in ("seed", "osd_order") else 1)
        if name != "seed" and settings[name] > _MAX_SETTING:
            raise InputError(f"{name} must be at most {_MAX_SETTING:,}")
    return settings


def share_settings(methods: list[str], given: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """For each method, the given settings that it has. One that none has is an error."""
    names = [choose(method, METHODS, "method") for method in methods]
    own = {m: {k: v for k, v in given.items() if k in resolve_settings(m, {})} for m in names}
    for setting in given.keys() - {setting for taken in own.values() for setting in taken}:
        resolve_settings(names[0], {setting: given[setting]})
    return own


def make_decoder(model: ErrorModel, method: str, threads: int, given: dict[str, Any]) -> Decoder:
    method = choose(method, METHODS, "method")
    kind = {"auto": Auto, "bposd": BpOsd}.get(method, Symatch)
    decoder: Decoder = kind(model, method, threads, resolve_settings(method, given))
    return decoder


def undecided_notice(decoder: Decoder) -> str | None:
    if not isinstance(decoder, Symatch) or not decoder.undecided:
        return None
    return (
        f"no symmetry graph decides {decoder.undecided} of the {decoder.model.observable_count} "
        f"logicals, so {decoder.method} settles those by a low-weight solve"
    )


def _announced(decoder: Decoder) -> Decoder:
    if notice := undecided_notice(decoder):
        warnings.warn(notice, UndecidedLogicalsWarning, stacklevel=3)
    return decoder


def build(
    finite: tdn.CodeBlock,
    method: str = "auto",
    *,
    p: Any = 0.01,
    noise: str = "bit-flip",
    rounds: int | None = None,
    q: Any = None,
    threads: int = 1,
    **settings: Any,
) -> Decoder:
    """A decoder for a code on a torus or a patch.

    Args:
        method: one of `METHODS`.
        p: the error rate, or one for each qubit.
        noise: "bit-flip" (syndromes follow `finite.hz`), "phase-flip" (`finite.hx`),
            "depolarizing" (`finite.stabilizers`), or "phenomenological": bit flips over d rounds.
        rounds: repeats any of these, with faulty measurements in all rounds but the last. A
            syndrome is then the changes of the checks, round after round.
        q: the rate of measurement errors, or one for each check. The default is p.
        threads: how many threads share a batch.
        settings: those of the method, such as `effort` for auto; see docs/decoders.md.
    """
    return _announced(
        make_decoder(CodeModel(finite, p, noise, rounds, q), method, threads, settings)
    )


def from_dem(
    dem: Any,
    method: str = "auto",
    *,
    code: tdn.CodeBlock | None = None,
    threads: int = 1,
    **settings: Any,
) -> Decoder:
    """A decoder for a stim detector error model (or circuit); call its `predict`.

    No code or coordinates are needed. For a model of `memory_circuit`, `code` lets the matching
    methods use the torus and its covers as well.
    """
    from decoders.model.dem import CircuitModel

    return _announced(make_decoder(CircuitModel(dem, code), method, threads, settings))
