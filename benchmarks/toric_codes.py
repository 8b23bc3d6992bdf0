"""Lifts of published codes, their recognition from shuffled matrices, and decouplings."""

import sys
from statistics import median

from algebra import timed
from common import ROOT, duration, heading, python, row

import tdn

sys.path.insert(0, str(ROOT / "tests"))
import support


def lifts() -> None:
    rows = [*support.PUBLISHED, *support.table("record_codes.csv")]
    blocks = list(map(support.finite_of, rows))
    tdn.lift(support.shuffled(tdn.named("IBM72")))
    cases = {
        "not topological as written": [block for block in blocks if not block.is_topological],
        "n ≤ 400, as shuffled matrices": [support.shuffled(b) for b in blocks if b.n <= 400],
    }
    columns = "Codes", "Lifted with two qubits per cell", "Median span", "Largest span"
    heading("Lifts", [*columns, "Median time", "Slowest"])
    for name, own in cases.items():
        times, found = zip(*(timed(lambda b=b: tdn.lift(b).finite) for b in own), strict=True)
        spans = [finite.span for finite in found]
        count = f"{sum(finite.qubits_per_cell == 2 for finite in found)} of {len(own)}"
        row(
            name,
            count,
            f"{median(spans):g}",
            max(spans),
            duration(median(times)),
            duration(max(times)),
        )


def decouplings() -> None:
    columns = "A", "B", "Area", "K", "Gates", "Depth", "Range", "Time", "Published time"
    heading("Decouplings", columns)
    tdn.named("colour").decouple()
    for line in support.table("decoupling_times.csv"):
        seconds, found = timed(tdn.bicycle(line["A"], line["B"]).decouple)
        theirs = float(line["published_seconds"] or 0)
        published = f"{theirs:,g} s, {theirs / seconds:,.1f}× ours" if theirs else "none"
        figures = found.cell.sites, found.toric_copies, found.gate_count, found.depth, found.range
        row(f"`{line['A']}`", f"`{line['B']}`", *figures, duration(seconds), published)
    heading("As a whole process", ["Code", "Time", "Memory"])
    seconds, memory = python("import tdn; tdn.named('two-gross').decouple()")
    row("two-gross", duration(seconds), f"{memory:.0f} MB")


if __name__ == "__main__":
    lifts()
    decouplings()
