"""The detectors of a Floquet code on a torus: those of the plane, and any that it needs beyond."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from tdn import paulis
from tdn.codes.centre import clashes_of
from tdn.codes.finite import off_lattice, placed, sites_of
from tdn.codes.geometry import Geometry
from tdn.codes.torus import Torus
from tdn.dynamics.period import Detectors
from tdn.dynamics.tracking import Tracker
from tdn.ring import gf2
from tdn.ring.matrix import LaurentMatrix
from tdn.support.clock import heeding


class TorusDetectors:
    """A detector is an integer here, with the bit t·m + c for check c of m in period t."""

    def __init__(self, tracker: Tracker, torus: Torus, plane: Sequence[LaurentMatrix]) -> None:
        self._tracker, self._torus, self._kinds = tracker, torus, len(plane)
        self._count = sum(checks.shape[0] for checks in tracker.rounds)
        rows = (LaurentMatrix((sum(each, ()),), each.width * len(each)) for each in plane)
        self._local = [row for each in rows for row in gf2.to_ints(placed(each, torus))]
        self._window = max([tracker.periods, *map(len, plane)])

    def _in_time(self, detectors: Iterable[int], periods: int) -> Iterator[int]:
        """Yield all their shifts in time that lie within so many periods."""
        for detector in map(self._earliest, filter(None, detectors)):
            while detector.bit_length() <= periods * self._count:
                yield detector
                detector <<= self._count

    def _earliest(self, detector: int) -> int:
        return detector >> next(gf2.set_bits(detector)) // self._count * self._count

    @cached_property
    def _per_period(self) -> int:
        """In a steady period, so many outcomes follow from earlier ones."""
        tracker = self._tracker
        before = [tracker.relabelled(tracker.groups[-1]), *tracker.groups[:-1]]
        pairs = zip(tracker.rounds, before, strict=True)
        return self._count - sum(len(gf2.independent_rows(m, modulo=group)) for m, group in pairs)

    def _lacking(self, detectors: list[int]) -> int:
        """Return how many detectors in each period are no sums of these."""
        longer, shorter = (
            len(gf2.Span(self._in_time(detectors, 2 * self._window + more))) for more in (1, 0)
        )
        return self._per_period - (longer - shorter)

    @cached_property
    def _all(self) -> list[int]:
        """A basis of all detectors within the window."""
        window, relabel = list(self._tracker.rounds), self._tracker.relabel
        for _ in range(len(window) * (self._window - 1)):
            window.append(paulis.on_qubits(window[-len(self._tracker.rounds)], relabel))
        checks = gf2.mod2(sparse.vstack(window))
        # The checks of one round commute, so this keeps just the clashes with later rounds.
        later = sparse.triu(clashes_of(checks, checks))
        return gf2.relations(gf2.to_ints(gf2.mod2(sparse.hstack([checks, later]))))[1]

    @cached_property
    def _further(self) -> list[int]:
        """Nonlocal ones that recur in each period, as those of the Bacon–Shor code do."""
        found, lacking = list[int](), self._lacking(self._local)
        if not lacking:
            return found
        local = list(self._in_time(self._local, self._window))
        span = gf2.Span(local)
        others = [detector for detector in self._all if detector not in span]
        light = [gf2.lightened(d, [*local, *(o for o in others if o != d)]) for d in others]
        light.sort(key=int.bit_count)
        for detector in heeding([*light, *others]):
            if lacking and detector not in span:
                orbit = Geometry(torus=self._torus).orbit(self._earliest(detector))
                for shifted in self._in_time(orbit, self._window):
                    span.add(shifted)
                found += orbit
                lacking = self._lacking([*self._local, *found])
        return found

    @property
    def left_out(self) -> int:
        """How many independent detectors of a long run are no sums of those that are used."""
        used = gf2.Span(self._in_time([*self._local, *self._further], self._window))
        return len(self._all) - len(used)

    def used(self) -> Detectors:
        """Return the local ones and the further ones, whose site is (−1, number, 0)."""
        members = [
            {divmod(bit, self._count) for bit in gf2.set_bits(detector)}
            for detector in (*self._local, *self._further)
        ]
        sites = np.vstack([sites_of(self._kinds, self._torus), off_lattice(len(self._further))])
        return Detectors.of(members, sites, self._count)
