"""Compiled kernels on a disk that may be full, or shared with other processes and processors."""

import hashlib
import os
import pickle
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class _Entries:
    """A file for each signature and processor, named after both.

    Numba numbers its files in an index without a lock, so that two processes can give one number
    to different machine code.
    """

    def __init__(self, folder: str, stem: str) -> None:
        self._folder, self._stem = Path(folder), stem

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr((numba.__version__, key)).encode()).hexdigest()
        return self._folder / f"{self._stem}.{digest[:16]}.nbc"

    def load(self, key: Any) -> Any:
        stored = self._path(key).read_bytes()
        checksum, pickled = stored[:32], stored[32:]
        if hashlib.sha256(pickled).digest() != checksum:
            return None
        own_key, data = pickle.loads(pickled)
        return data if own_key == key else None

    def save(self, key: Any, data: Any) -> None:
        pickled, scratch = dumps((key, data)), self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            scratch.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            os.replace(scratch, self._path(key))
        finally:
            scratch.unlink(missing_ok=True)

    def __bool__(self) -> bool:
        return any(name.startswith(self._stem) for name in os.listdir(self._folder))

    def flush(self) -> None:
        """A changed kernel has another name, so nothing here goes stale."""


class KernelCache(FunctionCache):  # type: ignore[misc]
    """What cannot be read or written is compiled again."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Entries(self.cache_path, self._impl.filename_base)

    @property
    def is_empty(self) -> bool:
        """Whether it has nothing, for any signature or processor."""
        with suppress(OSError):
            return not self._cache_file
        return True

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError, pickle.PickleError, AttributeError, ImportError):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, data)
