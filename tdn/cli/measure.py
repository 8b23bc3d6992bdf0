"""`tdn measure`."""

import argparse
from contextlib import suppress
from typing import Any

import numpy as np

import tdn
from tdn.cli.certificates import save_certificate
from tdn.cli.common import choose_code, emit, given_code, require_writable, save_plot, table
from tdn.codes.weights import heaviest_check, most_checks
from tdn.errors import LimitError
from tdn.paulis import as_text

_PASSED_ON = "max_weight", "max_degree", "seed", "threads"
# Seconds for the classes that need no S gate, unless more are asked for.
_QUICK_REACH = 5
_MOST_SHOWN = 12


def measure(args: argparse.Namespace) -> None:
    require_writable(args.out, args.plot)
    require_writable(args.save, None)
    require_writable(args.certificate, None)
    blocks = [choose_code(args, args.code).block(), *(given_code(b).block() for b in args.beside)]
    options = {name: getattr(args, name) for name in _PASSED_ON}
    found = tdn.measure_logical(blocks, args.operator, args.seconds, **options, progress=True)
    block, n, distance = found.block, found.block.n, found.distance
    corrections = {
        n + int(e): as_text(found.corrections[e])
        for e in np.flatnonzero(found.corrections.any(axis=1))
    }
    data: dict[str, Any] = {
        "operator": "-" * (found.sign < 0) + as_text(found.operator),
        **{
            name: getattr(found, name)
            for name in ("added_qubits", "max_weight", "max_degree", "keeps_distance")
        },
        **{name: getattr(distance, name, None) for name in ("lower", "upper")},
        "dressed_lower": found.dressed_distance.lower,
        "dressed_upper": found.dressed_distance.upper,
        "n": found.code.n,
        "k": found.code.k,
        "edges": found.edges.tolist(),
        "corrections": corrections,
    }
    loops = found.added_qubits - len(found.edges) - len(found.vertices)
    rows = [
        ("Operator", data["operator"]),
        ("Added", f"{len(found.edges)} edges, {len(found.vertices)} vertices and {loops} loops"),
        (
            "Merged code",
            f"[[{found.code.n},{found.code.k}]]" + (f", {distance}" if distance else ""),
        ),
        ("Heaviest check", f"{found.max_weight}, from {heaviest_check(block)}"),
        ("Checks on a qubit", f"at most {found.max_degree}, from {most_checks(block)}"),
        ("Edges", " ".join(f"{u}-{v}" for u, v in found.edges.tolist())),
        *_reach(args, found, data),
    ]
    lines = [repr(found), "", table(rows), ""]
    lines += [
        f"At the split, measure the edges in {found.edge_basis}. For each that reads 1, apply:"
    ]
    lines += [table((f"  qubit {edge}", pauli) for edge, pauli in corrections.items())]
    emit(args, data, lambda: "\n".join(lines))
    if args.save:
        found.save(args.save)
    if args.out:
        found.code.save(args.out)
    if args.certificate:
        save_certificate(args, tdn.certify(found))
    if args.plot:
        save_plot(tdn.plots.measurement(found), args.plot)


def _reach(
    args: argparse.Namespace, found: tdn.Measurement, data: dict[str, Any]
) -> list[tuple[str, str]]:
    rows = []
    with suppress(LimitError):
        reach = found.reachable(phase_gates=False, seconds=_QUICK_REACH)
        data["reachable"] = classes = list(reach)
        more = ", …; --json has all" * (len(classes) > _MOST_SHOWN)
        rows.append(("Without S gates", f"{reach}: {', '.join(classes[:_MOST_SHOWN])}{more}"))
    if args.reach:
        reach = found.reachable(seconds=args.seconds)
        data["reachable_count"] = len(reach)
        rows.append(("With all gates", repr(reach)))
    return rows
