"""`tdn-decode describe`: the graphs of plain matching, and what they are good for."""

import argparse
import math
from typing import Any

import numpy as np

import tdn
from decoders.graphs.panel import Panel
from decoders.methods.auto import Auto
from decoders.model.code_noise import CodeModel
from decoders.presets import resolve_settings
from tdn.cli.common import choose_code, emit, table
from tdn.support.arguments import shorten


def describe(args: argparse.Namespace) -> None:
    block = choose_code(args, args.code).block()
    model = CodeModel(
        block, 0.01, args.noise or ("bit-flip" if block.is_css else "depolarizing"), 1, None
    )
    panel, graphs = Panel(model), []
    for graph in panel.graphs:
        logicals = [
            {"observables": row.nonzero()[0].tolist(), "d_sigma": _finite(voter.loop)}
            for voter, row in zip(graph.voters, graph.logicals, strict=True)
        ]
        sizes = {"nodes": len(graph.detectors), "edges": len(graph.ends)}
        sites = block.check_sites[block.check_indices(model.basis)[graph.detectors]]
        parts = [
            str(tdn.Laurent(sites[sites[:, 0] == row, 1:].tolist()))
            for row in np.unique(sites[:, 0])
        ]
        about = {
            "symmetry": "; ".join(parts),
            "of": graph.name,
            "on_cover": graph.on_cover,
            "checks": graph.detectors.tolist(),
        }
        graphs.append({**about, **sizes, "logicals": logicals})
    facts = {
        "name": block.name,
        "n": block.n,
        "k": block.k,
        "distance_at_most": model.distance if block.k else None,
        "noise": model.noise,
        "graphs": graphs,
        "undecided": panel.undecided,
        "matching_corrects": _finite(
            min((voter.corrects for voter in panel.basis), default=math.inf)
        ),
        "auto_minimal_up_to": Auto(
            model, "auto", 1, resolve_settings("auto", {})
        ).guaranteed_weight,
    }
    emit(args, facts, lambda: _render(facts))


def _finite(value: float) -> int | None:
    return int(value) if math.isfinite(value) else None


def _render(facts: dict[str, Any]) -> str:
    heading = (
        f"{facts['name'] or 'Code'} [[{facts['n']}, {facts['k']}]] under {facts['noise']} noise"
    )
    if not facts["k"]:
        return f"{heading}: there is nothing to protect."
    rows: list[list[object]] = [
        ["graph", "symmetry of", "nodes", "edges", "d_Σ", "logical (rows of logicals summed)"]
    ]
    for number, graph in enumerate(facts["graphs"]):
        start = [
            number,
            graph["of"] + " on a double cover" * graph["on_cover"],
            graph["nodes"],
            graph["edges"],
        ]
        for logical in graph["logicals"]:
            rows.append(
                [*start, logical["d_sigma"] or "∞", "+".join(map(str, logical["observables"]))]
            )
            start = [""] * 4
    lines = [
        f"{heading}; d ≤ {facts['distance_at_most']}",
        "",
        table(rows) if facts["graphs"] else "No graph.",
        "",
    ]
    for number, graph in enumerate(facts["graphs"]):
        folded = " (folded onto the torus)" * graph["on_cover"]
        lines.append(f"Σ_{number}{folded} = {shorten(graph['symmetry'], 90)}")
    lines.append("")
    corrects, half = facts["matching_corrects"], (facts["distance_at_most"] - 1) // 2
    if facts["undecided"]:
        lines.append(
            f"No graph decides {facts['undecided']} of the logicals; "
            "a low-weight solve does, with no guarantee."
        )
    if corrects is not None:
        scope = "On the others, plain" if facts["undecided"] else "Plain"
        verdict = (
            "which keeps the distance"
            if corrects >= half
            else f"short of the {half} that d may allow: prefer auto or bp-symatch"
        )
        lines.append(
            f"{scope} matching is sure to correct every error of weight ≤ {corrects}, {verdict}."
        )
    weight = facts["auto_minimal_up_to"]
    if weight is None:
        lines.append("auto always finds a lightest correction here.")
    elif weight:
        lines.append(f"auto finds a lightest correction for every error of weight ≤ {weight}.")
    return "\n".join(lines)
