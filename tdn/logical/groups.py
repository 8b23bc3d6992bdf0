"""The little group theory that gates need."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tdn.automorphisms.group import Automorphisms, closure
from tdn.faults.system import permutation_order, permutation_power
from tdn.ring import gf2
from tdn.ring.gf2 import Bits, Ints
from tdn.support.clock import heeding, interruptible

# Limits of memory: entries of a listed group, the sample of a larger one, and an orbit.
_MOST_LISTED, _SAMPLES, _MOST_VECTORS = 20_000_000, 2_000, 200_000


def matrix_group_order(matrices: list[Bits]) -> int:
    """Return the order of a group of matrices, which sympy finds from its faithful action on orbits
    that span the space.
    """
    from sympy.combinatorics import Permutation, PermutationGroup

    moves = [lambda v, m=matrix: v @ m & 1 for matrix in matrices]
    vectors, span = list[Ints](), gf2.Span()
    for number, unit in enumerate(gf2.identity(len(matrices[0])) if matrices else ()):
        if 1 << number not in span:
            vectors += (orbit := closure(unit, list(moves), _MOST_VECTORS))
            for vector in gf2.to_ints(np.array(orbit)):
                span.add(vector)
    if not vectors:
        return 1
    places = {vector.tobytes(): place for place, vector in enumerate(vectors)}
    images = ([places[v.tobytes()] for v in gf2.matmul(np.array(vectors), m)] for m in matrices)
    with interruptible():
        return int(PermutationGroup([Permutation(each) for each in images]).order())


def _is_involution(permutation: Ints) -> bool:
    return bool((permutation[permutation] == np.arange(len(permutation))).all())


def _conjugated(by: Ints, permutation: Ints) -> Ints:
    images = np.empty_like(permutation)
    images[by] = by[permutation]
    return images


def _odd_power(permutation: Ints) -> Ints:
    """The power whose order is the even part of the permutation's. It is a duality if that is."""
    order = permutation_order(permutation)
    return permutation_power(permutation, order // (order & -order))


def _sampled(duality: Ints, generators: list[Ints]) -> Iterator[Ints]:
    random = np.random.default_rng(0)
    for _ in heeding(range(_SAMPLES)):
        yield _odd_power(duality)
        for number in random.integers(len(generators), size=10 + random.integers(2)):
            duality = generators[number][duality]


def folds_of(group: Automorphisms) -> list[Ints]:
    """Return the dualities that are their own inverse, up to conjugacy, most fixed qubits first.

    Of a group too large to list, one for each number of fixed qubits that a sample shows.
    """
    duality, generators = group.duality, group.generators
    if duality is None:
        return []

    def moved(fold: Ints) -> int:
        return int(np.count_nonzero(fold != np.arange(len(fold))))

    if group.order * len(duality) > _MOST_LISTED:
        by_size = {
            moved(each): each for each in filter(_is_involution, _sampled(duality, generators))
        }
        return sorted(by_size.values(), key=moved)
    every = closure(duality, [generator.__getitem__ for generator in generators])
    conjugations = [partial(_conjugated, generator) for generator in generators]
    folds, seen = [], set[bytes]()
    for fold in filter(_is_involution, every):
        if fold.tobytes() not in seen:
            folds.append(fold)
            seen.update(each.tobytes() for each in closure(fold, list(conjugations)))
    return sorted(folds, key=moved)
