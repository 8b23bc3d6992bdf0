"""The translations that fix every anyon: the (a, b) with P_x^a P_y^b = 1."""

from collections import Counter
from math import isqrt

import numpy as np

from tdn.anyons.module import AnyonModule
from tdn.errors import LimitError
from tdn.ring import gf2
from tdn.ring.gf2 import Bits
from tdn.ring.laurent import Site
from tdn.ring.orders import multiplied_out

_MAX_LOGARITHM_WORK = 2e10


def fixing_lattice(module: AnyonModule, rx: Counter[int], ry: Counter[int]) -> tuple[Site, Site]:
    """Return the basis (R_x, 0), (a, b) with 0 ≤ a < R_x and the least b > 0, found
    prime by prime.
    """
    width, whole_order = multiplied_out(rx), multiplied_out(rx | ry)
    gf2.check_products(2 * len(rx & ry) * whole_order.bit_length(), module.dimension)
    heights, logarithms = Counter[int](), {}
    for prime in sorted(ry, reverse=True):
        if not rx[prime]:
            heights[prime] = ry[prime]
            continue
        _check_reach(prime, module.dimension)
        cofactor = whole_order // prime ** max(rx[prime], ry[prime])
        x, y = gf2.power(module.px, cofactor), gf2.power(module.py, cofactor)
        while (found := _logarithm(y, x, prime, rx[prime], module.generators)) is None:
            y = gf2.power(y, prime)
            heights[prime] += 1
        logarithms[prime] = found
    height, twist = multiplied_out(heights), 0
    for prime, found in logarithms.items():
        modulus = prime ** rx[prime]
        rest = width // modulus
        twist -= found * (height // prime ** heights[prime]) * rest * pow(rest, -1, modulus)
    return (width, 0), (twist % width, height)


def _check_reach(prime: int, dimension: int) -> None:
    if isqrt(prime) * max(dimension**2, 40_000) > _MAX_LOGARITHM_WORK:
        raise LimitError(f"it needs a discrete logarithm modulo {prime}, which is beyond the limit")


def _logarithm(target: Bits, base: Bits, prime: int, levels: int, probes: list[int]) -> int | None:
    """Pohlig–Hellman: e with base^e = target, where base has order prime^levels."""
    root, exponent = gf2.power(base, prime ** (levels - 1)), 0
    for level in range(levels):
        rest = gf2.matmul(target, gf2.power(base, -exponent))
        digit = _small_logarithm(
            gf2.power(rest, prime ** (levels - 1 - level)), root, prime, probes
        )
        if digit is None:
            return None
        exponent += digit * prime**level
    return exponent if np.array_equal(gf2.power(base, exponent), target) else None


def _small_logarithm(target: Bits, base: Bits, order: int, probes: list[int]) -> int | None:
    """Baby steps and giant steps. A translation is known by what it does to the generators."""
    stride = isqrt(order) + 1

    def walk(start: Bits, step: Bits) -> list[bytes]:
        images, count = start[:, probes].T, 1
        while count < stride:
            images = np.vstack([images, gf2.matmul(images, step.T)])
            step, count = gf2.matmul(step, step), 2 * count
        return [row.tobytes() for row in np.packbits(images.reshape(count, -1)[:stride], axis=1)]

    babies = {key: steps for steps, key in enumerate(walk(gf2.identity(len(base)), base))}
    for giants, key in enumerate(walk(target, gf2.power(base, -stride))):
        if key in babies:
            return (giants * stride + babies[key]) % order
    return None
