"""The paper's symmetry Σ_f·Σ_g of a two-block code with A = 1 + f and B = 1 + g."""

from dataclasses import dataclass
from typing import Any

from tdn.codes.block import check_qubit_count
from tdn.codes.code import Code
from tdn.codes.given import as_any_code, as_code
from tdn.codes.torus import Torus
from tdn.errors import InputError
from tdn.ring.laurent import ONE, Laurent, poly
from tdn.support.arguments import shorten, whole


@dataclass(frozen=True, repr=False)
class ProductSymmetry:
    """Σ_f·Σ_g on one torus: a `polynomial` of checks, with `lengths` (L_f, L_g).

    Both are None if the construction does not apply. `verdict` says what happened in words.
    """

    polynomial: Laurent | None
    lengths: tuple[int, int] | None
    verdict: str

    @property
    def applies(self) -> bool:
        """Whether f and g have orders on the torus that are powers of two."""
        return self.polynomial is not None

    def __repr__(self) -> str:
        value = f" = {shorten(str(self.polynomial))}" if self.applies else ""
        return f"Σ_f·Σ_g{value}: {self.verdict}"


def geometric_sum(f: Any, length: int) -> Laurent:
    """Return Σ_f^L = 1 + f + … + f^(L−1) for L a power of two, so that (1 + f)·Σ_f^L = 1 + f^L."""
    if (length := whole(length, "the length", 1)).bit_count() != 1:
        raise InputError(f"the length must be a power of two, not {length}")
    return (ONE + poly(f)) ** (length - 1)


def _blocks(code: Code) -> tuple[Laurent, Laurent]:
    code = as_code(code)
    if code.polynomials is None:
        raise InputError("Σ_f·Σ_g is defined for two-block codes, as tdn.bicycle makes them")
    return code.polynomials


def _factors(block: Laurent, torus: Torus) -> list[Laurent] | None:
    """1 + f, 1 + f², 1 + f⁴, … up to the first that vanishes on the torus, if one does."""
    factors, square = list[Laurent](), torus.reduce(block)
    for _ in range(torus.sites.bit_length() + 1):
        if not square:
            return factors
        factors.append(square)
        square = torus.reduce(square**2)
    return None


def product_symmetry(code: Code, torus: Any = None) -> ProductSymmetry:
    """Return the paper's Σ_f·Σ_g for A = 1 + f and B = 1 + g, as a `ProductSymmetry`.

    It takes the least powers of two with f^L_f = g^L_g = 1 on the torus, which defaults to that
    of a finite code.

    >>> from tdn import product_symmetry
    >>> product_symmetry("toric", (4, 8)).verdict
    'a symmetry of 32 checks'
    """
    given = as_any_code(code)
    if torus is None and not isinstance(given, Code):
        torus = given.geometry.torus
    torus = as_code(given).read_torus(torus)
    check_qubit_count(2 * torus.sites, f"the torus {torus}")
    total, lengths, chains = ONE, [], []
    for name, block in zip("AB", _blocks(code), strict=True):
        factors = _factors(block, torus)
        if factors is None:
            where = f"any torus, as {name} has an odd number of terms" if len(block) % 2 else torus
            reason = f"does not apply: no (1 + {name})^(2^l) is 1 on {where}"
            return ProductSymmetry(None, None, reason)
        lengths.append(2 ** len(factors))
        chains += factors
    for factor in chains:
        total = torus.reduce(total * factor)
    verdict = f"a symmetry of {len(total)} checks" if total else "applies, but the product is zero"
    return ProductSymmetry(total, (lengths[0], lengths[1]), verdict)


def product_symmetry_tori(code: Code, max_size: int) -> list[Torus]:
    """Return the untwisted tori with sides up to `max_size` on which the construction applies."""
    sides = range(1, whole(max_size, "the size", 1) + 1)
    check_qubit_count(2 * max_size**2, f"a torus of side {max_size}")
    tori, blocks = (Torus(m, n) for m in sides for n in sides), _blocks(code)
    return [t for t in tori if all(_factors(block, t) is not None for block in blocks)]
