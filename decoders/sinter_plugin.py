"""Our decoders for sinter."""

from dataclasses import asdict
from typing import Any

import sinter

import tdn
from decoders.decoder import Decoder
from decoders.methods.table import TABLE
from decoders.presets import from_dem
from tdn.interface import Bits, as_finite


class _Compiled(sinter.CompiledDecoder):  # type: ignore[misc]
    def __init__(self, decoder: Decoder) -> None:
        self.decoder = decoder

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        return self.decoder.predict(bit_packed_detection_event_data, bit_packed=True)


class SinterDecoder(sinter.Decoder):  # type: ignore[misc]
    """Holds no built decoder, because sinter pickles it to its workers."""

    def __init__(
        self, method: str, code: tdn.FiniteCode | None, settings: dict[str, Any] | None = None
    ) -> None:
        self.method, self.code, self.settings = method, code, settings or {}

    def compile_decoder_for_dem(self, *, dem: Any) -> _Compiled:
        return _Compiled(from_dem(dem, self.method, code=self.code, **self.settings))

    def __repr__(self) -> str:
        return f"<{self.method} decoder for sinter>"


def sinter_decoders(
    code: tdn.FiniteCode | str | None = None, **settings: Any
) -> dict[str, SinterDecoder]:
    """Return {"tdn-auto": …, "tdn-symatch": …}: every method but the lr- ones.

    With `settings`, it has only the methods that take them all. sinter merges runs by their
    decoder's name, so each name then lists the settings. With `code` (see `from_dem`) the names end
    in "+code", for the same reason.

    >>> from decoders import sinter_decoders
    >>> sinter_decoders()["tdn-auto"]
    <auto decoder for sinter>
    >>> list(sinter_decoders(effort=4))
    ['tdn-auto-effort=4']
    """
    code = None if code is None else as_finite(code)
    given = {name: value for name, value in sorted(settings.items()) if value is not None}
    methods = [method for method in TABLE.values() if not method.left_right]
    decoders = {}
    for method in [m for m in methods if given.keys() <= set(m.setting_names)] or methods[:1]:
        checked = asdict(method.settings.of(method.name, given))
        words = (f"{name}={str(checked[name]).removesuffix('.0')}" for name in given)
        name = "-".join(["tdn", method.name, *words]) + ("" if code is None else "+code")
        decoders[name] = SinterDecoder(method.name, code, given)
    return decoders


def sinter_efforts() -> dict[str, SinterDecoder]:
    """Return `auto` at the efforts ¼, ½, 2, 4, … 64, for sinter's command, which can pass no
    settings.

    >>> from decoders import sinter_efforts
    >>> "tdn-auto-effort=8" in sinter_efforts()
    True
    """
    each = (sinter_decoders(effort=2.0**power) for power in range(-2, 7) if power)
    return {name: decoder for decoders in each for name, decoder in decoders.items()}
