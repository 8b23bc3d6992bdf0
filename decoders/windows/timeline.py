"""A model as rounds, each with the faults that begin in it. Equal rounds are kept once.

Here detectors are numbered in order of time, and faults by the round in which they begin. A fault
likelier than ½ is assumed, and its absence becomes the fault.
"""

from bisect import bisect_right
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from decoders.model.error_model import ErrorModel
from decoders.model.repeats import Repeat
from decoders.windows.rounds import ends_of
from tdn.interface import Bits, FaultSystem, Floats, Ints, Sparse, costs_of, gf2

# stim's sums for two equal rounds may differ in their last bits.
_PRIOR_TYPE = np.float32


@dataclass(frozen=True, eq=False)
class Round:
    """One round. The rows of `checks` start at its first detector, and go on into later rounds.

    bases: 0 or 1 for each of its detectors. expected: what the `assumed` faults make them.
    """

    checks: Sparse
    observables: Sparse
    priors: Floats
    assumed: Bits
    bases: Bits
    expected: Bits

    @property
    def content(self) -> tuple[bytes, ...]:
        arrays = [self.checks.indptr, self.checks.indices, self.priors.astype(_PRIOR_TYPE)]
        arrays += [self.observables.indptr, self.observables.indices]
        return tuple(a.tobytes() for a in (*arrays, self.assumed, self.bases, self.expected))


class Excerpt(NamedTuple):
    """The faults that begin in some rounds, with all the detectors that they reach.

    rounds: of each detector, counted from the first. starts: the first fault of each round.
    """

    checks: Sparse
    observables: Sparse
    priors: Floats
    bases: Bits
    rounds: Ints
    starts: Ints


