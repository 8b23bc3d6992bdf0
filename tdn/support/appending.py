"""Adding to a file that a long run resumes from."""

import os
import sys
from contextlib import suppress
from typing import IO

from tdn.errors import InputError


def append_text(file: IO[bytes], text: str, encoding: str = "utf-8") -> None:
    """All of the text or none. A disk that fills up takes part of a write without an error."""
    size, rest = os.fstat(file.fileno()).st_size, text.encode(encoding, "replace")
    try:
        while rest:
            rest = rest[file.write(rest) :]
    except OSError as error:
        with suppress(OSError):
            file.truncate(size)
        cause = f"{error.strerror}; the rows so far are kept, and the same call resumes from them"
        raise OSError(error.errno, cause, str(file.name)) from None


def lock_file(file: IO[bytes], path: object) -> None:
    """Two runs on one file would both do the same seeded work."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another run is writing {path}; wait for it or use another file"
            ) from None
