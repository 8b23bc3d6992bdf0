"""Periodic boundary conditions."""

from __future__ import annotations

import re
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from tdn import limits
from tdn.errors import InputError, LimitError
from tdn.ring.laurent import Laurent, Site, poly
from tdn.support.arguments import pair, shorten, whole

_NUMBER = rf"\s*([-+]?[0-9]{{1,{limits.MAX_PERIOD_DIGITS}}})\s*"
_RING = re.compile(_NUMBER)
_SIDES = re.compile(rf"[(\[]?{_NUMBER}[x×*,]{_NUMBER}(?:,{_NUMBER})?[)\]]?", re.IGNORECASE)
_VECTOR = rf"\s*[(\[]{_NUMBER},{_NUMBER}[)\]]\s*"
_VECTORS = re.compile(rf"[(\[]?{_VECTOR},?{_VECTOR}[)\]]?")


@dataclass(frozen=True)
class Torus:
    """The plane modulo the periods (M, 0) and (twist, N). Site (i, j) has index i·N + j.

    IBM's l and m are `M` and `N`, so that x^M = 1 and x^twist·y^N = 1. Two tori are equal if
    their periods span the same lattice.

    >>> from tdn import Torus
    >>> Torus.from_vectors((0, 6), (3, 3))
    Torus(M=6, N=3, twist=3)
    """

    M: int
    N: int
    twist: int = 0

    def __post_init__(self) -> None:
        for name in ("M", "N"):
            side = whole(getattr(self, name), f"the torus period {name}", 1)
            if side >= 10**limits.MAX_PERIOD_DIGITS:
                raise LimitError(f"a period is over the limit of {limits.MAX_PERIOD_DIGITS} digits")
            object.__setattr__(self, name, side)
        object.__setattr__(self, "twist", whole(self.twist, "the twist") % self.M)

    @classmethod
    def from_vectors(cls, first: Any, second: Any) -> Torus:
        """Return the torus whose periods are the whole combinations of two vectors."""
        u, v = pair(first, "a period"), pair(second, "a period")
        if u[0] * v[1] == u[1] * v[0]:
            raise InputError(f"the periods {u} and {v} are zero or parallel, so they make no torus")
        while u[1]:
            steps = v[1] // u[1]
            u, v = (v[0] - steps * u[0], v[1] - steps * u[1]), u
        return cls(abs(u[0]), abs(v[1]), v[0] if v[1] > 0 else -v[0])

    @classmethod
    def of(cls, value: Any) -> Torus:
        """Make a torus from "12x6", "10,12,3" or "(0,6),(3,3)", or the same as sequences.

        One number is a ring: 127 gives the 127×1 torus.
        """
        if isinstance(value, Torus):
            return value
        if is_one_number(value):
            return cls(int(value), 1)
        if isinstance(value, str):
            text = value.strip().replace("−", "-")
            if match := _VECTORS.fullmatch(text):
                a, b, c, d = map(int, match.groups())
                return cls.from_vectors((a, b), (c, d))
            if match := _SIDES.fullmatch(text):
                return cls(*(int(number) for number in match.groups() if number))
        elif isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
            if len(value) == 2 and all(hasattr(part, "__len__") for part in value):
                return cls.from_vectors(*value)
            if len(value) in (2, 3):
                return cls(*value)
        raise InputError(
            f"cannot read the torus {shorten(repr(value))}; write 12x6, or M,N,twist as 10,12,3, "
            "or two periods as (0,6),(3,3)"
        )

    @property
    def sites(self) -> int:
        """The number of sites, M·N."""
        return self.M * self.N

    @property
    def periods(self) -> tuple[Site, Site]:
        """The two period vectors, (M, 0) and (twist, N)."""
        return (self.M, 0), (self.twist, self.N)

    def winding(self, i: Any, j: Any) -> tuple[Any, Any]:
        """Return how many of each period lie between (i, j) and its image in the M × N box."""
        up = j // self.N
        return (i - up * self.twist) // self.M, up

    def index(self, i: Any, j: Any) -> Any:
        """Return the index of any site of the plane, for whole numbers or arrays of them."""
        return (i - j // self.N * self.twist) % self.M * self.N + j % self.N

    def reduce(self, polynomial: Laurent) -> Laurent:
        """Return the polynomial with every term moved into the M × N box."""
        return Laurent(divmod(self.index(a, b), self.N) for a, b in poly(polynomial).terms)

    def covers(self, other: Torus) -> bool:
        """Return whether each period of this torus is a period of the other."""
        return all(Torus.of(other).index(*period) == 0 for period in self.periods)

    def double_covers(self) -> tuple[Torus, Torus, Torus]:
        """Return the three covers of index 2. Doubling N doubles the twist too."""
        m, n, twist = self.M, self.N, self.twist
        return Torus(m, 2 * n, 2 * twist), Torus(2 * m, n, twist), Torus(2 * m, n, twist + m)

    def __str__(self) -> str:
        return f"{self.M}×{self.N}" + (f" with twist {self.twist}" if self.twist else "")


def tori_with(sites: int, up_to_isomorphism: bool = False) -> list[Torus]:
    heights = [height for height in range(1, sites + 1) if sites % height == 0]
    if up_to_isomorphism:
        return [Torus(sites // h, h) for h in heights if sites // h % h == 0]
    return [Torus(sites // h, h, twist) for h in heights for twist in range(sites // h)]


def is_one_number(value: Any) -> bool:
    if isinstance(value, str):
        return bool(_RING.fullmatch(value))
    return isinstance(value, Integral) and not isinstance(value, bool)


def shortest_basis(one: Site, other: Site) -> tuple[Site, Site]:
    """Return the two shortest vectors that span the same lattice, by Lagrange's reduction."""

    def dot(u: Site, v: Site) -> int:
        return u[0] * v[0] + u[1] * v[1]

    u, v = sorted((one, other), key=lambda w: dot(w, w))
    while times := (2 * dot(u, v) + dot(u, u)) // (2 * dot(u, u)):
        v = v[0] - times * u[0], v[1] - times * u[1]
        if dot(v, v) >= dot(u, u):
            break
        u, v = v, u
    return u, v
