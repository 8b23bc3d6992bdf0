"""The Lagrangian subgroups of K toric codes, numbered so that any one can be had at once.

A subgroup of c + 1 copies comes from one of c copies in 1 + 2^c ways. It gains the new e, or the
new m bound to an old anyon that matters only modulo the old subgroup. Those are a number's digits.
"""

import math

from tdn.ring import gf2
from tdn.ring.gf2 import Bits


def lagrangian_count(copies: int) -> int:
    return math.prod(2**copy + 1 for copy in range(copies))


def lagrangian(copies: int, number: int) -> Bits:
    """Return K rows over e_1 … e_K, m_1 … m_K. The first subgroup is all e, and the last all m."""
    rows = list[int]()
    for copy in range(copies):
        number, digit = divmod(number, 2**copy + 1)
        e, m = 1 << copy, 1 << copies + copy
        if not digit:
            rows.append(e)
            continue
        free = _free_bits(gf2.Span(rows), copy, copies)
        bound = sum(bit for place, bit in enumerate(free) if 2**copy - digit >> place & 1)
        rows = [row | e * _braids(row, bound, copies) for row in rows]
        rows.append(m | bound | e * _is_fermion(bound, copies))
    return gf2.from_ints(rows, 2 * copies)


def lagrangian_number(subgroup: Bits) -> int:
    """Return the inverse of `lagrangian`, for any basis of the subgroup."""
    copies, rows, number = len(subgroup), gf2.to_ints(subgroup), 0
    for copy in reversed(range(copies)):
        e, m = 1 << copy, 1 << copies + copy
        with_m = next((row for row in rows if row & m), 0)
        rows = [(row ^ with_m if row & m else row) & ~e for row in rows]
        span, digit = gf2.Span(rows), 0
        if with_m:
            bound = span.remainder(with_m & ~e & ~m)[0]
            free = _free_bits(span, copy, copies)
            digit = 2**copy - sum(1 << place for place, bit in enumerate(free) if bound & bit)
        number = number * (2**copy + 1) + digit
    return number


def _free_bits(subgroup: gf2.Span, count: int, copies: int) -> list[int]:
    """A basis of the anyons of the first `count` copies, modulo a subgroup of them."""
    places = [*range(count), *range(copies, copies + count)]
    return [1 << place for place in places if place + 1 not in subgroup.pivots]


def _is_fermion(anyon: int, copies: int) -> int:
    return (anyon & anyon >> copies).bit_count() & 1


def _braids(first: int, second: int, copies: int) -> int:
    return (first & second >> copies ^ second & first >> copies).bit_count() & 1
