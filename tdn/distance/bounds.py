"""Bounds on the least weight of a harmful set, and the hunts that lower the upper one."""

from __future__ import annotations

import itertools
import threading
from collections.abc import Callable
from contextlib import suppress

from tdn.codes.block import CodeBlock
from tdn.codes.finite import FiniteCode
from tdn.distance.hunt import Hunt
from tdn.distance.sector import Sector
from tdn.distance.value import Distance
from tdn.errors import LimitError
from tdn.ring.gf2 import Bits
from tdn.support.threads import Clock, on_threads
from tdn.symmetry.cylinder import cylinder_logicals

# The first hunt is sized by work, not by the clock, so that a seed fixes its result.
_QUICK_WORK_PER_FAULT, _QUICK_WORK = 1e6, 5e8
_CYLINDER_QUBITS = 1_000


class Bounds:
    """`lower` ≤ the least weight in any of the sectors ≤ `upper`, the weight of the `witness`."""

    def __init__(self, sectors: list[Sector], seed: int, lower: int = 1) -> None:
        self.sectors, self.lower, self.upper = sectors, lower, sectors[0].block.n + 1
        self.hunts, self._seed = [Hunt(sector, seed) for sector in sectors], seed
        self._lock = threading.Lock()
        self.on_witness: Callable[[], None] = lambda: None

    def offer(self, sector: Sector, operator: Bits) -> None:
        with self._lock:
            if (weight := sector.weight(operator)) < self.upper:
                self.upper, self.witness, self.kind = weight, operator, sector.kind
                self.on_witness()

    @property
    def distance(self) -> Distance:
        return Distance(min(self.lower, self.upper), self.upper, self.witness, self.kind)

    def _turn(self, hunt: Hunt, enough: int) -> None:
        if hunt.turn(enough) and hunt.best is not None and len(hunt.best) < self.upper:
            self.offer(hunt.sector, hunt.sector.operators(hunt.best[None])[0])

    def glance(self, enough: int = 0) -> None:
        for hunt in self.hunts:
            work = min(_QUICK_WORK_PER_FAULT * hunt.sector.count, _QUICK_WORK)
            while hunt.work < work and self.upper > max(enough, self.lower):
                self._turn(hunt, enough)

    def hunt(self, seconds: float, threads: int, enough: int) -> None:
        clock, enough, count = Clock(seconds), max(enough, self.lower), len(self.sectors)
        for number in range(len(self.hunts), threads * count):
            self.hunts.append(Hunt(self.sectors[number % count], [self._seed, number]))

        def work(thread: int) -> None:
            for hunt in itertools.cycle(self.hunts[thread * count :][:count]):
                if clock.left < 0 or self.upper <= enough:
                    return
                self._turn(hunt, enough)

        on_threads(work, range(threads), threads, clock)


def bounds_of(block: CodeBlock, seed: int, enough: int = 0) -> Bounds:
    """On the distance, after a quick hunt, which ends early at a weight that is low `enough`."""
    # Inverting the torus exchanges the X and Z checks of a two-block code, so X witnesses do.
    mirrored = isinstance(block, FiniteCode) and block.polynomials
    bases = block.sectors[:1] if mirrored else block.sectors
    bounds = Bounds([Sector.of(block, basis) for basis in bases], seed)
    for sector in bounds.sectors:
        for logical in block.logicals(sector.kind):
            bounds.offer(sector, logical)
        if isinstance(block, FiniteCode) and block.n > _CYLINDER_QUBITS:
            with suppress(LimitError):
                for cut in cylinder_logicals(block, sector.kind):
                    bounds.offer(sector, cut.operator)
    bounds.glance(enough)
    return bounds
