"""The schedule of a CSS code on a torus, if none is asked for. Stored shots rely on it."""

from collections import defaultdict
from functools import lru_cache
from math import dist
from typing import NamedTuple

import numpy as np

import tdn
from tdn.interface import IBM_ORDER, Site, Timetable, notify, shortcoming


class Gate(NamedTuple):
    """At `moment`, each check `row` of this basis meets `qubit` of the cell `offset` away."""

    moment: int
    basis: str
    row: int
    qubit: int
    offset: Site


def plain_timetable(finite: tdn.FiniteCode) -> Timetable:
    """Return a timetable in which the ancillas of one basis are reset and measured together."""
    gates, torus, sites = plain_gates(finite), finite.torus, np.arange(finite.torus.sites)
    i, j = np.divmod(sites, torus.N)
    firsts, lasts = np.ones((2, len(finite.check_sites)), np.int64)
    columns = [np.zeros((4, 0), np.int64)]
    for moment, basis, row, qubit, (a, b) in gates:
        checks = finite.check_indices(basis)[row * torus.sites + sites]
        qubits = qubit * torus.sites + torus.index(i + a, j + b)
        columns.append(np.array(np.broadcast_arrays(checks, qubits, " XZ".index(basis), moment)))
    steps = 0
    for basis in "XZ":
        moments, own = (
            [g.moment for g in gates if g.basis == basis] or [1],
            finite.check_indices(basis),
        )
        firsts[own], lasts[own], steps = min(moments), max(moments), max(steps, max(moments) + 2)
    checks, qubits, paulis, times = np.hstack(columns)
    return Timetable(checks, qubits, paulis, times, firsts, lasts, steps)


@lru_cache(maxsize=16)
def _shortcoming(finite: tdn.FiniteCode) -> str | None:
    return shortcoming(finite, plain_timetable(finite))


def mention_a_better(finite: tdn.FiniteCode) -> None:
    if found := _shortcoming(finite):
        advice = 'For a better one, use schedule="best" (--schedule best in a command)'
        notify(f"the plain circuit of {finite.label} {found}. {advice}", tdn.ScheduleWarning)


def plain_gates(finite: tdn.FiniteCode) -> list[Gate]:
    """Return IBM's depth-7 schedule for a weight-6 bicycle code, else all X checks
    and then all Z.
    """
    code = finite.code
    if code.polynomials and all(len(block) == 3 for block in code.polynomials):
        left, right = map(_ibm_terms, code.hx.rows[0])
        neighbours = {
            "X": [(0, term) for term in left] + [(1, term) for term in right],
            "Z": [(0, (-a, -b)) for a, b in right] + [(1, (-a, -b)) for a, b in left],
        }
        return [
            Gate(moment, basis, 0, *neighbours[basis][index])
            for basis, order in IBM_ORDER.items()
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
    """Return König's colouring of a bipartite multigraph, with as many colours as its largest
    degree.
    """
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
