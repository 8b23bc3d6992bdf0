"""The checks along a straight edge at which just the anyons of a Lagrangian subgroup can end.

The method follows arXiv:2410.11942, and docs/planar.md explains its steps.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tdn.codes.code import Code
from tdn.errors import LimitError
from tdn.planar import operators
from tdn.planar.short_strings import short_strings
from tdn.planar.strip import Strip
from tdn.ring import gf2
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Site
from tdn.support.clock import heed_limit, heeding

# The windows grow by these factors, until they show that the boundary is the one asked for.
_SCALES = 1, 2, 4


class EdgeChecks(NamedTuple):
    """One period of an edge at the depth 0, as rows (q, i, j, z) for each operator.

    The `frozen` qubits have a check of weight one, and are left out of all the others. The `added`
    ones lie outside the edge.
    """

    period: int
    checks: list[Ints]
    frozen: Ints
    added: Ints


@lru_cache(maxsize=512)
def edge_checks(code: Code, normal: Site, period: int, subgroup: tuple[int, ...]) -> EdgeChecks:
    """Return the checks of an edge on which the anyons of `subgroup` end, given as the bits of
    their types.
    """
    spare = -(-len(subgroup) // (period * code.qubits_per_cell))
    for scale in _SCALES:
        edge = OpenEdge(Strip(code, normal, spare, scale), period, subgroup, scale)
        if edge.close():
            return edge.finished()
    raise LimitError(
        f"no checks for this boundary were found within {edge.strip.depth} lattice lines of its "
        "edge; write the code with shorter checks, or choose another direction"
    )


class OpenEdge:
    """The whole checks, and the `checks` of one period that have been added to them so far."""

    def __init__(self, strip: Strip, period: int, subgroup: tuple[int, ...], scale: int) -> None:
        self.strip, self.period, self.subgroup = strip, period, subgroup
        self.checks, self.added = list[int](), 0
        self.margin = scale * (2 * strip.length + 2)
        self._theory = strip.code.anyons()
        self._size = 2 * len(subgroup)
        self.step = self._theory.translation(strip.normal[1], -strip.normal[0])
        self.width = period + self.margin + scale * len(subgroup)
        self._window = strip.region(0, self.width, strip.depth)

    def stabilizers(self, stop: int, cut: bool) -> list[int]:
        whole = self.strip.translates(self.strip.whole_checks(), 1, stop, cut)
        return [*whole, *self.strip.translates(self.checks, self.period, stop, cut)]

    def cut_checks(self, start: int, stop: int) -> list[tuple[int, int]]:
        """Return the cut checks, each with the type of the anyon that violates it."""
        cut, theory = self.strip.cut_checks, self._theory
        types = [theory.symmetries(1, 1, origin=site)[:, row, 0, 0] for row, site, _ in cut]
        step = np.asarray(self.step)
        here = np.array(types, np.uint8).reshape(len(cut), self._size)
        here, found = gf2.matmul(here, gf2.power(step, start).T), list[tuple[int, int]]()
        for place in range(start, stop):
            parts = (self.strip.moved(part, place) for _, _, part in cut)
            found += zip(parts, gf2.to_ints(here), strict=True)
            here = gf2.matmul(here, step.T)
        return found

    def close(self) -> bool:
        """Return whether it ends as the boundary that was asked for."""
        self._segments = self._string_ends()
        self._add_hidden_stabilizers()
        self._add_cut_checks()
        ends = self._ends([])
        if sum(length <= self._size for length in ends.pivots) > len(self.subgroup):
            if not self._add_short_strings(ends):
                return False
        elif not self._absorbs(ends):
            return False
        # The added qubits are not in the window of the string ends, so they cannot be tested.
        return self._add_local_logicals() and bool(self.added or self._absorbs(self._ends([])))

    def _string_ends(self) -> list[tuple[int, int]]:
        """A basis of the strings that come from the bulk, with the anyon that each carries out."""
        strip, cut = self.strip, self.cut_checks(-self.strip.length, self.width)
        shallow = strip.translates(strip.whole_checks(only_shallow=True), 1, self.width, True)
        detected = [(operators.facing(part), anyon) for part, anyon in cut]
        found = []
        for string in sorted(operators.commutant(shallow, self._window), key=self._off_centre):
            carried = 0
            for errors, anyon in detected:
                carried ^= anyon * ((errors & string).bit_count() & 1)
            found.append((string, carried))
        return found

    def _off_centre(self, string: int) -> int:
        ends = (string & -string).bit_length(), string.bit_length()
        return max(abs(2 * end - self.width * self.strip.stride) for end in ends)

    def _ends(self, more: list[int]) -> gf2.Span:
        """It holds an anyon if a string of it commutes with all checks. Its tag is that string."""
        checks = self.strip.translates(self.checks + more, self.period, self.width, True)
        columns, span = operators.syndromes(checks, self._window), gf2.Span()
        for string, anyon in self._segments:
            violated = 0
            for bit in gf2.set_bits(string):
                violated ^= columns[bit]
            span.add(violated << self._size | anyon, string)
        return span

    def _absorbs(self, ends: gf2.Span) -> bool:
        return all(anyon in ends for anyon in self.subgroup)

    def _fits(self, operator: int) -> bool:
        stop = self.strip.places(operator)
        others = self.strip.translates([operator, *self.checks], self.period, stop, True)
        return operators.commutes(operator, others)

    def _add_hidden_stabilizers(self) -> None:
        """A product of checks may lie within the edge although its factors do not."""
        cut = [part for part, _ in self.cut_checks(-self.strip.length, self.width)]
        self._adopt(operators.commutant(self.stabilizers(self.width, True) + cut, self._window))

    def _add_cut_checks(self) -> None:
        """A check stays if it can. Those whose own anyon is to end here are the last to try."""
        subgroup, cut = gf2.Span(self.subgroup), self.cut_checks(0, self.period)
        cut.sort(key=lambda check: (check[1] in subgroup, -operators.weight(check[0])))
        for part, _ in cut:
            if self._fits(part) and self._absorbs(self._ends([part])):
                self.checks.append(self.strip.homed(part, self.period))

    def _add_short_strings(self, ends: gf2.Span) -> bool:
        strings = [ends.reduce(anyon) for anyon in self.subgroup]
        if any(rest for rest, _ in strings):
            return False
        found = short_strings(self, [string for _, string in strings])
        if found is None:
            return False
        for string in found:
            self.added |= operators.support(string)
        outside = self.strip.region(0, self.strip.places(self.added), 0, -self.strip.spare)
        self.added = self._in_one_period(self.added & outside)
        return not self._adopt(found)[1]

    def _in_one_period(self, bits: int) -> int:
        return sum({self.strip.homed(1 << bit, self.period) for bit in gf2.set_bits(bits)})

    def _adopt(self, candidates: list[int]) -> tuple[int, list[int]]:
        """Add the new ones that fit, lightest first. Gives their number, and those left over."""
        strip, period, before = self.strip, self.period, len(self.checks)
        # Room on both sides, for the checks that show an operator to be a stabilizer already.
        lead = -(-(self.margin + max(map(strip.places, self.checks), default=0)) // period) * period
        stop = 2 * lead + max(map(strip.places, candidates), default=0)
        known, left = self.stabilizers(stop, False), []
        span = gf2.Span(known)
        homed = dict.fromkeys(strip.homed(each, period) for each in candidates if each)
        new = [each for own in heeding(homed) if (each := strip.moved(own, lead)) not in span]
        for operator in sorted(
            (operators.lightened(o, known) for o in heeding(new)), key=operators.weight
        ):
            heed_limit()
            if operator in span:
                continue
            operator = strip.homed(operators.lightened(operator, known), period)
            if not self._fits(operator):
                left.append(operator)
                continue
            self.checks.append(operator)
            for translate in strip.translates([operator], period, stop, False):
                known.append(translate)
                span.add(translate)
        return len(self.checks) - before, left

    def _region(self, start: int, stop: int, depth: int) -> int:
        added = sum(self.strip.moved(self.added, at) for at in range(start, stop, self.period))
        return self.strip.region(start, stop, depth) | added

    def _commuting(self, start: int, stop: int, depth: int) -> list[int]:
        checks = self.stabilizers(stop + self.period, True)
        return operators.commutant(checks, self._region(start, stop, depth))

    def _add_local_logicals(self) -> bool:
        """Shallow ones first. With the anyons condensed, no such choice can change the boundary."""
        strip, period = self.strip, self.period
        for _ in range(strip.stride * period):
            width = self.width + 2 * max(map(strip.places, self.checks), default=0)
            for depth in range(1, strip.depth + 1):
                count, left = self._adopt(self._commuting(0, width, depth))
                if count:
                    break
            if not count and not (left and self._adopt(self._isolated(width))[0]):
                return not left
        return False

    def _isolated(self, width: int) -> list[int]:
        """Operators that commute with all that start a period later, and so with their translates.

        There are such operators whenever a local logical is left, by a count of dimensions.
        """
        later = self._commuting(self.period, 2 * width + self.period, self.strip.depth)
        checks = self.stabilizers(width + self.period, True) + later
        return operators.commutant(checks, self._region(0, width, self.strip.depth))

    def finished(self) -> EdgeChecks:
        """Return the patch without frozen qubits, and with only the lightest checks that generate
        the rest.
        """
        strip, period = self.strip, self.period
        stop = period + 2 * max(map(strip.places, self.checks), default=0) + self.margin
        frozen = self._in_one_period(operators.frozen_qubits(self.stabilizers(stop, False)))
        everywhere = sum(strip.translates([frozen], period, stop, False))
        live = sorted((check & ~everywhere for check in self.checks), key=operators.weight)
        span = gf2.Span(
            check & ~everywhere for check in strip.translates(strip.whole_checks(), 1, stop, False)
        )
        checks = []
        for check in live:
            if strip.moved(check, stop // 2 // period * period) & ~everywhere not in span:
                checks.append(strip.terms(check))
                for translate in strip.translates([check], period, stop, False):
                    span.add(translate)
        return EdgeChecks(period, checks, strip.terms(frozen), strip.terms(self.added))
