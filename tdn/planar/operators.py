"""Pauli operators as Python integers. Bit 2q is X on qubit q, and bit 2q + 1 is Z."""

from collections.abc import Iterable
from functools import cache

from tdn.ring import gf2
from tdn.ring.gf2 import set_bits
from tdn.support.clock import heeding


@cache
def _even_bits(length_class: int) -> int:
    return ((1 << (2 << length_class)) - 1) // 3


def _x_bits(operator: int) -> int:
    """A mask with every X bit that the operator could have."""
    return _even_bits(operator.bit_length().bit_length())


def facing(operator: int) -> int:
    """Return the single errors that the operator detects, which are its bits with X and Z
    exchanged.
    """
    mask = _x_bits(operator)
    return (operator & mask) << 1 | operator >> 1 & mask


def is_of_x(operator: int) -> bool:
    return not operator & ~_x_bits(operator)


def is_of_z(operator: int) -> bool:
    return not operator & _x_bits(operator)


def support(operator: int) -> int:
    """Return both bits of each qubit that it acts on."""
    return operator | facing(operator)


def weight(operator: int) -> int:
    return support(operator).bit_count() // 2


def commutes(operator: int, others: Iterable[int]) -> bool:
    detected = facing(operator)
    return not any((detected & other).bit_count() & 1 for other in others)


def syndromes(checks: Iterable[int], region: int) -> dict[int, int]:
    """Return, for each bit of the region, the checks that this single error violates."""
    columns = dict.fromkeys(set_bits(region), 0)
    for number, check in enumerate(heeding(checks)):
        for bit in set_bits(facing(check) & region):
            columns[bit] |= 1 << number
    return columns


def commutant(checks: Iterable[int], region: int) -> list[int]:
    """Return a basis of the operators on the region's bits that commute with the checks.

    No two start or end at the same bit, which makes them as short as a basis can be.
    """
    span, by_start = gf2.Span(), dict[int, int]()
    for bit, syndrome in syndromes(checks, region).items():
        rest, operator = span.insert(syndrome, 1 << bit)
        if not rest:
            while (start := (operator & -operator).bit_length()) in by_start:
                operator ^= by_start[start]
            by_start[start] = operator
    return list(by_start.values())


def lightened(operator: int, checks: list[int]) -> int:
    """Return the operator times checks, for as long as one of them makes it lighter."""
    while True:
        products = (operator ^ check for check in checks if operator & check)
        lightest = min(products, key=weight, default=operator)
        if weight(lightest) >= weight(operator):
            return operator
        operator = lightest


def frozen_qubits(checks: list[int]) -> int:
    """Return the bits of the qubits that a check of weight one fixes, once others so fixed are
    gone.
    """
    frozen = 0
    while singles := [check & ~frozen for check in checks if weight(check & ~frozen) == 1]:
        for check in singles:
            frozen |= support(check)
    return frozen
