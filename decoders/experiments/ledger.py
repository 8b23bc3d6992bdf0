"""Appending to a result file, so that a run can be killed at any byte and resumed."""

import csv
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from decoders.experiments.result_files import COLUMNS, MAX_BYTES, Table, parse_table
from decoders.experiments.results import Result
from tdn import InputError
from tdn.interface import (
    append_text,
    file_path,
    flush_to_disk,
    lock_file,
    stored_bytes,
    wide_encoding,
)


class Ledger:
    """The totals so far, each batch also written to `file` if there is one."""

    def __init__(self, table: Table, file: IO[bytes] | None, encoding: str = "utf-8") -> None:
        self._encoding = encoding
        self.totals, self._separator, self._file = table.totals, table.separator, file

    def total(self, blank: Result) -> Result:
        """Return the counts so far of a run, under the run's own terms."""
        return blank + self.totals.get(blank.strong_id, blank)

    def add(self, batch: Result) -> Result:
        blank = Result(batch.method, batch.metadata)
        # If the file's rows were relabelled, sinter can only sum new ones that are labelled alike.
        earlier = self.totals.get(batch.strong_id, blank)
        if self._file:
            labelled = replace(batch, method=earlier.method, metadata=earlier.metadata)
            append_text(self._file, self._line(labelled, batch.strong_id), self._encoding)
        self.totals[batch.strong_id] = earlier + batch
        return self.total(blank)

    def _line(self, batch: Result, strong_id: str) -> str:
        import sinter

        line: str = sinter.TaskStats(
            strong_id=strong_id,
            decoder=batch.method,
            json_metadata=batch.metadata,
            shots=batch.shots,
            errors=batch.failures,
            seconds=batch.seconds,
            custom_counts=+batch.counts,
        ).to_csv_line()
        if self._separator == ",":
            return line + "\n"
        text, cells = io.StringIO(), map(str.strip, next(csv.reader([line])))
        csv.writer(text, delimiter=self._separator, lineterminator="\n").writerow(cells)
        return text.getvalue()


@contextmanager
def open_ledger(path: str | os.PathLike[str] | None) -> Iterator[Ledger]:
    if path is None:
        yield Ledger(Table({}), None)
        return
    import sinter

    with open(file_path(path), "a+b", buffering=0) as file:
        lock_file(file, path)
        data = stored_bytes(file, MAX_BYTES)
        table = parse_table(data, path)
        if wide_encoding(data) or table.columns not in ((), COLUMNS):
            raise InputError(
                f"cannot append to {path}: it must be UTF-8, with sinter's current columns"
            )
        kept = data.rstrip(b"\0 ")
        if table.torn:
            kept = kept[: max(kept.rfind(b"\n"), kept.rfind(b"\r")) + 1]
        if kept != data:
            file.truncate(len(kept))
        if not table.columns:
            append_text(file, f"{sinter.CSV_HEADER}\n")
        elif not kept.endswith((b"\n", b"\r")):
            append_text(file, "\n")
        is_utf8 = kept.decode(errors="replace").encode() == kept
        yield Ledger(table, file, "utf-8" if is_utf8 else "cp1252")
        flush_to_disk(file)
