"""Warnings that point at the user's own line, however deep in our packages they arise."""

import inspect
import warnings

from tdn.errors import ReadingWarning

_OURS = ("tdn", "decoders", "functools")


def notify(message: str, category: type[Warning] = ReadingWarning) -> None:
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in _OURS:
        level += 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)
