"""What a page steps through: gauge checks, rounds, the layers of a morphing circuit, or a merge.

A step may have `operators` as entries of [X | Z], `gates` as [control, target, swaps], and `marks`
as [qubit, letter].
"""

from typing import Any

import numpy as np

from tdn.codes.subsystem_block import SubsystemBlock
from tdn.dynamics.floquet_block import FloquetBlock
from tdn.morphing.value import Morphing
from tdn.ring import gf2
from tdn.ring.gf2 import Sparse
from tdn.surgery.measurement import Measurement

Layers = dict[str, Any]


def _measuring(title: str, checks: Sparse) -> dict[str, Any]:
    return {"title": title, "operators": gf2.column_lists(checks.T)}


def of_gauges(block: SubsystemBlock) -> Layers:
    """Return a step for each gauge check of the cell, with all its translates."""
    sites, count = block.torus.sites, block.code.checks_per_cell
    steps = [
        _measuring(f"Gauge check {row} at every site", block.gauges[row * sites :][:sites])
        for row in range(count)
    ]
    return {
        "name": "the gauge checks",
        "about": "Gauge checks are what is measured. They need not commute, so their results are "
        "random. Only the stabilizers, which are products of them, tell of an error.",
        "steps": [*steps, _measuring("All gauge checks", block.gauges)],
    }


def of_rounds(block: FloquetBlock) -> Layers:
    """Return a step for each round of a period."""
    relabel = "" if block.code.relabel.is_trivial else " After the last, the qubits are renumbered."
    return {
        "name": "the rounds",
        "about": "A Floquet code measures these rounds of checks in turn. Those of one round "
        f"commute, but they clash with those of the next.{relabel}",
        "steps": [_measuring(f"Round {n}", checks) for n, checks in enumerate(block.rounds)],
    }


def of_morphing(morphing: Morphing) -> Layers:
    """Return a step for each layer of each round, and one for the round's measurements."""
    steps, dead = list[dict[str, Any]](), [[qubit, "†"] for qubit in morphing.dead]
    for number, circuit in enumerate(morphing.rounds):
        layers, marks = [list[list[int]]()], list[list[Any]]()
        for operation in circuit:
            qubits = [target.value for target in operation.targets_copy()]
            if operation.name == "TICK":
                layers.append([])
            elif operation.name in ("M", "MX"):
                marks += [[qubit, "X" if operation.name == "MX" else "Z"] for qubit in qubits]
            else:
                pairs = zip(qubits[::2], qubits[1::2], strict=True)
                layers[-1] += [[*pair, int(operation.name == "CXSWAP")] for pair in pairs]
        for place, gates in enumerate(filter(None, layers), 1):
            steps.append({"title": f"Round {number}, layer {place}", "gates": gates, "marks": dead})
        steps.append({"title": f"Round {number}, measurements", "marks": marks + dead})
    return {
        "name": "the morphing circuit",
        "about": "A morphing circuit has no ancillas. Its layers of gates take some checks to "
        "single qubits, which are measured and reset. The layers are then undone. An arrow points "
        "from the control of a CX to its target, and a dashed one is a CX and a swap. A † marks a "
        "dead qubit.",
        "steps": steps,
    }


def of_merge(measurement: Measurement) -> Layers:
    """Return the steps from the measured operator to the checks of the merged code."""
    checks, n = measurement.code.stabilizers, measurement.block.n
    old, total = measurement.block.stabilizers.shape[0], measurement.code.n
    vertices, loops = (
        checks[old:][: len(measurement.vertices)],
        checks[old + len(measurement.vertices) :],
    )
    edges = np.arange(n, total)
    is_extended = checks[:old][:, np.append(edges, edges + total)].getnnz(axis=1) > 0
    marks = [[edge, "E"] for edge in edges.tolist()]
    steps = [
        _measuring("The vertex checks, whose product is the measured operator", vertices),
        _measuring("The old checks that take on edges", checks[:old][is_extended]),
        _measuring("The loops, which are new checks on edges alone", loops),
    ]
    return {
        "name": "the merge",
        "about": "To measure a logical operator, the code gets new qubits, the edges of a graph. "
        "They are marked E. Each qubit of the operator is a vertex, with a check on its edges.",
        "steps": [{**step, "marks": marks} for step in steps],
    }
