"""The sites of a torus as a finite abelian group."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from tdn.codes.torus import Torus
from tdn.ring.gf2 import Ints
from tdn.support.clock import heeding

# Beyond so many entries, the automorphisms are a sample. Any of them prune rightly.
_MOST_ENTRIES = 40_000_000


class Sites:
    """Polynomials are rows of sites, and each holds the site 0 unless it is said otherwise."""

    def __init__(self, torus: Torus) -> None:
        self.torus, self.count = torus, torus.sites
        self.i, self.j = np.divmod(np.arange(self.count), torus.N)

    @cached_property
    def minus(self) -> Ints:
        steps = np.subtract.outer(self.i, self.i), np.subtract.outer(self.j, self.j)
        return np.asarray(self.torus.index(*steps), np.int16)

    def automorphisms(self, random: np.random.Generator) -> Ints:
        """Return rows of images, for a torus whose N divides its M, without a twist."""
        torus = self.torus
        ys = np.flatnonzero(torus.index(self.i * torus.N, self.j * torus.N) == 0)
        pairs = np.arange(self.count * len(ys))
        if len(pairs) * self.count > _MOST_ENTRIES:
            pairs = random.choice(pairs, _MOST_ENTRIES // self.count // 4, replace=False)
        x, y = pairs[:, None] % self.count, ys[pairs[:, None] // self.count]
        images = torus.index(*(self.i * axis[x] + self.j * axis[y] for axis in (self.i, self.j)))
        return np.vstack([np.arange(self.count), images[images[:, 1:].all(axis=1)]])

    def _characters(self, modulus: int, factors: list[int]) -> Iterator[Ints]:
        """The maps to the integers mod `modulus`, one of each set of multiples by `factors`."""
        torus, (x, y) = self.torus, np.divmod(np.arange(modulus**2), modulus)
        fits = (torus.M * x % modulus == 0) & ((torus.twist * x + torus.N * y) % modulus == 0)
        x, y = x[fits], y[fits]
        multiples = [x * factor % modulus * modulus + y * factor % modulus for factor in factors]
        is_least = np.min(multiples, axis=0) == x * modulus + y
        for a, b in heeding(zip(x[is_least], y[is_least], strict=True)):
            yield (a * self.i + b * self.j) % modulus

    def ideals_of(self, polynomials: Ints) -> Ints:
        """Return a bit for each maximal ideal that holds a polynomial.

        k > 0 just if A and B share one.

        The ideals are the zeros of the characters of odd order, each with its conjugates.
        """
        from flint import fmpz_poly, nmod_poly

        odd = self.count // (self.count & -self.count)
        factor = nmod_poly(fmpz_poly.cyclotomic(odd).coeffs(), 2).factor()[1][0][0]
        modulus = sum(int(bit) << place for place, bit in enumerate(factor.coeffs()))
        powers = [1]
        while len(powers) < odd:
            powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ modulus))
        # A value with a zero in these 64 bits alone makes a needless candidate, and loses none.
        roots = np.array([power % (1 << 64) for power in powers], np.uint64)
        characters = self._characters(odd, [pow(2, i, odd) for i in range(factor.degree())])
        values = (np.bitwise_xor.reduce(roots[c][polynomials], axis=1) for c in characters)
        return np.packbits([value == 0 for value in values], axis=0).T

    def subgroups_of(self, polynomials: Ints) -> Ints:
        """Return a bit for each maximal subgroup that holds a polynomial.

        A connected code shares none.
        """
        from flint import fmpz

        inside: list[Any] = [np.zeros(len(polynomials), bool)]
        for prime in (int(prime) for prime, _ in fmpz(self.count).factor()):
            for character in filter(np.any, self._characters(prime, list(range(1, prime)))):
                inside.append(~character[polynomials].any(axis=1))
        return np.packbits(inside, axis=0).T