class Timeline:
    """`model` is one with its `repeats` left out. `rounds` and `bases` are of its detectors.

    short: that model in order of time, and `short_system` its faults with their bases.
    detector_order: the model's detectors in order of time, or None if that is their order.
    assumes: whether any fault is assumed.
    """

    def __init__(self, model: ErrorModel, repeats: list[Repeat], rounds: Ints, bases: Bits) -> None:
        rounds, cuts = _cut_at_periods(rounds, repeats)
        detectors = np.argsort(rounds, kind="stable")
        begins = np.full(model.fault_count, rounds.max())
        begins[model.checks.getnnz(axis=0) > 0] = ends_of(model.checks, rounds)[0]
        faults = np.argsort(begins, kind="stable")
        self.detector_order, self._fault_order = _unless_plain(detectors), _unless_plain(faults)
        self.short = model
        if self.detector_order is not None or self._fault_order is not None:
            checks = model.checks[detectors][:, faults]
            self.short = ErrorModel(checks, model.priors[faults], model.observables[:, faults])
        numbers = np.arange(rounds.max() + 2)
        self._detector_starts = np.searchsorted(rounds[detectors], numbers).tolist()
        self._fault_starts = np.searchsorted(begins[faults], numbers).tolist()
        self._rounds = list(self._sliced(bases[detectors]))
        self.short_system = replace(self.short._system, bases=bases[detectors])
        self._repeats = [
            Repeat(int(rounds[cut]), int(rounds[cut + repeat.period] - rounds[cut]), repeat.extra)
            for cut, repeat in zip(cuts, repeats, strict=True)
        ]
        self.detector_repeats = self._repeats_in(self._detector_starts)
        self.fault_repeats = self._repeats_in(self._fault_starts)
        self.round_count, self.short_round_count = self._length(), len(self._rounds)
        self.widest_round = int(np.diff(self._detector_starts).max())
        self.has_two_bases, self.assumes = bool(bases.any()), bool((model.priors > 0.5).any())
        # Each repeat adds an even number of copies.
        self.assumed_flips = model.observables @ (model.priors > 0.5).view(np.uint8) % 2
        self.reach = self._reach()

    def _sliced(self, bases: Bits) -> Iterator[Round]:
        short, known = self.short, dict[tuple[bytes, ...], Round]()
        checks, observables = short.checks.tocsc(), short.observables.tocsc()
        assumed = (short.priors > 0.5).view(np.uint8)
        rarer = np.minimum(short.priors, 1 - short.priors)
        expected = checks @ assumed % 2
        spans = zip(pairwise(self._detector_starts), pairwise(self._fault_starts), strict=True)
        for (low, high), (first, stop) in spans:
            own = checks[:, first:stop]
            shape = own.indices.max(initial=low) + 1 - low, stop - first
            each = Round(
                checks=sparse.csc_matrix((own.data, own.indices - low, own.indptr), shape),
                observables=observables[:, first:stop],
                priors=rarer[first:stop],
                assumed=assumed[first:stop],
                bases=bases[low:high],
                expected=expected[low:high],
            )
            yield known.setdefault(each.content, each)

    def _length(self) -> int:
        return len(self._rounds) + sum(s.period * s.extra for s in self._repeats)

    def _reach(self) -> int:
        """The most rounds that a fault goes on after its first, and at least 1."""
        longest = max(each.checks.shape[0] for each in self._rounds)
        copies = (longest // period + 1 for _, period, _ in self.detector_repeats)
        sample = self.abridged(max(copies, default=0), 1)
        starts = [sample.first_detector(number) for number in range(sample.round_count)]
        lasts = (
            bisect_right(starts, start + each.checks.shape[0] - 1) - 1
            for start, each in zip(starts, sample.rounds(0, len(starts)), strict=True)
        )
        return max(1, *(last - number for number, last in enumerate(lasts)))

    def _in_the_short_model(self, number: int) -> tuple[int, int, int]:
        """The like round of the short model, and how many detectors and faults it lies behind."""
        detectors = faults = 0
        for start, period, extra in self._repeats:
            if number < start:
                break
            copies = min((number - start) // period, extra)
            number -= copies * period
            detectors += copies * (
                self._detector_starts[start + period] - self._detector_starts[start]
            )
            faults += copies * (self._fault_starts[start + period] - self._fault_starts[start])
        return number, detectors, faults

    def first_detector(self, number: int) -> int:
        number, behind, _ = self._in_the_short_model(number)
        return int(self._detector_starts[number] + behind)

    def first_fault(self, number: int) -> int:
        number, _, behind = self._in_the_short_model(number)
        return int(self._fault_starts[number] + behind)

    def rounds(self, start: int, stop: int) -> tuple[Round, ...]:
        """Return the model of the rounds from `start` to before `stop`, or to the end."""
        numbers = range(start, min(stop, self.round_count))
        return tuple(self._rounds[self._in_the_short_model(number)[0]] for number in numbers)

    def _repeats_in(self, starts: list[int]) -> list[Repeat]:
        """The repeats of rounds, counted in the short model's detectors or faults."""
        return [
            Repeat(starts[s], starts[s + n] - starts[s], extra) for s, n, extra in self._repeats
        ]

    def abridged(self, copies: int, step: int) -> Self:
        """Return the timeline, made shorter by multiples of `step` rounds.

        Each repeat keeps at least so many `copies`.
        """
        shorter = copy(self)
        shorter._repeats = [
            s._replace(extra=min(s.extra, (s.extra - copies) % step + copies))
            for s in self._repeats
        ]
        shorter.round_count = shorter._length()
        return shorter

    def written_out(self) -> FaultSystem:
        """Return the model of all the rounds. A fault that cannot happen flips no check here."""
        whole = self.excerpt(0, self.round_count)
        checks = gf2.mod2(whole.checks.multiply(whole.priors > 0))
        return FaultSystem(checks, whole.observables, costs_of(whole.priors), bases=whole.bases)

    def in_time_order(self, events: Bits) -> Bits:
        return events if self.detector_order is None else events.take(self.detector_order, axis=1)

    def without_assumed(self, events: Bits) -> Bits:
        if not self.assumes:
            return events
        expected = [each.expected for each in self.rounds(0, self.round_count)]
        return np.asarray(events ^ np.concatenate(expected))

    def in_model_order(self, faults: Bits, rounds: int | None = None) -> Bits:
        """Return rows of faults in the model's order, with those assumed in the first `rounds`, or
        all.
        """
        if self.assumes and rounds != 0:
            own_rounds = self.rounds(0, rounds or self.round_count)
            assumed = np.concatenate([each.assumed for each in own_rounds])
            faults[:, : len(assumed)] ^= assumed
        return faults if self._fault_order is None else faults[:, np.argsort(self._fault_order)]

    def excerpt(self, start: int, stop: int) -> Excerpt:
        own, reached = self.rounds(start, stop), self.rounds(start, stop + self.reach)
        sizes = [len(each.bases) for each in reached]
        offsets = np.cumsum([0, *sizes])
        blocks = [
            sparse.csc_matrix((c.data, c.indices + offset, c.indptr), (offsets[-1], c.shape[1]))
            for offset, c in zip(offsets, (each.checks for each in own), strict=False)
        ]
        return Excerpt(
            checks=gf2.mod2(sparse.hstack(blocks)),
            observables=gf2.mod2(sparse.hstack([each.observables for each in own])),
            priors=np.concatenate([each.priors for each in own]),
            bases=np.concatenate([each.bases for each in reached]),
            rounds=np.repeat(np.arange(len(sizes)), sizes),
            starts=np.cumsum([0, *(len(each.priors) for each in own)]),
        )


def _unless_plain(order: Ints) -> Ints | None:
    return None if (np.diff(order) > 0).all() else order


def _cut_at_periods(rounds: Ints, repeats: list[Repeat]) -> tuple[Ints, list[int]]:
    """Rounds such that each repeat's period is a whole number of them, and where that begins."""
    if not repeats:
        return rounds, []
    begins = np.diff(rounds, prepend=0) > 0
    cuts = [
        repeat.start + int(begins[repeat.start :][: repeat.period].argmax()) for repeat in repeats
    ]
    for cut, repeat in zip(cuts, repeats, strict=True):
        begins[[cut, cut + repeat.period]] = True
    return np.cumsum(begins), cuts
