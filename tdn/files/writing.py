"""Writing a file whole or not at all."""

import os
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tdn.errors import InputError
from tdn.support.appending import flush_to_disk
from tdn.support.arguments import file_path
from tdn.support.inputs import require_no_input


@contextmanager
def written_whole(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Return a scratch path that replaces `path` if the block succeeds, and is removed if not."""
    target = file_path(path)
    require_no_input(target)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if target.exists() and not target.is_file():
        yield target  # A device or a pipe cannot be replaced.
        return
    target = target.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    # Processes on different machines can have one number.
    scratch = target.with_name(f".{uuid.uuid4().hex[:8]}.{target.name}")
    try:
        try:
            _create_like(scratch, target)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        yield scratch
        with open(scratch, "r+b") as file:
            flush_to_disk(file)
        os.replace(scratch, target)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _create_like(scratch: Path, target: Path) -> None:
    """The replacement of a private file is private from its first byte."""
    if not target.exists():
        scratch.touch()
        return
    old = target.stat()
    scratch.touch(0o600)
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(scratch, -1, old.st_gid)
            os.chown(scratch, old.st_uid, -1)
    # SMB mounts have no permissions to set.
    with suppress(OSError):
        scratch.chmod(stat.S_IMODE(old.st_mode))


def write_whole(path: str | os.PathLike[str], data: bytes) -> Path:
    """Write all of the data to `path`, or else leave the file as it was. Return the path."""
    with written_whole(path) as scratch:
        scratch.write_bytes(data)
    return Path(path)
