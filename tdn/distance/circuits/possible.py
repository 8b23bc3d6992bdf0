"""A circuit's faults, and which sets of them can happen together."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

from tdn.distance.circuits.outcomes import Outcomes
from tdn.faults.priors import costs_of, odd_probability
from tdn.faults.system import FaultSystem
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.support.clock import heeding

_ROWS_PER_CALL = 20_000


class PossibleFaults:
    """The `outcomes` that flip the same are one fault of the `system`, with one of the `priors`.

    If an `observable` is given, the others are left out. `members` marks each fault's outcomes.
    A set can happen if each fault can come from a channel that no other fault of the set needs.
    """

    def __init__(self, outcomes: Outcomes, observable: int | None = None) -> None:
        read, self.outcomes, self.observable = outcomes.read, outcomes, observable
        flips = read.system.observables[slice(None) if observable is None else [observable]]
        firsts, groups = gf2.equal_columns(gf2.mod2(sparse.vstack([outcomes.checks, flips])))
        self.priors = odd_probability(groups, read.priors)
        self.system = FaultSystem(
            outcomes.checks[:, firsts], flips[:, firsts], costs_of(self.priors)
        )
        own = read.members[: len(read.priors)]
        self.members = gf2.mod2((groups @ own).multiply(read.line_priors > 0))
        self._is_heralded = own.T @ outcomes.is_heralded

    @cached_property
    def _needs(self) -> gf2.Sparse:
        """Faults by channels. A fault with an independent outcome needs none, nor does −1."""
        channels, (faults, outcomes) = self.outcomes.channels, self.members.nonzero()
        is_needy = ~np.isin(faults, faults[channels[outcomes] < 0])
        places = faults[is_needy], channels[outcomes[is_needy]]
        shape = self.system.fault_count + 1, channels.max(initial=0) + 1
        return sparse.csr_matrix((np.ones(len(places[0]), bool), places), shape)

    def _channels(self, rows: Ints) -> Ints:
        """A channel for as many faults as can have one, −1 if one needs none, and else −2."""
        needs = self._needs[rows.ravel()].tocoo()
        # The sets share no channel here, so one matching serves them all.
        keys = needs.row.astype(np.int64) // rows.shape[1] * needs.shape[1] + needs.col
        distinct, columns = np.unique(keys, return_inverse=True)
        graph = gf2.sparse(needs.row, columns, (rows.size, len(distinct)))
        matched = maximum_bipartite_matching(graph, perm_type="column")
        found = np.append(distinct % needs.shape[1], -2)[matched]
        return np.where(graph.getnnz(axis=1), found, -1).reshape(rows.shape)

    def can_happen(self, rows: Ints) -> Ints:
        """Return whether each row of faults, padded with −1, can happen."""
        if not self._needs.nnz or not len(rows):
            return np.ones(len(rows), bool)
        parts = np.array_split(rows, len(rows) // _ROWS_PER_CALL + 1)
        return np.concatenate([(self._channels(part) > -2).all(axis=1) for part in heeding(parts)])

    def in_conflict(self, faults: Ints) -> Ints:
        """Return the faults of a set that vie for a channel with one that is left without."""
        lacking = self._needs[faults[self._channels(faults[None])[0] == -2]]
        return np.asarray(faults[(self._needs[faults] @ lacking.T).getnnz(axis=1) > 0])

    def is_flipped_by(self, chosen: Ints) -> bool:
        """Return whether these outcomes flip an observable."""
        faults = self.members[:, chosen].getnnz(axis=1)
        return bool((self.system.observables @ faults % 2).any())

    def outcomes_of(self, faults: Ints) -> Ints:
        """Return an outcome for each fault of a possible set: first unheralded, then likely."""
        channels, priors = self.outcomes.channels, self.outcomes.read.line_priors
        needed, chosen = self._channels(faults[None])[0], []
        for own, channel in zip(self.members[faults].tolil().rows, needed, strict=True):
            fitting = (outcome for outcome in own if channels[outcome] == channel)
            chosen.append(max(fitting, key=lambda o: (not self._is_heralded[o], priors[o])))
        return np.array(chosen, np.int64)
