"""Our decoders for sinter."""

from __future__ import annotations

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

    def __init__(self, method: str, code: tdn.FiniteCode | None) -> None:
        self.method, self.code = method, code

    def compile_decoder_for_dem(self, *, dem: Any) -> _Compiled:
        return _Compiled(from_dem(dem, self.method, code=self.code))

    def __repr__(self) -> str:
        return f"<{self.method} decoder for sinter>"


def sinter_decoders(code: tdn.FiniteCode | str | None = None) -> dict[str, SinterDecoder]:
    """{"tdn-auto": …, "tdn-symatch": …}: every method but the lr- ones, with its defaults.

    They take no settings, because sinter would merge runs that differ only in those. With
    `code` (see `from_dem`) the names end in "+code", for the same reason.

    >>> sinter_decoders()["tdn-auto"]
    <auto decoder for sinter>
    """
    code = None if code is None else as_finite(code)
    suffix = "" if code is None else "+code"
    return {f"tdn-{m}{suffix}": SinterDecoder(m, code) for m in TABLE if not TABLE[m].left_right}
