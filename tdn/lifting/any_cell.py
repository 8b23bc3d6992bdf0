"""Lifts of a code with any cell. Here the lifted checks must also commute, which few choices do.

For likely axes, each qubit and check of the cell is moved to where its terms are shortest, and each
term is lifted to its shortest monomial. That finds the plane code of a torus that is wide enough
for it. It is no complete search.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np

from tdn.codes.code import Code
from tdn.errors import InputError
from tdn.lifting.generators import fitting_pairs, up_to_inverse
from tdn.lifting.pattern import Axes, Lifted, Pattern
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Laurent, Site
from tdn.ring.matrix import LaurentMatrix
from tdn.tuning import LIFT


class _Terms(NamedTuple):
    """One entry per term: its check, its qubit, whether it is Z, and its site (i, j)."""

    checks: Ints
    qubits: Ints
    is_z: Ints
    i: Ints
    j: Ints


class _Plane:
    """For each site of the torus, its nearest sites of the plane, and their squared distance."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        i, j = np.indices((2 * LIFT.radius + 1,) * 2).reshape(2, -1) - LIFT.radius
        self._sites = np.column_stack([i, j])
        self._images, self._norms = axes.image(i, j), i * i + j * j
        self.norms = np.full(axes.torus.sites, 4 * LIFT.radius**2)
        np.minimum.at(self.norms, self._images, self._norms)

    def nearest(self, site: int) -> list[Site]:
        chosen = (self._images == site) & (self._norms == self.norms[site])
        return [(i, j) for i, j in self._sites[chosen].tolist()]


def lift_any_cell(pattern: Pattern, below: float) -> Lifted | None:
    """Return the most local lift that it finds, unless its span is `below` or more."""
    half = pattern.matrix.width // 2
    listed = [
        (check, column % half, column // half, *site)
        for check, row in enumerate(pattern.matrix)
        for column, entry in enumerate(row)
        for site in entry
    ]
    if not listed:
        return None
    terms, draw = _Terms(*np.array(listed).T), np.random.default_rng(0)
    found = {
        lifted.code: lifted
        for plane in _likely_planes(pattern, terms)
        for _ in range(LIFT.starts)
        for lifted in _nearest_lifts(pattern, terms, plane, draw)
    }
    local = sorted((code for code in found if code.span < below), key=lambda code: code.span)
    return next((found[code] for code in local if code.is_topological), None)


def _likely_planes(pattern: Pattern, terms: _Terms) -> list[_Plane]:
    """Axes under which the steps between checks of one kind that are near each other are short."""
    torus, steps = pattern.torus, Counter[int]()
    between: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for a, b in product(range(len(terms.i)), repeat=2):
        if terms.qubits[a] == terms.qubits[b] and terms.checks[a] <= terms.checks[b]:
            step = int(terms.i[a] - terms.i[b]), int(terms.j[a] - terms.j[b])
            between.setdefault((terms.checks[a], terms.checks[b]), []).append(step)
    for own in between.values():
        steps.update(torus.index(a - c, b - d) for (a, b), (c, d) in combinations(set(own), 2))
    likely = [step for step, _ in steps.most_common(LIFT.likely_steps)]
    candidates = up_to_inverse(torus, np.array([*likely, torus.index(1, 0), torus.index(0, 1)]))
    pairs = fitting_pairs(torus, [[(0, 0)]] * 2, candidates, candidates, 0)
    planes = [
        _Plane(Axes(torus, divmod(x, torus.N), divmod(y, torus.N))) for x, y in pairs if x <= y
    ]
    sites, counts = np.array(list(steps), int), np.array(list(steps.values()))
    return sorted(planes, key=lambda plane: float(np.sqrt(plane.norms[sites]) @ counts))[
        : LIFT.axes
    ]


def _nearest_lifts(
    pattern: Pattern, terms: _Terms, plane: _Plane, draw: np.random.Generator
) -> Iterator[Lifted]:
    moved, offsets = _gathered(pattern, terms, plane, draw)
    choices = [plane.nearest(site) for site in pattern.torus.index(moved.i, moved.j).tolist()]
    half = pattern.matrix.width // 2
    for sites in islice(product(*choices), LIFT.ties):
        rows: list[list[list[Site]]] = [[[] for _ in range(2 * half)] for _ in pattern.matrix]
        for check, column, site in zip(
            terms.checks, terms.qubits + half * terms.is_z, sites, strict=True
        ):
            rows[check][column].append(site)
        try:
            code = Code(LaurentMatrix(tuple(tuple(map(Laurent, row)) for row in rows), 2 * half))
        except InputError:
            continue
        yield Lifted(pattern, code, plane.axes, offsets)
        return


def _gathered(
    pattern: Pattern, terms: _Terms, plane: _Plane, draw: np.random.Generator
) -> tuple[_Terms, list[Site]]:
    """Move each check and qubit to where its terms are shortest. Gives the qubits' moves too."""
    torus, i, j = pattern.torus, terms.i.copy(), terms.j.copy()
    every_i, every_j = np.divmod(np.arange(torus.sites), torus.N)
    groups = [terms.qubits == qubit for qubit in range(len(pattern.qubits))]
    groups += [terms.checks == check for check in range(len(pattern.matrix))]
    moves, placed = np.zeros((len(groups), 2), int), np.zeros(len(i), bool)
    for group in _outward(groups, draw) * LIFT.passes:
        own = groups[group]
        seen = own & placed
        norms = plane.norms[torus.index(i[seen, None] - every_i, j[seen, None] - every_j)]
        costs = norms.sum(axis=0) + draw.random(torus.sites) / 2
        a, b = divmod(int(np.argmin(costs)), torus.N)
        i[own] -= a
        j[own] -= b
        placed |= own
        moves[group] += a, b
    return terms._replace(i=i, j=j), [(a, b) for a, b in moves[: len(pattern.qubits)].tolist()]


def _outward(groups: list[Ints], draw: np.random.Generator) -> list[int]:
    """An order in which each group shares as many terms as it can with those before it."""
    order, placed = list[int](), np.zeros(len(groups[0]), bool)
    while waiting := [group for group in range(len(groups)) if group not in order]:
        order.append(max(waiting, key=lambda group: (placed & groups[group]).sum() + draw.random()))
        placed |= groups[order[-1]]
    return order
