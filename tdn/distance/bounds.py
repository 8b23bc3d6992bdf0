"""The distance of a code block, as two bounds and a witness."""

from __future__ import annotations

import time
from dataclasses import dataclass
from numbers import Real

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.codes.code import opposite
from tdn.distance.witness import WitnessSearch
from tdn.errors import InputError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.support.arguments import whole

# The quick search is sized by work, not by the clock, so that a seed fixes its result.
_QUICK_WORK = 20_000_000
_QUICK_ATTEMPTS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Distance:
    """lower ≤ d ≤ upper. `witness` is a logical operator of weight `upper`.

    For a CSS code it has n bits and is of type `basis`, "X" or "Z". Otherwise it is [X | Z]
    and `basis` is None.
    """

    lower: int
    upper: int
    witness: Bits
    basis: str | None

    @property
    def proved(self) -> bool:
        return self.lower == self.upper

    def __repr__(self) -> str:
        return f"d = {self.upper}" if self.proved else f"{self.lower} ≤ d ≤ {self.upper}"


class _Sector:
    """The errors that the checks of one basis detect, and the lightest harmful one so far."""

    def __init__(self, block: CodeBlock, basis: str | None, seed: int) -> None:
        self.block, self.errors = block, block.single_errors(basis)
        self.checks = gf2.mod2(block.detector_matrix(basis) @ self.errors)
        self.observables = gf2.matmul(block.observables(basis), self.errors)
        self.search = WitnessSearch(self.checks, self.observables, seed)
        self.weight, self.kind = block.n + 1, opposite(basis)
        for logical in block.logicals(self.kind):
            self._keep(logical)
        # On a very large code even one attempt is too slow, and the basis is all there is.
        work = self.checks.shape[0] * self.checks.shape[1] + 1
        self.attempts = min(_QUICK_ATTEMPTS, _QUICK_WORK // work + 2) if work < _QUICK_WORK else 0
        for _ in range(self.attempts):
            self.offer(self.search.attempt())

    def offer(self, faults: Bits) -> None:
        self._keep(gf2.matmul(self.errors, faults))

    def _keep(self, operator: Bits) -> None:
        weight = int(operator.reshape(-1, self.block.n).any(axis=0).sum())
        if weight < self.weight:
            self.weight, self.witness = weight, operator

    def orbits(self) -> list[tuple[int, int]]:
        starts = np.arange(0, self.checks.shape[1], self.block.n).tolist()
        return [(s + first, s + stop) for s in starts for first, stop in self.block.orbit_leaders()]


def find_distance(block: CodeBlock, seconds: float, seed: int) -> Distance:
    if not isinstance(seconds, Real) or not float(seconds) >= 0:
        raise InputError(f"the time budget must be a number of seconds ≥ 0, not {seconds!r}")
    if not block.k:
        raise InputError("the code has no logical qubits here (k = 0), so it has no distance")
    deadline = time.monotonic() + seconds
    # Inverting the torus exchanges the X and Z checks of a two-block code.
    mirrored = block.code.polynomials and block.seams()
    bases = block.code.sectors[:1] if mirrored else block.code.sectors
    sectors = [_Sector(block, basis, whole(seed, "the seed", 0)) for basis in bases]
    lower = _prove(sectors, deadline) if seconds else 1
    best = min(sectors, key=lambda sector: sector.weight)
    return Distance(lower, best.weight, best.witness, best.kind)


def _prove(sectors: list[_Sector], deadline: float) -> int:
    from tdn.distance.proof import WeightSearch

    searches, lower = [WeightSearch(s.checks, s.observables, s.orbits()) for s in sectors], 1
    while lower < min(sector.weight for sector in sectors):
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
