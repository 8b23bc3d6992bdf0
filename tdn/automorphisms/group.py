"""The whole automorphism group of a graph or of a code's checks, and exact isomorphism."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tdn.automorphisms.graph import Graph, tanner_graph
from tdn.codes.block import CodeBlock
from tdn.errors import LimitError
from tdn.faults.system import orbit_labels
from tdn.paulis import letter_numbers
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse
from tdn.support.clock import heeding


class Automorphisms(NamedTuple):
    """Permutations of the qubits, as the image of each.

    The `generators` make the group of those that keep the checks, of this `order`. A `duality`
    keeps them if X and Z are exchanged too. Only the identity fixes all the qubits of the `base`.
    """

    generators: list[Ints]
    order: int
    duality: Ints | None
    base: Ints


def closure(
    start: Ints, moves: Sequence[Callable[[Ints], Ints]], most: float = math.inf
) -> list[Ints]:
    """Return all that the moves make of the start."""
    members, seen = [start], {start.tobytes()}
    for member in heeding(members):
        for image in (move(member) for move in moves):
            if image.tobytes() not in seen:
                seen.add(image.tobytes())
                members.append(image)
        if len(members) > most:
            raise LimitError(f"an orbit of the gates is over the limit of {most:,} logical classes")
    return members


def _exhaust(graph: Graph, other: Graph, fixed: int, firsts: Ints) -> Ints | None:
    """An isomorphism that takes the node of the first level not `fixed` to one of the `firsts`."""

    def choose(nodes: Ints, depth: int) -> Iterator[int]:
        return iter(np.intersect1d(nodes, firsts) if depth == fixed else nodes)

    return graph.search(other, choose, fixed)


def automorphisms(graph: Graph) -> tuple[list[Ints], int]:
    """Return generators and the order, which is the product of the orbits along a chain of
    stabilizers.
    """
    generators, order, count = list[Ints](), 1, len(graph.colours)
    labels = np.arange(count)
    for depth, level in reversed(list(enumerate(graph.path[0]))):
        alike = np.flatnonzero(level.before == level.colour)
        tried = [alike[0]]
        for node in heeding(alike[1:]):
            if labels[node] in labels[tried]:
                continue
            images = _exhaust(graph, graph, depth, node)
            if images is None:
                tried.append(node)
            else:
                generators.append(images)
                labels = orbit_labels(generators, count)
        order *= int(np.count_nonzero(labels == labels[alike[0]]))
    return generators, order


def _onto_an_orbit(graph: Graph, other: Graph, generators: list[Ints]) -> Ints | None:
    """One node of each orbit of the other graph is enough to try."""
    _, firsts = np.unique(orbit_labels(generators, len(other.colours)), return_index=True)
    return _exhaust(graph, other, 0, firsts)


def isomorphism(graph: Graph, other: Graph) -> Ints | None:
    """Return the image of each node, or None if the graphs differ."""
    images = graph.search(other, lambda nodes, depth: nodes[:1])
    if images is not None or graph.invariant != other.invariant:
        return images
    return _onto_an_orbit(graph, other, automorphisms(other)[0])


def distinct_checks(block: CodeBlock) -> Sparse:
    """Return checks by qubits, with 1 for X, 2 for Z and 3 for Y. Equal checks are taken once."""
    distinct = block.stabilizers[gf2.equal_columns(block.stabilizers.T)[0]]
    return letter_numbers(distinct)


def automorphisms_of(block: CodeBlock) -> Automorphisms:
    """Return the automorphisms of the Tanner graph."""
    graph = tanner_graph(distinct_checks(block))
    generators, order = automorphisms(graph)
    dual = replace(graph, kinds=np.array([0, 2, 1, 3])[graph.kinds])
    duality = _onto_an_orbit(graph, dual, generators)
    on_qubits = [images[: block.n] for images in generators]
    nodes = [np.argmax(level.before == level.colour) for level in graph.path[0]]
    # A check stays in place if all its qubits do.
    near = np.append(nodes, graph.heads[np.isin(graph.tails, nodes)]).astype(np.int64)
    duality = None if duality is None else duality[: block.n]
    return Automorphisms(on_qubits, order, duality, np.unique(near[near < block.n]))
