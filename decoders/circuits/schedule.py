"""When each check meets each of its qubits. A schedule is the same in every cell."""

from collections import defaultdict
from math import dist
from typing import NamedTuple

import tdn
from tdn.interface import Site

# arXiv:2308.07915: which of a check's six neighbours it meets at each of seven moments.
_IBM_ORDER = {"X": (None, 1, 4, 3, 5, 0, 2), "Z": (3, 5, 0, 1, 2, 4, None)}


class Gate(NamedTuple):
    """At `moment`, each check `row` of this basis meets `qubit` of the cell `offset` away."""

    moment: int
    basis: str
    row: int
    qubit: int
    offset: Site


def schedule(finite: tdn.FiniteCode) -> list[Gate]:
    """IBM's depth-7 schedule for a weight-6 bicycle code, else all X checks and then all Z."""
    code = finite.code
    if code.polynomials and all(len(block) == 3 for block in code.polynomials):
        left, right = map(_ibm_terms, code.hx.rows[0])
        neighbours = {
            "X": [(0, term) for term in left] + [(1, term) for term in right],
            "Z": [(0, (-a, -b)) for a, b in right] + [(1, (-a, -b)) for a, b in left],
        }
        return [
            Gate(moment, basis, 0, *neighbours[basis][index])
            for basis, order in _IBM_ORDER.items()
            for moment, index in enumerate(order)
            if index is not None
        ]
    gates: list[Gate] = []
    for basis in "XZ":
        start = 1 + max((gate.moment for gate in gates), default=0)
        terms = [
            (row, qubit, term)
            for row, check in enumerate(code.detector_matrix(basis))
            for qubit, entry in enumerate(check)
            for term in finite.torus.reduce(entry)
        ]
        colours = edge_colours([(row, qubit) for row, qubit, _ in terms])
        gates += [
            Gate(start + colour, basis, *term) for colour, term in zip(colours, terms, strict=True)
        ]
    return gates


def _ibm_terms(block: tdn.Laurent) -> list[Site]:
    """Any order measures the checks. This one, the outlying term first, is IBM's x³ + y + y²."""
    terms = list(block)
    outlier = max(terms, key=lambda term: sum(dist(term, other) for other in terms))
    return [outlier, *(term for term in terms if term != outlier)]


def edge_colours(edges: list[tuple[int, int]]) -> list[int]:
    """König's colouring of a bipartite multigraph, with as many colours as its largest degree."""
    ends = [((0, left), (1, right)) for left, right in edges]
    used: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    colours = [0] * len(edges)
    for edge, (u, v) in enumerate(ends):
        free, other = (min(set(range(len(used[node]) + 1)) - used[node].keys()) for node in (u, v))
        # Swapping the two colours along the path from v frees at v the colour that u lacks.
        path, node, colour = [], v, free
        while colour in used[node]:
            path.append(step := used[node][colour])
            node, colour = ends[step][ends[step][0] == node], free + other - colour
        for step in path:
            for node in ends[step]:
                del used[node][colours[step]]
            colours[step] = free + other - colours[step]
        colours[edge] = free
        for step in (*path, edge):
            for node in ends[step]:
                used[node][colours[step]] = step
    return colours
