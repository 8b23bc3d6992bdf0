"""Simulated annealing over the qubits to measure out of a code."""

import numpy as np

from tdn.codes.block import CodeBlock
from tdn.errors import LimitError
from tdn.limits import MAX_SHRUNK_QUBITS
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints, Sparse
from tdn.shrinking import walking
from tdn.shrinking.distances import Distances
from tdn.shrinking.rooted_search import NO_LOGICAL, RootedSearch
from tdn.shrinking.walking import Rules, Walk
from tdn.support.clock import Clock
from tdn.tuning import SHRINKING


def _planes(rows: Sparse, n: int) -> Ints:
    return np.stack([gf2.to_words(rows[:, :n]), gf2.to_words(rows[:, n:])], axis=1)


def require_shrinkable(n: int) -> None:
    if n > MAX_SHRUNK_QUBITS:
        raise LimitError(f"{n:,} qubits are over the limit of {MAX_SHRUNK_QUBITS:,} for shrinking")


def limit_names(degree: int | None) -> str:
    """Return the arguments that a user may raise if no code is within them."""
    return "max_weight or max_length" if degree is None else "max_degree, max_weight or max_length"


class Annealer:
    """`best` is the size of the smallest code within the rules so far, or n + 1 if there is none.

    No logical lighter than the `distances` appears that the block did not have.
    """

    def __init__(
        self,
        block: CodeBlock,
        distances: Distances,
        weight: int,
        is_near: Ints,
        seed: list[int],
        degree: int | None = None,
    ) -> None:
        """`is_near` says of each two qubits whether they may share a check."""
        self.block, n, random = block, block.n, np.random.default_rng(seed)
        self._distances = distances
        rows = np.vstack([_planes(block.stabilizers, n), _planes(block.logicals(), n)])
        self.rules = Rules(
            *distances,
            weight=min(weight, n),
            degree=len(rows) if degree is None else min(degree, len(rows)),
            near=gf2.to_words(is_near),
            paulis=2 if block.is_css else 3,
        )
        roles = np.full(len(rows), walking.LOGICAL, np.int8)
        roles[: block.stabilizers.shape[0]] = walking.CHECK
        cursor = np.zeros(1, walking.CURSOR)
        cursor["size"], cursor["best"], cursor["pattern"] = n, n + 1, 1
        kept = gf2.to_words(np.ones((1, n), np.uint8))[0]
        self.walk = Walk(
            cursor=cursor,
            rows=rows,
            roles=roles,
            weights=np.zeros(len(rows), np.int64),
            excesses=np.zeros(len(rows), np.int64),
            degrees=np.zeros(n, np.int64),
            counted=np.zeros_like(rows[:, 0], order="C"),
            kept=kept,
            measured=np.zeros_like(rows[0]),
            pivots=np.zeros(n, np.int64),
            log=np.zeros((4 * len(rows), 2), np.int64),
            is_stale=np.zeros(len(rows), bool),
            witnesses=np.zeros((SHRINKING.witnesses, *rows.shape[1:]), np.uint64),
            keys=random.integers(1 << 64, size=(n, 4), dtype=np.uint64),
            proved=np.zeros(SHRINKING.patterns, np.uint64),
            best_rows=np.zeros_like(rows),
            best_kept=np.zeros_like(kept),
            seed=random.integers(1 << 64, size=1, dtype=np.uint64),
        )
        self._search = RootedSearch(self.walk, block.is_css)
        self.began_within_limits = walking.begin(self.rules, self.walk)

    @property
    def best(self) -> int:
        return int(self.walk.cursor["best"][0])

    @property
    def rank(self) -> tuple[bool, int, int]:
        """The least is the most promising."""
        cursor = self.walk.cursor[0]
        return self.best > self.block.n, self.best, int(cursor["excess"] + cursor["size"])

    def descend(self, clock: Clock) -> None:
        """Take only moves that gain. A TimeoutError leaves it where it got to."""
        for _ in range(SHRINKING.greedy_sweeps):
            self._wander(self.block.n, 0.0, SHRINKING.penalties[-1], clock)

    def cool(self, sweeps: int, pace: Clock, clock: Clock) -> None:
        """Anneal from hot to cold in so many moves for each qubit, or by the deadline of `pace` if
        sooner.

        While it is hot, checks may pass their limits at a price.
        """
        seconds, done = max(pace.left, 1e-9), 0
        batch = min(max(sweeps // SHRINKING.stages, 1), SHRINKING.moves_at_once // self.block.n + 1)
        while (share := max(done / sweeps, 1 - pace.left / seconds)) < 1:
            temperature = np.interp(share, SHRINKING.shares, SHRINKING.temperatures)
            penalty = np.interp(share, SHRINKING.shares, SHRINKING.penalties)
            self._wander(batch * self.block.n, float(temperature), float(penalty), clock)
            done += batch

    def _wander(self, moves: int, temperature: float, penalty: float, clock: Clock) -> None:
        rules, walk = self.rules, self.walk
        until = int(walk.cursor["moves"][0]) + moves
        while walking.wander(rules, walk, temperature, penalty, until):
            try:
                found = self._search.light_logical(self._distances, clock)
            except TimeoutError:
                walking.settle(rules, walk, NO_LOGICAL, NO_LOGICAL, True)
                raise
            walking.settle(rules, walk, *found, False)
        if clock.left < 0:
            raise TimeoutError

    def _best_rows(self) -> tuple[Ints, Bits, Bits]:
        walk, n = self.walk, self.block.n
        qubits = np.flatnonzero(gf2.from_words(walk.best_kept, n))
        rows = gf2.from_words(walk.best_rows, n)[:, :, qubits].reshape(len(walk.rows), -1)
        is_logical = walk.roles == walking.LOGICAL
        return qubits, rows[~is_logical], rows[is_logical]

    def smallest(self) -> tuple[Ints, Sparse]:
        """Return the qubits of the best code, and its checks on them."""
        qubits, checks, _ = self._best_rows()
        return qubits, gf2.mod2(checks[checks.any(axis=1)])

    def logicals(self) -> Bits:
        """Return what the block's logicals have become in the best code."""
        return self._best_rows()[2]
