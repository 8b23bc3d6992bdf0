"""The whole automorphism group of a graph, and of a code's checks. No search here gives up."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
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


def _completed(
    graph: Graph, other: Graph, depth: int, hashes: Ints, deadline: float
) -> Ints | None:
    """An isomorphism, given the other's hashes before this level of the graph's path."""
    levels, stack = graph._path[0], list[tuple[Ints, list[int]]]()
    reached: Ints | None = hashes
    while time.monotonic() < deadline:
        if reached is not None and depth + len(stack) < len(levels):
            alike = np.flatnonzero(reached == levels[depth + len(stack)].colour)
            stack.append((reached, alike.tolist()[::-1]))
        elif reached is not None and (images := graph._map_at(other, reached)) is not None:
            return images
        while stack and not stack[-1][1]:
            stack.pop()
        if not stack:
            return None
        reached = other._step(stack[-1][0], stack[-1][1].pop(), levels[depth + len(stack) - 1])
    raise TimeoutError


def _sending(
    graph: Graph, other: Graph, depth: int, hashes: Ints, node: int, deadline: float
) -> Ints | None:
    """The same, if it takes this level's node to the given one."""
    refined = other._step(hashes, node, graph._path[0][depth])
    return None if refined is None else _completed(graph, other, depth + 1, refined, deadline)


def automorphisms(graph: Graph, deadline: float) -> tuple[list[Ints], int]:
    """Generators and the order, which is the product of the orbits along a chain of stabilizers."""
    generators, order, count = list[Ints](), 1, len(graph.colours)
    labels = np.arange(count)
    for depth, level in reversed(list(enumerate(graph._path[0]))):
        alike = np.flatnonzero(level.before == level.colour)
        tried = [alike[0]]
        for node in alike[1:]:
            if labels[node] in labels[tried]:
                continue
            images = _sending(graph, graph, depth, level.before, node, deadline)
            if images is None:
                tried.append(node)
            else:
                generators.append(images)
                labels = orbit_labels(generators, count)
        order *= int(np.count_nonzero(labels == labels[alike[0]]))
    return generators, order


def _isomorphism(graph: Graph, other: Graph, labels: Ints, deadline: float) -> Ints | None:
    """`labels` are the other's orbits, one node of each being enough to try."""
    start, levels = other._start[0], graph._path[0]
    if not np.array_equal(np.sort(graph._start[0]), np.sort(start)):
        return None
    if not levels:
        return graph._map_at(other, start)
    alike = np.flatnonzero(start == levels[0].colour)
    nodes = alike[np.unique(labels[alike], return_index=True)[1]]
    maps = (_sending(graph, other, 0, start, node, deadline) for node in nodes)
    return next((images for images in maps if images is not None), None)


def automorphisms_of(block: CodeBlock, deadline: float) -> Automorphisms:
    """Of the Tanner graph, with equal checks taken once. Raises TimeoutError if late."""
    n, rows = block.n, gf2.to_ints(block.stabilizers)
    distinct = block.stabilizers[list({row: i for i, row in enumerate(rows) if row}.values())]
    graph = tanner_graph(distinct[:, :n] + 2 * distinct[:, n:])
    generators, order = automorphisms(graph, deadline)
    dual = replace(graph, kinds=np.array([0, 2, 1, 3])[graph.kinds])
    duality = _isomorphism(graph, dual, orbit_labels(generators, len(graph.colours)), deadline)
    on_qubits = [images[:n] for images in generators]
    return Automorphisms(on_qubits, order, None if duality is None else duality[:n])
