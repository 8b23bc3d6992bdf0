"""`tdn search` and `tdn best`."""

import argparse
import os
import re
from collections.abc import Sequence
from typing import Any

import tdn
from tdn.cli import families, morphings
from tdn.cli.common import emit, read_size, refuse_flags, require_writable, save_plot, table
from tdn.cli.planar import best_planar
from tdn.design.best import COLUMNS, rows_of
from tdn.design.front import FoundCode, Front
from tdn.errors import InputError

_PASSED_ON = "self_dual", "seconds", "seed", "out", "workers", "scheduler"
_BOUNDS = "min_k", "max_k", "min_d", "max_d", "max_span"
# For each code, the steps of its stored schedule and the bounds on that circuit's distance.
Circuits = Sequence[dict[str, int] | None]


def _lengths(texts: list[str], step: int = 2) -> list[int]:
    """A range stands for its multiples of the step."""
    lengths = list[int]()
    for text in texts:
        if not (match := re.fullmatch(r"([0-9]{1,5})(?:(?:-|–|\.\.|:)([0-9]{1,5}))?", text)):
            raise InputError(f"cannot read n from {text[:60]!r}; write 72, or a range as 50-100")
        first = int(match[1])
        start = max(first + -first % step, step)
        lengths += range(start, int(match[2]) + 1, step) if match[2] else [first]
    return lengths


def _terms(args: argparse.Namespace) -> Any:
    return args.terms if args.terms in (None, "all") else read_size(args.terms)


def search(args: argparse.Namespace) -> None:
    if args.seconds is None:
        args.seconds = 600 if args.morphing else 60
    if args.morphing:
        return morphings.search_morphing(args, _terms(args))
    refuse_flags(args, ["k", "d", "degree", "gates"], "a search for codes; add --morphing")
    if not args.n:
        raise InputError("give the numbers of qubits n, as 72, or a range, as 50-100")
    if args.family:
        return families.search_family(args, _lengths(args.n, families.cell_of(args)))
    require_writable(None, args.plot)
    given = {name: getattr(args, name) for name in (*_PASSED_ON, *_BOUNDS)}
    options = {name: value for name, value in given.items() if value is not None}
    found = tdn.search(_lengths(args.n), args.weight, terms=_terms(args), progress=True, **options)
    _report(args, found)


def best(args: argparse.Namespace) -> None:
    if args.morphing:
        return morphings.best_morphings(args, _lengths(args.n, 1))
    if not args.planar:
        refuse_flags(args, ["degree"], "codes on tori; add --morphing or --planar")
    if args.family:
        return families.best_of_family(args, _lengths(args.n, families.cell_of(args)))
    if args.planar:
        return best_planar(args, _lengths(args.n, 1) if args.n else None)
    if args.k is not None or args.d is not None:
        raise InputError("-k and -d choose among patches; add --planar, or --morphing")
    lengths = _lengths(args.n) if args.n else None
    front = tdn.best_codes(lengths, args.weight, terms=_terms(args))
    _report(args, front, [] if args.csv else list(map(_stored_circuit, front)))


def _stored_circuit(code: FoundCode) -> dict[str, int] | None:
    from tdn.schedules.named import stored_row

    row = stored_row(code)
    return {key: int(row[key]) for key in ("steps", "lower", "upper")} if row else None


def _circuit_cells(circuit: dict[str, int] | None) -> list[object]:
    if circuit is None:
        return ["-", "-"]
    steps, lower, upper = circuit.values()
    return [steps, lower if lower == upper else f"{lower} to {upper}"]


def _record(code: FoundCode) -> dict[str, Any]:
    names = "n", "k", "d", "proved", "complete", "merit", "span"
    return {**{name: getattr(code, name) for name in names}, **code.definition()}


def _text(front: Front, circuits: Circuits) -> str:
    rows = [
        [
            code._parameters(),
            f"{code.merit:.2f}",
            "proved" if code.proved else "upper bound",
            "complete" if code.complete else "incomplete",
            *code.polynomials,
            code.torus,
        ]
        for code in front
    ]
    header = ["code", "kd²/n", "d is", "search", "A", "B", "torus"]
    if any(circuits):
        header[3:3] = "steps", "circuit d"
        for row, circuit in zip(rows, circuits, strict=True):
            row[3:3] = _circuit_cells(circuit)
    lines = [table([header, *rows])] * bool(rows)
    empty = sorted(front.searched.keys() - {code.n for code in front})
    for note, lengths in [
        ("There is no such code", [n for n in empty if front.searched[n]]),
        ("The search is incomplete", [n for n, done in front.searched.items() if not done]),
    ]:
        lines += [f"{note} for n = {', '.join(map(str, lengths))}."] * bool(lengths)
    if not front.complete:
        lines.append("There the codes were only sampled, or some distance is not yet proved.")
    return "\n".join(lines)


def _report(args: argparse.Namespace, front: Front, circuits: Circuits = ()) -> None:
    def csv() -> str:
        return "\n".join(",".join(map(str, row)) for row in [COLUMNS, *rows_of(front)])

    records = list(map(_record, front))
    for record, circuit in zip(records, circuits, strict=False):
        record["circuit"] = circuit
    data = {"codes": records, "complete": front.searched}
    emit(args, data, csv if args.csv else lambda: _text(front, circuits))
    if args.save:
        os.makedirs(args.save, exist_ok=True)
        for code in front:
            code.save(os.path.join(args.save, f"w{args.weight}-n{code.n}-k{code.k}-d{code.d}.toml"))
    if args.plot:
        save_plot(tdn.plots.merits(front), args.plot)
