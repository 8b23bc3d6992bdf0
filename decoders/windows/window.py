"""Some rounds of one basis as a model of their own, and what is committed of a solution to it.

A window solves for the projections onto its own basis that begin in it. Those that go on beyond its
end are cut off there. The other basis's detectors are only evidence: nothing is committed of its
projections, so they are cut off at both ends. With one basis, the projections are the faults.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.model.error_model import ErrorModel
from decoders.model.projections import Projections
from decoders.model.splitting import Splitting
from decoders.ranking.believed import Believed
from decoders.ranking.site_bp import SiteBp
from decoders.windows.rounds import first_of
from decoders.windows.timeline import Excerpt
from tdn.interface import Bits, Floats, Ints, Sparse, gf2, lean_kernel, odd_probability

# Of equally likely faults, this favours the one with fewer detectors.
_TIE = 1e-15
# Few projections are chosen, so they are sought in blocks of so many, which fill a vector.
_BLOCK = 128


class Shape(NamedTuple):
    """Rounds of an excerpt. The window looks at those from `view` on.

    It solves from `start` to before `stop`, and commits the projections that begin before `commit`.
    """

    view: int
    start: int
    commit: int
    stop: int


class _Effects(NamedTuple):
    """A committed projection p has the `targets` from `starts[p]` on: events, then flips."""

    starts: Ints
    targets: Ints
    event_count: int


@lean_kernel
def _apply(effects: _Effects, chosen: Bits, events: Bits, first_event: int, flips: Bits) -> None:
    starts = effects.starts
    for shot in range(len(chosen)):
        for first in range(0, chosen.shape[1], _BLOCK):
            block, count = chosen[shot, first : first + _BLOCK], np.uint8(0)
            for place in range(len(block)):
                count |= block[place]
            for place in range(len(block) if count else 0):
                if not block[place]:
                    continue
                for target in effects.targets[starts[first + place] : starts[first + place + 1]]:
                    if target < effects.event_count:
                        events[shot, first_event + target] ^= 1
                    else:
                        flips[shot, target - effects.event_count] ^= 1


class Window:
    """Its *events* are all the detectors that it looks at, `event_count` of them.

    model: its own basis's `height` detectors, then the other's. They are the events at `places`.
    rounds: of those detectors, counted from its start.
    checks, outgoing, observables: what each projection flips inside the window, beyond its end,
        and of the observables.
    committed_faults: the fault of the excerpt that is each of the `committed` projections.
    apply: adds the committed ones of rows of chosen projections to rows of events, in which the
        window starts at a given place, and to rows of flips.
    """

    def __init__(self, excerpt_of: Callable[[], Excerpt], basis: int, shape: Shape) -> None:
        # The excerpt takes much memory, and is made anew for the few windows that need it again.
        self._excerpt_of, excerpt = excerpt_of, excerpt_of()
        rounds, is_own = excerpt.rounds, excerpt.bases == basis
        begins = first_of(excerpt.checks[is_own], rounds[is_own])
        is_live = (shape.start <= begins) & (begins < shape.stop) & (excerpt.priors > 0)
        own = np.flatnonzero(is_own & (shape.start <= rounds) & (rounds < shape.stop))
        other = np.flatnonzero(~is_own & (shape.view <= rounds) & (rounds < shape.stop))
        first_event, stop_event = np.searchsorted(rounds, [shape.view, shape.stop]).tolist()
        self.height, self.event_count = len(own), stop_event - first_event
        self.places = np.append(own, other) - first_event
        self.rounds = rounds[self.places + first_event] - shape.start

        blocks = (
            excerpt.checks[own].multiply(is_live),
            excerpt.checks[other].multiply(excerpt.priors > 0),
        )
        seen = gf2.mod2(sparse.vstack(blocks))
        _, members = gf2.equal_columns(seen)
        likeliest = likeliest_of(members, excerpt.priors)
        priors = odd_probability(members, excerpt.priors)
        self.model = ErrorModel(seen[:, likeliest], priors, excerpt.observables[:, likeliest])

        is_pure = excerpt.checks[~is_own].getnnz(axis=0) == 0
        faults_of = self.projections.members[: self.projections.first_count] @ members
        faults = likeliest_of(faults_of, excerpt.priors * is_pure)
        self._members = members
        self._is_beyond = is_own & (rounds >= shape.stop)
        outgoing = excerpt.checks[self._is_beyond][:, faults]
        self.outgoing = outgoing[outgoing.getnnz(axis=1) > 0]
        self.observables = excerpt.observables[:, faults]
        self.checks = self.projections.checks[: self.height, : len(faults)]

        is_committed = begins[faults] < shape.commit
        self.committed = np.flatnonzero(is_committed)
        self.committed_faults = faults[is_committed]
        targets = sparse.vstack([excerpt.checks[first_event:stop_event], excerpt.observables])
        targets = gf2.mod2(targets.tocsc()[:, faults].multiply(is_committed).T)
        lists = targets.indptr.astype(np.uint32), targets.indices.astype(np.uint32)
        self.apply = partial(_apply, _Effects(*lists, self.event_count))

    @cached_property
    def projections(self) -> Projections:
        return Projections.across(self.model, np.arange(self.model.detector_count) < self.height)

    @cached_property
    def site_bp(self) -> SiteBp:
        """No translation may move a detector to another round or basis."""
        colours = 2 * self.rounds
        colours[self.height :] += 1
        return SiteBp(self.projections, self.places, colours)

    def closed_along(self, split: Splitting) -> tuple[Sparse, Sparse]:
        """Return the `outgoing` and `observables` of a graph-like window's faults, as sums over
        edges.

        Faults that the end cuts off are merged, and the likeliest may be a Y error or an erasure.
        Its flips would keep the closed window from splitting, so a true edge stands for them.
        """
        excerpt = self._excerpt_of()
        widths = excerpt.checks.getnnz(axis=0)
        merits = excerpt.priors * (widths <= 2) - _TIE * widths
        edges = likeliest_of(self._members, merits)[split.edge_faults]
        has_a_free_end = split.edges.getnnz(axis=0) == 1
        ends = excerpt.checks[self._is_beyond][:, edges].multiply(has_a_free_end)
        outgoing = gf2.mod2(ends @ split.edges_of)
        observables = gf2.mod2(excerpt.observables[:, edges] @ split.edges_of)
        return outgoing[outgoing.getnnz(axis=1) > 0], observables

    def believed(self) -> Believed:
        """A loop that leaves through the open end may be part of a logical too."""
        flips = sparse.vstack([self.observables, self.outgoing])
        return self.site_bp.believed(self.checks, flips, self.committed)


def likeliest_of(members: Sparse, priors: Floats) -> Ints:
    """Return the likeliest of the faults that each row marks. Of equals, the first."""
    rows, faults = members.nonzero()
    order = np.lexsort((faults, -priors[faults], rows))
    return np.asarray(faults[order][np.unique(rows[order], return_index=True)[1]], np.int64)
