"""`tdn boundaries`, `tdn patch`, `tdn shrink` and `tdn best --planar`."""

import argparse
import os
import re
from typing import Any

import tdn
from tdn.cli.common import choose_code, emit, require_writable, table
from tdn.cli.equivalences import plane_code
from tdn.codes.block import CodeBlock
from tdn.codes.weights import heaviest_check
from tdn.errors import InputError
from tdn.planar.best import patch_of, stored_rows
from tdn.planar.boundaries import Boundary
from tdn.ring import gf2

_FOR_A_SEARCH = "max_weight", "max_length", "seed", "threads"


def _numbers(text: str, what: str, example: str) -> list[int]:
    if not re.fullmatch(r"[\s(\[]*[-+]?\d{1,9}\s*,\s*[-+]?\d{1,9}[\s)\]]*", text.replace("−", "-")):
        raise InputError(f"cannot read {what} {text[:60]!r}; write it as {example}")
    return list(map(int, re.findall(r"-?\d+", text.replace("−", "-"))))


def _anyons(boundary: Boundary) -> str:
    """In the decoupled basis, as in e1+m2."""
    copies = len(boundary.anyons)
    names = [f"{kind}{copy + 1}" for kind in "em" for copy in range(copies)]
    rows = gf2.echelon_form(boundary._decoupled)
    return ", ".join("+".join(n for n, bit in zip(names, row, strict=True) if bit) for row in rows)


def boundaries(args: argparse.Namespace) -> None:
    code = plane_code(choose_code(args, args.code))
    every, walls = tdn.boundaries(code), tdn.domain_walls(code)
    direction = _numbers(args.direction, "the direction", "1,0")
    listed = every[: max(args.limit, 0)] if args.boundary is None else [every[args.boundary]]
    rows = [[b.name, _anyons(b), b.period(direction), b.is_css] for b in listed]
    header = "name", "anyons", "period", "css"
    data: dict[str, Any] = {"boundaries": every.total, "domain_walls": walls.total}
    data |= {"invertible": walls.invertible_total, "px": walls.px.number, "py": walls.py.number}
    data["listed"] = [dict(zip(header, row, strict=True)) for row in rows]
    lines = [
        f"{code}",
        f"{every} and {walls}, of which {walls.invertible_total:,} are invertible.",
        f"P_x is domain wall {data['px']} and P_y is domain wall {data['py']}.",
        table(
            [["boundary", "anyons that end there", f"period along {args.direction}", "CSS"]]
            + [[*row[:3], "yes" if row[3] else "no"] for row in rows]
        ),
    ]
    if args.boundary is not None:
        edge = listed[0].edge(direction)
        checks = [{part: list(map(str, getattr(c, part))) for part in "xz"} for c in edge.checks]
        data["edge"] = {
            name: getattr(edge, name) for name in ("period", "limits", "removed", "added")
        }
        data["edge"]["checks"] = checks
        lines.append(repr(edge))
    elif len(listed) < every.total:
        lines.append("--limit lists more, and --boundary gives the checks of any one.")
    emit(args, data, lambda: "\n".join(lines))


def _options(args: argparse.Namespace) -> dict[str, Any]:
    require_writable(args.out, args.plot)
    return {name: getattr(args, name) for name in _FOR_A_SEARCH} | {"progress": True}


def patch(args: argparse.Namespace) -> None:
    code, options = plane_code(choose_code(args, args.code)), _options(args)
    found = tdn.smallest_patch(code, args.distance, args.seconds, sides=args.sides, **options)
    d = found.published_distance
    said = f"d = {d}" if d else f"d ≥ {args.distance}"
    notes = f"{said} is proved. A smaller patch may exist.", f"It was shrunk from {found.shape}."
    _report(args, found, {"d": d, "lower": d or args.distance, "sides": found.shape.sides}, notes)


def shrink(args: argparse.Namespace) -> None:
    block, options = choose_code(args, args.code).block(), _options(args)
    if args.plot and not block.geometry.has_boundary:
        raise InputError(f"--plot needs a patch, not {block.label}")
    found = tdn.shrink(block, args.seconds, **options)
    note = f"{block.n - found.n} of the {block.n} qubits went, and the distance is no smaller."
    _report(args, found, {"removed": block.n - found.n}, [note])


def _report(args: argparse.Namespace, found: CodeBlock, facts: dict[str, Any], notes: Any) -> None:
    weight = heaviest_check(found)
    lines = [f"{found.label}, with checks of weight at most {weight}", *notes]
    emit(args, {"n": found.n, "k": found.k, "weight": weight, **facts}, lambda: "\n".join(lines))
    if args.out:
        found.save(args.out)
    if args.plot:
        from tdn.plots.canvas import save_figure

        save_figure(tdn.plots.patch(found).figure, args.plot)


def best_planar(args: argparse.Namespace, lengths: list[int] | None) -> None:
    if args.plot or args.terms != "all":
        raise InputError("--plot and --terms are for tori; draw a patch with --save and tdn plot")
    names = "n", "k", "d", "published", "A", "B"
    rows = [
        r
        for r in stored_rows(args.k, args.d, args.weight)
        if lengths is None or int(r["n"]) in lengths
    ]
    records = [{n: r[n] if n in "AB" else int(r[n]) if r[n] else None for n in names} for r in rows]

    def cells(record: dict[str, Any]) -> list[Any]:
        n, k, d, published, *blocks = record.values()
        rival = f"{published}{' *' * (n < published)}" if published else "-"
        return [f"[[{n},{k},{d}]]", f"{k * d * d / n:.2f}", rival, *blocks]

    def text() -> str:
        if args.csv:
            return "\n".join(map(",".join, [names, *([row[n] for n in names] for row in rows)]))
        listing = table([["patch", "kd²/n", "published n", "A", "B"], *map(cells, records)])
        key = "Each d is proved. * marks fewer qubits than in our table of published patches."
        return f"{listing}\n{key}"

    emit(args, {"patches": records}, text)
    if args.save:
        os.makedirs(args.save, exist_ok=True)
        for row in rows:
            name = "patch-w{weight}-n{n}-k{k}-d{d}.toml".format(**row)
            patch_of(row).save(os.path.join(args.save, name))
