"""A lightest basis of logicals. The classes form a matroid, so the greedy choice is the best."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import fitting_basis
from tdn.codes.given import as_finite
from tdn.distance.finding import require_logicals
from tdn.distance.sector import Sector
from tdn.errors import LimitError
from tdn.faults.system import FaultSystem
from tdn.paulis import as_texts, classes_of, conjugate, of_type, symplectic_basis
from tdn.prover.bounds import Bounds
from tdn.prover.proof import Proof
from tdn.prover.witness import WitnessSearch
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.ring.laurent import Vector
from tdn.support.clock import Clock, heed_limit, heeding
from tdn.support.notices import notify
from tdn.support.values import ByValue
from tdn.support.workers import core_count
from tdn.tuning import LOGICALS, WITNESS

# The basis that names refer to gets this long, however short the call's budget is.
_LEAST_SECONDS = 1.0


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

    @property
    def pairs(self) -> Bits:
        """2k rows [X | Z], X̄₀ … and then Z̄₀ …, of which only X̄ᵢ and Z̄ᵢ anticommute.

        In a CSS code they are the operators and their partners. In any other they are products of
        the operators, paired up from the lightest on.
        """
        if self.basis is None:
            return symplectic_basis(self.operators[::-1])
        x, z = (self.operators, self.partners)[:: 1 if self.basis == "X" else -1]
        return np.vstack([of_type(x, "X"), of_type(z, "Z")])

    def polynomials(self) -> list[tuple[Vector, Vector]]:
        """Return each operator and its partner, as `FiniteCode.to_polynomials` writes them."""
        written = as_finite(self.block).to_polynomials
        return [
            (written(a), written(b)) for a, b in zip(self.operators, self.partners, strict=True)
        ]

    def __repr__(self) -> str:
        state = "proved lightest" if self.proved else "not proved lightest"
        return f"logicals of weights {self.weights} ({state}), partners of {self.partner_weights}"


def _take_with_shifts(sector: Sector, logical: Ints, classes: gf2.Span) -> list[Ints]:
    """Those shifts whose classes are new, after which all shifts keep the span."""
    waiting, taken = [logical], []
    for faults in heeding(waiting):
        if classes.add(gf2.to_ints(_classes(sector, [faults]))[0]):
            taken.append(faults)
            waiting += [shift[faults] for shift in sector.automorphisms]
    return taken


def _classes(system: FaultSystem, logicals: list[Ints]) -> Bits:
    """A row for each, with the observables that it flips."""
    flips = [system.observables[:, faults].getnnz(axis=1) % 2 for faults in logicals]
    return np.array(flips, np.uint8).reshape(len(flips), system.observables.shape[0])


def _settled(bounds: Bounds[Sector], clock: Clock, threads: int) -> Bounds[Sector]:
    """Prove the bounds. A witness that is proved lightest depends on no clock and no thread."""
    (sector,), first = bounds.systems, bounds.witness
    Proof(bounds, clock, threads).run()
    if bounds.upper == len(first) or bounds.lower < bounds.upper:
        return bounds
    # A proof that starts at the right weight is one task, and has no time for other searches.
    again = Bounds([sector], 0, bounds.lower)
    again.offer(sector, first)
    Proof(again, clock).run()
    if again.upper > bounds.upper:
        # The time was too short for that, so the choice must not count as proved.
        bounds.lower -= 1
    return again if again.upper == bounds.upper else bounds


def _greedy(sector: Sector, seconds: float) -> tuple[Bits, bool]:
    clock, threads, classes = Clock(seconds), core_count(None, ""), gf2.Span()
    known = list(map(sector.faults_of, sector.block.logicals(sector.logical_basis)))
    chosen, lower, proved = list[Ints](), 1, True
    spanned, of_known = _classes(sector, chosen), _classes(sector, known)
    while len(chosen) < len(known):
        heed_limit()
        # Only the logicals outside the span so far flip these sums of observables.
        sums = gf2.left_null_space(spanned.T)
        rest = replace(sector, observables=gf2.mod2(gf2.mod2(sums) @ sector.observables))
        bounds = Bounds([rest], 0, lower)
        outside = np.flatnonzero(gf2.matmul(of_known, sums.T).any(axis=1))
        bounds.offer(rest, min((known[number] for number in outside), key=len))
        bounds.search_quickly()
        # Another automorphism than a shift need not keep the span, so none is looked for.
        if clock.left > 0:
            bounds = _settled(bounds, clock, threads)
        lower, proved = bounds.lower, proved and bounds.lower == bounds.upper
        chosen += (taken := _take_with_shifts(sector, bounds.witness, classes))
        spanned = np.vstack([spanned, _classes(sector, taken)])
    return np.vstack([sector.operators(each[None]) for each in sorted(chosen, key=len)]), proved


def _partners(block: CodeBlock, basis: str | None, operators: Bits) -> Bits:
    """Each is a light set that commutes with the checks and with all the other operators."""
    sector, logicals = Sector.of(block, basis), block.logicals(opposite(basis))
    facing = operators if basis else conjugate(operators)
    partners = gf2.matmul(gf2.inverse(gf2.matmul(logicals, facing.T)), logicals)
    flips, count = gf2.matmul(facing, block.single_errors(basis)), sector.fault_count
    work = count**2 * (count // 64 + 1)
    tries = int(min(LOGICALS.partner_work / work + 1, LOGICALS.partner_tries))
    clock = Clock(math.inf)
    for number in range(len(operators) if count <= WITNESS.eliminated_faults else 0):
        if clock.left < 0:
            break
        checks = sparse.vstack([sector.checks, gf2.mod2(np.delete(flips, number, axis=0))])
        system = FaultSystem(gf2.mod2(checks), gf2.mod2(flips[[number]]), sector.costs)
        search, weight = WitnessSearch(system, number), len(sector.faults_of(partners[number]))
        if (found := search.lighter(search.random.permutation(count), weight, tries)) is not None:
            partners[number] = sector.operators(found[None])[0]
    return partners


def lightest_basis(block: CodeBlock, basis: str | None, seconds: float) -> LogicalBasis:
    basis = block._basis(fitting_basis(block, basis))
    require_logicals(block, "logical operators")
    # The result must not depend on a basis that was chosen before.
    plain = block.with_logicals(None)
    operators, proved = _greedy(Sector.of(plain, opposite(basis)), seconds)
    return LogicalBasis(block, basis, operators, _partners(plain, basis, operators), proved)


def named_basis(block: CodeBlock, seconds: float) -> Bits:
    """Return the rows that names such as X0 stand for: the chosen ones, or else the lightest."""
    if block.chosen_logicals is not None or not block.k:
        return block.logicals()
    found = None
    with suppress(LimitError):
        found = block.lightest_logicals(seconds=max(seconds, _LEAST_SECONDS))
    if found is None or not found.proved:
        notify(
            f"the lightest basis of {block.label} was not proved in time, so a longer search may "
            "name its logical qubits differently; with_logicals or `tdn logicals -o` fixes a basis"
        )
    return block.logicals() if found is None else found.pairs


@lru_cache(maxsize=4)
def observable_names(block: CodeBlock, letter: str | None) -> list[str]:
    """Return the name of each X or Z row of `block.logicals()`, or for None of all of them."""
    names = as_texts(classes_of(block.logicals(), named_basis(block, LOGICALS.naming_seconds)), "*")
    return {None: names, "X": names[: block.k], "Z": names[block.k :]}[letter]
