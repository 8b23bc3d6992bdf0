"""A file with a JSON record on each line, from which proofs and searches resume."""

import json
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from tdn.errors import InputError
from tdn.support.appending import append_text, flush_to_disk, lock_file, stored_bytes
from tdn.support.arguments import file_path

Record = dict[str, Any]
_MAX_BYTES = 1 << 32
_HEADER = '{"tdn": "journal", "format": 1}\n'


class Journal:
    """Many runs may share one. Each record names its `run`."""

    def __init__(self, records: Iterable[Record] = (), file: IO[bytes] | None = None) -> None:
        self._records, self._file, self._lock = list(records), file, threading.Lock()

    @property
    def is_kept(self) -> bool:
        return self._file is not None

    def of(self, run: str) -> list[Record]:
        return [record for record in self._records if record["run"] == run]

    def adopt(self, run: str, records: Iterable[Record]) -> None:
        """Take the records of another run for earlier ones of this. The file stays as it is."""
        self._records[:0] = [{**record, "run": run} for record in records]

    def add(self, run: str, **record: Any) -> None:
        with self._lock:
            self._records.append(record := {"run": run, **record})
            if self._file:
                append_text(self._file, json.dumps(record) + "\n")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the errors that an edited record causes into one message."""
        try:
            yield
        except (KeyError, IndexError, TypeError, ValueError):
            name = self._file and self._file.name
            raise InputError(f"a record of {name} has been altered; use another file") from None


@contextmanager
def open_journal(path: str | os.PathLike[str] | None) -> Iterator[Journal]:
    """Open a journal, and drop a last line that a kill cut short."""
    if path is None:
        yield Journal()
        return
    with open(file_path(path), "a+b", buffering=0) as file:
        lock_file(file, path)
        data = stored_bytes(file, _MAX_BYTES)
        whole_lines = data[: data.rfind(b"\n") + 1]
        start = data.replace(b"\r", b"").rstrip(b"\0")[: len(_HEADER)]
        if not _HEADER.encode().startswith(start):
            raise InputError(f"{path} is not a journal of this version of tdn; use another file")
        lines = enumerate(whole_lines.splitlines()[1:], start=2)
        records = [
            _record(line, f"{path}, line {number}") for number, line in lines if line.strip()
        ]
        if whole_lines != data:
            file.truncate(len(whole_lines))
        if not whole_lines:
            append_text(file, _HEADER)
        yield Journal(records, file)
        flush_to_disk(file)


def _record(line: bytes, where: str) -> Record:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or "run" not in record:
        raise InputError(f"{where}: this is no record of a journal; remove that line")
    return record
