"""The table of stored schedules: python benchmarks/schedule_table.py FILE [FACTOR]

It covers the named codes, and the stored best codes up to n = 150. It adds the codes that the file
lacks, so it can be stopped at any time. Then it gives more time to open steps and distances.
With a factor on its usual seconds it also searches again, and keeps the better schedule.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import tdn
from tdn.files.writing import written_whole
from tdn.schedules.named import COLUMNS, Row, rows_by_code, schedule_of

_LONGEST = 150
_NAMED_SECONDS, _MORE_SECONDS = 40, 10


def _codes() -> Iterator[tuple[tdn.FiniteCode, float]]:
    """Each with its usual seconds."""
    for code in map(tdn.named, tdn.names()):
        yield code, min(_NAMED_SECONDS, (code.published_distance or 0) ** 2 / 4)
    for weight in 6, 8:
        for found in tdn.best_codes(weight=weight):
            if found.n <= _LONGEST:
                yield found, min(max(found.d - 2, 0.5) ** 1.5 / 3, 12)


def _row(code: tdn.FiniteCode, schedule: tdn.Schedule) -> Row:
    found, torus = schedule.distance, code.torus
    blocks = (str(block).replace(" ", "") for block in code.polynomials)
    values = code.n, code.k, *blocks, torus.M, torus.N, torus.twist, schedule.steps
    more = schedule._fewest_steps, found.lower, found.upper, "|".join(schedule.lines)
    return dict(zip(COLUMNS, map(str, values + more), strict=True))


def _merit(row: Row) -> tuple[int, int, int]:
    return -int(row["steps"]), int(row["lower"]), int(row["fewest"])


def main(path: Path, factor: float = 0) -> None:
    rows = (
        list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []
    )
    for code, seconds in _codes():
        old = next(rows_by_code(rows, code), None)
        if old and not factor:
            continue
        schedule = tdn.best_schedule(code, seconds * (factor or 1))
        rows = _with_the_better(path, rows, old, schedule)
    for old in [row for row in rows if row["steps"] != row["fewest"]]:
        schedule = tdn.best_schedule(schedule_of(old).block, _MORE_SECONDS * (factor or 1))
        rows = _with_the_better(path, rows, old, schedule)
    for old in [row for row in rows if row["lower"] != row["upper"] and int(row["n"]) <= _LONGEST]:
        schedule = schedule_of(old)
        schedule.find_distance(seconds=_MORE_SECONDS * (factor or 1))
        rows = _with_the_better(path, rows, old, schedule)


def _with_the_better(
    path: Path, rows: list[Row], old: Row | None, schedule: tdn.Schedule
) -> list[Row]:
    new = _row(schedule.block, schedule)
    print(repr(schedule), flush=True)
    if old and new["lines"] == old["lines"]:
        for key, better in ("fewest", max), ("lower", max), ("upper", min):
            new[key] = better(old[key], new[key], key=int)
    elif old and _merit(new) <= _merit(old):
        return rows
    _write(path, rows := [*(row for row in rows if row is not old), new])
    return rows


def _write(path: Path, rows: list[Row]) -> None:
    with written_whole(path) as scratch, open(scratch, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(sorted(rows, key=lambda row: (int(row["n"]), int(row["k"]), row["A"])))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(float, sys.argv[2:]))
