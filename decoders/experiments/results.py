"""Counts of failures, and the append-only CSV file in sinter's format that keeps them."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import math
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from tdn.errors import InputError
from tdn.files.text import read_text

FORMAT = 1
_MAX_BYTES = 1 << 30
_Z_95 = 1.959964


@dataclass(frozen=True)
class Result:
    """Failures of one method under the terms in `metadata`. A shot fails if any logical does."""

    method: str
    metadata: dict[str, Any]
    shots: int = 0
    failures: int = 0
    seconds: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def strong_id(self) -> str:
        """Differs if anything differs that could change a count, so such runs never merge."""
        return hashlib.sha256(
            json.dumps([self.method, self.metadata], sort_keys=True).encode()
        ).hexdigest()

    @property
    def rate(self) -> float:
        """Failures per shot."""
        return self.failures / self.shots if self.shots else math.nan

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for `rate`."""
        spread = self.failures * (1 - self.rate) if self.shots else 0.0
        middle, half = self.failures + _Z_95**2 / 2, _Z_95 * math.sqrt(spread + _Z_95**2 / 4)
        low, high = ((middle + sign * half) / (self.shots + _Z_95**2) for sign in (-1, 1))
        return low if self.failures else 0.0, high if self.failures < self.shots else 1.0

    def per_round(self, rate: float) -> float:
        """The rate r with 1 − (1 − r)^rounds equal to a rate per shot."""
        return (
            -math.expm1(math.log1p(-rate) / (self.metadata.get("rounds") or 1)) if rate < 1 else 1.0
        )

    def __add__(self, other: Result) -> Result:
        sums = (
            self.shots + other.shots,
            self.failures + other.failures,
            self.seconds + other.seconds,
        )
        return Result(self.method, self.metadata, *sums, self.counts + other.counts)


def _parse(text: str, path: object) -> dict[str, Result]:
    import sinter

    if not text.strip():
        return {}
    lines = "\n".join(line for line in text.split("\n") if line.strip(" \t,"))
    try:
        rows = sinter.read_stats_from_csv_files(io.StringIO(lines))
    except (ValueError, TypeError, KeyError, AssertionError, AttributeError, csv.Error) as error:
        cause = (str(error).splitlines() or ["a row has impossible counts"])[0][:200]
        raise InputError(f"{path} is not a result file in sinter's CSV format: {cause}") from None
    return {
        row.strong_id: Result(
            row.decoder,
            row.json_metadata if isinstance(row.json_metadata, dict) else {},
            row.shots - row.discards,
            row.errors,
            row.seconds,
            Counter(row.custom_counts),
        )
        for row in rows
    }


def _without_torn_row(text: str) -> str:
    """A kill can cut the last row short. A whole row that only lacks its line feed stays."""
    head, _, last = text.rpartition("\n")
    if not head or not last:
        return text
    try:
        whole = len(next(csv.reader([last], strict=True))) == head.split("\n", 1)[0].count(",") + 1
    except csv.Error:
        whole = False
    return text if whole and last.endswith((",", '}"')) else head + "\n"


def read_results(path: str | os.PathLike[str]) -> list[Result]:
    """The totals in a result file: one of ours, or any that sinter wrote."""
    return list(_parse(_without_torn_row(read_text(path, _MAX_BYTES)), path).values())


class Ledger:
    """The totals so far, each batch also written to `file` if there is one."""

    def __init__(self, totals: dict[str, Result], file: IO[bytes] | None) -> None:
        self.totals, self.file = totals, file

    def total(self, blank: Result) -> Result:
        return self.totals.get(blank.strong_id, blank)

    def add(self, batch: Result) -> Result:
        key = batch.strong_id
        self.totals[key] = self.totals[key] + batch if key in self.totals else batch
        if self.file:
            import sinter

            row = sinter.TaskStats(
                strong_id=key,
                decoder=batch.method,
                json_metadata=batch.metadata,
                shots=batch.shots,
                errors=batch.failures,
                seconds=batch.seconds,
                custom_counts=+batch.counts,
            )
            self.file.write(f"{row.to_csv_line()}\n".encode())
        return self.totals[key]


@contextmanager
def open_ledger(path: str | os.PathLike[str] | None) -> Iterator[Ledger]:
    if path is None:
        yield Ledger({}, None)
        return
    import sinter

    with open(path, "a+b", buffering=0) as file:
        _lock(file, path)
        text = read_text(path, _MAX_BYTES)
        intact = _without_torn_row(text)
        totals = _parse(intact, path)
        file.seek(0)
        data, header = file.read(), intact.lstrip().split("\n", 1)[0].replace(" ", "")
        if b"\0" in data or header not in ("", sinter.CSV_HEADER.replace(" ", "")):
            raise InputError(
                f"cannot append to {path}: it must be UTF-8, with sinter's current columns"
            )
        if intact != text:
            file.truncate(len(data.rstrip(b"\r\n")) - len(text[len(intact) :].encode()))
        elif text and not text.endswith("\n"):
            file.write(b"\n")
        if not header:
            file.write(f"{sinter.CSV_HEADER}\n".encode())
        yield Ledger(totals, file)


def _lock(file: IO[bytes], path: object) -> None:
    """Two runs on one file would both count the same seeded shots."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another run is writing {path}; wait for it or use another file"
            ) from None
