"""Adding to a file that a long run resumes from."""

import errno
import os
import stat
import sys
from contextlib import suppress
from typing import IO

from tdn.errors import InputError, LimitError


def append_text(file: IO[bytes], text: str, encoding: str = "utf-8") -> None:
    """Append all of the text or none.

    A disk that fills up takes part of a write without an error.
    """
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
    """Lock a file, as two runs on it would both do the same seeded work.

    Lustre and NFS may have no locks. A run then goes on without one.
    """
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another run is writing {path}; wait for it or use another file"
            ) from None
        except OSError as error:
            # On SMB, a lock that another machine holds shows as a lack of permission.
            if error.errno == errno.EACCES:
                raise InputError(f"another run has locked {path}; use another file") from None


def stored_bytes(file: IO[bytes], most: int) -> bytes:
    """Read the file through the descriptor that holds the lock, as SMB shuts out all others."""
    status = os.fstat(file.fileno())
    if not stat.S_ISREG(status.st_mode):
        return b""
    if status.st_size > most:
        raise LimitError(f"{file.name} is over the limit of {most:,} bytes")
    file.seek(0)
    return file.read()


def flush_to_disk(file: IO[bytes]) -> None:
    """Flush a file to the disk, as network file systems report a full disk only then.

    Some files cannot be flushed at all.
    """
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
            raise
