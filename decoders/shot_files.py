"""Stim's files: circuits and models read whole, shots read and written a chunk at a time."""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np
import stim

from tdn.errors import InputError
from tdn.files.text import read_text
from tdn.ring.gf2 import Bits

_MAX_MODEL_BYTES = 1 << 29
# A multiple of 64, which ptb64 needs.
_CHUNK_SHOTS = 4096


def read_stim(path: str | os.PathLike[str], kind: Any) -> Any:
    """A `stim.Circuit` or `stim.DetectorErrorModel`, with errors that name the file."""
    text = read_text(path, _MAX_MODEL_BYTES)
    try:
        # Without a final line feed, stim never returns from an unclosed tag.
        return kind(text + "\n")
    except (ValueError, IndexError) as error:
        what = "circuit" if kind is stim.Circuit else "detector error model"
        raise InputError(f"{path} is not a stim {what}: {str(error).splitlines()[0]}") from None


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
        while lines := list(islice(file, _CHUNK_SHOTS)):
            data = b"".join(lines).removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
            if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
                raise ValueError("it is UTF-16 text; save it as UTF-8")
            # Only in 01 does a line's length show that it is whole.
            if format != "01" and not data.endswith(b"\n"):
                raise ValueError("its last line has no line feed")
            yield b"".join(line + b"\n" for line in data.split()) if format == "01" else data


def read_shots(
    file: IO[bytes], name: str, format: str, detectors: int, appended: int
) -> Iterator[Bits]:
    """Detection events, a chunk at a time. `appended` observables after each shot are skipped."""
    bits, done = detectors + appended, 0
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "shots")
        try:
            for data in _pieces(file, format, bits):
                if (
                    format == "b8"
                    and bits % 8
                    and max(data[bits // 8 :: bits // 8 + 1]) >> bits % 8
                ):
                    raise ValueError("bits are set beyond the last detector")
                scratch.write_bytes(data)
                shots = stim.read_shot_data_file(
                    path=scratch, format=format, num_detectors=detectors, num_observables=appended
                )
                yield shots[:, :detectors].view(np.uint8)
                done += len(shots)
        except (ValueError, RuntimeError, IndexError) as error:
            cause = " ".join(str(error).split()).rstrip(".")
            raise InputError(
                f"{name} does not hold whole {format} shots of {detectors} detectors "
                f"(from shot {done} on): {cause}. "
                "It may be truncated, of another model, or in another --in_format"
            ) from None


def encode_flips(flips: Bits, format: str) -> bytes:
    if format == "ptb64" and len(flips) % 64:
        raise InputError("ptb64 output needs a multiple of 64 shots; choose another --out_format")
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "flips")
        stim.write_shot_data_file(
            data=flips.astype(bool), path=scratch, format=format, num_observables=flips.shape[1]
        )
        return scratch.read_bytes()
