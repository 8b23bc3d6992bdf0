"""`tdn-decode describe`: the graphs of plain matching, and what they are good for."""

import argparse
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

import tdn
from decoders.decoder import Decoder
from decoders.graphs.reasons import reasons_for_undecided
from decoders.model.code_noise import CodeModel
from decoders.names import DEFAULT_NOISE
from tdn.interface import choose_code, emit, shorten, table


def describe(args: argparse.Namespace) -> None:
    block = choose_code(args, args.code).any_block()
    model = CodeModel(block, 0.01, args.noise or DEFAULT_NOISE, 1, None)
    matching = Decoder(model, "symatch")
    graphs = matching.graphs()
    corrects = min(
        (weight for graph in graphs for weight in graph.graph["corrects"]), default=math.inf
    )
    facts = {
        "name": block.name,
        "n": block.n,
        "k": block.k,
        "distance_at_most": model.distance if block.k else None,
        "noise": model.noise,
        "graphs": [_graph_facts(model, graph) for graph in graphs],
        "undecided": matching.undecided,
        "why_undecided": reasons_for_undecided(model) if matching.undecided else [],
        # The graphs hold one of two faults with the same checks, and the other may do more harm.
        "matching_corrects": _finite(
            min(corrects, (model.distance - 1) // 2) if graphs else corrects
        ),
        "auto_minimal_up_to": Decoder(model).guaranteed_weight,
    }
    emit(args, facts, lambda: _render(facts))


def _graph_facts(model: CodeModel, graph: Any) -> dict[str, Any]:
    nodes = [data for _, data in graph.nodes(data=True) if data]
    checks, sheets = [node["detector"] for node in nodes], defaultdict(list)
    for node in nodes:
        sheets[node.get("sheet")].append(node["detector"])
    glued = [_symmetry(model, own) for sheet, own in sheets.items() if sheet is not None]
    return {
        "symmetry": " | ".join(glued) or _symmetry(model, checks),
        "glued": glued,
        "of": graph.graph["checks"],
        "on_cover": graph.graph["on_cover"],
        "checks": checks,
        "nodes": len(checks),
        "edges": graph.number_of_edges(),
        "logicals": [
            {"observables": row.nonzero()[0].tolist(), "d_sigma": _finite(loop)}
            for loop, row in zip(graph.graph["d_sigma"], graph.graph["logicals"], strict=True)
        ],
    }


def _symmetry(model: CodeModel, checks: list[int]) -> str:
    if not model.block.geometry.code:
        return f"checks {' '.join(map(str, sorted(checks)))}"
    sites = model.block.check_sites[model.block.check_indices(model.basis)[checks]]
    parts = (tdn.Laurent(sites[sites[:, 0] == row, 1:].tolist()) for row in np.unique(sites[:, 0]))
    return "; ".join(map(str, parts))


def _finite(value: float) -> int | None:
    return int(value) if math.isfinite(value) else None


def _render(facts: dict[str, Any]) -> str:
    parameters = f"[[{facts['n']}, {facts['k']}]]"
    heading = f"{facts['name'] or 'Code'} {parameters} under {facts['noise']} noise"
    if not facts["k"]:
        return f"{heading}: there is nothing to protect."
    lines = [f"{heading}; d ≤ {facts['distance_at_most']}", ""]
    lines += [table(_graph_rows(facts["graphs"])) if facts["graphs"] else "No graph.", ""]
    for number, graph in enumerate(facts["graphs"]):
        folded = " (folded onto the torus)" * graph["on_cover"]
        names = [f"Σ_{number}, sheet {sheet}" for sheet in range(len(graph["glued"]))]
        for name, text in zip(names, graph["glued"], strict=True):
            lines.append(f"{name} = {shorten(text, 80)}")
        if not names:
            lines.append(f"Σ_{number}{folded} = {shorten(graph['symmetry'], 90)}")
    return "\n".join([*lines, "", *_verdicts(facts)])


def _graph_rows(graphs: list[dict[str, Any]]) -> Iterator[list[object]]:
    yield ["graph", "symmetry of", "nodes", "edges", "d_Σ", "logical (rows of logicals summed)"]
    for number, graph in enumerate(graphs):
        owner = graph["of"] + " on a cover" * graph["on_cover"]
        if graph["glued"]:
            owner += f", {len(graph['glued'])} glued"
        start = [number, owner, graph["nodes"], graph["edges"]]
        for logical in graph["logicals"]:
            yield [*start, logical["d_sigma"] or "∞", "+".join(map(str, logical["observables"]))]
            start = [""] * 4


def _verdicts(facts: dict[str, Any]) -> Iterator[str]:
    corrects, half = facts["matching_corrects"], (facts["distance_at_most"] - 1) // 2
    yield "d_Σ is the length of the shortest loop of a graph that flips its logical."
    if any(graph["glued"] for graph in facts["graphs"]):
        yield "A qubit at a boundary joins the sheets of a glued graph in which it is odd."
    if facts["undecided"]:
        yield (
            f"No graph decides {facts['undecided']} of the logicals; "
            "a low-weight solve does, with no guarantee."
        )
        yield from facts["why_undecided"]
    if corrects is not None:
        scope = "On the others, plain" if facts["undecided"] else "Plain"
        short = f"short of the {half} that d may allow: prefer auto or bp-symatch"
        verdict = "which keeps the distance" if corrects >= half else short
        yield f"{scope} matching is sure to correct every error of weight ≤ {corrects}, {verdict}."
    weight = facts["auto_minimal_up_to"]
    if weight is None:
        yield "auto always finds a lightest correction here."
    elif weight:
        yield f"auto finds a lightest correction for every error of weight ≤ {weight}."
