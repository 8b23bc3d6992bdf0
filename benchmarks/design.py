"""Distances and searches: python benchmarks/design.py [proofs] [published] [bounds] [search]

With --against CHECKOUT, the proofs are also timed in that copy of the project.
"""

import argparse
import csv
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from common import ROOT, duration, heading, row

import tdn

_PROOF = """
import os, sys, time, tdn
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
tdn.named("gross").distance()
finite, start = tdn.named(sys.argv[1]), time.perf_counter()
found = finite.distance(seconds=300)
print(time.perf_counter() - start, found, sep=",")
"""


def published_rows() -> Iterator[tuple[dict[str, str], tdn.FiniteCode, int]]:
    """Those with a distance, and the weight of their checks."""
    for name in "published_codes.csv", "record_codes.csv":
        with open(ROOT / "tests" / "data" / name, newline="") as file:
            for entry in filter(lambda entry: entry["d"], csv.DictReader(file)):
                periods = [(int(entry[f"a{i}x"]), int(entry[f"a{i}y"])) for i in (1, 2)]
                finite = tdn.bicycle(entry["A"], entry["B"]).on(tdn.Torus.from_vectors(*periods))
                yield entry, finite, finite.hz[0].nnz


def timed(call: Callable[[], object]) -> tuple[object, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def proofs(args: argparse.Namespace) -> None:
    heading("On one core", ["code", "result", "time", *["there"] * bool(args.against)])
    for name in "two-gross", "GT240", "IBM360":
        checkouts = [ROOT, *[args.against] * bool(args.against and name != "IBM360")]
        runs = [
            subprocess.check_output([sys.executable, "-c", _PROOF, name], cwd=folder, text=True)
            for folder in checkouts
        ]
        (ours, found), *others = (run.strip().split(",") for run in runs)
        ratios = (f"{duration(float(t))} ({float(t) / float(ours):.0f}×), {d}" for t, d in others)
        row(name, found, duration(float(ours)), *ratios)
    tdn.named("gross").distance()
    gross = tdn.named("IBM360")
    for name, block in [
        ("IBM360, on all cores", gross),
        ("the same from matrices", tdn.from_matrices(gross.hx, gross.hz)),
    ]:
        found, seconds = timed(lambda block=block: block.distance(seconds=300))
        row(name, found, duration(seconds))


def _differing(entry: dict[str, str], found: tdn.Distance) -> None:
    if not found.lower <= int(entry["d"]) == found.upper:
        about = ", ".join(entry[key] for key in ("source", "n", "k", "d", "d_kind", "A", "B"))
        print(f"{about}: {found}, {found.basis} on {found.witness.nonzero()[0].tolist()}")


def published(args: argparse.Namespace) -> None:
    heading("Published exact distances", ("check weight", "up to d", "rows", "proved", "slowest"))
    rows = list(published_rows())
    for weight, most in (6, 18), (8, 12):
        proved, times = 0, []
        for entry, finite, own in rows:
            if own == weight and entry["d_kind"] == "exact" and int(entry["d"]) <= most:
                found, seconds = timed(finite.distance)
                proved, times = proved + (found == int(entry["d"])), [*times, seconds]
                _differing(entry, found)
        row(weight, most, len(times), proved, duration(max(times)))


def bounds(args: argparse.Namespace) -> None:
    """More time is given only to a code that needs it."""
    counts = dict.fromkeys(["at once", "in 10 s", "not"], 0)
    for entry, finite, _ in published_rows():
        if finite.n <= 400:
            found, when = finite.distance(seconds=0), "at once"
            if found.upper != int(entry["d"]):
                was_above, found = found.upper > int(entry["d"]), finite.distance(seconds=9.5)
                when = "not" if found.upper > int(entry["d"]) else "in 10 s" if was_above else when
            counts[when] += 1
            _differing(entry, found)
    heading("Upper bounds that reach the published d, for n ≤ 400", counts)
    row(*counts.values())


def search(args: argparse.Namespace) -> None:
    heading("Searches, on all cores", ("check weight", "every n up to", "complete", "time"))
    for weight, most in (6, 200), (8, 100):
        start, front = time.perf_counter(), tdn.search(range(2, most + 1, 2), weight, seconds=600)
        row(weight, most, front.complete, duration(time.perf_counter() - start))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (proofs, published, bounds, search)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    arguments = parser.parse_args()
    for chosen in arguments.parts or parts:
        parts[chosen](arguments)
