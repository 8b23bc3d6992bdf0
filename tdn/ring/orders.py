"""Orders of invertible matrices over GF(2), by factoring and never by repeated products."""

from collections import Counter
from functools import cache
from math import prod

from flint import fmpz, nmod_mat, nmod_poly

from tdn.errors import LimitError
from tdn.ring.gf2 import Bits

# flint factors any number of this size in about a second.
_EASY_BITS = 160


def factored_order(matrix: Bits) -> Counter[int]:
    """Return the least R > 0 with matrix^R = 1, as {prime: exponent}."""
    order: Counter[int] = Counter()
    if len(matrix):
        for factor, multiplicity in nmod_mat(matrix.tolist(), 2).minpoly().factor()[1]:
            order |= _order_of_root(factor) | Counter({2: (multiplicity - 1).bit_length()})
    return order


def multiplied_out(factors: Counter[int]) -> int:
    return prod(int(prime**exponent) for prime, exponent in factors.items())


def _order_of_root(irreducible: nmod_poly) -> Counter[int]:
    degree = irreducible.degree()
    order = Counter(_mersenne_factors(degree))
    size, root = 2**degree - 1, nmod_poly([0, 1], 2)
    for factor in list(order):
        while order[factor] and root.pow_mod(size // factor, irreducible) == 1:
            size //= factor
            order[factor] -= 1
        if order[factor] and not fmpz(factor).is_probable_prime():
            raise LimitError(
                f"it needs the factors of 2^{degree} − 1, and a {len(str(factor))}-digit part of "
                "that is beyond the factoring limit"
            )
    return +order


@cache
def _mersenne_factors(degree: int) -> tuple[int, ...]:
    """Factors of 2^degree − 1 with repeats; one that is out of reach stays composite."""
    rest, factors = 2**degree - 1, []
    # Primes of smaller Mersenne numbers come off first, which leaves the primitive part.
    known = {p for d in range(2, degree) if degree % d == 0 for p in _mersenne_factors(d)}
    if degree > _EASY_BITS:
        known |= set(_tabulated_primes(rest))
    for prime in sorted(known):
        while rest % prime == 0:
            rest //= prime
            factors.append(prime)
    number = fmpz(rest)
    found = number.factor() if rest.bit_length() <= _EASY_BITS else number.factor_smooth(40)
    return (*factors, *(int(p) for p, exponent in found for _ in range(exponent)))


def _tabulated_primes(number: int) -> list[int]:
    # The public galois.factors goes on to factor what its table lacks, without end.
    from galois._databases import PrimeFactorsDatabase

    try:
        return list(PrimeFactorsDatabase().fetch(number)[0])
    except LookupError:
        return []
