"""Writes docs/api.md from the docstrings: `make api`. A test checks that it is up to date."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from textwrap import dedent
from typing import Any

import decoders
import tdn
from tdn.codes.finite_checks import Digested, Finite, FiniteChecks
from tdn.codes.plane_checks import PlaneChecks
from tdn.codes.plane_members import PlaneMembers

PAGE = Path(__file__).with_name("api.md")
HEAD = """# API reference

This page is made from the docstrings by `make api`. `help()` on a name gives the rest of its
docstring, with an example for the main ones. The site of `make docs` also explains each argument.
"""
CONVENTIONS = """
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
    "Subsystem and Floquet codes": (
        tdn,
        "subsystem from_gauges floquet subsystem_bicycle stairway search_family best_of_family "
        "SubsystemCode SubsystemBlock FloquetCode FloquetBlock FamilyCode",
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
        "circuit_distance best_schedule named_schedule load_schedule CircuitDistance "
        "LogicalSets Schedule",
    ),
    "Morphing circuits and chips": (
        tdn,
        "best_morphing search_morphing stored_morphing drop_qubits couplers Morphing",
    ),
    "Logical measurements": (tdn, "measure_logical load_measurement Measurement Reach"),
    "Noise, gates and detectors": (tdn, "to_gates add_detectors load_noise NoiseModel"),
    "Logical programs": (tdn, "encode encoding Encoding EncodedMeasurement"),
    "Certificates": (tdn, "certify Certificate"),
    "Files": (tdn, "load save export to_qldpc from_qldpc"),
    "Pictures": (
        tdn.plots,
        "stabilizers strings sizes symmetry graph logicals decoupling merits "
        "patch schedule measurement rounds couplers",
    ),
    "The page of a code": (tdn, "explore Explorer"),
    "Strategies for hypothesis": (
        tdn.strategies,
        "polynomials bicycles topological_codes subsystem_codes floquet_codes tori scramblings",
    ),
    "Errors": (
        tdn,
        "TdnError InputError LimitError NotTopologicalError "
        "ReadingWarning ScheduleWarning MeasurementWarning DetectorWarning",
    ),
    "Decoders": (
        decoders,
        "build from_dem sinter_decoders sinter_efforts memory_circuit measurement_circuit "
        "sample_with_loss METHODS "
        "Decoder Detail Stream ErrorModel UndecidedLogicalsWarning",
    ),
    "Experiments": (
        decoders,
        "simulate estimate threshold exhaust read_results plot_results Result Estimate Threshold",
    ),
}
# Bases that are not public, whose members are listed with each class that has them.
MIXINS = {PlaneMembers, PlaneChecks, Finite, FiniteChecks, Digested}
# Members that serve the packages themselves.
UNLISTED = {
    "check_rows", "detector_groups", "edge_pieces", "error_columns", "error_indices", "geometry",
    "module", "orbit_leaders", "placements", "read_torus", "require_topological", "sectors",
    "sides",
}  # fmt: skip


def members(kind: type) -> Iterator[tuple[str, Any]]:
    """The public methods and properties that a class of ours has and its listed bases do not."""
    listed = {each for base in kind.__bases__ if base not in MIXINS for each in base.__mro__}
    mixins = [base for base in kind.__mro__[:0:-1] if base in MIXINS - listed]
    found = {name: member for each in [*mixins, kind] for name, member in vars(each).items()}
    for name, member in found.items():
        inherited = any(hasattr(base, name) for base in listed)
        if not name.startswith("_") and not inherited and hasattr(member, "__get__"):
            yield name, getattr(kind, name)


def call(name: str, value: Any) -> str:
    if not callable(value):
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
    """A paragraph of lines `field: meaning`, with or without the line `Args:`, is a list."""
    entries = re.split(r"\n(?! )", dedent(paragraph.removeprefix("Args:\n")))
    fields = [re.fullmatch(r"(\w+(?:, \w+)*): (.*)", entry, re.DOTALL) for entry in entries]
    if not all(fields) or "\n" not in paragraph.strip():
        return paragraph
    return "\n".join(f"- `{field[1]}`: {' '.join(field[2].split())}" for field in fields)


def page() -> str:
    blocks = [(HEAD + CONVENTIONS).strip()]
    for title, (package, names) in SECTIONS.items():
        entries = [(f"{package.__name__}.{name}", getattr(package, name)) for name in names.split()]
        blocks += [f"## {title}", *table([e for e in entries if not inspect.isclass(e[1])])]
        for name, kind in (entry for entry in entries if inspect.isclass(entry[1])):
            listed = [entry for entry in members(kind) if entry[0] not in UNLISTED]
            blocks += [f"### `{name}`", *map(as_markdown, prose(kind)), *table(listed)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
