"""`tdn search` and `tdn best` with `--morphing`."""

import argparse
import csv
import io
import os
from typing import Any

import tdn
from tdn.cli.common import emit, refuse_flags, require_writable, table
from tdn.cli.schedules import report_circuit
from tdn.design.morphing_finds import MorphingFind
from tdn.design.morphing_table import stored_finds
from tdn.errors import InputError
from tdn.morphing.chips import chip_of

_FOR_CODES = "min_k", "max_k", "min_d", "max_d", "max_span", "self_dual", "scheduler", "csv"


def search_morphing(args: argparse.Namespace, terms: Any) -> None:
    """Find the circuit with the fewest qubits."""
    refuse_flags(args, [*_FOR_CODES, "family"], "--morphing")
    if args.n or None in (args.k, args.d, args.degree):
        raise InputError(
            "--morphing finds the fewest qubits, so give -k, -d and --degree, but no n"
        )
    require_writable(args.out, args.plot)
    options = {"weight": args.weight, "terms": terms, "seed": args.seed, "out": args.out}
    options |= {"gates": args.gates or "CX,CXSWAP", "threads": args.workers, "progress": True}
    found = tdn.search_morphing(args.k, args.d, args.degree, args.seconds, **options)
    if args.save:
        _save(found, args.d, args.save)
    A, B = found.block.polynomials
    report_circuit(args, found, f"A = {A} and B = {B}.", is_saved=False)


def _save(morphing: tdn.Morphing, distance: int, folder: str) -> None:
    os.makedirs(folder, exist_ok=True)
    numbers = f"n{morphing.qubits}-k{morphing.block.k}-d{distance}-degree{morphing.degree}"
    morphing.save(os.path.join(folder, f"morphing-{numbers}-steps{morphing.steps}.toml"))


def best_morphings(args: argparse.Namespace, lengths: list[int]) -> None:
    """Print the stored circuits that have at least some k and distance."""
    refuse_flags(args, ["family", "planar", "plot"], "--morphing")
    if args.weight != 6 or args.terms != "all":
        raise InputError("the table of --morphing has all weights; choose by -k, -d and --degree")
    finds = [
        f for f in stored_finds(args.k, args.d, args.degree) if f.qubits in lengths or not lengths
    ]
    circuits = [] if args.csv and not (args.save or args.json) else [f.morphing for f in finds]
    records = [
        find._asdict() | {"steps": find.steps} | chip_of(own).facts(find.k, find.distance)
        for find, own in zip(finds, circuits, strict=False)
    ]
    emit(args, {"circuits": records}, lambda: _csv(finds) if args.csv else _text(records))
    for find, own in zip(finds, circuits, strict=True) if args.save else ():
        _save(own, find.distance, args.save)


def _csv(finds: list[MorphingFind]) -> str:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([MorphingFind._fields, *finds])
    return text.getvalue().rstrip()


def _text(records: list[dict[str, Any]]) -> str:
    if not records:
        return "The table has no such circuit."
    header = "qubits", "k", "circuit d", "degree", "steps", "longest", "surface", "A", "B", "torus"
    names = "qubits", "k", "distance", "degree", "steps", "longest_coupler", "surface_qubits"
    rows = ([record[name] for name in (*names, "A", "B", "torus")] for record in records)
    return (
        f"{table([header, *rows])}\n\nEach circuit is proved to have at least its d. The longest "
        "coupler is in qubit spacings, with the torus\nfolded flat. The column surface has the "
        "qubits of surface codes with the same k and d."
    )
