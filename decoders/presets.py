"""From a method's name and a code or a detector error model to a decoder."""

from typing import Any

import tdn
from decoders.decoder import Decoder
from decoders.model.code_noise import CodeModel
from decoders.names import DEFAULT_NOISE
from tdn.interface import instance, notify


class UndecidedLogicalsWarning(UserWarning):
    """Some logicals are settled by a low-weight solve, because no symmetry graph decides them."""


def undecided_notice(decoder: Decoder) -> str | None:
    if not decoder.undecided:
        return None
    return (
        f"no symmetry graph decides {decoder.undecided} of the {decoder.model.observable_count} "
        f"logicals, so {decoder.method} settles those by a low-weight solve"
    )


def _announced(decoder: Decoder) -> Decoder:
    if notice := undecided_notice(decoder):
        notify(notice, UndecidedLogicalsWarning)
    return decoder


def build(
    finite: tdn.CodeBlock | tdn.SubsystemBlock | str,
    method: str = "auto",
    *,
    p: Any = 0.01,
    noise: str = DEFAULT_NOISE,
    rounds: int | None = None,
    q: Any = None,
    threads: int = 1,
    **settings: Any,
) -> Decoder:
    """Return a `Decoder` for a code on a torus or a patch, or for a named code.

    A subsystem code's syndromes are those of its stabilizers, and a correction is right if it
    leaves a product of gauge checks.

    Args:
        method: one of `METHODS`.
        p: the error rate from 0 to 1, or one for each qubit.
        noise: "bit-flip" (syndromes follow `finite.hz`), "phase-flip" (`finite.hx`),
            "depolarizing" (`finite.stabilizers`), or "phenomenological": bit flips over d rounds.
            The default for a code that is not CSS is "depolarizing".
        rounds: repeats any of these, with faulty measurements in all rounds but the last. A
            syndrome is then the changes of the checks, round after round.
        q: the rate of measurement errors, or one for each check. The default is p.
        threads: how many threads share a batch.
        settings: those of the method, such as `effort` for auto; see docs/decoders.md.

    >>> from decoders import build
    >>> build("gross", p=0.03).guaranteed_weight
    5
    """
    return _announced(Decoder(CodeModel(finite, p, noise, rounds, q), method, threads, settings))


def from_dem(
    dem: Any,
    method: str = "auto",
    *,
    code: tdn.CodeBlock | str | None = None,
    loss: float | None = None,
    threads: int = 1,
    **settings: Any,
) -> Decoder:
    """Return a `Decoder` for a stim detector error model or circuit; call its `predict`.

    No code or coordinates are needed. For a model of `memory_circuit`, `code` lets the matching
    methods use the torus and its covers as well. The other arguments are those of `build`.

    `loss` is a circuit's rate of atom loss, as for `sample_with_loss`. `predict` then takes `lost`.
    A circuit that a `tdn.NoiseModel` has given its own rates of loss needs none.

    >>> import stim
    >>> from decoders import from_dem
    >>> from_dem(stim.DetectorErrorModel("error(0.1) D0 L0")).predict([1]).tolist()
    [1]
    """
    import stim

    from decoders.model.long_dem import circuit_model
    from tdn.interface import with_loss

    if loss is not None:
        dem = with_loss(instance(dem, stim.Circuit, "with a loss, the model"), loss)
    return _announced(Decoder(circuit_model(dem, code), method, threads, settings))
