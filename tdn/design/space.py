"""The candidates on one torus: pairs of polynomials that are connected, have k > 0, and differ."""

from __future__ import annotations

import itertools
import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tdn.codes.torus import Torus
from tdn.design.request import Request
from tdn.design.sites import Sites
from tdn.ring.gf2 import Ints
from tdn.support.clock import heeding

# Beyond so many subsets there is no list of polynomials, but a sample of them.
_MOST_SUBSETS, _SAMPLE = 2_000_000, 100_000
# Journals number the tasks, so another size would need a new format.
_TASK_CANDIDATES = 4_096


class Polynomials(NamedTuple):
    """A row for each: its `sites`, its `exponents` in the plane, its `ideals` and `subgroups`."""

    sites: Ints
    exponents: Ints
    ideals: Ints
    subgroups: Ints

    def only(self, rows: Any) -> Polynomials:
        return Polynomials._make(column[rows] for column in self)


def _subsets(count: int, size: int, random: np.random.Generator, most: int) -> tuple[Ints, bool]:
    """Ascending rows of range(count), and whether they are all there are."""
    if math.comb(count, size) <= _MOST_SUBSETS:
        entries = itertools.chain.from_iterable(itertools.combinations(range(count), size))
        return np.fromiter(entries, np.int64).reshape(-1, size), True
    rows = np.zeros((most, 0), np.int64)
    for taken in heeding(range(size)):
        new = random.integers(count - taken, size=most)
        for column in rows.T:
            new += new >= column
        rows = np.sort(np.column_stack([rows, new]))
    return rows, False


class Space:
    """Task t pairs one A with a share of its Bs. The space `is_whole` unless it is a sample.

    Without a bound on the span, polynomials are taken up to shifts, and pairs up to the torus's
    automorphisms and the exchange of A and B.
    """

    def __init__(self, request: Request, torus: Torus, split: tuple[int, int], rivals: int) -> None:
        self.group, self._request, self.is_whole = Sites(torus), request, True
        self._random = np.random.default_rng([request.seed, torus.M, torus.twist, *split])
        self._sample = max(_SAMPLE // rivals, 1_000)
        self.firsts = self._polynomials(split[0])
        self._is_balanced = split[0] == split[1]
        self.seconds = self.firsts if self._is_balanced else self._polynomials(split[1])
        self._is_reduced = self.is_whole and request.max_span is None
        self._labels = (
            self._orbit_labels() if self._is_reduced else np.arange(len(self.firsts.sites))
        )
        self._leaders = np.unique(self._labels)
        self._shares = 1 if request.self_dual else len(self.seconds.sites) // _TASK_CANDIDATES + 1
        self.tasks = len(self._leaders) * self._shares

    def _polynomials(self, terms: int) -> Polynomials:
        group, span = self.group, self._request.max_span
        sites, exponents = (
            self._anywhere(terms) if span is None else self._in_a_box(terms, span + 1)
        )
        every = Polynomials(sites, exponents, group.ideals_of(sites), group.subgroups_of(sites))
        return every.only(every.ideals.any(axis=1))

    def _anywhere(self, terms: int) -> tuple[Ints, Ints]:
        rest, is_whole = _subsets(self.group.count - 1, terms - 1, self._random, self._sample)
        sites, self.is_whole = np.pad(rest + 1, ((0, 0), (1, 0))), self.is_whole and is_whole
        if is_whole:
            sites = sites[np.unique(self._keys(sites), return_index=True)[1]]
        return sites, np.stack(np.divmod(sites, self.group.torus.N), axis=-1)

    def _in_a_box(self, terms: int, side: int) -> tuple[Ints, Ints]:
        cells, is_whole = _subsets(side**2, terms, self._random, self._sample)
        exponents = np.stack(np.divmod(cells, side), axis=-1)
        self.is_whole = self.is_whole and is_whole
        corners = exponents.min(axis=1, keepdims=True)
        exponents = exponents[~corners.any(axis=(1, 2))] if is_whole else exponents - corners
        sites = self.group.torus.index(*np.moveaxis(exponents - exponents[:, :1], -1, 0))
        is_kept = np.diff(np.sort(sites)).all(axis=1)
        return sites[is_kept], exponents[is_kept]

    def _keys(self, sites: Ints) -> Ints:
        """The same just for shifts of one polynomial: the least rank of one that holds 0."""
        count, terms = self.group.count, sites.shape[1]
        ranks = np.zeros((terms, count), np.int64)
        ranks[1] = np.arange(count) - 1
        for size in range(2, terms):
            ranks[size, 2:] = np.cumsum(ranks[size - 1, 1:-1])
        shifts = (np.sort(self.group.minus[sites, term[:, None]]) for term in heeding(sites.T))
        return np.asarray(np.min([ranks[np.arange(terms), s].sum(axis=1) for s in shifts], axis=0))

    @cached_property
    def _automorphisms(self) -> Ints:
        return self.group.automorphisms(self._random)

    @cached_property
    def _first_keys(self) -> Ints:
        return self._keys(self.firsts.sites)

    def _image_keys(self, first: int) -> Ints:
        return self._keys(self._automorphisms[:, self.firsts.sites[first]])

    def _orbit_labels(self) -> Ints:
        """Return, for each A, the first that an automorphism takes to it."""
        keys = self._first_keys
        labels = np.full(len(keys), len(keys))
        for first in range(len(keys)):
            if labels[first] == len(keys):
                own = self._image_keys(first)
                images = np.searchsorted(keys, own).clip(0, len(keys) - 1)
                np.minimum.at(labels, images[keys[images] == own], first)
        return labels

    def candidates(self, task: int) -> tuple[Polynomials, Polynomials]:
        """Return one A, and its Bs."""
        place, share = divmod(task, self._shares)
        first = self._leaders[place]
        a = self.firsts.only(np.array([first]))
        if self._request.self_dual:
            mirrored = a.exponents.max(axis=1, keepdims=True) - a.exponents
            b = a._replace(sites=self.group.minus[0, a.sites].astype(np.int64), exponents=mirrored)
            return a, b.only(~a.subgroups.any(axis=1))
        rows = np.arange(share, len(self.seconds.sites), self._shares)
        bs = self.seconds.only(rows[self._labels[rows] >= first] if self._is_balanced else rows)
        bs = bs.only((bs.ideals & a.ideals).any(axis=1) & ~(bs.subgroups & a.subgroups).any(axis=1))
        if self._is_reduced:
            for images in self._automorphisms[self._image_keys(first) == self._first_keys[first]]:
                bs = bs.only(self._keys(images[bs.sites]) >= self._keys(bs.sites))
        return a, bs
