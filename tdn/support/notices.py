"""What we tell the user unasked: warnings, and why a first call takes long."""

import inspect
import sys
import threading
import warnings
from typing import Any

from tdn.errors import ReadingWarning

PACKAGES = ("tdn", "decoders")
_COMPILING = (
    "tdn: compiling for this processor, which takes some seconds. Later runs use the cached result."
)
# Whoever takes this lock makes the announcement, and never gives the lock back.
_unannounced: Any = threading.Lock()


def notify(message: str, category: type[Warning] = ReadingWarning) -> None:
    """Give a warning that points at the user's own line, however deep in our packages it arises."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in (*PACKAGES, "functools"):
        level += 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)


def announce_compilation() -> None:
    # A progress bar stands in for sys.stderr, and prints above itself.
    if sys.__stderr__ and sys.__stderr__.isatty() and _unannounced.acquire(False):
        print(_COMPILING, file=sys.stderr, flush=True)


def share_announcement(lock: Any) -> None:
    """Have the processes that are given the same lock announce once between them."""
    global _unannounced
    if not _unannounced.acquire(False):
        lock.acquire(False)
    _unannounced = lock
