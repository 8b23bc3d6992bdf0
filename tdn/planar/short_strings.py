"""Checks that move a boundary's anyons one period along its edge, and commute with each other."""

from __future__ import annotations

from functools import reduce
from operator import xor
from typing import TYPE_CHECKING

import numpy as np

from tdn.planar import operators
from tdn.ring import gf2
from tdn.ring.gf2 import Bits

if TYPE_CHECKING:
    from tdn.planar.closing import OpenEdge


def short_strings(edge: OpenEdge, ends: list[int]) -> list[int] | None:
    """Return the short strings, given in `ends` a string from the bulk to the edge for each anyon
    of the subgroup.

    A short string joins such an end to those a period before. The short strings commute if the ends
    do. If those do not, qubits outside the edge make them. None if the strip is too small for it.
    """
    strip, period, count = edge.strip, edge.period, len(ends)
    anyons = gf2.from_ints(edge.subgroup, 2 * count)
    action = gf2.solve_left(anyons, gf2.matmul(anyons, gf2.power(np.asarray(edge.step), period).T))
    assert action is not None, "the period does not keep the subgroup"

    def joined(parts: list[int]) -> list[int]:
        earlier = (reduce(xor, (parts[b] for b in np.flatnonzero(row))) for row in action)
        return [strip.moved(own, period) ^ rest for own, rest in zip(parts, earlier, strict=True)]

    lead = -(-edge.margin // period) * period
    strings = _along_the_edge(edge, joined([strip.moved(end, lead) for end in ends]), 2 * lead)
    if strings is None:
        return None
    of_ends = _divided(_clashes(edge, strings), action)
    # Transposing also reverses the steps, as clashes between a and b moved are those of b and a.
    of_ends = _divided(of_ends[::-1].transpose(0, 2, 1), action)
    reach = len(of_ends) // 2
    mended = [
        strip.moved(string, reach * period) ^ mend
        for string, mend in zip(strings, joined(_mends(edge, of_ends, ends)), strict=True)
    ]
    return None if _clashes(edge, mended).any() else mended


def _along_the_edge(edge: OpenEdge, pairs: list[int], room: int) -> list[int] | None:
    """Return, for each pair of ends, an operator that violates the same cut checks
    and no others.
    """
    strip, stop = edge.strip, edge.width + edge.period + room
    cut = [part for part, _ in edge.cut_checks(-strip.length, stop)]
    region, span = strip.region(0, stop, strip.depth), gf2.Span()
    columns = operators.syndromes(cut + edge.stabilizers(stop, True), region)
    for bit in sorted(columns, key=lambda bit: bit % strip.stride):
        span.add(columns[bit], 1 << bit)
    solved = []
    for pair in pairs:
        violated = reduce(xor, (columns[bit] for bit in gf2.set_bits(pair)), 0)
        solved.append(span.reduce(violated & (1 << len(cut)) - 1))
    return None if any(rest for rest, _ in solved) else [string for _, string in solved]


def _clashes(edge: OpenEdge, strings: list[int]) -> Bits:
    """Entry (reach + s, a, b) says whether a, moved by s periods, anticommutes with b."""
    reach = max(map(edge.strip.places, strings)) // edge.period + 1
    found = np.zeros((2 * reach + 1, len(strings), len(strings)), np.uint8)
    for step, a, b in np.ndindex(found.shape):
        moved = edge.strip.moved(strings[a], (step - reach) * edge.period)
        found[step, a, b] = not operators.commutes(moved, [strings[b]])
    return found


def _divided(clashes: Bits, action: Bits) -> Bits:
    """The clashes of the ends, from those of the strings: C_s = E_(s+1) + action·E_s."""
    ends = np.zeros_like(clashes)
    for step in range(len(clashes) - 1):
        ends[step + 1] = clashes[step] ^ gf2.matmul(action, ends[step])
    return ends


def _mends(edge: OpenEdge, clashes: Bits, ends: list[int]) -> list[int]:
    """Return, for each end, an operator outside the edge. They clash just as the ends do.

    An end may get X on a qubit of its own, and Z on those of the ends that it clashes with.
    """
    strip, period, reach = edge.strip, edge.period, len(clashes) // 2
    is_x = np.array(list(map(operators.is_of_x, ends)))
    if strip.code.is_css and (is_x | list(map(operators.is_of_z, ends))).all():
        # So a CSS boundary keeps checks of one type each.
        clashes = clashes * is_x
    else:
        clashes = clashes.copy()
        clashes[:reach], clashes[reach] = 0, np.tril(clashes[reach])
    outside = strip.region(0, period, 0, -strip.spare)
    qubits = sorted(list(gf2.set_bits(outside))[::2], key=lambda bit: -(bit % strip.stride))
    needed = np.flatnonzero(clashes.any(axis=(0, 1))).tolist()
    centre = (edge.margin + edge.width // 2) // period * period
    own = {end: strip.moved(1 << bit, centre) for end, bit in zip(needed, qubits, strict=False)}
    mends = [strip.moved(own.get(end, 0), reach * period) for end in range(len(ends))]
    for step, a, b in np.argwhere(clashes).tolist():
        mends[a] ^= strip.moved(own[b] << 1, (2 * reach - step) * period)
    return mends
