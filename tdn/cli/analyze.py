"""`tdn analyze`: gather what can be known of a code, and name what is out of reach."""

import argparse
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import tdn
from tdn.cli import gauges
from tdn.cli.certificates import save_certificate
from tdn.cli.common import choose_code, emit, require_writable
from tdn.cli.latex import document
from tdn.cli.report import render
from tdn.codes.block import CodeBlock
from tdn.codes.given import as_finite
from tdn.codes.placing import Placing
from tdn.errors import InputError, LimitError, NotTopologicalError
from tdn.ring import gf2
from tdn.symmetry.cylinder import cylinder_logicals
from tdn.symmetry.product import product_symmetry

_MAX_ENUMERATED = 10
_OF_THE_PLANE = "topological", "toric_copies", "px", "py", "unit_cell", "lattice"


def analyze(args: argparse.Namespace) -> int:
    """Report on a code. The status is 1 if the two routes disagree."""
    require_writable(args.certificate, None)
    if args.latex and args.json:
        raise InputError("--latex does not go with --json")
    chosen = choose_code(args, args.code)
    if chosen.has_gauges and args.check:
        raise InputError("--check takes the lattice S-matrix, which is for stabilizer codes")
    facts = _gauge_facts(chosen) if chosen.has_gauges else gather(chosen, args.check)
    if args.latex:
        emit(args, None, lambda: document(chosen, facts))
    else:
        emit(args, facts, lambda: (gauges.render if chosen.has_gauges else render)(facts))
    if args.certificate:
        save_certificate(args, tdn.certify(_with_anyons(chosen, facts)))
    verdicts = (part.get("routes_agree") for part in (facts, facts.get("lift") or {}))
    return 1 if False in verdicts else 0


def _with_anyons(chosen: Placing, facts: dict[str, Any]) -> Any:
    """Return the plane code whose K was reported, which may be that of a lift."""
    if facts.get("lift"):
        return tdn.lift(chosen.block()).finite.code
    if not chosen.has_plane_code:
        raise InputError("there is no code on the plane here, and so no K to certify")
    return chosen.any_code


@contextmanager
def _within_reach(facts: dict[str, Any], what: str) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        facts["left_out"][what] = str(error)


def gather(chosen: Placing, check: bool) -> dict[str, Any]:
    """The facts of the code as given. Those of a lift stand apart, since its K is its own."""
    facts = _plane_facts(chosen, check) if chosen.has_plane_code else _matrix_facts(chosen.block())
    if not chosen.has_plane_code or (facts["topological"] is False and chosen.torus):
        facts["lift"] = None
        with _within_reach(facts, "lift"):
            try:
                found = tdn.lift(chosen.block())
            except NotTopologicalError as error:
                facts["why_no_lift"] = str(error)
            else:
                lifted = _plane_facts(Placing(found.finite.code, found.finite.torus), check)
                facts["lift"] = {
                    **lifted,
                    "span": found.finite.span,
                    "qubits": found.qubits.tolist(),
                }
    return facts


def _gauge_facts(chosen: Placing) -> dict[str, Any]:
    code = chosen.any_code if chosen.has_plane_code else None
    is_floquet = isinstance(code, tdn.FloquetCode)
    facts: dict[str, Any] = {
        "name": chosen.title,
        "kind": "floquet" if is_floquet else "subsystem",
        "code": code and code.definition(),
        "css": chosen.given.is_css,
        "qubits_per_cell": code and code.qubits_per_cell,
        **dict.fromkeys(_OF_THE_PLANE),
        "left_out": {},
    }
    if code:
        with _within_reach(facts, "anyons"):
            (gauges.floquet_facts if is_floquet else gauges.subsystem_facts)(facts, code)
            if code.is_topological:
                _anyon_facts(facts, code.instantaneous() if is_floquet else code, check=False)
    if chosen.torus:
        facts["torus"] = [chosen.torus.M, chosen.torus.N, chosen.torus.twist]
    if chosen.is_finite:
        with _within_reach(facts, "the finite code"):
            gauges.block_facts(facts, chosen)
    return facts


def _matrix_facts(block: CodeBlock) -> dict[str, Any]:
    return {
        "name": block.name,
        "code": None,
        "given_as": repr(block),
        "css": block.is_css,
        **dict.fromkeys(_OF_THE_PLANE),
        "left_out": {},
        "n": block.n,
        "k": block.k,
        "symmetries": len(block.symmetries(block.sectors[0])),
    }


def _plane_facts(chosen: Placing, check: bool) -> dict[str, Any]:
    code = chosen.code
    facts: dict[str, Any] = {
        "name": chosen.title,
        "code": code.definition(),
        "css": code.is_css,
        "qubits_per_cell": code.qubits_per_cell,
        **dict.fromkeys(_OF_THE_PLANE),
        "left_out": {},
    }
    with _within_reach(facts, "anyons"):
        facts["topological"], facts["reason"] = code.is_topological, code.why_not_topological
        facts["shared_factor"] = code.shared_factor and str(code.shared_factor)
        if code.is_topological:
            _anyon_facts(facts, code, check)
    if chosen.torus:
        facts["torus"] = [chosen.torus.M, chosen.torus.N, chosen.torus.twist]
        facts["n"], facts["k"] = code.qubits_per_cell * chosen.torus.sites, None
        if facts["toric_copies"] is not None:
            with _within_reach(facts, "k from the anyons"):
                facts["k"] = code.anyons().logical_qubits(chosen.torus)
    if chosen.is_finite:
        with _within_reach(facts, "symmetries"):
            _block_facts(facts, chosen)
    return facts


def _anyon_facts(facts: dict[str, Any], code: Any, check: bool) -> None:
    anyons = code.anyons()
    facts["toric_copies"] = anyons.toric_copies
    facts["px"], facts["py"] = anyons.module.px.tolist(), anyons.module.py.tolist()
    with _within_reach(facts, "unit cell"):
        facts["unit_cell"] = anyons.unit_cell
        with _within_reach(facts, "anyon lattice"):
            facts["lattice"] = anyons.lattice
    if check:
        with _within_reach(facts, "second route"):
            facts["routes_agree"] = code.anyons("strings").agrees_with(anyons)


def _block_facts(facts: dict[str, Any], chosen: Placing) -> None:
    block, basis = chosen.block(), chosen.code.sectors[0]
    if facts.get("routes_agree") and facts.get("k") is not None:
        facts["routes_agree"] = facts["k"] == block.k
    facts["n"], facts["k"] = block.n, block.k
    if block.geometry.has_boundary:
        facts["patch"] = chosen.patch
        if isinstance(block, tdn.ShapedPatch):
            facts["boundaries"] = [boundary.name for boundary in block.boundaries]
        return
    symmetries = block.symmetries(basis)
    facts["symmetries"] = len(symmetries)
    if len(symmetries) <= _MAX_ENUMERATED:
        sizes = Counter(gf2.all_sums(symmetries).sum(axis=1).tolist())
        facts["symmetry_sizes"] = dict(sorted(sizes.items()))
    with _within_reach(facts, "logicals"):
        facts["logicals"] = len(block.logicals(basis))
        facts["cylinder_logicals"] = len(cylinder_logicals(as_finite(block), basis, max_cover=1))
    if chosen.code.polynomials:
        facts["product_symmetry"] = product_symmetry(chosen.code, chosen.torus).verdict
