"""The whole automorphism group of a graph, and of a code's checks. No search here gives up."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tdn.automorphisms.graph import Graph, tanner_graph
from tdn.codes.block import CodeBlock
from tdn.errors import LimitError
from tdn.faults.system import orbit_labels
from tdn.ring import gf2
from tdn.ring.gf2 import Ints


class Automorphisms(NamedTuple):
    """Permutations of the qubits, as the image of each.

    The `generators` make the group of those that keep the checks, of this `order`. A `duality`
    keeps them if X and Z are exchanged too.
    """

    generators: list[Ints]
    order: int
    duality: Ints | None


def closure(start: Ints, moves: list[Callable[[Ints], Ints]], most: float = math.inf) -> list[Ints]:
    """All that the moves make of the start."""
    members, seen = [start], {start.tobytes()}
    for member in members:
        for image in (move(member) for move in moves):
            if image.tobytes() not in seen:
                seen.add(image.tobytes())
                members.append(image)
        if len(members) > most:
            raise LimitError(f"an orbit of the gates is over the limit of {most:,} logical classes")
    return members


def _exhaust(graph: Graph, other: Graph, fixed: int, firsts: Ints, deadline: float) -> Ints | None:
    """An isomorphism that takes the node of the first level not `fixed` to one of the `firsts`."""

    def choose(nodes: Ints, depth: int) -> Iterator[int]:
        for node in np.intersect1d(nodes, firsts) if depth == fixed else nodes:
            if time.monotonic() >= deadline:
                raise TimeoutError
            yield node

    return graph.search(other, choose, fixed)


def automorphisms(graph: Graph, deadline: float) -> tuple[list[Ints], int]:
    """Generators and the order, which is the product of the orbits along a chain of stabilizers."""
    generators, order, count = list[Ints](), 1, len(graph.colours)
    labels = np.arange(count)
    for depth, level in reversed(list(enumerate(graph.path[0]))):
        alike = np.flatnonzero(level.before == level.colour)
        tried = [alike[0]]
        for node in alike[1:]:
            if labels[node] in labels[tried]:
                continue
            images = _exhaust(graph, graph, depth, node, deadline)
            if images is None:
                tried.append(node)
            else:
                generators.append(images)
                labels = orbit_labels(generators, count)
        order *= int(np.count_nonzero(labels == labels[alike[0]]))
    return generators, order


def automorphisms_of(block: CodeBlock, deadline: float) -> Automorphisms:
    """Of the Tanner graph, with equal checks taken once. Raises TimeoutError if late."""
    n, rows = block.n, gf2.to_ints(block.stabilizers)
    distinct = block.stabilizers[list({row: i for i, row in enumerate(rows) if row}.values())]
    graph = tanner_graph(distinct[:, :n] + 2 * distinct[:, n:])
    generators, order = automorphisms(graph, deadline)
    dual = replace(graph, kinds=np.array([0, 2, 1, 3])[graph.kinds])
    # One node of each orbit is enough to try.
    _, firsts = np.unique(orbit_labels(generators, len(graph.colours)), return_index=True)
    duality = _exhaust(graph, dual, 0, firsts, deadline)
    on_qubits = [images[:n] for images in generators]
    return Automorphisms(on_qubits, order, None if duality is None else duality[:n])
