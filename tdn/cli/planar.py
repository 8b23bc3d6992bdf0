"""`tdn boundaries`, `tdn patch`, `tdn shrink` and `tdn best --planar`."""

import argparse
import os
import re
from typing import Any

import tdn
from tdn.circuits.chip import Chip
from tdn.cli.common import choose_code, emit, require_writable, save_plot, table
from tdn.cli.equivalences import plane_code
from tdn.codes.block import CodeBlock
from tdn.codes.weights import heaviest_check, most_checks
from tdn.errors import InputError
from tdn.planar.best import patch_of, stored_rows
from tdn.planar.boundaries import Boundary
from tdn.ring import gf2
from tdn.shrinking.distances import Distances

_FOR_A_SEARCH = "max_weight", "max_length", "max_degree", "seed", "threads"


def _numbers(text: str, what: str, example: str) -> list[int]:
    if not re.fullmatch(r"[\s(\[]*[-+]?\d{1,9}\s*,\s*[-+]?\d{1,9}[\s)\]]*", text.replace("−", "-")):
        raise InputError(f"cannot read {what} {text[:60]!r}; write it as {example}")
    return list(map(int, re.findall(r"-?\d+", text.replace("−", "-"))))


def _anyons(boundary: Boundary) -> str:
    """Name the anyons in the decoupled basis, as in e1+m2."""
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


def _distances(text: str, is_css: bool) -> Distances:
    if re.fullmatch(r"\s*[-+]?[0-9]{1,9}\s*", text):
        return Distances.of(int(text), is_css)
    return Distances.of(_numbers(text, "the distance", "5, or as 3,7 for X and Z"), is_css)


def patch(args: argparse.Namespace) -> None:
    code, options = plane_code(choose_code(args, args.code)), _options(args)
    wanted = _distances(args.distance, code.is_css)
    found = tdn.smallest_patch(code, wanted, args.seconds, sides=args.sides, **options)
    d = found.published_distance
    said = f"d = {d}" if d and wanted.x == wanted.z else str(wanted)
    notes = f"{said} is proved. A smaller patch may exist.", f"It was shrunk from {found.shape}."
    facts = {"d": d, "lower": d or min(wanted), "sides": found.shape.sides}
    _report(args, found, d or min(wanted), facts, notes)


def shrink(args: argparse.Namespace) -> None:
    block, options = choose_code(args, args.code).block(), _options(args)
    if args.plot and not block.geometry.has_boundary:
        raise InputError(f"--plot needs a patch, not {block.label}")
    wanted = None if args.distance is None else _distances(args.distance, block.is_css)
    found = tdn.shrink(block, args.seconds, distance=wanted, **options)
    kept = f"it keeps {wanted}" if wanted else "the distance is no smaller"
    note = f"{block.n - found.n} of the {block.n} qubits went, and {kept}."
    d = min(wanted) if wanted else block.published_distance
    _report(args, found, d, {"removed": block.n - found.n}, [note])


def _report(
    args: argparse.Namespace, found: CodeBlock, d: int | None, facts: dict[str, Any], notes: Any
) -> None:
    weight, crowding, chip = heaviest_check(found), most_checks(found), Chip.with_ancillas(found)
    title = (
        f"{found.label}, with checks of weight at most {weight}, and up to {crowding} on a qubit"
    )
    data = {"n": found.n, "k": found.k, "weight": weight, "checks_on_a_qubit": crowding, **facts}
    lines = [title, *notes, chip.summary(found.k, d)]
    emit(args, data | chip.facts(found.k, d), lambda: "\n".join(lines))
    if args.out:
        found.save(args.out)
    if args.plot:
        save_plot(tdn.plots.patch(found), args.plot)


def best_planar(args: argparse.Namespace, lengths: list[int] | None) -> None:
    if args.plot or args.terms != "all":
        raise InputError("--plot and --terms are for tori; draw a patch with --save and tdn plot")
    names, records, patches = ("n", "k", "d", "published", "A", "B"), [], []
    for row in stored_rows(args.k, args.d, args.weight):
        if lengths is None or int(row["n"]) in lengths:
            chip = Chip.with_ancillas(found := patch_of(row))
            if args.degree is None or chip.degree <= args.degree:
                record = {n: row[n] if n in "AB" else int(row[n] or 0) or None for n in names}
                records.append(record | chip.facts(found.k, int(row["d"])))
                patches.append(found)

    def cells(record: dict[str, Any]) -> list[Any]:
        n, k, d, published, A, B = (record[name] for name in names)
        rival = f"{published}{' *' * (n < published)}" if published else "-"
        costs = (record[name] for name in ("degree", "longest_coupler", "qubits", "surface_qubits"))
        return [f"[[{n},{k},{d}]]", f"{k * d * d / n:.2f}", rival, *costs, A, B]

    def text() -> str:
        if args.csv:
            rows = ([str(record[name] or "") for name in names] for record in records)
            return "\n".join(map(",".join, [names, *rows]))
        header = "patch", "kd²/n", "published n", "degree", "longest", "qubits", "surface", "A", "B"
        return (
            f"{table([header, *map(cells, records)])}\n"
            "Each d is proved. * marks fewer qubits than in our table of published patches.\n"
            "The chip has an ancilla for each check. The column surface has the qubits of surface "
            "codes with the same k and d."
        )

    emit(args, {"patches": records}, text)
    for record, found in zip(records, patches, strict=True) if args.save else ():
        os.makedirs(args.save, exist_ok=True)
        name = "patch-w{weight}-n{n}-k{k}-d{d}.toml".format(weight=args.weight, **record)
        found.save(os.path.join(args.save, name))
