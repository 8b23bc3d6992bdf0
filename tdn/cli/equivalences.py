"""`tdn lift`, `decouple` and `equivalent`: from a finite code to its toric codes."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import tdn
from tdn.cli.common import choose_code, emit, given_code, read_size, table
from tdn.cli.report import K_OF_THE_LIFT, code_rows
from tdn.codes.placing import Placing
from tdn.codes.torus import tori_with
from tdn.errors import LimitError, TdnError
from tdn.files.writing import written_whole
from tdn.ring import gf2
from tdn.support.clock import budgeted, time_left
from tdn.support.notices import notify


def _needs_lift(chosen: Placing, topological: bool) -> bool:
    if not chosen.has_plane_code:
        return True
    return topological and bool(chosen.torus) and not chosen.code.is_topological


def plane_code(chosen: Placing, topological: bool = True) -> tdn.Code:
    """Return the code as written if that will do, and else its lift, with a note."""
    if not _needs_lift(chosen, topological):
        return chosen.code.with_name(chosen.title)
    finite = tdn.lift(chosen.block()).finite
    problem = (
        "is not topological as written" if chosen.has_plane_code else "has no plane code as given"
    )
    notify(f"the code {problem}, so this is for its lift, {finite}. {K_OF_THE_LIFT}")
    return finite.code.with_name(chosen.title and f"lift of {chosen.title}")


def lift(args: argparse.Namespace) -> None:
    found = tdn.lift(choose_code(args, args.code).block())
    finite = found.finite
    facts: dict[str, Any] = {"n": finite.n, "k": finite.k, "code": finite.code.definition()}
    facts |= {"torus": finite.definition()["torus"], "span": finite.span, "toric_copies": None}
    try:
        facts["toric_copies"] = found.finite.anyons().toric_copies
        copies = f"K = {facts['toric_copies']}. {K_OF_THE_LIFT}"
    except tdn.LimitError as error:
        copies = f"out of reach: {error}"
    rows = [
        ("Code", found.block.label),
        ("Lift", f"span {facts['span']}"),
        *code_rows(facts["code"]),
    ]
    rows += [("Torus", found.finite.torus), ("Toric copies", copies)]
    if args.out:
        rows.append(("Wrote", found.finite.save(args.out)))
    facts |= {"qubits": found.qubits.tolist(), "checks": found.checks.tolist()}
    emit(args, facts, lambda: table(rows))


def decouple(args: argparse.Namespace) -> None:
    m, n = read_size(args.cells)
    found = plane_code(choose_code(args, args.code)).decouple(progress=True)
    circuit, copies, torus = found.circuit(m, n), found.copies(m, n), found.torus(m, n)
    about = [f"On the torus {torus.M},{torus.N},{torus.twist}, of {m}x{n} cells."]
    about += [f"Toric code {c}: {' '.join(map(str, own.ravel()))}" for c, own in enumerate(copies)]
    about += ["All other qubits end in |0>."]
    with written_whole(args.out) as scratch:
        scratch.write_text("".join(f"# {line}\n" for line in about) + f"{circuit}\n")
    files = [args.out]
    if args.plot:
        from tdn.plots.canvas import save_figure

        save_figure(tdn.plots.decoupling(found), args.plot)
        files.append(args.plot)
    figures = "toric_copies", "vectors", "gate_count", "depth", "range"
    facts = {name: getattr(found, name) for name in figures}
    facts |= {"area": found.cell.sites, "torus": [torus.M, torus.N, torus.twist]}
    facts |= {"code": found.code.definition(), "copies": copies.tolist(), "files": files}
    ancillas = found.code.qubits_per_cell * found.cell.sites - 2 * found.toric_copies
    rows = [
        ("Code", found.code),
        ("Cell", "{} and {}".format(*found.vectors) + f", of area {found.cell.sites}"),
        (
            "Result",
            f"K = {found.toric_copies} toric codes, and {ancillas} ancillas per cell; verified",
        ),
        ("Two-qubit gates", f"{found.gate_count} per cell"),
        ("Depth", found.depth),
        ("Range", f"{found.range}, in cells"),
        ("Circuit", f"{m}×{n} cells: the torus {torus}, with {circuit.num_qubits} qubits"),
        *(("Wrote", file) for file in files),
    ]
    emit(args, facts, lambda: table(rows))


def _blocks_of(chosen: Placing, n: int, k: int) -> Iterator[tdn.CodeBlock]:
    """A code without a size may be the other on any torus."""
    if chosen.is_finite:
        yield chosen.block()
        return
    sites, rest = divmod(n, chosen.code.qubits_per_cell)
    blocks = (chosen.code.on(torus) for torus in ([] if rest else tori_with(sites)))
    yield from (block for block in blocks if block.k == k)


def _sameness(first: Placing, second: Placing) -> tuple[str, list[int] | None] | None:
    """Return in what sense the two are one finite code, if they are, and the order of
    the qubits.
    """
    if not (sized := [chosen for chosen in (first, second) if chosen.is_finite]):
        return None
    block = sized[0].block()
    for a, b in product(*(_blocks_of(chosen, block.n, block.k) for chosen in (first, second))):
        order = tdn.same_code(a, b, seconds=max(time_left(), 0))
        where = (
            ""
            if len(sized) == 2
            else f" on the torus {(b if first.is_finite else a).geometry.torus}"
        )
        if order is not None:
            return (
                f"They are the same code{where}, up to the order of qubits and checks.",
                order.tolist(),
            )
        if (a.n, a.k) == (b.n, b.k) and not gf2.independent_rows(a.stabilizers, b.stabilizers):
            return f"They are the same code{where}, with other checks listed.", list(range(a.n))
    return None


def equivalent(args: argparse.Namespace) -> None:
    first, second = given_code(args.first), given_code(args.second)
    same = None
    try:
        with budgeted(args.seconds, "tell whether the codes are the same"):
            same = _sameness(first, second)
    except LimitError as error:
        notify(f"their checks were not compared: {error}")
    named = {args.first: first, args.second: second}
    lifted = [text for text, chosen in named.items() if _needs_lift(chosen, True)]
    facts: dict[str, Any] = {"same_code": bool(same), "qubits": same and same[1], "lifted": lifted}
    lines = [same[0]] if same else []
    if same and lifted:
        # One code has lifts of different K, so comparing two of them would say nothing.
        facts |= {
            "equivalent": True,
            "keeps_translations": None,
            "reason": "they are the same code",
        }
        facts["toric_copies"] = _toric_copies(second if args.first in lifted else first)
    else:
        found = tdn.equivalent(plane_code(first), plane_code(second))
        names = "equivalent", "toric_copies", "keeps_translations", "reason"
        facts |= {name: getattr(found, name) for name in names}
        lines.append(f"On the plane, the codes are {found}.")
        lines += [f"For {text} that is its lift. Other lifts have other K." for text in lifted]
    emit(args, facts, lambda: "\n".join(lines))


def _toric_copies(chosen: Placing) -> tuple[int, int] | None:
    """Return the toric copies of both codes, which have this one's plane code."""
    with suppress(TdnError), warnings.catch_warnings(action="ignore"):
        return (copies := plane_code(chosen).anyons().toric_copies), copies
    return None
