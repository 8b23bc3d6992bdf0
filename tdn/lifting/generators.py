"""Kernel: the pairs of generators of a torus under which two sets of sites fit a small square."""

from math import gcd
from typing import NamedTuple

import numpy as np

from tdn.codes.torus import Torus
from tdn.ring.gf2 import Ints
from tdn.support.jit import inlined, kernel


class Group(NamedTuple):
    """The translations of a torus. An element is the index of a site."""

    M: int
    N: int
    twist: int


class Blocks(NamedTuple):
    """For two sets of sites, a row for each member: every site moved as the first one is to it."""

    first: Ints
    second: Ints


@inlined
def _sum(group: Group, a: int, b: int) -> int:
    i, j = a // group.N + b // group.N, a % group.N + b % group.N
    if j >= group.N:
        i += group.M - group.twist
        j -= group.N
    return i % group.M * group.N + j


@inlined
def _generate(group: Group, x: int, y: int) -> bool:
    """Return whether x, y and the periods span the plane: their determinants have no
    common factor.
    """
    (a, b), (c, d) = divmod(x, group.N), divmod(y, group.N)
    common = gcd(gcd(a * d - b * c, group.M * group.N), gcd(b * group.M, d * group.M))
    return gcd(common, gcd(a * group.N - b * group.twist, c * group.N - d * group.twist)) == 1


@kernel
def _fits(moved: Ints, square: Ints, marks: Ints, stamp: int) -> bool:
    for start in square:
        inside = True
        for step in range(len(moved)):
            if marks[moved[step, start]] != stamp:
                inside = False
                break
        if inside:
            return True
    return False


@kernel
def _fitting(group: Group, blocks: Blocks, xs: Ints, ys: Ints, span: int) -> list[tuple[int, int]]:
    marks = np.zeros(group.M * group.N, np.int64)
    square = np.zeros((span + 1) ** 2, np.int64)
    found, stamp = [], 0
    for x in xs:
        for a in range(1, span + 1):
            square[a] = _sum(group, square[a - 1], x)
        for y in ys:
            if not _generate(group, x, y):
                continue
            stamp += 1
            for place in range(span + 1, len(square)):
                square[place] = _sum(group, square[place - span - 1], y)
            for site in square:
                marks[site] = stamp
            if _fits(blocks.first, square, marks, stamp) and _fits(
                blocks.second, square, marks, stamp
            ):
                found.append((x, y))
    return found


def fitting_pairs(
    torus: Torus, blocks: list[list[tuple[int, int]]], xs: Ints, ys: Ints, span: int
) -> list[tuple[int, int]]:
    """Return the generators for which a translate of each block lies in {x^a y^b: 0 ≤
    a, b ≤ span}.
    """
    i, j = np.divmod(np.arange(torus.sites), torus.N)
    tables = [
        np.array(
            [torus.index(i + a - sites[0][0], j + b - sites[0][1]) for a, b in sites], np.int64
        )
        for sites in blocks
    ]
    return _fitting(Group(torus.M, torus.N, torus.twist), Blocks(*tables), xs, ys, span)


def up_to_inverse(torus: Torus, sites: Ints) -> Ints:
    i, j = np.divmod(sites, torus.N)
    return np.unique(np.minimum(sites, torus.index(-i, -j))).astype(np.int64)
