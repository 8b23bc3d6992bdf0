"""Greedy descent: take the products of checks, and the gates, that remove the most terms."""

from typing import NamedTuple, Self

import numpy as np

from tdn.decoupling.cell import unpacked
from tdn.decoupling.tableau import Move, Tableau
from tdn.ring.gf2 import Ints
from tdn.ring.terms import odd_items
from tdn.tuning import DECOUPLING

_MAX_PAIRS = 20_000_000


class _Terms(NamedTuple):
    rows: Ints
    columns: Ints
    steps: Ints


class _Additions(NamedTuple):
    """Adding a source, moved by a step, to a target has `shared` terms cancel."""

    targets: Ints
    sources: Ints
    steps: Ints
    shared: Ints

    @classmethod
    def tally(cls, targets: Ints, sources: Ints, steps: Ints) -> Self:
        count = max(targets.max(initial=0), sources.max(initial=0)) + 1
        keys, shared = np.unique((steps * count + targets) * count + sources, return_counts=True)
        return cls(keys // count % count, keys % count, keys // count // count, shared)

    def best(self, gains: Ints) -> list[tuple[int, int, int]]:
        """Return (target, source, step) of the best additions, best first."""
        good = np.flatnonzero(gains >= max(1, DECOUPLING.gain_share * gains.max(initial=0)))
        good = good[np.argsort(-gains[good], kind="stable")][: DECOUPLING.candidates]
        return list(zip(*(a[good].tolist() for a in self[:3]), strict=True))


def _terms(table: Tableau) -> _Terms:
    listed = [(row, *term) for row in table.checks() for term in table.terms(row)]
    return _Terms(*np.array(listed, np.int64).reshape(-1, 3).T)


def _pairs(groups: Ints, owners: Ints) -> tuple[Ints, Ints]:
    """The ordered pairs of places with one group and two owners. None if there are too many."""
    order = np.argsort(groups, kind="stable")
    _, starts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
    if sizes @ sizes > _MAX_PAIRS:
        return order[:0], order[:0]
    partners, begins = np.repeat(sizes, sizes), np.repeat(starts, sizes)
    first = np.repeat(order, partners)
    second = order[
        np.arange(len(first)) - np.repeat(np.cumsum(partners) - partners - begins, partners)
    ]
    apart = owners[first] != owners[second]
    return first[apart], second[apart]


def _multiply_checks(table: Tableau) -> bool:
    rows, columns, steps = _terms(table)
    a, b = _pairs(columns, rows)
    found, busy = _Additions.tally(rows[a], rows[b], steps[a] - steps[b]), set[int]()
    for target, source, step in found.best(2 * found.shared - np.bincount(rows)[found.sources]):
        if target not in busy and source not in busy:
            table.add_row(target, source, step)
            busy.add(target)
    return bool(busy)


def _apply_gates(table: Tableau) -> bool:
    rows, columns, steps = _terms(table)
    a, b = _pairs(rows, columns)
    targets, sources, shifts = columns[a], columns[b], steps[a] - steps[b]
    # A gate is two additions of columns. It is counted under the one with the lower target.
    mirrored = (targets > sources ^ 1) | ((targets == sources ^ 1) & (shifts < 0))
    found = _Additions.tally(
        np.where(mirrored, sources ^ 1, targets),
        np.where(mirrored, targets ^ 1, sources),
        np.where(mirrored, -shifts, shifts),
    )
    sizes = np.bincount(columns, minlength=columns.max(initial=0) + 2)
    local = (found.targets == found.sources ^ 1) & (found.steps == 0)
    gains = 2 * found.shared - sizes[found.sources] - sizes[found.targets ^ 1] * ~local
    # A gate must earn each cell that it reaches beyond the next.
    lengths = np.abs(unpacked(found.steps)).max(axis=0, initial=0)
    changed = set[int]()
    for move in map(Move._make, found.best(gains - np.maximum(lengths - 1, 0))):
        written = {move.target, move.source ^ 1}
        if changed.isdisjoint({*written, move.source, move.target ^ 1}):
            if move.target == move.source ^ 1 and not _shortens(table, move):
                continue
            table.apply(move)
            changed |= written
    return bool(changed)


def _shortens(table: Tableau, move: Move) -> bool:
    """A gate between translates adds one column twice, and the two may cancel each other."""
    shifts, targets = {move.step, -move.step}, table.columns[move.target]
    change = 0
    for row, steps in table.columns[move.source].items():
        old = targets.get(row, set())
        change += len(old ^ odd_items(own + shift for own in steps for shift in shifts)) - len(old)
    return change < 0


def descend(table: Tableau) -> bool:
    """Simplify the checks until no product of checks and no gate removes a term.

    Says whether any did.
    """
    before = table.size()
    while _multiply_checks(table) | _apply_gates(table):
        pass
    return table.size() < before
