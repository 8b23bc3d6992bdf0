"""`tdn lift`, `decouple` and `equivalent`: from a finite code to its toric codes."""

import argparse
from typing import Any

import tdn
from tdn.cli.common import choose_code, emit, given_code, read_size, table
from tdn.cli.report import K_OF_THE_LIFT, code_rows
from tdn.codes.placing import Placing
from tdn.files.writing import written_whole
from tdn.support.notices import notify


def _needs_lift(chosen: Placing, topological: bool) -> bool:
    if not chosen.has_plane_code:
        return True
    return topological and bool(chosen.torus) and not chosen.code.is_topological


def plane_code(chosen: Placing, topological: bool = True) -> tdn.Code:
    """The code as written if that will do, and else its lift, with a note."""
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


def equivalent(args: argparse.Namespace) -> None:
    given = {text: given_code(text) for text in (args.first, args.second)}
    found = tdn.equivalent(plane_code(given[args.first]), plane_code(given[args.second]))
    names = "equivalent", "toric_copies", "keeps_translations", "reason"
    facts = {name: getattr(found, name) for name in names}
    facts["lifted"] = [text for text, chosen in given.items() if _needs_lift(chosen, True)]
    caveats = [
        f"For {text} that is its lift. Other lifts have other K." for text in facts["lifted"]
    ]
    emit(args, facts, lambda: "\n".join([f"On the plane, the codes are {found}.", *caveats]))
