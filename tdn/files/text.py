"""Reading the text files that people write, in whatever encoding their editor chose."""

import codecs
import os

from tdn.errors import InputError, LimitError
from tdn.support.arguments import file_path
from tdn.support.inputs import note_input
from tdn.support.notices import notify

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, wide text shows in the zero bytes of its first character, which is ASCII.
_ZEROS = (
    ((False, True, True, True), "utf-32-le"),
    ((True, True, True, False), "utf-32-be"),
    ((False, True), "utf-16-le"),
    ((True, False), "utf-16-be"),
)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"\x93NUMPY", b"%PDF", b"\xd0\xcf\x11\xe0", b"\x89PNG")


def wide_encoding(data: bytes) -> str | None:
    """Return the kind of UTF-16 or UTF-32 that starts with these bytes, if any."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    zeros = tuple(byte == 0 for byte in data[:4])
    return next((name for pattern, name in _ZEROS if zeros[: len(pattern)] == pattern), None)


def read_bytes(path: str | os.PathLike[str], max_bytes: int) -> bytes:
    try:
        with open(file_path(path), "rb") as file:
            note_input(file.fileno())
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise LimitError(f"{path} is over the limit of {max_bytes:,} bytes")
    return data


def decoded(data: bytes, path: object) -> str:
    """Return Unicode or Windows text with any line endings, which become line feeds."""
    if data.startswith(_ARCHIVES):
        raise InputError(f"{path} is an archive or another binary file, not text")
    encoding = wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding or b"\0" in data:
            raise InputError(f"{path}, line {line}: this is not text, or it is cut off") from None
        notify(f"{path}, line {line}: this is not UTF-8, so it was read as Windows-1252")
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | os.PathLike[str], max_bytes: int) -> str:
    return decoded(read_bytes(path, max_bytes), path)
