"""Writes docs/best-morphings.md from the stored table, and the pictures of chips: `make api`."""

from collections.abc import Iterator
from pathlib import Path

import tdn
from tdn.design.morphing_table import stored_finds

PAGE = Path(__file__).with_name("best-morphings.md")
INTRODUCTION = """# The best morphing circuits found

Each entry is the fewest qubits of a [morphing circuit](morphing.md) that we found with at least
that k and circuit distance, and at most that degree. Each distance is proved. A circuit has two
rounds, of 8 steps unless a number in brackets says otherwise, and most need both CX and CXSWAP.
`tdn best --morphing` prints the polynomials and the longest couplers, and `--save` writes each
circuit as a file. `make morphings` repeats the search, and `make api` writes this page.

The search took two-block codes with k ≥ 6, and proved distances up to 12. It went up to 320 qubits
with three terms in each block, and up to 600 at degree 3. It gave less time to checks of weight 5
and 8, to two and four terms, and to a fourth layer. Some sizes were only sampled, so smaller
circuits may exist. We claim none as new.
"""
DISTANCES = range(4, 13)


def cell(k: int, distance: int, degree: int) -> str:
    try:
        find = stored_finds(k, distance, degree)[0]
    except tdn.InputError:
        return "-"
    return str(find.qubits) if find.steps == 8 else f"{find.qubits} ({find.steps})"


def section(degree: int) -> Iterator[str]:
    yield f"\n## Degree {degree}\n"
    yield f"| k | {' | '.join(f'd = {d}' for d in DISTANCES)} |\n|---|{'---|' * len(DISTANCES)}"
    for k in sorted({find.k for find in stored_finds(degree=degree)}):
        yield f"| {k} | {' | '.join(cell(k, d, degree) for d in DISTANCES)} |"


def page() -> str:
    degrees = sorted({find.degree for find in stored_finds()})
    return INTRODUCTION + "\n".join(line for each in degrees for line in section(each)) + "\n"


def with_a_dead_qubit() -> tdn.Morphing:
    surface = tdn.named("toric").patch(5, 5)
    chip = tdn.best_morphing(surface, degree=3, distance=5).couplers
    chip.remove_node(12)
    chip.remove_edge(30, min(chip[30]))
    return tdn.best_morphing(surface, seconds=10, couplers=chip)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    couplers = tdn.plots.couplers(tdn.stored_morphing(12, 12, 4))
    for name, axes in ("couplers", couplers), ("layers", tdn.plots.schedule(with_a_dead_qubit())):
        axes.figure.savefig(PAGE.parent / "images" / f"{name}.png", dpi=90, bbox_inches="tight")
