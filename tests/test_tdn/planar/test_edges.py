"""Boundaries on the lattice, checked from the public description of an edge alone."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import COLOUR, GROSS, TORIC, WEN, parametrize_thinly
from support.planar import scrambled_codes

import tdn
from tdn.ring import gf2


class HalfPlane:
    """A long piece of an edge. Operators are sets of (q, i, j, z)."""

    def __init__(self, edge):
        self.edge, self.code = edge, edge.boundary.code
        (a, b), self.step = edge.direction, edge.period * np.array(edge.direction)
        self.whole = [self.terms(check) for check in self.code.checks]
        own = [self.terms(check) for check in edge.checks]
        self.height = max(np.ptp([self.depth(t) for t in check]) for check in self.whole) + 1
        lengths = [np.ptp([self.along(t) for t in check]) for check in self.whole + own]
        self.length = int(max(lengths)) + 2 + edge.period
        self.centre = int(np.mean([self.along(t) for check in own for t in check] or [0]))
        self.reach, self.deepest = 3 * self.length, 6 * self.height + 2
        self.inward = next(
            s for s in itertools.product(range(-3, 4), repeat=2) if a * s[1] - b * s[0] == 1
        )
        turns = range(-(far := 3 * (self.reach + abs(self.centre)) // edge.period), far + 1)
        self.removed, self.added = (
            {
                (q, *((i, j) + t * self.step).tolist())
                for q, i, j in qubits
                for t in range(-2 * far, 2 * far)
            }
            for qubits in (edge.removed, edge.added)
        )
        self.edge_checks = [self.moved(check, t * self.step) for check in own for t in turns]

    @staticmethod
    def terms(pauli):
        count = len(pauli.x)
        return {(c % count, i, j, c // count) for c, f in enumerate(pauli.vector) for i, j in f}

    @staticmethod
    def moved(terms, step):
        return {(q, i + int(step[0]), j + int(step[1]), z) for q, i, j, z in terms}

    def depth(self, term):
        (a, b), (q, i, j) = self.edge.direction, term[:3]
        return a * j - b * i - self.edge.limits[q]

    def along(self, term):
        return np.dot(self.edge.direction, term[1:3]) / np.dot(*[self.edge.direction] * 2)

    def sites(self, reach, depths):
        for line in depths:
            start = line * np.array(self.inward)
            first = self.centre - round(self.along((0, *start)))
            yield from (
                start + t * np.array(self.edge.direction)
                for t in range(first - reach, first + reach)
            )

    def qubits(self, reach, depth):
        near = (
            (q, *site.tolist())
            for q, limit in enumerate(self.edge.limits)
            for site in self.sites(reach, range(limit, limit + depth))
        )
        added = (qubit for qubit in self.added if abs(self.along(qubit) - self.centre) < reach)
        return [qubit for qubit in [*near, *added] if qubit not in self.removed]

    def checks(self):
        """Those of the edge, and the whole ones by their row and site."""
        whole = {}
        for row, check in enumerate(self.whole):
            least = -min(map(self.depth, check))
            for site in self.sites(
                self.reach + 2 * self.length, range(least, least + self.deepest)
            ):
                whole[row, *site.tolist()] = {
                    t for t in self.moved(check, site) if t[:3] not in self.removed
                }
        return self.edge_checks, whole


def columns(operators, qubits, facing):
    """For each error on the qubits, the operators that detect it, or else that contain it."""
    found = dict.fromkeys(((*qubit, z) for qubit in qubits for z in (0, 1)), 0)
    for number, operator in enumerate(operators):
        for q, i, j, z in operator:
            if (key := (q, i, j, z ^ facing)) in found:
                found[key] |= 1 << number
    return found


def verify(edge):
    plane, theory = HalfPlane(edge), edge.boundary.code.anyons()
    own, whole = plane.checks()
    checks, every = own + list(whole.values()), {t[:3] for check in own for t in check}
    assert all(q in plane.added or (plane.depth(q) >= 0 and q not in plane.removed) for q in every)

    # The checks commute.
    detecting = columns(checks, every, 1)
    for check in own:
        violated = 0
        for term in check:
            violated ^= detecting[term]
        assert not violated

    # No local logical is left: what commutes with all checks is a product of them.
    window = columns(checks, plane.qubits(plane.length, 2 * plane.height + 1), 1)
    numbers = {term: 1 << n for n, term in enumerate(set(window).union(*checks))}
    stabilizers = gf2.Span(sum(map(numbers.get, check)) for check in checks)
    for row in gf2.from_ints(gf2.relations(window.values())[1], len(window)):
        assert sum(numbers[t] for t, bit in zip(window, row, strict=True) if bit) in stabilizers

    # An anyon deep in the bulk can be taken away just if it is one of the boundary's.
    reachable = gf2.Span(columns(checks, plane.qubits(plane.reach, plane.deepest - 1), 1).values())
    places = {key: 1 << len(own) + number for number, key in enumerate(whole)}
    spot = next(plane.sites(1, [edge.limits[0] + 3 * plane.height]))
    syndromes = [theory.syndrome_of(anyon) for anyon in gf2.identity(2 * theory.toric_copies)]
    row, site = next((r, next(iter(f))) for r, f in enumerate(syndromes[0]) if f)
    syndromes = [[f.shift(*spot - site - min(plane.whole[row])[1:3]) for f in s] for s in syndromes]
    packed = (sum(places[r, *at] for r, f in enumerate(s) for at in f) for s in syndromes)
    sums = gf2.relations(reachable.remainder(bits)[0] for bits in packed)[1]
    types = np.array(list(map(theory.type_of, syndromes)))
    ending = gf2.matmul(gf2.from_ints(sums, len(types)), types)
    assert np.array_equal(gf2.echelon_form(ending), edge.boundary.anyons)


DIRECTIONS = [(1, 0), (1, 1), (0, -1), (-2, 1), (-1, 1)]


@parametrize_thinly(4, ("number", "direction"), list(itertools.product(range(6), DIRECTIONS)))
def test_all_six_boundaries_of_the_colour_code(number, direction):
    boundary = tdn.boundaries(COLOUR)[number]
    verify(edge := boundary.edge(direction))
    assert edge.period == boundary.period(direction) and edge.period in (1, 3)
    assert all(not (any(c.x) and any(c.z)) for c in edge.checks) == boundary.is_css


@settings(max_examples=8)
@given(scrambled_codes(), st.integers(0, 5), st.sampled_from(DIRECTIONS[:3]))
def test_any_boundary_of_a_scrambled_code(code, number, direction):
    every = tdn.boundaries(code)
    verify(every[number % every.total].edge(direction))


@pytest.mark.slow
@settings(max_examples=150)
@given(scrambled_codes(gates=5), st.integers(0, 5), st.sampled_from(DIRECTIONS))
def test_any_boundary_of_a_code_that_is_scrambled_further(code, number, direction):
    every = tdn.boundaries(code)
    verify(every[number % every.total].edge(direction))


@parametrize_thinly(4, "number", [0, -1, 12_345_678, 999])
def test_boundaries_of_the_gross_code(number):
    verify(tdn.boundaries(GROSS)[number].edge((1, 0)))


def test_the_verification_can_fail():
    e, m = (boundary.edge((1, 1)) for boundary in tdn.boundaries(TORIC))
    for wrong in (
        replace(e, checks=()),
        replace(e, checks=m.checks),
        replace(e, checks=e.checks + m.checks),
    ):
        with pytest.raises(AssertionError):
            verify(wrong)


def test_the_edge_of_the_xzzx_code_has_every_other_half_plaquette():
    edge = tdn.boundaries(WEN)["e"].edge((1, 0))
    assert (edge.period, [check.weight for check in edge.checks]) == (2, [2])
