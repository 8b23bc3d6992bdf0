"""`tdn analyze` on a subsystem or a Floquet code."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import tdn
from tdn.cli.common import table
from tdn.cli.report import Row, plane_rows
from tdn.codes.placing import Placing
from tdn.ring.orders import factored_order, multiplied_out

Facts = dict[str, Any]
_MOST_PRINTED = 16


def subsystem_facts(facts: Facts, code: tdn.SubsystemCode) -> None:
    """Add those of the plane."""
    facts["stabilizers"] = [str(tdn.Pauli.from_vector(row)) for row in code.stabilizers]
    facts["stabilizer_weights"] = [tdn.Pauli.from_vector(row).weight for row in code.stabilizers]
    facts["topological"], facts["reason"] = code.is_topological, code.why_not_topological
    if code.is_topological:
        anyons = code.anyons()
        facts |= {"anyon_dimension": anyons.dimension, "spins": anyons.spins.tolist()}
        facts |= {"transparent": anyons.transparent.tolist(), "braiding": anyons.braiding.tolist()}
        facts |= {name: getattr(anyons, name) for name in ("transparent_dimension", "fermions")}
        facts["three_fermions"] = anyons.has_three_fermions


def floquet_facts(facts: Facts, code: tdn.FloquetCode) -> None:
    """Add those of the plane."""
    rounds = list(map(code.instantaneous, range(len(code.rounds))))
    facts["instantaneous"] = [
        {
            "weights": [check.weight for check in each.checks],
            "toric_copies": each.anyons().toric_copies if each.is_topological else None,
        }
        for each in rounds
    ]
    facts["topological"], facts["reason"] = code.is_topological, code.why_not_topological
    facts["detectors"] = [each.to_text() for each in code.detectors]
    facts["detector_weights"] = [
        sum(len(e) for row in each for e in row) for each in code.detectors
    ]
    if code.is_topological:
        facts["automorphism"] = code.automorphism.tolist()
        facts["automorphism_order"] = _order(code.automorphism)


def block_facts(facts: Facts, chosen: Placing) -> None:
    """Add those of the finite code."""
    block = chosen.any_block()
    facts |= {"n": block.n, "k": block.k}
    if isinstance(block, tdn.FloquetBlock):
        facts |= {"action": block.action.tolist(), "order": _order(block.action)}
        facts |= {"losses": block.losses, "nonlocal_detectors": block.nonlocal_detectors}
        return
    facts["gauge_qubits"] = block.gauge_qubits
    if chosen.has_plane_code:
        facts["nonlocal_stabilizers"] = block.nonlocal_stabilizers


def _order(matrix: Any) -> int:
    return multiplied_out(factored_order(np.asarray(matrix)))


def render(facts: Facts) -> str:
    """Return the facts as text to read at a glance."""
    left_out = [("Left out", f"{what}: {why}") for what, why in facts["left_out"].items()]
    return table([*_rows(facts), *left_out])


def _rows(facts: Facts) -> Iterator[Row]:
    name, kind = f"{facts['name']}: " if facts["name"] else "", facts["kind"].replace("fl", "Fl")
    cell = f"; qubits per cell: {facts['qubits_per_cell']}" if facts["code"] else ", from matrices"
    yield "Code", f"{name}{kind} code, {'CSS' if facts['css'] else 'not CSS'}{cell}"
    for number, text in enumerate(facts.get("stabilizers", [])):
        yield (
            "" if number else "Stabilizers",
            f"weight {facts['stabilizer_weights'][number]}: {text}",
        )
    if facts.get("stabilizers") == []:
        yield "Stabilizers", "none is local"
    for number, each in enumerate(facts.get("instantaneous", [])):
        copies = (
            "not topological" if each["toric_copies"] is None else f"K = {each['toric_copies']}"
        )
        yield (
            f"After round {number}",
            f"{copies}, with checks of weight up to {max(each['weights'])}",
        )
    if "detector_weights" in facts:
        weights = ", ".join(map(str, facts["detector_weights"]))
        yield "Detectors", f"of {weights} outcomes, in each cell and period" if weights else "none"
    if facts["code"]:
        yield from [("", ""), *plane_rows(facts, ""), *_anyon_rows(facts)]
    if "n" in facts:
        yield from [("", ""), *_finite_rows(facts)]


def _anyon_rows(facts: Facts) -> Iterator[Row]:
    if "anyon_dimension" in facts:
        types = f"{facts['fermions']} of the {2 ** facts['anyon_dimension']} types are fermions"
        yield "Anyons", f"{facts['anyon_dimension']} independent; {types}"
        yield "Transparent", f"{facts['transparent_dimension']} independent"
        yield "Three fermions", "yes, beside the toric codes" if facts["three_fermions"] else "no"
    if "automorphism" in facts:
        yield "Automorphism", f"of order {facts['automorphism_order']}, on the anyons after round 0"
        for row in facts["automorphism"] if len(facts["automorphism"]) <= _MOST_PRINTED else ():
            yield "", f"│{' '.join('·1'[bit] for bit in row)}│"


def _finite_rows(facts: Facts) -> Iterator[Row]:
    where = f"{tdn.Torus(*facts['torus'])}: " if "torus" in facts else ""
    yield "Torus" if where else "Block", f"{where}[[{facts['n']}, {facts['k']}]]"
    if "gauge_qubits" in facts:
        yield "Gauge qubits", facts["gauge_qubits"]
    if "nonlocal_stabilizers" in facts:
        yield "Nonlocal", f"{facts['nonlocal_stabilizers']} independent stabilizers"
    if "order" in facts:
        yield "Logical action", f"of order {facts['order']}; --json has its matrix"
        yield "Nonlocal", f"{facts['nonlocal_detectors']} detectors are left out of its circuits"
    for number, (round, before, after) in enumerate(facts.get("losses", [])):
        yield "" if number else "Lost logicals", f"round {round} takes k from {before} to {after}"
