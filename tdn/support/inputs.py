"""The files that a command reads, none of which it may write over."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from tdn.errors import InputError

_inputs: ContextVar[set[tuple[int, int]] | None] = ContextVar("inputs", default=None)


def _identity(path: str | os.PathLike[str] | int) -> tuple[int, int] | None:
    """The same for all links and spellings of a file. A device or a pipe has none."""
    with suppress(OSError, ValueError):
        if stat.S_ISREG((status := os.stat(path)).st_mode):
            return status.st_dev, status.st_ino
    return None


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Guard the inputs within it. A program, unlike a command, may well save over what it read."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: str | os.PathLike[str] | int) -> None:
    """Remember that the file of this path or descriptor is read."""
    if (inputs := _inputs.get()) is not None and (identity := _identity(path)):
        inputs.add(identity)


def require_no_input(path: str | os.PathLike[str]) -> None:
    """Refuse a path that is to be written or removed, if its file is an input."""
    if _identity(path) in (_inputs.get() or ()):
        raise InputError(f"{path} is an input of this command, and would be lost; use another name")
