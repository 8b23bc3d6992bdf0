"""Ideals of the Laurent ring: common factors by flint, finite quotients by sympy."""

from functools import reduce

from tdn import limits
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.laurent import ZERO, Laurent, Vector, cornered, extent
from tdn.ring.modules import FiniteQuotient

Monomial = tuple[int, ...]


def common_factor(polynomials: Vector) -> Laurent:
    """Return the greatest common divisor, with its box at the origin."""
    from flint import nmod_mpoly_ctx

    entries = [cornered((p,))[0] for p in polynomials if p]
    if not entries:
        return ZERO
    width, height = extent(entries)
    if width * height > limits.MAX_GCD_AREA:
        raise LimitError(
            f"the polynomials span {width} × {height} sites, beyond the limit of "
            f"{limits.MAX_GCD_AREA:,} for finding a common factor"
        )
    ring = nmod_mpoly_ctx.get(("x", "y"), modulus=2)
    converted = (ring.from_dict(dict.fromkeys(p.terms, 1)) for p in entries)
    return Laurent(reduce(lambda f, g: f.gcd(g), converted).monoms())


def quotient_ring(generators: Vector) -> FiniteQuotient:
    """Return R/(generators) for generators with no common factor, as F2[t, x, y]/(…, txy + 1)."""
    from sympy import GF, grevlex, ring
    from sympy.polys.groebnertools import groebner

    polynomials, t, x, y = ring("t,x,y", GF(2), grevlex)
    ideal = [
        polynomials.from_dict({(0, a, b): 1 for a, b in cornered((g,))[0].terms})
        for g in generators
        if g
    ]
    basis = groebner([*ideal, t * x * y + 1], polynomials)
    tails = {g.LM: [m for m in g.monoms() if m != g.LM] for g in basis}
    standard = _standard_monomials(list(tails))
    forms = {monomial: 1 << index for index, monomial in enumerate(standard)}

    def multiplication(step: Monomial) -> gf2.Bits:
        images = [_normal_form(_times(m, step), tails, forms) for m in standard]
        return gf2.from_ints(images, len(standard)).T

    return FiniteQuotient(
        [(Laurent([(a - k, b - k)]),) for k, a, b in standard],
        multiplication((0, 1, 0)),
        multiplication((0, 0, 1)),
    )


def _times(first: Monomial, second: Monomial) -> Monomial:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


def _divides(first: Monomial, second: Monomial) -> bool:
    return first[0] <= second[0] and first[1] <= second[1] and first[2] <= second[2]


def _standard_monomials(leads: list[Monomial]) -> list[Monomial]:
    standard: list[Monomial] = []
    layer: set[Monomial] = {(0, 0, 0)}
    while kept := sorted(m for m in layer if not any(_divides(lead, m) for lead in leads)):
        standard += kept
        layer = {_times(m, step) for m in kept for step in ((1, 0, 0), (0, 1, 0), (0, 0, 1))}
    return standard


def _normal_form(
    monomial: Monomial, tails: dict[Monomial, list[Monomial]], forms: dict[Monomial, int]
) -> int:
    """The monomial as a sum of standard ones. `forms` remembers every monomial met."""
    stack = [monomial]
    while stack:
        top = stack.pop()
        if top in forms:
            continue
        lead = next(lead for lead in tails if _divides(lead, top))
        cofactor = tuple(a - b for a, b in zip(top, lead, strict=True))
        smaller = [_times(cofactor, term) for term in tails[lead]]
        if missing := [m for m in smaller if m not in forms]:
            stack += [top, *missing]
        else:
            forms[top] = reduce(lambda total, m: total ^ forms[m], smaller, 0)
    return forms[monomial]
