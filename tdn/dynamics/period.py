"""All that a circuit needs to know of one period on finitely many qubits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tdn.codes.torus import Torus
from tdn.dynamics.tracking import Logicals
from tdn.ring import gf2
from tdn.ring.gf2 import Ints, Sparse


class Detectors(NamedTuple):
    """Each row of `chunks[a]` marks a detector's checks a periods before the one that closes it.

    sites: a row (kind, i, j) for each detector.
    """

    chunks: list[Sparse]
    sites: Ints

    @classmethod
    def of(cls, members: Sequence[set[tuple[int, int]]], sites: Ints, checks: int) -> "Detectors":
        """Return those with these pairs (period, check). An empty one is left out."""
        kept = [number for number, pairs in enumerate(members) if pairs]
        entries = [
            (max(members[number])[0] - period, row, check)
            for row, number in enumerate(kept)
            for period, check in members[number]
        ]
        ages, rows, columns = np.array(entries, np.int64).reshape(-1, 3).T
        chunks = [
            gf2.sparse(rows[ages == age], columns[ages == age], (len(kept), checks))
            for age in range(ages.max(initial=0) + 1)
        ]
        return cls(chunks, np.reshape(sites, (-1, 3))[kept])


class Period(NamedTuple):
    """Its `rounds` of checks, after which qubit q is called `relabel[q]`.

    tori: for each round, the torus by whose sites its checks are numbered, if any.
    """

    rounds: Sequence[Sparse]
    relabel: Ints
    detectors: Detectors
    logicals: Logicals
    tori: Sequence[Torus | None]

    @property
    def checks(self) -> Sparse:
        """Those of all rounds in turn."""
        return gf2.mod2(sparse.vstack(self.rounds))
