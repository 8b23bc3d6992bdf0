"""Spins and braiding from the commutation of string operators."""

from collections.abc import Sequence

import numpy as np

from tdn.anyons.strings import Strings
from tdn.paulis import symplectic_product
from tdn.ring import gf2
from tdn.ring.gf2 import Bits


def exchange_form(sectors: Sequence[tuple[Strings, range]], entries: int) -> Bits:
    """Return Q with spin (−1)^(aᵀQa) and braiding Q + Qᵀ, over the anyons of all sectors in turn.

    Three strings leave the origin to the right, upward and to the left. Exchanging two anyons
    on that junction gives the product of the three commutators. Each sector comes with the
    entries of [X | Z] that its strings act on.
    """
    corners = np.array([strings.hops[0] for strings, _ in sectors])
    ends = corners + [strings.hops[1].shape[3:] for strings, _ in sectors]
    # Strings in different directions overlap only inside the box that holds the hops.
    low, sides = corners.min(axis=0), ends.max(axis=0) - corners.min(axis=0)

    def ray(axis: int, sign: int) -> Bits:
        blocks = []
        for strings, columns in sectors:
            basis = gf2.identity(strings.module.dimension)
            corner, legs = strings.leg(basis, axis, sign * int(sides[axis]))
            start = np.maximum(corner, low)
            stop = np.minimum(np.add(corner, legs.shape[2:]), low + sides)
            (a, b), (c, d), (w, h) = start - low, start - corner, stop - start
            block = np.zeros((len(basis), entries, *sides), np.uint8)
            block[:, columns, a : a + w, b : b + h] = legs[:, :, c : c + w, d : d + h]
            blocks.append(block.reshape(len(basis), entries * sides.prod()))
        return np.vstack(blocks)

    right, up, left = ray(0, 1), ray(1, 1), ray(0, -1)
    return (
        symplectic_product(right, up)
        ^ symplectic_product(up, left)
        ^ symplectic_product(left, right)
    )


def boson_pairs(form: Bits) -> Bits:
    """Return rows e_1 … e_K, m_1 … m_K: bosons, of which only e_i and m_i braid."""
    braiding, rest, es, ms = form ^ form.T, gf2.identity(len(form)), [], []

    def spins(rows: Bits) -> Bits:
        return np.asarray((gf2.matmul(rows, form) & rows).sum(axis=1) & 1, np.uint8)

    while len(rest):
        # Any three independent anyons have a boson among their sums, and so has one toric code.
        sums = gf2.all_sums(rest[:3])
        e = sums[np.flatnonzero(spins(sums) == 0)[0]]
        with_e = gf2.matmul(rest, gf2.matmul(braiding, e))
        m = rest[np.flatnonzero(with_e)[0]]
        m = m ^ e * spins(m[None])[0]
        rest = rest ^ np.outer(gf2.matmul(rest, gf2.matmul(braiding, m)), e) ^ np.outer(with_e, m)
        rest = rest[gf2.independent_rows(rest)]
        es.append(e)
        ms.append(m)
    return np.array(es + ms, np.uint8).reshape(form.shape)


def arf_invariant(form: Bits) -> int | None:
    """Return 1 if most anyons are fermions, 0 if most are bosons, and None if just half are.

    It is the number of braiding pairs of fermions, mod 2, in any basis of pairs. With a
    transparent fermion that depends on the basis.
    """
    braiding = form ^ form.T
    if any(gf2.matmul(anyon, form, anyon) for anyon in gf2.left_null_space(braiding)):
        return None
    rest, pairs = gf2.identity(len(form)), 0
    while (clashes := gf2.matmul(rest, braiding, rest.T)).any():
        i, j = np.argwhere(clashes)[0]
        pairs += int(gf2.matmul(rest[i], form, rest[i]) & gf2.matmul(rest[j], form, rest[j]))
        rest = rest ^ np.outer(clashes[j], rest[i]) ^ np.outer(clashes[i], rest[j])
    return pairs % 2


def paired_loops(periods: Sequence[Bits], form: Bits) -> int:
    """Return how many independent loops of anyons on a torus anticommute with some other.

    A loop carries a along one period and b along the other, with (P₁ − 1)a + (P₂ − 1)b = 0.
    Braiding makes it a loop of the dual module, and it commutes with all if that one is trivial.
    """
    unit, braiding = gf2.identity(len(form)), form ^ form.T
    loops = gf2.left_null_space(np.vstack([(period ^ unit).T for period in periods]))
    images = np.hstack([gf2.matmul(half, braiding) for half in np.split(loops, 2, axis=1)])
    trivial = np.hstack([gf2.inverse(period) ^ unit for period in periods[::-1]])
    return len(gf2.independent_rows(images, modulo=trivial))
