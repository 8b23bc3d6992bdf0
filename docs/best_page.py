"""Writes docs/best-codes.md and its picture from the stored searches: `make api`."""

import csv
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import tdn

PAGE = Path(__file__).with_name("best-codes.md")
TABLES = [PAGE.parent.parent / "tests" / "data" / f"{t}_codes.csv" for t in ("published", "record")]
INTRODUCTION = """# The best codes found

These are the results of [`tdn search`](design.md#search) over all tori, for connected two-block
CSS codes, with every split of the weight between A and B. The table leaves out codes over groups
that are not a torus, and codes that are not CSS. `tdn best N` prints the polynomials of each.
`make table` repeats the searches, and `make api` writes this page.

![kd²/n against n](images/best-codes.png)

The marks compare a code with the {rows} published codes that have a distance in `tests/data`, and
with no others. Those tables are not the whole literature, so a mark is no claim that a code is new.
Only rows with at most as many qubits and with checks at most as heavy count, each with its d as
published, even if that is only an upper bound.

- A star: no such row has both its k and its d, or more.
- Bold: its kd²/n is higher than that of every such row.

A d after ≤ is not proved. An n that is left out has no code with k > 0.
"""
LEGEND = """The next table has the best code of each length as (k, d), with its polynomials. A star
means that no published row matches it, and bold that its kd²/n is above all of theirs. A
number after the torus is its twist, and † marks a length whose search is not complete."""


class Published(NamedTuple):
    weight: int
    n: int
    k: int
    d: int


def published() -> Iterator[Published]:
    for table in TABLES:
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
            if row["d"]:
                weight = row["A"].count("+") + row["B"].count("+") + 2
                yield Published(weight, *(int(row[key]) for key in "nkd"))


def standing(code: tdn.FoundCode, rows: list[Published]) -> tuple[bool, bool]:
    """Whether it has a star, and whether it is bold."""
    rivals = [row for row in rows if row.n <= code.n]
    is_unmatched = not any(row.k >= code.k and row.d >= code.d for row in rivals)
    is_ahead = all(row.k * row.d**2 * code.n < code.k * code.d**2 * row.n for row in rivals)
    return is_unmatched and bool(rivals), is_ahead and bool(rivals) and code.proved


def cell(code: tdn.FoundCode, rows: list[Published]) -> str:
    is_unmatched, is_ahead = standing(code, rows)
    text = f"({code.k},{'' if code.proved else '≤'}{code.d})"
    return (f"**{text}**" if is_ahead else text) + "\\*" * is_unmatched


def reach(weight: int, terms: tuple[int, int]) -> str:
    searched = tdn.best_codes(weight=weight, terms=terms).searched
    last = max(searched)
    first_open = min(
        (n for n, is_complete in searched.items() if not is_complete), default=last + 2
    )
    text = "- With {} terms in A and {} in B, the search is complete".format(*terms)
    more = f" It ran up to {last}." * (first_open <= last)
    return f"{text} for every n up to {first_open - 2}.{more}"


def section(weight: int) -> Iterator[str]:
    front = tdn.best_codes(weight=weight)
    rows, record = [row for row in published() if row.weight <= weight], 0.0
    yield f"\n## Checks of weight {weight}\n"
    yield from (reach(weight, (a, weight - a)) for a in range(weight // 2, 1, -1))
    yield "\nThe bold codes that are also ahead of every shorter one here:\n"
    yield "| Code | kd²/n | A | B | Torus |\n|---|---|---|---|---|"
    for code in sorted(front, key=lambda code: (code.n, -code.merit)):
        if code.merit > record and standing(code, rows)[1]:
            a, b = code.polynomials
            name = f"[[{code.n},{code.k},{code.d}]]"
            yield f"| {name} | {code.merit:.2f} | `{a}` | `{b}` | {code.torus} |"
        record = max(record, code.merit * code.proved)
    yield f"\n{LEGEND}\n"
    yield (
        "| n | Greatest kd²/n | A; B | Torus | Other (k, d) that none beats |\n" + "|---" * 5 + "|"
    )
    for n, codes in groupby(front, lambda code: code.n):
        label, own = n if front.searched[n] else f"{n}†", list(codes)
        best = max(own, key=lambda code: (code.proved, code.merit))
        blocks = "; ".join(f"`{block}`".replace(" + ", "+") for block in best.polynomials)
        others = " ".join(cell(code, rows) for code in own if code is not best)
        torus = str(best.torus).replace(" with twist ", ",\N{NO-BREAK SPACE}")
        yield f"| {label} | {cell(best, rows)} | {blocks} | {torus} | {others} |"


def page() -> str:
    introduction = INTRODUCTION.format(rows=len(list(published())))
    return introduction + "\n".join([*section(6), *section(8)]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    figure = tdn.plots.merits([*tdn.best_codes(weight=6), *tdn.best_codes(weight=8)]).figure
    figure.suptitle("The best two-block codes found", y=1)
    figure.savefig(PAGE.parent / "images" / "best-codes.png", dpi=130, bbox_inches="tight")
