"""Writes docs/api.md from the docstrings: `make api`. A test checks that it is up to date."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import decoders
import tdn

PAGE = Path(__file__).with_name("api.md")
INTRODUCTION = """# API reference

This page is made from the docstrings by `make api`. `help()` on a name gives the rest of its
docstring, with an example for the main ones.

- A *polynomial* is text, a sympy expression or a `Laurent`.
- A *torus* is a `Torus` or anything that `Torus.of` reads.
- A *code* may be given by its name, such as `"gross"`. A finite code stands for its plane code.
- A *basis* is `"X"` or `"Z"`, or None for all the checks of any code.
- Arrays hold 0 and 1 as `uint8`.
"""
SECTIONS = {
    "Polynomials": (tdn, "poly smith_normal_form Laurent LaurentMatrix Pauli"),
    "Codes": (
        tdn,
        "bicycle css stabilizer from_matrices named names direct_sum coarse_grain compactify "
        "Code Torus CodeBlock FiniteCode Patch MatrixCode Distance",
    ),
    "Anyons": (tdn, "lattice_smatrix torus_sizes AnyonTheory DecoupledBasis LatticeSMatrix"),
    "Lifts and decoupling": (tdn, "lift same_code equivalent Lift Decoupling Gate Equivalence"),
    "Symmetries": (
        tdn,
        "cut_symmetry cylinder_logicals product_symmetry product_symmetry_tori geometric_sum "
        "symmetry_graph find_symmetries light_symmetries double_cover "
        "CylinderLogical ProductSymmetry SymmetryGraph GraphMaker Translations",
    ),
    "Logicals and gates": (tdn, "LogicalList LogicalBasis LogicalGates LogicalGate"),
    "Search": (tdn, "search best_codes Front FoundCode"),
    "Boundaries and patches": (
        tdn,
        "boundaries domain_walls shaped_patch shrink smallest_patch best_patches slide "
        "Boundaries Boundary Edge DomainWalls DomainWall Shape ShapedPatch SlidingGate",
    ),
    "Circuits and schedules": (
        tdn,
        "circuit_distance best_schedule named_schedule load_schedule CircuitDistance Schedule",
    ),
    "Logical measurements": (tdn, "measure_logical Measurement Reach"),
    "Files": (tdn, "load save export to_qldpc from_qldpc"),
    "Pictures": (
        tdn.plots,
        "stabilizers strings sizes symmetry graph logicals decoupling merits "
        "patch schedule measurement",
    ),
    "The page of a code": (tdn, "explore Explorer"),
    "Strategies for hypothesis": (
        tdn.strategies,
        "polynomials bicycles topological_codes tori scramblings",
    ),
    "Errors": (
        tdn,
        "TdnError InputError LimitError NotTopologicalError "
        "ReadingWarning ScheduleWarning MeasurementWarning",
    ),
    "Decoders": (
        decoders,
        "build from_dem sinter_decoders sinter_efforts memory_circuit measurement_circuit "
        "METHODS "
        "Decoder Detail Stream ErrorModel UndecidedLogicalsWarning",
    ),
    "Experiments": (
        decoders,
        "simulate estimate exhaust read_results plot_results Result Estimate",
    ),
}
# Members that serve the packages themselves.
UNLISTED = {
    "check_rows", "detector_groups", "edge_pieces", "error_columns", "error_indices", "geometry",
    "module", "orbit_leaders", "placements", "read_torus", "require_topological", "sectors",
    "sides",
}  # fmt: skip


def members(kind: type) -> Iterator[tuple[str, Any]]:
    """The public methods and properties that a class of ours has and its bases do not."""
    for name, member in vars(kind).items():
        inherited = any(hasattr(base, name) for base in kind.__bases__)
        if not name.startswith("_") and not inherited and hasattr(member, "__get__"):
            yield name, getattr(kind, name)


def call(name: str, value: Any) -> str:
    if not inspect.isroutine(value) or not callable(value):
        return name
    parameters = inspect.signature(value).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def prose(value: Any) -> list[str]:
    """The paragraphs of a docstring before its example."""
    text = (inspect.getdoc(value) or "").split(">>>")[0]
    return [paragraph for paragraph in text.strip().split("\n\n") if paragraph]


def table(entries: list[tuple[str, Any]]) -> list[str]:
    rows = ["| Name | What it gives |", "|---|---|"]
    for name, value in entries:
        if isinstance(value, tuple):
            summary = f"The names of the [methods](decoders.md#methods): {', '.join(value)}."
        else:
            summary = " ".join(prose(value)[0].split()).replace("|", "\\|")
        rows.append(f"| `{call(name, value)}` | {summary} |")
    return ["\n".join(rows)] if entries else []


def as_markdown(paragraph: str) -> str:
    """A paragraph whose lines all start with `field:` is a list."""
    lines = paragraph.split("\n")
    if len(lines) > 1 and all(line.split(" ")[0].endswith(":") for line in lines):
        return "\n".join("- `{}`:{}".format(*line.split(":", 1)) for line in lines)
    return paragraph


def page() -> str:
    blocks = [INTRODUCTION.strip()]
    for title, (package, names) in SECTIONS.items():
        entries = [(f"{package.__name__}.{name}", getattr(package, name)) for name in names.split()]
        blocks += [f"## {title}", *table([e for e in entries if not inspect.isclass(e[1])])]
        for name, kind in (entry for entry in entries if inspect.isclass(entry[1])):
            listed = [entry for entry in members(kind) if entry[0] not in UNLISTED]
            blocks += [f"### `{name}`", *map(as_markdown, prose(kind)), *table(listed)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
