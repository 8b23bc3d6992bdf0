"""Writes docs/best-patches.md from the stored table, and two pictures of the manual: `make api`."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import tdn
from tdn.codes.weights import most_checks
from tdn.planar.best import patch_of, stored_rows

PAGE = Path(__file__).with_name("best-patches.md")
INTRODUCTION = """# The best patches found

Each entry is the fewest qubits that [`smallest_patch`](chip.md) found for that k and d, with d
proved. No check is longer than twice its code's span. `tdn best --planar` prints the polynomials,
and `--save` writes each patch as a file. `make patches` repeats the search, and `make api` writes
this page.

The search counted only qubits. A dagger marks a patch in which some qubit is on more checks than a
check has qubits, so that it needs more couplers than its code does on a torus. `smallest_patch`
avoids that with `max_degree`.

The search took two-block codes whose blocks each fit in 4 × 4 sites, and the published ones. For
the weight 6 it compared all with three terms in each block, and for the weight 8 a sample of 500
with four and with the k below. Only the most promising were shrunk, for seconds each, so smaller
patches surely exist.

A number in brackets is the least n among the published patches in `tests/data` with at least that
k and d, and with checks no heavier. It is given only where one has just that k and d. Bold entries
are below it. Those tables are not the whole literature, so that is no claim that a code is new.
"""


def cell(row: dict[str, str] | None) -> str:
    if not row:
        return "-"
    n = row["n"] + ("†" if most_checks(patch_of(row)) > int(row["weight"]) else "")
    if not row["published"]:
        return n
    is_ahead = int(row["n"]) < int(row["published"])
    return f"{'**' * is_ahead}{n}{'**' * is_ahead} ({row['published']})"


def section(weight: int) -> Iterator[str]:
    rows = stored_rows(weight=weight)
    distances = sorted({int(row["d"]) for row in rows})
    yield f"\n## Checks of weight {weight}\n"
    yield f"| k | {' | '.join(f'd = {d}' for d in distances)} |\n|---|{'---|' * len(distances)}"
    for k, own in groupby(rows, lambda row: row["k"]):
        by_distance = {int(row["d"]): row for row in own}
        yield f"| {k} | {' | '.join(cell(by_distance.get(d)) for d in distances)} |"


def page() -> str:
    return INTRODUCTION + "\n".join([*section(6), *section(8)]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    (patch,) = tdn.best_patches(k=6, d=6)
    graph = tdn.plots.measurement(tdn.measure_logical("gross", "Z3"))
    for name, axes in ("patch", tdn.plots.patch(patch)), ("measurement", graph):
        axes.figure.savefig(PAGE.parent / "images" / f"{name}.png", dpi=110, bbox_inches="tight")
