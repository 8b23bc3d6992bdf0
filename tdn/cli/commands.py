"""The smaller subcommands of `tdn`."""

import argparse
import math
import os
from typing import Any

import tdn
from tdn.cli.common import choose_code, emit, read_size, require_writable, table
from tdn.cli.equivalences import plane_code
from tdn.codes.catalog import SOURCES, WITH_GAUGES
from tdn.codes.placing import Placing
from tdn.errors import InputError


def codes(args: argparse.Namespace) -> None:
    if args.kind != "stabilizer":
        return _codes_with_gauges(args)
    data, rows = [], [("Names", "[[n,k,d]]", "Torus", "A", "B", "Source")]
    for source, entries in SOURCES.items():
        for entry in entries:
            finite = tdn.named(entry.names[0])
            data.append({**entry._asdict(), "n": finite.n, "k": finite.k, "source": source})
            parameters = f"[[{finite.n},{finite.k},{'' if entry.exact else '≤'}{entry.distance}]]"
            names = ", ".join(entry.names)
            rows.append((names, parameters, str(finite.torus), entry.A, entry.B, source))
    note = "d is as published. H_Z = [A | B]; IBM's paper exchanges X and Z."
    others = "tdn codes --kind subsystem and --kind floquet list those whose checks do not commute."
    emit(args, data, lambda: f"{table(rows)}\n\n{note}\n{others}")


def _codes_with_gauges(args: argparse.Namespace) -> None:
    data, rows = [], [("Names", "[[n,k,d]]", "Torus", "Source")]
    for entry in (entry for entry in WITH_GAUGES if entry.kind == args.kind):
        block, source = tdn.named(entry.names[0]), f"arXiv:{entry.source}"
        data.append({**entry._asdict(), "n": block.n, "k": block.k, "source": source})
        numbers = ",".join(str(n) for n in (block.n, block.k, entry.distance) if n is not None)
        rows.append((", ".join(entry.names), f"[[{numbers}]]", str(block.torus), source))
    note = "d is the dressed distance." if args.kind == "subsystem" else "d is that under em3."
    emit(args, data, lambda: f"{table(rows)}\n\n{note}")


def _any_plane_code(chosen: Placing) -> Any:
    if chosen.has_gauges:
        return chosen.any_code.with_name(chosen.title)
    return plane_code(chosen, topological=False)


def sizes(args: argparse.Namespace) -> None:
    chosen, (max_m, max_n) = choose_code(args, args.code), read_size(args.max)
    code = _any_plane_code(chosen)
    if args.plot:
        from tdn import plots

        _save(args, plots.sizes(code, max_m, max_n, twists=args.twists).figure, args.plot)
        return
    rows = list(tdn.torus_sizes(code, max_m, max_n, twists=args.twists))
    header = "M", "N", "twist", "k"

    def text() -> str:
        if args.csv:
            return "\n".join(",".join(map(str, row)) for row in [header, *rows])
        if args.twists and not any(row[3] for row in rows):
            return (
                f"Every torus up to {max_m}×{max_n} has k = 0. Raise --max, or see `tdn analyze`: "
                "the two steps that fix the anyons are the periods of a torus with k = 2K."
            )
        if args.twists:
            listed = table([header, *(row for row in rows if row[3])])
            return f"{listed}\nAll other tori up to {max_m}×{max_n} have k = 0."
        grid = [
            [m + 1, *(r[3] or "·" for r in rows[m * max_n : (m + 1) * max_n])] for m in range(max_m)
        ]
        return table([["M\\N", *range(1, max_n + 1)], *grid])

    emit(args, [dict(zip(header, row, strict=True)) for row in rows], text)


def plot(args: argparse.Namespace) -> None:
    from tdn import plots

    chosen = choose_code(args, args.code)
    if args.kind == "decoupling":
        _save(args, plots.decoupling(plane_code(chosen), args.index), args.out or "decoupling.png")
        return
    if args.kind == "stabilizers":
        axes = plots.stabilizers(_any_plane_code(chosen))
    elif args.kind == "rounds":
        axes = plots.rounds(_any_plane_code(chosen))
    elif args.kind == "strings":
        axes = plots.strings(tdn.lattice_smatrix(plane_code(chosen), basis=args.basis), args.index)
    elif args.kind == "patch":
        axes = plots.patch(chosen.block(), args.index)
    elif args.kind == "sizes":
        axes = plots.sizes(_any_plane_code(chosen), *read_size(args.max))
    else:
        block = chosen.block() if chosen.has_plane_code else tdn.lift(chosen.block()).finite
        basis = args.basis if block.is_css else None
        symmetries = tdn.light_symmetries(block.matching_symmetries(basis), 255)
        if not 0 <= args.index < len(symmetries):
            raise InputError(
                f"--index must be from 0 to below the {len(symmetries)} symmetries here"
            )
        draw = {"symmetry": plots.symmetry, "graph": plots.graph, "logicals": plots.logicals}
        axes = draw[args.kind](block, symmetries[args.index], basis=basis)
    _save(args, axes.figure, args.out or f"{args.kind}.png")


def _save(args: argparse.Namespace, figure: Any, path: str) -> None:
    from tdn.plots.canvas import save_figure

    save_figure(figure, path)
    emit(args, {"files": [path]}, lambda: f"Wrote {path}")


def explore(args: argparse.Namespace) -> None:
    """Write the web page of a code, of a measurement or of a morphing circuit."""
    from tdn.explorer.scene import require_drawable
    from tdn.files.measurement_file import is_measurement_file

    require_writable(args.out, None)
    chosen = choose_code(args, args.code)
    # A far larger code would take long to build, or meet the limit for matrices first.
    sites = chosen.torus.sites if chosen.torus else math.prod(chosen.patch or ())
    require_drawable(sites, " sites")
    is_measurement = args.code and os.path.isfile(args.code) and is_measurement_file(args.code)
    subject = tdn.load_measurement(args.code) if is_measurement else chosen.any_block()
    tdn.explore(subject, schedule=args.schedule, error=args.error).save(args.out)
    emit(args, {"files": [args.out]}, lambda: f"Wrote {args.out}; open it in a browser")


def export(args: argparse.Namespace) -> None:
    block = choose_code(args, args.code).any_block()
    files = list(map(str, tdn.export(block, args.out, args.format, seconds=args.seconds)))
    emit(args, {"files": files}, lambda: "\n".join(f"Wrote {file}" for file in files))
