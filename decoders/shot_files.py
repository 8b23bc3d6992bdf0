"""Stim's files of shots, read and written a chunk at a time."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np
import stim

from tdn import InputError
from tdn.interface import Bits, wide_encoding

# A multiple of 64, which ptb64 needs.
_CHUNK_SHOTS = 4096


def _pieces(file: IO[bytes], format: str, bits: int) -> Iterator[bytes]:
    """The stream cut between shots. Raises ValueError if it ends inside one."""
    if format in ("b8", "ptb64"):
        size, shots = ((bits + 7) // 8, 1) if format == "b8" else (8 * bits, 64)
        while data := file.read(max(size, 1) * _CHUNK_SHOTS // shots):
            if not size or len(data) % size:
                raise ValueError(f"its length is no multiple of {size} bytes")
            yield data
    elif format == "r8":
        data = b""
        while (more := file.read(1 << 20)) or data:
            data += more
            runs = np.frombuffer(data, np.uint8).astype(np.int64)
            ends = 1 + np.flatnonzero(
                (np.cumsum(runs + (runs < 255)) % (bits + 1) == 0) & (runs < 255)
            )
            cuts = ends[_CHUNK_SHOTS - 1 :: _CHUNK_SHOTS].tolist() if more else ends[-1:].tolist()
            if not more and cuts != [len(data)]:
                raise ValueError("it ends inside a shot")
            yield from (data[start:stop] for start, stop in zip([0, *cuts], cuts, strict=False))
            data = data[cuts[-1] :] if cuts else data
    else:
        yield from _text_pieces(file, format)


def _text_pieces(file: IO[bytes], format: str) -> Iterator[bytes]:
    """Lines as people and shells write them, tidied into the one form that stim reads."""
    stream = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)  # type: ignore[type-var]
    text = io.TextIOWrapper(stream, wide_encoding(stream.peek(4)) or "utf-8-sig")
    try:
        while lines := list(islice(text, _CHUNK_SHOTS)):
            yield _tidied(lines, format)
    finally:
        text.detach()


def _tidied(lines: list[str], format: str) -> bytes:
    # Only in 01 does a line's length show that it is whole.
    if format != "01" and not lines[-1].endswith("\n") and lines[-1].strip():
        raise ValueError(
            "its last line has no line feed, so it may be cut short; add one if it is whole"
        )
    if format == "hits":
        # Here an empty line is a shot with no events.
        shots = [re.sub(r"\s*,\s*", ",", line.strip()) for line in lines if line.endswith("\n")]
    elif format == "dets":
        shots = [" ".join(line.split()) for line in lines if line.strip()]
    else:
        shots = "".join(lines).split()
    return "".join(f"{shot}\n" for shot in shots).encode()


def read_shots(
    file: IO[bytes], name: str, format: str, count: int, appended: int, unit: str = "detector"
) -> Iterator[Bits]:
    """Yield rows of `count` bits, a chunk at a time. `appended` observables are skipped.

    The `unit` is "detector" or "measurement".
    """
    bits, done = count + appended, 0
    widths = {f"num_{unit}s": count, "num_observables": appended}
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "shots")
        try:
            for data in _pieces(file, format, bits):
                if (
                    format == "b8"
                    and bits % 8
                    and max(data[bits // 8 :: bits // 8 + 1]) >> bits % 8
                ):
                    raise ValueError(f"bits are set beyond the last {unit}")
                scratch.write_bytes(data)
                shots = stim.read_shot_data_file(path=scratch, format=format, **widths)
                yield shots[:, :count].view(np.uint8)
                done += len(shots)
        except (ValueError, RuntimeError, IndexError) as error:
            cause = " ".join(str(error).split()).rstrip(".")
            raise InputError(
                f"{name} does not hold whole {format} shots of {count} {unit}s "
                f"(from shot {done} on): {cause}. "
                "It may be truncated, of another model, or in another --in_format"
            ) from None


class LostRows:
    """The rows of a file of lost results, in chunks of any size."""

    def __init__(self, file: IO[bytes], name: str, format: str, measurements: int) -> None:
        self._chunks = read_shots(file, name, format, measurements, 0, "measurement")
        self._waiting = np.zeros((0, measurements), np.uint8)

    def take(self, count: int) -> Bits:
        """Return the next so many, or all that are left."""
        while len(self._waiting) < count and (more := next(self._chunks, None)) is not None:
            self._waiting = np.vstack([self._waiting, more])
        taken, self._waiting = np.vsplit(self._waiting, [count])
        return taken


def encode_flips(flips: Bits, format: str) -> bytes:
    if format == "ptb64" and len(flips) % 64:
        raise InputError("ptb64 output needs a multiple of 64 shots; choose another --out_format")
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "flips")
        stim.write_shot_data_file(
            data=flips.astype(bool), path=scratch, format=format, num_observables=flips.shape[1]
        )
        # stim does not report a write that a full disk cut short.
        with suppress(ValueError, RuntimeError):
            width = {"num_observables": flips.shape[1]}
            if not flips.size or np.array_equal(
                stim.read_shot_data_file(path=scratch, format=format, **width), flips
            ):
                return scratch.read_bytes()
    raise OSError(f"cannot write in the temporary folder {Path(folder).parent}; is its disk full?")


def read_priors(path: str) -> Any:
    """Read a .npy file with a row for each shot or one for all. It is mapped, so it may be huge."""
    try:
        priors = np.lib.format.open_memmap(path, "r")
    except (ValueError, EOFError):
        raise InputError(f"{path} is no whole array of numbers; numpy.save writes one") from None
    if priors.ndim not in (1, 2):
        raise InputError(f"{path} needs one row or one a shot, not the shape {priors.shape}")
    return priors
