"""What every decoder offers: checked input, batches, packed bits, threads and pickling."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from decoders.model.error_model import ErrorModel
from decoders.model.parity import Parity
from decoders.stages.candidates import STAGES, Candidates
from tdn.errors import InputError
from tdn.ring.gf2 import Bits, Ints
from tdn.support.arguments import whole

Result = TypeVar("Result")


class ShotError(InputError):
    """One shot of a batch cannot be decoded."""

    def __init__(self, shot: int, problem: str) -> None:
        super().__init__(shot, problem)
        self.shot, self.problem = shot, problem

    def __str__(self) -> str:
        return f"shot {self.shot} {self.problem}"


@dataclass(frozen=True, eq=False)
class Detail:
    """Per shot: the correction, the model's faults behind it and their number, whether no likelier
    set of faults exists (False means unknown), and the name of the stage that found it."""

    corrections: Bits
    faults: Bits
    weights: Ints
    proved_minimal: Ints
    stages: Ints


class Decoder:
    """Made by `decoders.build` or `decoders.from_dem`. Shots are rows, counted from 0.

    A syndrome of the wrong length, with values other than 0 and 1, or that no error can make
    raises a ValueError that names the shot.

    >>> import decoders, tdn
    >>> gross = tdn.named("gross")
    >>> decoder = decoders.build(gross, p=0.01)
    >>> decoder.decode(gross.hz[:, 7].toarray().ravel()).nonzero()[0].tolist()
    [7]
    """

    # Rows of faults are held a chunk at a time, within about this many entries.
    _chunk_entries = 1 << 22

    def __init__(
        self, model: ErrorModel, method: str, threads: int, settings: dict[str, Any]
    ) -> None:
        self.model, self.method, self.settings = model, method, settings
        self.threads = whole(threads, "threads", 1)

    def _solve(self, syndromes: Bits) -> Candidates:
        raise NotImplementedError

    def _predict(self, syndromes: Bits) -> Bits:
        return self.model.flips_of(self._solve(syndromes).faults)

    def _correct(self, syndromes: Bits) -> Bits:
        return self.model.corrections_of(self._solve(syndromes).faults)

    def decode(self, syndrome: Any) -> Bits:
        """A correction with exactly this syndrome: n bits, or [X | Z] under depolarizing noise.

        Over several rounds it is the net correction of the qubits. For a detector error model it
        has a bit for each fault of `model`.
        """
        if hasattr(syndrome, "toarray"):
            syndrome = syndrome.toarray().ravel() if 1 in syndrome.shape else syndrome.toarray()
        return np.asarray(self.decode_batch([syndrome])[0])

    def decode_batch(self, syndromes: Any, *, bit_packed: bool = False) -> Bits:
        """One correction per row. With `bit_packed`, rows in and out are stim's b8 bytes."""
        return self._rows(self._correct, self.model.correction_length, syndromes, bit_packed)

    def predict(self, detection_events: Any, *, bit_packed: bool = False) -> Bits:
        """The observable flips of each row's correction. A single shot gives a single row."""
        if len(getattr(detection_events, "shape", ())) == 1 or _is_flat(detection_events):
            return np.asarray(self.predict([detection_events], bit_packed=bit_packed)[0])
        return self._rows(self._predict, self.model.observable_count, detection_events, bit_packed)

    def decode_with_detail(self, syndromes: Any) -> Detail:
        """`decode_batch`, with how each shot was decided."""
        parts = self._map(
            lambda chunk, _: self._solve(chunk), self._shaped(syndromes, False), False
        )
        faults, cost, floor, stage = map(np.concatenate, zip(*parts, strict=True))
        corrections = self.model.corrections_of(faults)
        return Detail(
            corrections,
            faults,
            faults.sum(axis=1, dtype=int),
            cost <= floor,
            np.array(STAGES)[stage],
        )

    def _rows(self, step: Callable[[Bits], Bits], width: int, shots: Any, packed: bool) -> Bits:
        shots = self._shaped(shots, packed)
        # Filling one array lets every chunk reuse the same scratch memory, which is far faster.
        out = np.empty((len(shots), (width + 7) // 8 if packed else width), np.uint8)

        def fill(chunk: Bits, start: int) -> None:
            rows = step(chunk)
            out[start : start + len(chunk)] = (
                np.packbits(rows, axis=1, bitorder="little") if packed else rows
            )

        self._map(fill, shots, packed)
        return out

    def _map(self, step: Callable[[Bits, int], Result], shots: Ints, packed: bool) -> list[Result]:
        size = min(max(self._chunk_entries // (self.model.fault_count + 1), 16), 16_384)
        size = min(size, max(1, -(-len(shots) // self.threads)))
        starts = range(0, max(len(shots), 1), size)

        def run(start: int) -> Result:
            return step(self._checked(shots[start : start + size], start, packed), start)

        if self.threads == 1 or len(starts) == 1:
            return list(map(run, starts))
        with ThreadPoolExecutor(self.threads) as pool:
            return list(pool.map(run, starts))

    def _shaped(self, shots: Any, packed: bool) -> Ints:
        count = self.model.detector_count
        width = (count + 7) // 8 if packed else count
        expected = f"this decoder's syndromes have {count} bits" + (
            f" in {width} bytes" if packed else ""
        )
        try:
            array = np.asarray(shots.toarray() if hasattr(shots, "toarray") else shots)
        except ValueError:
            shot = next(
                (i for i, row in enumerate(shots) if not _is_flat(row) or len(row) != width), 0
            )
            raise ShotError(shot, f"has the wrong length; {expected}") from None
        if array.shape == (0,):
            return np.zeros((0, width), np.uint8)
        if array.ndim != 2:
            raise InputError(
                f"expected one row per shot (decode takes a single shot), "
                f"not the shape {array.shape}; {expected}"
            )
        if array.shape[1] != width:
            raise ShotError(
                0, f"has length {array.shape[1]}, but {expected}; is it another code's?"
            )
        if packed and array.dtype != np.uint8:
            raise InputError(f"bit-packed shots must be an array of uint8, not {array.dtype}")
        return array

    @cached_property
    def _broken_symmetries(self) -> Parity:
        return Parity(self.model.symmetries)

    def _checked(self, chunk: Ints, start: int, packed: bool) -> Bits:
        def refuse(flags: Ints, problem: str) -> None:
            if flags.any():
                raise ShotError(start + int(flags.any(axis=1).argmax()), problem)

        count = self.model.detector_count
        if packed:
            refuse(
                chunk[:, count // 8 :] >> count % 8, f"has bits set beyond its {count} detectors"
            )
            chunk = np.unpackbits(chunk, axis=1, count=count, bitorder="little")
        elif chunk.dtype.kind != "b" and (chunk.dtype != np.uint8 or chunk.max(initial=0) > 1):
            refuse((chunk != 0) & (chunk != 1), "has a value other than 0 and 1")
        bits = np.require(chunk, np.uint8, ["C", "W"])
        refuse(
            self._broken_symmetries(bits),
            "has a syndrome that no error can produce (it is odd on a symmetry); check that it "
            "comes from this code and noise model, in this order of checks",
        )
        return bits

    def __reduce__(self) -> tuple[Any, ...]:
        # PyMatching and ldpc objects do not pickle, so a decoder is built anew from its model.
        from decoders.presets import make_decoder

        return make_decoder, (self.model, self.method, self.threads, self.settings)

    def __repr__(self) -> str:
        model = self.model
        return (
            f"<{self.method} decoder: {model.detector_count} detectors, {model.fault_count} faults>"
        )


def _is_flat(row: Any) -> bool:
    if isinstance(row, np.ndarray):
        return row.ndim == 1
    return isinstance(row, list | tuple) and bool(row) and not hasattr(row[0], "__len__")
