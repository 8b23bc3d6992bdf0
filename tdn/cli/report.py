"""The facts of `tdn analyze` as text to read at a glance."""

from collections.abc import Iterator
from typing import Any

from tdn.cli.common import table
from tdn.codes.torus import Torus

K_OF_THE_LIFT = "K belongs to this lift, not to the finite code: other lifts have other K"
_MAX_PRINTED = 16
Row = tuple[str, object]


def render(facts: dict[str, Any]) -> str:
    rows = list(_rows(facts))
    if lifted := facts.get("lift"):
        about = f"the same finite code comes from this topological one, of span {lifted['span']}."
        rows += [
            ("", ""),
            ("Lift", about),
            ("", f"{K_OF_THE_LIFT}."),
            *_rows(lifted, ", of the lift"),
        ]
    elif "why_no_lift" in facts:
        rows += [("", ""), ("Lift", facts["why_no_lift"])]
    elif facts["topological"] is False and "lift" not in facts:
        rows += [
            ("Lift", "give a torus, and tdn looks for a topological code that is the same there")
        ]
    return table(rows)


def _rows(facts: dict[str, Any], whose: str = "") -> Iterator[Row]:
    if facts["code"] is None:
        yield "Code", facts["given_as"]
        yield "Symmetries", f"{facts['symmetries']} independent"
    else:
        yield from _code(facts)
        yield "", ""
        yield from plane_rows(facts, whose)
        yield from [("", ""), *_finite(facts)] if "n" in facts else ()
    for what, why in facts["left_out"].items():
        yield "Left out", why if what in why else f"{what}: {why}"


def _number(value: int) -> str:
    digits = str(value)
    return digits if len(digits) <= 24 else f"{digits[:6]}…{digits[-4:]} ({len(digits)} digits)"


def _code(facts: dict[str, Any]) -> Iterator[Row]:
    kind = "CSS" if facts["css"] else "not CSS"
    kind = "H_Z = [A | B], H_X = [Bᵀ | Aᵀ]" if "A" in facts["code"] else kind
    name = f"{facts['name']}: " if facts["name"] else ""
    yield "Code", f"{name}{kind}; qubits per cell: {facts['qubits_per_cell']}"
    yield from code_rows(facts["code"])


def code_rows(definition: dict[str, Any]) -> Iterator[Row]:
    for key, value in definition.items():
        lines = [value] if isinstance(value, str) else [f"[{', '.join(row)}]" for row in value]
        yield from ((f"  {key}" if i == 0 else "", line) for i, line in enumerate(lines))


def plane_rows(facts: dict[str, Any], whose: str) -> Iterator[Row]:
    verdicts = {True: "yes", False: f"no: {facts.get('reason')}", None: "not decided"}
    yield "Topological", verdicts[facts["topological"]]
    if facts["toric_copies"] is None:
        return
    yield "Toric copies", f"K = {facts['toric_copies']}{whose}"
    if facts["unit_cell"]:
        yield "Unfrustrated cell", "R_x × R_y = " + " × ".join(map(_number, facts["unit_cell"]))
    if facts["lattice"]:
        vectors = (f"({_number(a)}, {_number(b)})" for a, b in facts["lattice"])
        yield "Anyons fixed by", " and ".join(vectors)
    size = len(facts["px"])
    if size > _MAX_PRINTED:
        ones = " and ".join(str(sum(map(sum, facts[key]))) for key in ("px", "py"))
        yield "P_x, P_y", f"{size} × {size} with {ones} ones; --json has them whole"
    else:
        for i, rows in enumerate(zip(facts["px"], facts["py"], strict=True)):
            sides = (" ".join("·1"[bit] for bit in row) for row in rows)
            yield "" if i else "P_x, P_y", "     ".join(f"│{side}│" for side in sides)
    if "routes_agree" in facts:
        verdict = "agree" if facts["routes_agree"] else "DISAGREE; please report this code"
        yield "Check", f"the exact module and the lattice S-matrix {verdict}"


def _finite(facts: dict[str, Any]) -> Iterator[Row]:
    k = facts["k"]
    parameters = f"[[{_number(facts['n'])}, {'?' if k is None else k}]]"
    if "boundaries" in facts:
        yield "Patch", f"with the boundaries {', '.join(facts['boundaries'])}: {parameters}"
        return
    if "patch" in facts:
        yield "Patch", "{}×{} sites: ".format(*facts["patch"]) + parameters
        return
    yield "Torus", f"{Torus(*facts['torus'])}: {parameters}"
    if facts["toric_copies"] is not None and k is not None:
        most = 2 * facts["toric_copies"]
        state = "unfrustrated" if k == most else "frustrated" if k else "fully frustrated"
        yield "Frustration", f"{state}: {k} of the 2K = {most} logical qubits survive"
    if "symmetries" in facts:
        checks = "Z checks" if facts["css"] else "checks"
        yield "Symmetries", f"{facts['symmetries']} independent, of the {checks}"
        if sizes := facts.get("symmetry_sizes"):
            yield (
                "  all their sums",
                ", ".join(f"{n} with {size} checks" for size, n in sizes.items()),
            )
    if facts.get("logicals") and "cylinder_logicals" in facts:
        cut = facts["cylinder_logicals"]
        yield (
            "Logicals",
            f"{facts['logicals']}, of which the cylinder trick on this torus gives {cut}",
        )
    if "product_symmetry" in facts:
        yield "Σ_f·Σ_g", facts["product_symmetry"]
