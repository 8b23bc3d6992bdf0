"""Which form a file has. Its content decides, and its suffix only where the content cannot."""

import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tdn import limits
from tdn.codes.matrix_code import named_readings
from tdn.errors import InputError, LimitError, TdnError
from tdn.files.alist import alist_readings, is_alist
from tdn.files.arrays import MARKS, array_readings
from tdn.files.matrix_market import BANNER, market_readings
from tdn.files.text import decoded, read_bytes
from tdn.notation.printed import require_binary
from tdn.notation.readings import Reading, combined, names_by_kind
from tdn.notation.text import text_readings

# What the libraries raise for a damaged file.
_DAMAGE = ValueError, OSError, EOFError, LookupError, TypeError, OverflowError, NotImplementedError


@contextmanager
def blamed_on(source: object) -> Iterator[None]:
    """Give the file's name to the errors that arise within it."""
    from scipy.io.matlab import MatReadError

    try:
        yield
    except TdnError as error:
        raise type(error)(f"{source}: {error}") from None
    except RecursionError:
        raise LimitError(f"{source}: its lists nest beyond the limit of the reader") from None
    except (*_DAMAGE, zipfile.BadZipFile, zlib.error, MatReadError) as error:
        raise InputError(f"{source} is damaged, or of no form that tdn reads: {error}") from None


def content_of(path: Path) -> bytes | str:
    """Return the bytes of a binary form, or else the text."""
    data = read_bytes(path, limits.MAX_FILE_BYTES)
    # The oldest MATLAB files have no mark.
    if data.startswith(MARKS) or (path.suffix.lower() == ".mat" and data[1:4] == b"\0\0\0"):
        return data
    return decoded(data, path)


def json_table(content: bytes | str, suffix: str) -> dict[str, Any] | None:
    """Return the JSON object that is the whole text, if it is one."""
    if not isinstance(content, str) or not re.match(r'\s*\{\s*"[^"]*"\s*:', content):
        return None
    try:
        table: dict[str, Any] = json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if suffix == ".json" or '"checks"' in content:
            raise InputError(f"it is not valid JSON: {error}") from None
        return None
    for key in table.keys() & {"field", "q", "order"}:
        require_binary(re.sub(r"^(GF|F)_?\(?|\)$", "", str(table[key])))
    return table


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = [key for key, _ in pairs]
    if len(set(keys)) < len(keys):
        raise InputError(f"the key {max(keys, key=keys.count)} is given twice")
    return dict(pairs)


def matrix_readings(content: bytes | str, path: Path, kind: str) -> list[Reading]:
    """Return the readings of a matrix of this kind, or for "stabilizers" of a whole code."""
    suffix = path.suffix.lower()
    if isinstance(content, bytes):
        return array_readings(content, kind)
    if BANNER.search(content):
        return market_readings(content, kind, path.stem.endswith(".stabilizers"))
    if is_alist(content, suffix):
        return alist_readings(content, kind)
    if (table := json_table(content, suffix)) is not None:
        names = [key for key, value in table.items() if isinstance(value, list)]
        chosen = names_by_kind(names or list(table), kind)
        stated = Reading({key: table[key] for key in ("n", "k") if key in table})
        qubits = table["n"] if type(table.get("n")) is int and table["n"] > 0 else None
        values = {own: table[name] for own, name in chosen.items()}
        return combined([named_readings(values, qubits), [stated]])
    try:
        return text_readings(content, kind)
    except InputError as error:
        if suffix in (".npz", ".npy", ".mtx", ".mat"):
            raise InputError(f"it does not start as {suffix} files do; as text, {error}") from None
        raise
