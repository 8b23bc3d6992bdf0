"""`tdn search` and `tdn best` with `--family`."""

import argparse
import os

import tdn
from tdn.cli.common import emit, refuse_flags, table
from tdn.design.family import FAMILIES, family_name
from tdn.design.family_table import COLUMNS, rows_of

_FOR_TWO_BLOCKS = "max_k", "max_d", "max_span", "self_dual", "scheduler", "plot", "planar", "k", "d"
_PASSED_ON = "min_k", "min_d", "seed", "out"


def cell_of(args: argparse.Namespace) -> int:
    """Return the qubits in a cell of the family, and refuse the flags that are not for one."""
    given = ["weight"] if args.weight != 6 else ["terms"] if args.terms not in (None, "all") else []
    refuse_flags(args, [*_FOR_TWO_BLOCKS, *given], "--family, whose checks have a fixed form")
    return FAMILIES[family_name(args.family)].qubits


def search_family(args: argparse.Namespace, lengths: list[int]) -> None:
    """Search each n in turn."""
    options = {name: value for name in _PASSED_ON if (value := getattr(args, name)) is not None}
    options |= {"threads": args.workers, "progress": True}
    found = (tdn.search_family(args.family, n, args.seconds, **options) for n in lengths)
    _report(args, [code for codes in found for code in codes])


def best_of_family(args: argparse.Namespace, lengths: list[int]) -> None:
    """Print the stored codes of these n, or all."""
    if len(lengths) == 1:
        return _report(args, tdn.best_of_family(args.family, lengths[0]))
    _report(
        args, [code for code in tdn.best_of_family(args.family) if code.n in lengths or not lengths]
    )


def _report(args: argparse.Namespace, codes: list[tdn.FamilyCode]) -> None:
    family = family_name(args.family)

    def text() -> str:
        if args.csv:
            return "\n".join(",".join(map(str, row)) for row in [COLUMNS, *rows_of(codes)])
        if not codes:
            return "No such code was found."
        rows = [
            (
                f"[[{c.n},{c.k},{c.d}]]",
                f"{c.merit:.2f}",
                c.circuit_d,
                ", ".join(c.monomials),
                c.torus,
                c.beats or "",
            )
            for c in codes
        ]
        header = "code", "kd²/n", "circuit d", "monomials", "torus", "beats"
        note = f"Each d is proved. The last column compares with arXiv:{FAMILIES[family].source}."
        return f"{table([header, *rows])}\n\n{note}"

    records = [
        {**dict(zip(COLUMNS, row, strict=True)), "monomials": code.monomials, "beats": code.beats}
        for code, row in zip(codes, rows_of(codes), strict=True)
    ]
    emit(args, {"codes": records}, text)
    for code in codes if args.save else ():
        os.makedirs(args.save, exist_ok=True)
        name = f"{family}-n{code.n}-k{code.k}-d{code.d}-c{code.circuit_d}.toml"
        code.block.save(os.path.join(args.save, name))
