"""Stim's circuits and detector error models, read whole."""

import os
import re
from typing import Any

from tdn.errors import InputError
from tdn.files.text import read_bytes, read_text
from tdn.support.arguments import file_path

_MAX_BYTES = 1 << 29
_INSTRUCTION = re.compile(rb"^[ \t]*(DETECTOR|OBSERVABLE_INCLUDE|TICK|error[(\[])", re.I | re.M)
_ERROR_LINE = re.compile(r"^[ \t]*error[(\[]", re.I | re.M)


def is_circuit_file(path: str | os.PathLike[str]) -> bool:
    """Return whether a file holds a circuit, by its suffix, or by an instruction of stim's that no
    file of checks has.
    """
    if file_path(path).suffix.lower() in (".stim", ".dem"):
        return True
    try:
        data = read_bytes(path, _MAX_BYTES)
    except InputError:
        return False
    return bool(_INSTRUCTION.search(data.replace(b"\0", b"")))


def read_stim(path: str | os.PathLike[str], kind: Any = None) -> Any:
    """Return a `stim.Circuit` or `stim.DetectorErrorModel`, by default whichever the text is."""
    import stim

    from tdn.faults.stim_models import parsed

    text = read_text(path, _MAX_BYTES)
    kind = kind or (stim.DetectorErrorModel if _ERROR_LINE.search(text) else stim.Circuit)
    what = "circuit" if kind is stim.Circuit else "detector error model"
    return parsed(text, kind, f"{path} is not a stim {what}")
