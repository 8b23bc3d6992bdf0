"""The ways to contract half of the checks of any two-block code, as steps between its terms.

A *parity* splits the sites into even and odd ones. Which gates contract the X checks of the even
sites, and the Z checks of one parity, depends only on the parities of the terms of A and B. The
same gates one odd step further contract the other half, so any two such ways make a circuit.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import permutations, product
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from tdn.codes.makers import bicycle
from tdn.codes.torus import Torus
from tdn.design.tuning import MORPHING_SEARCH
from tdn.morphing.checks import Checks, operators_of
from tdn.morphing.families import empty, within_checks
from tdn.morphing.formula import Formula, Region
from tdn.morphing.rounds import Layer, neighbours_of
from tdn.morphing.rules import Rules
from tdn.morphing.translations import Translations, own_action
from tdn.morphing.tuning import MORPHING
from tdn.ring.gf2 import Ints
from tdn.ring.laurent import Laurent
from tdn.support.clock import Clock

# The length of a ring on which random terms have no chance relation.
_RING = 998


class Link(NamedTuple):
    """Gates from each qubit of one orbit, which is twice its block plus its parity, to another.

    The target is a `step` further, which has a coefficient for each term.
    """

    control: int
    target: int
    step: Ints


# The links of each layer.
Contraction = list[list[Link]]


class Contractions:
    """The `ways` for some parities of the terms, which all measure the same checks."""

    def __init__(self, ways: list[Contraction], terms: int, swaps: tuple[bool, ...]) -> None:
        self.ways, self._terms, self._swaps = ways, terms, swaps

    @cached_property
    def _couplers(self) -> tuple[Ints, Ints]:
        """Rows of `_couplers_of` for every choice of swaps, and the first row of each way."""
        rows = [
            [self._couplers_of(way, iter(flags)) for flags in self._choices(way)]
            for way in self.ways
        ]
        return np.concatenate(rows), np.cumsum([0, *map(len, rows[:-1])])

    def _choices(self, way: Contraction) -> Iterator[tuple[bool, ...]]:
        return product(self._swaps, repeat=sum(map(len, way[:-1])))

    def _couplers_of(self, way: Contraction, flags: Iterator[bool]) -> Ints:
        """Return for each orbit and layer the other end's block, or −1, and then the step there."""
        found = np.zeros((4, len(way), 1 + self._terms), np.int64)
        found[:, :, 0] = -1
        # The orbit on which the qubits of each orbit now lie, and how far they have gone.
        places = [(orbit, np.zeros(self._terms, np.int64)) for orbit in range(4)]
        for time, layer in enumerate(way):
            for control, target, step in layer:
                (one, gone), (other, other_gone) = places[control], places[target]
                found[one, time] = other // 2, *(step + other_gone - gone)
                found[other, time] = one // 2, *(gone - other_gone - step)
                if next(flags, False):
                    places[control], places[target] = (other, step + other_gone), (one, gone - step)
        return found

    def degrees(self, torus: Torus, exponents: Ints) -> Ints:
        """Return the least degree of each way in the first round with each in the second."""
        rows, firsts = self._couplers
        sites = torus.index(*np.moveaxis(rows[..., 1:] @ exponents, -1, 0))
        ends = np.where(rows[..., 0] < 0, -1, rows[..., 0] * torus.sites + sites)
        values, numbers = np.unique(ends, return_inverse=True)
        has = np.zeros((len(rows), 4, len(values)), np.float32)
        np.put_along_axis(has, numbers.reshape(ends.shape), 1, axis=2)
        has = np.moveaxis(has[:, :, values >= 0], 1, 0)
        first, second = has, has[[1, 0, 3, 2]]
        shared = first @ second.transpose(0, 2, 1)
        degrees = (first.sum(axis=2)[:, :, None] + second.sum(axis=2)[:, None] - shared).max(axis=0)
        return np.minimum.reduceat(np.minimum.reduceat(degrees, firsts), firsts, axis=1).astype(int)


def pairs_of(way: Contraction, torus: Torus, exponents: Ints, parities: Ints) -> list[Ints]:
    """Return for each layer a row of controls and one of targets, given each site's parity."""
    i, j = np.divmod(np.arange(torus.sites), torus.N)

    def pairs(link: Link) -> Ints:
        sites, (dx, dy) = np.flatnonzero(parities == link.control % 2), link.step @ exponents
        ends = np.array([sites, torus.index(i[sites] + dx, j[sites] + dy)])
        return np.asarray(ends + torus.sites * np.array([[link.control // 2], [link.target // 2]]))

    return [np.hstack([np.zeros((2, 0), np.int64), *map(pairs, layer)]) for layer in way]


@cache
def contractions_of(
    parities: tuple[int, ...], in_a: int, layers: int, swaps: tuple[bool, ...]
) -> list[Contractions]:
    """Return those for each parity of the Z checks. The first `in_a` terms are those of A."""
    terms = _unrelated(parities)
    blocks = (Laurent((term, 0) for term in own) for own in (terms[:in_a], terms[in_a:]))
    block = bicycle(*blocks).on(_RING, 1)
    checks = Checks(operators_of(block.stabilizers), block.n)
    group = Translations(own_action(block), Torus(2, 1))
    rules, region = (
        Rules(neighbours_of(within_checks(checks), block.n)),
        Region(range(block.n), [0]),
    )
    shape, found = empty((1, layers)), []
    for parity in 0, 1:
        bases = enumerate(operator.basis for operator in checks.operators)
        wanted = [check for check, basis in bases if check % 2 == parity * (basis == "Z")]
        formula = Formula(checks, rules, shape, region, wanted, group, Random(0))
        ways = list[Contraction]()
        while len(ways) < MORPHING_SEARCH.ways and formula.solve(
            [], MORPHING.conflicts, Clock(inf)
        ):
            ways.append([_links(layer, terms) for layer in formula.solution[0].layers])
            formula.exclude_last()
            formula.prefer_others()
        found += [Contractions(ways, len(terms), swaps)] if ways else []
    return found


def _unrelated(parities: tuple[int, ...]) -> list[int]:
    """Return exponents with these parities, whose differences all differ."""
    random = Random(0)
    while True:
        terms = [2 * random.randrange(_RING // 2) + parity for parity in parities]
        steps = [(b - a) % _RING for a, b in permutations(terms, 2)]
        if len({0, *steps}) == len(steps) + 1:
            return terms


def _links(layer: Layer, terms: list[int]) -> list[Link]:
    units, found = np.identity(len(terms), np.int64), []
    numbered = permutations(enumerate(terms), 2)
    steps = {(b - a) % _RING: units[j] - units[i] for (i, a), (j, b) in numbered}
    for orbit, qubit in enumerate((0, 1, _RING, _RING + 1)):
        if (gate := layer.get(qubit)) and gate.control == qubit:
            target = 2 * (gate.target // _RING) + gate.target % 2
            found.append(Link(orbit, target, steps[(gate.target - qubit) % _RING]))
    return found
