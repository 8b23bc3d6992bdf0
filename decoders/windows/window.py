"""Some rounds of one side as a model of their own, and what is kept of a solution to it.

A window solves for the *pieces* of its own side that begin in it. Those that go on beyond its end
are cut off there. The other side's detectors are only a hint: nothing is ever kept of its pieces,
so they are cut off at both ends. If a model has one side, its pieces are its faults.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from decoders.model.error_model import ErrorModel
from decoders.model.factors import Factors
from decoders.windows.rounds import ends_of
from decoders.windows.timeline import Excerpt
from tdn.interface import Bits, Floats, Ints, Sparse, gf2, lean_kernel, odd_probability


class Shape(NamedTuple):
    """Rounds of an excerpt. The window looks at those from `view` on.

    It solves from `start` to before `stop`, and keeps the pieces that begin before `kept`.
    """

    view: int
    start: int
    kept: int
    stop: int


class Effects(NamedTuple):
    """Kept piece `pieces[i]` has the `targets` from `starts[i]` on: events, then observables."""

    pieces: Ints
    starts: Ints
    targets: Ints
    event_count: int


@lean_kernel
def apply(effects: Effects, chosen: Bits, events: Bits, first_event: int, flips: Bits) -> None:
    """Adds the kept ones of each shot's chosen pieces to its events and flips."""
    for shot in range(len(chosen)):
        for place, piece in enumerate(effects.pieces):
            if not chosen[shot, piece]:
                continue
            for target in effects.targets[effects.starts[place] : effects.starts[place + 1]]:
                if target < effects.event_count:
                    events[shot, first_event + target] ^= 1
                else:
                    flips[shot, target - effects.event_count] ^= 1


class Window:
    """Its *events* are all the detectors that it looks at, `event_count` of them.

    model: its own side's `height` detectors, then the other's. They are the events at `places`.
    rounds: of those detectors, counted from its start.
    checks, outgoing, observables: what each piece flips inside the window, beyond its end, and of
        the observables.
    kept_faults: the fault of the excerpt that is each of `effects.pieces`.
    """

    def __init__(self, excerpt: Excerpt, side: int, shape: Shape) -> None:
        rounds, is_own = excerpt.rounds, excerpt.sides == side
        begins = _first_rounds(excerpt.checks[is_own], rounds[is_own])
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

        is_alone = excerpt.checks[~is_own].getnnz(axis=0) == 0
        of_pieces = self.factors.members[: self.factors.first_pieces] @ members
        faults = likeliest_of(of_pieces, excerpt.priors * is_alone)
        outgoing = excerpt.checks[is_own & (rounds >= shape.stop)][:, faults]
        self.outgoing = outgoing[outgoing.getnnz(axis=1) > 0]
        self.observables = excerpt.observables[:, faults]
        self.checks = self.factors.checks[: self.height, : len(faults)]

        kept = np.flatnonzero(begins[faults] < shape.kept)
        self.kept_faults = faults[kept]
        targets = sparse.vstack([excerpt.checks[first_event:stop_event], excerpt.observables])
        targets = targets.tocsc()[:, self.kept_faults]
        lists = (array.astype(np.uint32) for array in (kept, targets.indptr, targets.indices))
        self.effects = Effects._make([*lists, self.event_count])

    @cached_property
    def factors(self) -> Factors:
        return Factors.across(self.model, np.arange(self.model.detector_count) < self.height)


def _first_rounds(checks: Sparse, rounds: Ints) -> Ints:
    """−1 for a fault that none of these detectors sees."""
    first = np.full(checks.shape[1], -1)
    first[checks.getnnz(axis=0) > 0] = ends_of(checks, rounds)[0]
    return first


def likeliest_of(members: Sparse, priors: Floats) -> Ints:
    """Of the faults that each row marks. Of equals, the first."""
    rows, faults = members.nonzero()
    order = np.lexsort((faults, -priors[faults], rows))
    return np.asarray(faults[order][np.unique(rows[order], return_index=True)[1]], np.int64)
