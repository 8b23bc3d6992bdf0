"""The distance of a code block, as two bounds and a witness."""

from __future__ import annotations

import time
from contextlib import suppress
from numbers import Real

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.codes.finite import FiniteCode
from tdn.distance.value import Distance
from tdn.distance.witness import WitnessSearch
from tdn.errors import InputError, LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.arguments import whole
from tdn.symmetry.cylinder import cylinder_logicals

# The quick search is sized by work, not by the clock, so that a seed fixes its result.
_QUICK_WORK = 20_000_000
_QUICK_ATTEMPTS = 200
_HEAD_START = 0.2


class _Lightest:
    """The lightest logical operator met so far, and its type."""

    def __init__(self, n: int) -> None:
        self.n, self.weight = n, n + 1

    def offer(self, operator: Bits, basis: str | None) -> None:
        weight = int(operator.reshape(-1, self.n).any(axis=0).sum())
        if weight < self.weight:
            self.weight, self.witness, self.basis = weight, operator, basis


class _Sector:
    """The errors that the checks of one basis detect, and the search for a harmful one."""

    def __init__(self, block: CodeBlock, basis: str | None, seed: int, lightest: _Lightest) -> None:
        self.block, self.errors = block, block.single_errors(basis)
        self.checks = gf2.mod2(block.detector_matrix(basis) @ self.errors)
        self.observables = gf2.matmul(block.observables(basis), self.errors)
        self.search = WitnessSearch(self.checks, self.observables, seed)
        self.lightest, self.kind = lightest, opposite(basis)
        for logical in block.logicals(self.kind):
            lightest.offer(logical, self.kind)
        # On a very large code even one attempt is too slow.
        work = self.checks.shape[0] * self.checks.shape[1] + 1
        self.attempts = min(_QUICK_ATTEMPTS, _QUICK_WORK // work + 2) if work < _QUICK_WORK else 0
        for _ in range(self.attempts):
            self.offer(self.search.attempt())

    def offer(self, faults: Bits) -> None:
        self.lightest.offer(gf2.matmul(self.errors, faults), self.kind)

    def orbits(self) -> list[tuple[int, int]]:
        starts = np.arange(0, self.checks.shape[1], self.block.n).tolist()
        return [(s + first, s + stop) for s in starts for first, stop in self.block.orbit_leaders()]


def find_distance(block: CodeBlock, seconds: float, seed: int) -> Distance:
    if not isinstance(seconds, Real) or not float(seconds) >= 0:
        raise InputError(f"the time budget must be a number of seconds ≥ 0, not {seconds!r}")
    if not block.k:
        raise InputError("the code has no logical qubits here (k = 0), so it has no distance")
    deadline = time.monotonic() + seconds
    # Inverting the torus exchanges the X and Z checks of a two-block code, so X witnesses do.
    mirrored = isinstance(block, FiniteCode) and block.polynomials
    bases = block.sectors[:1] if mirrored else block.sectors
    lightest = _Lightest(block.n)
    sectors = [_Sector(block, basis, whole(seed, "the seed", 0), lightest) for basis in bases]
    # A small code is usually proved before cutting its covers would be done.
    lower = _prove(sectors, 1, min(deadline, time.monotonic() + _HEAD_START)) if seconds else 1
    if lower < lightest.weight:
        _offer_cylinders(block, lightest)
        lower = _prove(sectors, lower, deadline) if seconds else 1
    return Distance(lower, lightest.weight, lightest.witness, lightest.basis)


def _offer_cylinders(block: CodeBlock, lightest: _Lightest) -> None:
    """Cut symmetries are straight strings, which a random search misses on a large torus."""
    if not isinstance(block, FiniteCode):
        return
    with suppress(LimitError):
        for basis in block.sectors:
            for cut in cylinder_logicals(block, basis):
                if basis == "Z" and block.code.polynomials:
                    left, right = block.to_polynomials(cut.operator)
                    lightest.offer(block.to_bits([right.antipode(), left.antipode()]), "X")
                else:
                    lightest.offer(cut.operator, basis)


def _prove(sectors: list[_Sector], lower: int, deadline: float) -> int:
    """Raises a lower bound on the distance until it meets the upper one, or the time is up."""
    from tdn.distance.proof import WeightSearch

    searches = [WeightSearch(s.checks, s.observables, s.orbits()) for s in sectors]
    while lower < sectors[0].lightest.weight:
        for sector, search in zip(sectors, searches, strict=True):
            started = time.monotonic()
            try:
                found = search.find(lower, deadline)
            except TimeoutError:
                return lower
            if found is not None:
                sector.offer(found)
                return lower
            # As the proof gets dear, spend a like time on the other bound.
            until = min(deadline, 2 * time.monotonic() - started)
            while sector.attempts and time.monotonic() + 0.1 < until:
                sector.offer(sector.search.attempt())
        lower += 1
    return lower
