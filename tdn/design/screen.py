"""Screens two-block codes on one torus, for those that may beat the best distance of their k."""

from typing import NamedTuple

from tdn.prover import information_sets
from tdn.prover.information_sets import Tableau, random_below, random_word
from tdn.ring.gf2 import Ints
from tdn.support.bits import bit, lowest, without_lowest
from tdn.support.jit import lean_kernel, subkernel


class Thresholds(NamedTuple):
    """A code with this k is out if a logical of at most `weights[k]` turns up in `tries[k]`."""

    weights: Ints
    tries: Ints


@subkernel
def _load(tableau: Tableau, minus: Ints, a: Ints, b: Ints) -> None:
    """The columns of H_Z = [A | B] in a random order."""
    sites, order = len(minus), tableau.outside
    for place in range(2 * sites):
        other = random_below(tableau.seed, place + 1)
        order[place] = order[other]
        order[other] = place
    for word in range(len(tableau.columns)):
        for place in range(2 * sites):
            tableau.columns[word, place] = 0
    for place in range(2 * sites):
        for term in a if order[place] < sites else b:
            check = minus[order[place] % sites, term]
            tableau.columns[check >> 6, place] ^= bit(check)


@subkernel
def _mirror(minus: Ints, qubit: int) -> int:
    """Exchange the X and the Z checks."""
    sites = len(minus)
    return int(minus[0, qubit % sites] + sites * (qubit < sites))


@subkernel
def _observe(tableau: Tableau, minus: Ints, count: int) -> None:
    """64 random sets without a syndrome, mirrored, tell the logicals from the stabilizers."""
    for qubit in range(len(tableau.flips)):
        tableau.flips[qubit] = 0
    for column in range(count):
        choice = random_word(tableau.seed)
        tableau.flips[_mirror(minus, tableau.outside[column])] = choice
        for word in range(len(tableau.columns)):
            rows = tableau.columns[word, column]
            while rows:
                qubit = tableau.inside[64 * word + lowest(rows)]
                tableau.flips[_mirror(minus, qubit)] ^= choice
                rows = without_lowest(rows)


@lean_kernel
def first_survivor(
    tableau: Tableau, minus: Ints, a: Ints, bs: Ints, thresholds: Thresholds, most_tries: int
) -> tuple[int, int]:
    """Return how many rows of `bs` are out, and the k of the next if it is not. Else that is 0.

    `minus[g, h]` is the site g − h. It pauses once its codes have been allowed `most_tries`.
    """
    sites = len(minus)
    for number in range(len(bs)):
        if most_tries < 0:
            return number, 0
        _load(tableau, minus, a, bs[number])
        count = information_sets.eliminate(tableau)
        k = 2 * (count - sites)
        most_tries -= 1 + thresholds.tries[k]
        if thresholds.weights[k] >= 2 * sites:
            continue
        _observe(tableau, minus, count)
        tableau.best[0] = thresholds.weights[k] + 1
        information_sets.try_information_sets(
            tableau, count, thresholds.tries[k], thresholds.weights[k]
        )
        if tableau.best[0] > thresholds.weights[k]:
            return number, k
    return len(bs), 0
