"""A lightest basis of logicals. The classes form a matroid, so the greedy choice is the best."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import fitting_basis
from tdn.codes.given import as_finite
from tdn.distance.bounds import Bounds
from tdn.distance.finding import require_logicals
from tdn.distance.proof import Proof
from tdn.distance.sector import Sector
from tdn.distance.witness import WitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.laurent import Vector
from tdn.support.arguments import budget
from tdn.support.threads import Clock
from tdn.support.values import ByValue
from tdn.support.workers import core_count

# Operations on words for each partner, and the largest code on which one is looked for.
_PARTNER_WORK, _MOST_TRIES, _MOST_FAULTS = 3e8, 200, 4_000


@dataclass(frozen=True, eq=False, repr=False)
class LogicalBasis(ByValue):
    """`operators` are a basis of a `block`'s logicals of the type `basis`, lightest first.

    If it is `proved`, no basis has a lighter member in any place. `partners[i]` anticommutes with
    `operators[i]` alone. That fixes its class, in which it is the lightest that a search found.
    Both have 0/1 rows, as `block.logicals` has.
    """

    block: CodeBlock
    basis: str | None
    operators: Bits
    partners: Bits
    proved: bool

    def _weights(self, rows: Bits) -> list[int]:
        weights: Ints = rows.reshape(len(rows), -1, self.block.n).any(axis=1).sum(axis=1)
        return list(weights.tolist())

    @property
    def weights(self) -> list[int]:
        """Of the operators."""
        return self._weights(self.operators)

    @property
    def partner_weights(self) -> list[int]:
        """Of their partners."""
        return self._weights(self.partners)

    def polynomials(self) -> list[tuple[Vector, Vector]]:
        """Each operator and its partner, as `FiniteCode.to_polynomials` writes them."""
        written = as_finite(self.block).to_polynomials
        return [
            (written(a), written(b)) for a, b in zip(self.operators, self.partners, strict=True)
        ]

    def __repr__(self) -> str:
        state = "proved lightest" if self.proved else "not proved lightest"
        return f"logicals of weights {self.weights} ({state}), partners of {self.partner_weights}"


def _take_with_shifts(sector: Sector, operator: Bits, classes: gf2.Span) -> list[Bits]:
    """Those shifts whose classes are new, after which all shifts keep the span."""
    observables, waiting, taken = sector.block.observables(sector.basis), [operator], []
    for each in waiting:
        if classes.add(gf2.to_ints(gf2.matmul(observables, each)[None])[0]):
            taken.append(each)
            halves = each.reshape(-1, sector.block.n)
            waiting += [halves[:, np.argsort(shift)].ravel() for shift in sector.symmetries]
    return taken


def _greedy(sector: Sector, seconds: float) -> tuple[list[Bits], bool]:
    block, clock, threads = sector.block, Clock(seconds), core_count(None, "")
    observables, classes = block.observables(sector.basis), gf2.Span()
    chosen, lower, proved = list[Bits](), 1, True
    while len(chosen) < len(observables):
        spanned = gf2.matmul(observables, np.reshape(chosen, (-1, observables.shape[1])).T)
        blind = gf2.left_null_space(spanned)
        rest = replace(sector, observables=gf2.matmul(blind, sector.observables))
        bounds = Bounds([rest], 0, lower)
        for logical in block.logicals(sector.kind):
            if gf2.matmul(blind, gf2.matmul(observables, logical)).any():
                bounds.offer(rest, logical)
        bounds.glance()
        # Another symmetry than a shift need not keep the span.
        if clock.left > 0:
            Proof(bounds, clock, threads, finds_symmetries=False).run()
        lower, proved = bounds.distance.lower, proved and bounds.distance.proved
        chosen += _take_with_shifts(sector, bounds.witness, classes)
    return sorted(chosen, key=sector.weight), proved


def _partners(block: CodeBlock, basis: str | None, operators: Bits) -> Bits:
    """Each is a light set that commutes with the checks and with all the other operators."""
    sector, logicals = Sector.of(block, basis), block.logicals(opposite(basis))
    facing = operators if basis else np.roll(operators, block.n, axis=1)
    partners = gf2.matmul(gf2.inverse(gf2.matmul(logicals, facing.T)), logicals)
    flips, count = gf2.matmul(facing, sector.errors), sector.count
    tries = int(min(_PARTNER_WORK / (count**2 * (count // 64 + 1)) + 1, _MOST_TRIES))
    for number in range(len(operators) if count <= _MOST_FAULTS else 0):
        checks = sparse.vstack([sector.checks, gf2.mod2(np.delete(flips, number, axis=0))])
        search = WitnessSearch(gf2.mod2(checks), flips[[number]], number)
        found = search.lighter(
            search.random.permutation(count), sector.weight(partners[number]), tries
        )
        if found is not None:
            partners[number] = sector.operators(found[None])[0]
    return partners


def lightest_basis(block: CodeBlock, basis: str | None, seconds: float) -> LogicalBasis:
    basis = block._basis(fitting_basis(block, basis))
    require_logicals(block, "logical operators")
    chosen, proved = _greedy(Sector.of(block, opposite(basis)), budget(seconds))
    operators = np.array(chosen)
    return LogicalBasis(block, basis, operators, _partners(block, basis, operators), proved)
